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

typedef struct {
    const force_set *forces;
    const kof_orbit *orbit;
    orbit_response response;
    size_t count; /* of the points that wait */
    double angles[BLOCK][3], stretch[BLOCK];
    radial_place place[BLOCK];
    /* Weighted sums. */
    extended force[KOF_RATE_COLUMNS], given[GIVEN_KINDS][3], weights;
    double absolute[KOF_RATE_COLUMNS], given_absolute[GIVEN_KINDS][3], torque;
} tally;

static void add_point(tally *sum, size_t i)
{
    const geodesic *shape = sum->response.shape;
    const double *body = sum->forces->values + i * sum->forces->components, z = body[BODY_N + 2];
    const double chi_rate = sqrt(shape->J * shape->J + shape->beta * (1 - z * z));
    const double weight = sum->stretch[i] * body[BODY_DT_DLAMBDA] / (sum->place[i].rate * chi_rate);
    double f[3], rates[KOF_RATE_COLUMNS];
    sum->weights += weight;
    for (int kind = 0; kind < GIVEN_KINDS; kind++) {
        if (!sum->forces->given[kind].count)
            continue;
        triples_sum(&sum->forces->given[kind], body, rates);
        for (int j = 0; j < 3; j++) {
            sum->given[kind][j] += weight * rates[j];
            sum->given_absolute[kind][j] += weight * fabs(rates[j]);
        }
    }
    if (!sum->forces->force.count)
        return;
    triples_sum(&sum->forces->force, body, f);
    response_rates(&sum->response, &sum->place[i], body, f, rates);
    for (int j = 0; j < KOF_RATE_COLUMNS; j++) {
        sum->force[j] += weight * rates[j];
        sum->absolute[j] += weight * fabs(rates[j]);
    }
    sum->torque += weight * body[BODY_R] * (fabs(f[0]) + fabs(f[1]) + fabs(f[2]));
}

static kof_status add_waiting(tally *sum, char *why)
{
    TRY(kof_derive(sum->forces->plan, sum->orbit, KOF_PHASES, sum->count, sum->angles[0],
                   sum->forces->values, NULL, why));
    for (size_t i = 0; i < sum->count; i++)
        add_point(sum, i);
    sum->count = 0;
    return KOF_OK;
}

/* Angle i of an odd number that lie evenly about zero. */
static double grid_angle(size_t i, size_t size)
{
    return M_PI * (2 * (double)i + 1 - (double)size) / (double)size;
}

static kof_status add_grid(tally *sum, const size_t size[MOTIONS], char *why)
{
    /* Near the separatrix the body lingers at periapsis, so tan(psi / 2) = crowding tan(angle / 2).
     */
    const double *rate = sum->response.shape->radial_rate[0];
    const double crowding = fmin(sqrt(sqrt(4 * rate[0] / (rate[0] + rate[1]))), 1);
    for (size_t i = 0; i < size[RADIAL]; i++) {
        const double half = grid_angle(i, size[RADIAL]) / 2, s = crowding * sin(half),
                     c = cos(half);
        const double psi = 2 * atan2(s, c);
        const radial_place place = response_place(&sum->response, psi);
        for (size_t j = 0; j < size[POLAR]; j++) {
            for (size_t k = 0; k < size[NODAL]; k++) {
                double *angles = sum->angles[sum->count];
                angles[RADIAL] = psi;
                angles[POLAR] = M_PI_2 + grid_angle(j, size[POLAR]); /* so that no disc is missed */
                angles[NODAL] = 1 + grid_angle(k, size[NODAL]);
                sum->stretch[sum->count] = crowding / (s * s + c * c);
                sum->place[sum->count] = place;
                if (++sum->count == BLOCK)
                    TRY(add_waiting(sum, why));
            }
        }
    }
    return add_waiting(sum, why);
}

