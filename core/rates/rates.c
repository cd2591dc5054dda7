/* The measure of t is t' dpsi dchi / (psi' chi'), which needs none of the orbit's tables. Sizes are
 * odd: then the grid in chi is twice as fine for a force that is the same north and south of the
 * equator, and no harmonic hides on two grids that follow one another. */
#include "rates.h"

#include <float.h>
#include <math.h>
#include <string.h>

#include "response.h"

/* An average leaves out terms that are smaller by about the change within one period. */
#define MOST_CHANGE_PER_ORBIT 0.25

/* A small eccentricity or tilt takes little force to change. Damped faster than this, by a factor
 * of e in each period, it no longer oscillates, and there is no orbit to average over. */
#define MOST_DAMPING_PER_ORBIT 1

/* Below this e, or this 1 - x^2, the rate of e or x may be mere rounding. */
#define LEAST_DAMPED 1e-10

/* A rate that vanishes at every point is judged by this share of what such a force could do. */
#define POSSIBLE_EFFECT 1e-2

/* A point at which a force is below this share of its greatest adds nothing, even with the weight
 * of the farthest apoapsis. Most points of a thin disc are so. */
#define NEGLIGIBLE 1e-50

typedef struct {
    const force_group *forces;
    const kof_orbit *orbit;
    orbit_response response;
    size_t count; /* of the points that wait */
    double angles[BLOCK][3], stretch[BLOCK];
    radial_place place[BLOCK];
    /* Weighted sums. */
    extended force[KOF_RATE_COLUMNS], given[GIVEN_KINDS][3], weights[GIVEN_KINDS];
    double absolute[KOF_RATE_COLUMNS], given_absolute[GIVEN_KINDS][3], torque;
    double greatest; /* torque at any point so far */
} tally;

static double weight_of(const tally *sum, size_t i, const double *body)
{
    const geodesic *shape = sum->response.shape;
    const double z = body[BODY_N + 2];
    const double chi_rate = sqrt(shape->J * shape->J + shape->beta * (1 - z * z));
    return sum->stretch[i] * body[BODY_DT_DLAMBDA] / (sum->place[i].rate * chi_rate);
}

static void add_given_rates(tally *sum, int kind)
{
    const force_group *forces = sum->forces;
    for (size_t i = 0; i < sum->count; i++) {
        const double *body = forces->values + i * forces->components;
        const double weight = weight_of(sum, i, body);
        double rates[3];
        triples_sum(&forces->given[kind], body, rates);
        sum->weights[kind] += weight;
        for (int j = 0; j < 3; j++) {
            sum->given[kind][j] += weight * rates[j];
            sum->given_absolute[kind][j] += weight * fabs(rates[j]);
        }
    }
}

/* A block is short enough to be summed in doubles. */
static void add_forces(tally *sum)
{
    const force_group *forces = sum->forces;
    double block[KOF_RATE_COLUMNS] = {0};
    for (size_t i = 0; i < sum->count; i++) {
        const double *body = forces->values + i * forces->components;
        double f[3], rates[KOF_RATE_COLUMNS];
        triples_sum(&forces->force, body, f);
        const double torque = body[BODY_R] * (fabs(f[0]) + fabs(f[1]) + fabs(f[2]));
        sum->greatest = torque > sum->greatest ? torque : sum->greatest;
        if (torque <= NEGLIGIBLE * sum->greatest)
            continue;
        const double weight = weight_of(sum, i, body);
        response_rates(&sum->response, &sum->place[i], body, f, rates);
        for (int j = 0; j < KOF_RATE_COLUMNS; j++) {
            block[j] += weight * rates[j];
            sum->absolute[j] += weight * fabs(rates[j]);
        }
        sum->torque += weight * torque;
    }
    for (int j = 0; j < KOF_RATE_COLUMNS; j++)
        sum->force[j] += block[j];
}

static kof_status add_waiting(tally *sum, char *why)
{
    const force_group *forces = sum->forces;
    TRY(kof_derive(forces->plan, sum->orbit, KOF_PHASES, sum->count, sum->angles[0], forces->values,
                   NULL, why));
    if (forces->force.count)
        add_forces(sum);
    for (int kind = 0; kind < GIVEN_KINDS; kind++)
        if (forces->given[kind].count)
            add_given_rates(sum, kind);
    sum->count = 0;
    return KOF_OK;
}

rate_grid grid_on(const geodesic *shape, rate_grid grid)
{
    for (int m = 0; m < MOTIONS; m++)
        grid.size[m] = is_idle(shape, m) ? 1 : grid.size[m];
    return grid;
}

double grid_points(rate_grid grid)
{
    return (double)grid.size[RADIAL] * (double)grid.size[POLAR] * (double)grid.size[NODAL];
}

bool has_same_sizes(rate_grid one, rate_grid other)
{
    return memcmp(one.size, other.size, sizeof one.size) == 0;
}

/* The angles lie evenly about periapsis, the equator, so that no disc is missed, and phi = 1. */
static double grid_angle(const rate_grid *grid, int motion, size_t i)
{
    static const double middle[MOTIONS] = {0, M_PI_2, 1};
    const double size = (double)grid->size[motion];
    return middle[motion] + grid->turn[motion] + M_PI * (2 * (double)i + 1 - size) / size;
}

/* Near the separatrix the body lingers at periapsis, so tan(psi / 2) = crowding tan(angle / 2).
 * Returns psi, and writes its derivative by the angle. */
static double crowded(const geodesic *shape, double angle, double *stretch)
{
    const double *rate = shape->radial_rate[0];
    const double crowding = fmin(sqrt(sqrt(4 * rate[0] / (rate[0] + rate[1]))), 1);
    const double s = crowding * sin(angle / 2), c = cos(angle / 2);
    *stretch = crowding / (s * s + c * c);
    return 2 * atan2(s, c);
}

void grid_put_angles(const geodesic *shape, rate_grid grid, double *angles)
{
    const size_t ring = grid.size[POLAR] * grid.size[NODAL];
    for (size_t i = 0; i < grid.size[RADIAL] * ring; i++, angles += MOTIONS) {
        double unused;
        angles[RADIAL] = crowded(shape, grid_angle(&grid, RADIAL, i / ring), &unused);
        angles[POLAR] = grid_angle(&grid, POLAR, i % ring / grid.size[NODAL]);
        angles[NODAL] = grid_angle(&grid, NODAL, i % grid.size[NODAL]);
    }
}

static kof_status add_grid(tally *sum, const rate_grid *grid, char *why)
{
    for (size_t i = 0; i < grid->size[RADIAL]; i++) {
        double stretch;
        const double psi = crowded(sum->response.shape, grid_angle(grid, RADIAL, i), &stretch);
        const radial_place place = response_place(&sum->response, psi);
        for (size_t k = 0; k < grid->size[NODAL]; k++) {
            const double phi = grid_angle(grid, NODAL, k);
            for (size_t j = 0; j < grid->size[POLAR]; j++) {
                double *angles = sum->angles[sum->count];
                angles[RADIAL] = psi;
                angles[POLAR] = grid_angle(grid, POLAR, j);
                angles[NODAL] = phi;
                sum->stretch[sum->count] = stretch;
                sum->place[sum->count] = place;
                if (++sum->count == BLOCK)
                    TRY(add_waiting(sum, why));
            }
        }
    }
    return add_waiting(sum, why);
}

/* Given rates are mostly constant, and then their own weights cancel. */
static kof_status add_given(const tally *sum, mean_rates *out, char *why)
{
    bounded_rates all = {0};
    for (int kind = 0; kind < GIVEN_KINDS; kind++) {
        given_triple mean = {0};
        if (!sum->forces->given[kind].count)
            continue;
        for (int j = 0; j < 3; j++) {
            mean.value[j] = (double)(sum->given[kind][j] / sum->weights[kind]);
            mean.size[j] = (double)(sum->given_absolute[kind][j] / sum->weights[kind]);
            mean.error[j] = 4 * DBL_EPSILON * mean.size[j];
        }
        TRY(given_rates_add(&sum->response, kind, &mean, &all, why));
    }
    for (int j = 0; j < KOF_RATE_COLUMNS; j++) {
        out->value[j] += all.value[j];
        out->size[j] += all.size[j];
        out->error[j] += all.error[j];
    }
    return KOF_OK;
}