static double points_of(rate_grid grid)
{
    return (double)grid.size[RADIAL] * (double)grid.size[POLAR] * (double)grid.size[NODAL];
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
            mean.value[j] = (double)(sum->given[kind][j] / sum->weights);
            mean.size[j] = (double)(sum->given_absolute[kind][j] / sum->weights);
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

kof_status rates_on_grid(const force_set *forces, const kof_orbit *orbit, rate_grid grid,
                         mean_rates *out, char *why)
{
    const geodesic *shape = &orbit->shape;
    const kof_frequencies *f = &out->frequencies;
    tally sum = {.forces = forces, .orbit = orbit, .response = response_of(shape)};
    *out = (mean_rates){.frequencies.size = sizeof(kof_frequencies)};
    TRY(kof_orbit_frequencies(orbit, &out->frequencies, why));
    if (!forces_need_grid(forces))
        return KOF_OK;
    TRY(add_grid(&sum, grid.size, why));

    /* A force that dies away outward converges sooner than the weights, whose true sum is known. */
    const double whole = points_of(grid) * f->gamma / (f->upsilon_r * f->upsilon_theta);
    /* A rate that vanishes at every point is judged by what such a force could do. */
    const double J = shape->J, p = shape->p, effect = 1e-2 * sum.torque / J;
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
    return add_given(&sum, out, why);
}

bool rates_are_too_fast(const mean_rates *mean, const kof_orbit *orbit, char *text)
{
    if (mean->change_per_orbit <= MOST_CHANGE_PER_ORBIT)
        return false;
    explain(text,
            "at p = %.6g and e = %.3g the force changes the orbit's energy or angular momentum by "
            "up to %.2g times its size within one period, so an average means little; use an "
            "osculating inspiral",
            orbit->shape.p, orbit->shape.e, mean->change_per_orbit);
    return true;
}

double rates_distance(const mean_rates *one, const mean_rates *other)
{
    double distance = 0;
    for (int j = 0; j < KOF_RATE_COLUMNS; j++) {
        const double gap = fabs(one->value[j] - other->value[j]);
        if (gap > 0)
            distance = fmax(distance, gap / fmax(other->size[j], gap));
    }
    return distance;
}

rate_grid rates_first_grid(const force_set *forces)
{
    return (rate_grid){{9, 7, forces->azimuths ? forces->azimuths : 5}};
}

/* Grows one size for as long as that moves the average, and writes how far it may still move.
 * A rough average can stand still by chance, so earlier movements count too, in a fading trail. */
static kof_status refine_one(const force_set *forces, const kof_orbit *orbit, int m,
                             double tolerance, size_t most_points, rate_grid *grid, mean_rates *out,
                             double *movement, double *trail, char *why)
{
    for (;;) {
        rate_grid finer = *grid;
        mean_rates better;
        finer.size[m] += 2 * ((finer.size[m] + 5) / 6);
        TRY(rates_on_grid(forces, orbit, finer, &better, why));
        *movement = rates_distance(out, &better);
        const bool is_blank =
            better.size[KOF_RATE_P] == 0 && forces->force.count && finer.size[m] < 200;
        if (*movement <= tolerance && !is_blank)
            return KOF_OK;
        if (points_of(finer) > (double)most_points) {
            *movement = 4 * fmax(*movement, *trail);
            return KOF_OK;
        }
        *trail = 0.6 * fmax(*movement, *trail);
        *grid = finer;
        *out = better;
    }
}

static int motions_to_refine(const force_set *forces)
{
    return forces->azimuths ? NODAL : MOTIONS;
}

kof_status rates_refine(const force_set *forces, const kof_orbit *orbit, double tolerance,
                        size_t most_points, rate_grid *grid, mean_rates *out, double *doubt,
                        char *why)
{
    double movement[MOTIONS] = {0}, trail[MOTIONS] = {0};
    TRY(rates_on_grid(forces, orbit, *grid, out, why));
    /* The room grows by stages, so that one rough angle does not take it all. */
    for (size_t room = 4 * (size_t)points_of(*grid);; room *= 4) {
        const rate_grid before = *grid;
        for (int m = 0; m < motions_to_refine(forces); m++)
            TRY(refine_one(forces, orbit, m, tolerance, room < most_points ? room : most_points,
                           grid, out, &movement[m], &trail[m], why));
        *doubt = movement[RADIAL] + movement[POLAR] + movement[NODAL];
        if (memcmp(&before, grid, sizeof before) == 0 || room / 4 > most_points)
            return KOF_OK;
    }
}

kof_status rates_confirm(const force_set *forces, const kof_orbit *orbit, double tolerance,
                         size_t most_points, rate_grid *grid, mean_rates *out, double *doubt,
                         char *why)
{
    TRY(rates_refine(forces, orbit, tolerance, most_points, grid, out, doubt, why));
    for (int m = 0; m < motions_to_refine(forces); m++) {
        rate_grid finer = *grid;
        mean_rates better;
        finer.size[m] =
            finer.size[m] * ((63 / finer.size[m] + 2) | 1) + 2; /* with no common factor */
        if (points_of(finer) > (double)most_points)
            continue;
        TRY(rates_on_grid(forces, orbit, finer, &better, why));
        const double movement = rates_distance(out, &better);
        if (movement > 10 * fmax(tolerance, *doubt)) {
            *grid = finer;
            TRY(rates_refine(forces, orbit, tolerance, most_points, grid, out, doubt, why));
            m = -1;
        } else {
            *doubt = fmax(*doubt, movement);
        }
    }
    return KOF_OK;
}