kof_status rates_of_nothing(const kof_orbit *orbit, mean_rates *out, char *why)
{
    *out = (mean_rates){.frequencies.size = sizeof(kof_frequencies)};
    return kof_orbit_frequencies(orbit, &out->frequencies, why);
}

/* The faster of the relative rates of e and of sin(inclination). Beside the separatrix the rate of
 * e diverges under any force, which the factor of the radial potential takes out. */
static double damping_rate(const orbit_response *response, const double rates[KOF_RATE_COLUMNS])
{
    const geodesic *shape = response->shape;
    const double firmness = shape->radial_rate[0][0] * shape->radial_rate[1][0] / response->F;
    const double z2 = shape->z_max * shape->z_max;
    const double of_e = shape->e > LEAST_DAMPED ? rates[KOF_RATE_E] / shape->e : 0;
    const double of_tilt = z2 > LEAST_DAMPED ? shape->x * rates[KOF_RATE_X] / z2 : 0;
    return fmax(fabs(of_e) * fmin(firmness * firmness, 1), fabs(of_tilt));
}

kof_status rates_on_grid(const force_group *forces, const kof_orbit *orbit, rate_grid grid,
                         mean_rates *out, char *why)
{
    const geodesic *shape = &orbit->shape;
    const kof_frequencies *f = &out->frequencies;
    tally sum = {.forces = forces, .orbit = orbit, .response = response_of(shape)};
    grid = grid_on(shape, grid);
    TRY(rates_of_nothing(orbit, out, why));
    TRY(add_grid(&sum, &grid, why));

    /* A force that dies away outward converges sooner than the weights, whose true sum is known. */
    const double whole = grid_points(grid) * f->gamma / (f->upsilon_r * f->upsilon_theta);
    const double J = shape->J, p = shape->p, effect = POSSIBLE_EFFECT * sum.torque / J;
    const double unit[KOF_RATE_COLUMNS] = {1 / p, J, J * J, p, 1, 1};
    for (int j = 0; j < KOF_RATE_COLUMNS; j++) {
        out->value[j] = (double)(sum.force[j] / whole);
        out->size[j] = (sum.absolute[j] + effect * unit[j]) / whole;
        out->error[j] = GRID_ROUNDING * out->size[j];
    }
    if (shape->e == 0) /* psi then means nothing, and the rate of e is odd in cos psi */
        out->value[KOF_RATE_E] = 0;
    /* An impulse changes the angular momentum by r f, and the binding energy by v f. */
    const double binding = (double)shape->precise.binding / 2, period = 2 * M_PI / f->omega_theta;
    out->change_per_orbit =
        period * fmax(sum.torque / J, sum.absolute[KOF_RATE_ENERGY] / binding) / whole;
    out->damping_per_orbit = period * damping_rate(&sum.response, out->value);
    return add_given(&sum, out, why);
}

void rates_add(mean_rates *sum, const mean_rates *term)
{
    for (int j = 0; j < KOF_RATE_COLUMNS; j++) {
        sum->value[j] += term->value[j];
        sum->size[j] += term->size[j];
        sum->error[j] += term->error[j];
    }
    sum->change_per_orbit += term->change_per_orbit;
    sum->damping_per_orbit += term->damping_per_orbit;
}

bool rates_are_too_fast(const mean_rates *mean, const kof_orbit *orbit, char *text)
{
    const bool is_strong = mean->change_per_orbit > MOST_CHANGE_PER_ORBIT;
    if (!is_strong && mean->damping_per_orbit <= MOST_DAMPING_PER_ORBIT)
        return false;
    explain(text,
            "at p = %.6g and e = %.3g the force changes the orbit's %s by up to %.2g times its "
            "size within one period, so an average means little; use an osculating inspiral",
            orbit->shape.p, orbit->shape.e,
            is_strong ? "energy or angular momentum" : "eccentricity or tilt",
            is_strong ? mean->change_per_orbit : mean->damping_per_orbit);
    return true;
}
