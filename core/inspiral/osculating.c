/* The forced equations of motion, as Hamilton's in the variables of sphere.h. E comes from the mass
 * shell, so nothing is redundant but the length of n and its angle to l, which collocation keeps.
 * With h the turning of the harmonic azimuth by frame dragging, and beta = a^2 (1 - E^2),
 *     r'' = (dR/dr) / 2,   n' = (l + h z) cross n,   l' = z cross (h l + beta n_z n).
 * A force adds to the rates of r' and l. */
#include <math.h>
#include <string.h>

#include "model.h"
#include "orbit/conversions.h"
#include "orbit/orbit.h"

/* GAP = r - r_+, which keeps its digits in a plunge. */
enum { GAP, RADIAL_RATE, N, L = N + 3 };

/* The distance from the horizon at which a plunge ends. One that starts close goes halfway. */
#define LAST_GAP 1e-3

/* Within the outermost light ring a force that is built on the weak field can blow up in a finite
 * time. The body has run away once its momentum there is so many times that of its start. */
#define LIGHT_RING 4
#define RUNAWAY 10

/* A step of 14 nodes can follow about two orbits, which is so many times the pace. */
#define LONGEST_IN_PACES 12

/* What the iteration leaves has the same sign in every step, so it is kept far below the tolerance,
 * as far as rounding allows. */
#define SETTLED_SHARE 3e-4
#define MOST_SETTLED 1e-15

/* Lz counts as zero within this share of the rest of l, which is its rounding. */
#define POLAR_ROUNDING 1e-14

/* Delta vanishes at the horizon, where the motion in t freezes. The pace takes it to be at least
 * this share of r^2, since r - r_+ still changes by itself within a few M there. */
#define LEAST_DELTA 0.25

/* Steps are cheap, and a thin disc is crossed twice in each orbit, at tens of tiny steps each. */
enum { MOST_TINY_STEPS = 3000 };

typedef struct {
    force_group forces;
    kof_orbit *orbit; /* scratch */
    double a, k, direction, tolerance, last_gap, last_momentum;
    double longest;        /* for a step that is taken again */
    double azimuth[NODES]; /* the harmonic one, not wrapped, at the nodes of the last step */
} osculating;

/* What the mass shell gives. */
typedef struct {
    double r, E, binding, K; /* K = Q + Lz^2 */
    double delta, rate;      /* rate = 1 / (Delta t') */
    double dragging;         /* Delta times the part of phi' that frame dragging gives */
} shell;

/* The shell is A E^2 - 2 B E - C = 0, and A E - B = Delta t'. 1 - E^2 follows without cancelling.
 */
static inline shell shell_of(double a, double k, double gap, double dr, double z, double l2,
                             double Lz)
{
    const double r = 1 + k + gap, delta = gap * (gap + 2 * k), wide = r * r + a * a, aL = a * Lz;
    const double A = wide * wide - a * a * (1 - z * z) * delta, B = 2 * r * aL;
    const double kinetic = dr * dr + delta * l2 - aL * aL;
    const double root = sqrt(B * B + A * (kinetic + delta * (r * r + a * a * z * z)));
    const double inverse = 1 / (A * root), E = (B + root) * root * inverse;
    const double binding = (2 * r * wide - kinetic - 2 * B * E) * root * inverse;
    return (shell){
        r, E, binding, l2 + a * a * binding * z * z, delta, A * inverse, a * (2 * E * r - aL)};
}

static shell shell_at(const osculating *self, const double y[VARIABLES])
{
    const double l2 = y[L] * y[L] + y[L + 1] * y[L + 1] + y[L + 2] * y[L + 2];
    return shell_of(self->a, self->k, y[GAP], y[RADIAL_RATE], y[N + 2], l2, y[L + 2]);
}

static double momentum_of(const shell *s)
{
    return sqrt(s->E * s->E + fabs(s->K) / (s->r * s->r));
}

static void geodesic_part(const void *model, node_table y, double out[restrict VARIABLES][NODES])
{
    const osculating *self = model;
    const double a = self->a, k = self->k, direction = self->direction;
    for (int i = 0; i < NODES; i++) {
        const double nx = y[N][i], ny = y[N + 1][i], nz = y[N + 2][i], dr = y[RADIAL_RATE][i];
        const double lx = y[L][i], ly = y[L + 1][i], lz = y[L + 2][i];
        const shell s = shell_of(a, k, y[GAP][i], dr, nz, lx * lx + ly * ly + lz * lz, lz);
        const double rate = direction * s.rate;
        const double u = s.delta * rate, uh = (s.dragging - a * dr) * rate; /* u = dlambda/dt */
        const double beta = a * a * s.binding, spin = u * lz + uh, lean = u * beta * nz;
        out[GAP][i] = u * dr;
        out[RADIAL_RATE][i] = u * (((3 - 2 * s.binding * s.r) * s.r - beta - s.K) * s.r + s.K +
                                   a * s.E * (a * s.E - 2 * lz));
        out[N][i] = u * ly * nz - spin * ny;
        out[N + 1][i] = spin * nx - u * lx * nz;
        out[N + 2][i] = u * (lx * ny - ly * nx);
        out[L][i] = -uh * ly - lean * ny;
        out[L + 1][i] = uh * lx + lean * nx;
        out[L + 2][i] = 0;
    }
}

/* Writes y as a state, with phi in any turn, and returns the harmonic azimuth. */
static double put_state(const osculating *self, const double y[VARIABLES], const shell *s,
                        double usual, double *point)
{
    const momenta u = {y[RADIAL_RATE], {y[L], y[L + 1], y[L + 2]}};
    point[0] = self->a;
    point[1] = s->r;
    const double azimuth =
        put_velocity(point, y + N, u, s->dragging / s->delta, 1 / (s->delta * s->rate), usual);
    point[3] = azimuth - harmonic_twist(self->a, y[GAP]);
    return azimuth;
}

/* The turn of an azimuth that continues from an earlier one. Past the axis it gains half a turn in
 * the direction of Lz, and forward if that is zero. */
static double continued(const osculating *self, double azimuth, double earlier,
                        const double y[VARIABLES])
{
    const double sense = y[L + 2] < -POLAR_ROUNDING * (fabs(y[L]) + fabs(y[L + 1])) ? -1 : 1;
    return azimuth + 2 * M_PI * rint((earlier + self->direction * sense - azimuth) / (2 * M_PI));
}

/* Writes the states at points that follow one another from the last step's end, and finds the
 * forces there. phi goes on through its turns only if a force can tell, since that rounds it. */
static kof_status find_forces(const osculating *self, size_t count, double (*y)[VARIABLES],
                              double (*points)[KOF_POINT_COLUMNS], char *why)
{
    const force_group *forces = &self->forces;
    double earlier = self->azimuth[LAST_NODE];
    size_t unused;
    for (size_t i = 0; i < count; i++) {
        const shell s = shell_at(self, y[i]);
        const double azimuth =
            put_state(self, y[i], &s, forces->reads_phi ? earlier : 0, points[i]);
        if (forces->reads_phi) {
            earlier = continued(self, azimuth, earlier, y[i]);
            points[i][3] += earlier - azimuth;
        }
    }
    return kof_derive_points(forces->plan, KOF_BY_STATE, count, points[0], forces->values, NULL,
                             &unused, why);
}

static kof_status force_part(void *model, stepper *step, bool is_rough, char *why)
{
    const osculating *self = model;
    const force_group *forces = &self->forces;
    double points[NODES][KOF_POINT_COLUMNS], at[NODES][VARIABLES];
    (void)is_rough;
    for (int i = 0; i < NODES; i++)
        node_of(step->y, i, at[i]);
    TRY(find_forces(self, NODES, at, points, why));
    for (size_t i = 0; i < NODES; i++) {
        double f[3];
        triples_sum(&forces->force, forces->values + i * forces->components, f);
        const momenta rates = momenta_of(self->a, points[i][1], at[i] + N, f);
        step->force_part[RADIAL_RATE][i] = self->direction * rates.radial;
        for (int j = 0; j < 3; j++)
            step->force_part[L + j][i] = self->direction * rates.angular[j];
    }
    return KOF_OK;
}

/* Enough for a thin disc, and for the finest spacing in r where the body moves fastest in it. */
static size_t count_probes(const osculating *self, const stepper *step)
{
    enum { LEAST_PROBES = 4 * BLOCK };
    double fastest = 0;
    for (int i = 0; i < NODES; i++)
        fastest = fmax(fastest, fabs(step->slopes[GAP][i]) / (1 + self->k + step->y[GAP][i]));
    return (size_t)fmax(BLOCK * ceil(fastest * step->length / (PROBE_SPACING * BLOCK)),
                        LEAST_PROBES);
}

/* A force that is faint or absent in a part of a step may have a peak between the nodes, as in a
 * thin disc. So it is probed at many more points, and the step is to end at the first that is well
 * above what the nodes saw. */
static kof_status find_hidden_peak(osculating *self, const stepper *step, char *why)
{
    const force_group *forces = &self->forces;
    double seen[MAX_FORCES], y[BLOCK][VARIABLES], points[BLOCK][KOF_POINT_COLUMNS];
    self->longest = INFINITY;
    if (!forces_survey(forces, NODES, seen))
        return KOF_OK;
    const size_t probes = count_probes(self, step);
    const double spacing = step->length / (double)probes;
    for (size_t first = 0; first < probes; first += BLOCK) {
        for (size_t i = 0; i < BLOCK; i++)
            stepper_at(step, spacing * (double)(first + i + 1), y[i]);
        TRY(find_forces(self, BLOCK, y, points, why));
        const size_t peak = forces_first_peak(forces, BLOCK, seen);
        if (peak < BLOCK) {
            self->longest = step->length * ((double)(first + peak + 1) / (double)probes);
            break;
        }
    }
    return KOF_OK;
}

/* Writes the components of `kinematics` at the start, and its spin and phi. */
static kof_status find_start(const inspiral_start *start, double *body, double *a, double *phi,
                             char *why)
{
    force_group probe;
    size_t unused;
    double row[KOF_TRAJECTORY_COLUMNS];
    kof_status status = force_group_of_body(&probe, why);
    if (status == KOF_OK)
        status = start->orbit
                     ? kof_derive(probe.plan, start->orbit, KOF_T, 1, &(double){0}, body, NULL, why)
                     : kof_derive_points(probe.plan, KOF_BY_STATE, 1, start->state, body, NULL,
                                         &unused, why);
    force_group_release(&probe);
    TRY(status);
    if (start->orbit)
        TRY(kof_trajectory(start->orbit, KOF_T, 1, &(double){0}, row, why));
    *a = start->orbit ? start->orbit->shape.a : start->state[0];
    *phi = start->orbit ? row[KOF_TRAJECTORY_PHI] : start->state[3];
    return KOF_OK;
}

static kof_status init(void *model, const inspiral_start *start, double y[VARIABLES], char *why)
{
    osculating *self = model;
    double body[BODY_COMPONENTS], phi;
    TRY(force_group_init(&self->forces, start->count, start->forces, why));
    TRY(kof_orbit_create(&self->orbit, why));
    TRY(find_start(start, body, &self->a, &phi, why));
    const momenta u = momenta_of(self->a, body[BODY_R], body + BODY_N, body + BODY_U);
    self->k = sqrt((1 - self->a) * (1 + self->a));
    self->direction = start->direction;
    self->tolerance = start->tolerance;
    self->longest = INFINITY;
    y[GAP] = body[BODY_R] - 1 - self->k;
    y[RADIAL_RATE] = u.radial;
    memcpy(y + N, body + BODY_N, 3 * sizeof *y);
    memcpy(y + L, u.angular, 2 * sizeof *y);
    y[L + 2] = body[BODY_LZ];
    self->last_gap = fmin(LAST_GAP, y[GAP] / 2);
    const shell first = shell_at(self, y);
    self->last_momentum = self->forces.plan ? RUNAWAY * fmax(momentum_of(&first), 1) : INFINITY;
    self->azimuth[LAST_NODE] = phi + harmonic_twist(self->a, y[GAP]);
    return KOF_OK;
}

static flow equations(void *model)
{
    const osculating *self = model;
    return (flow){model, geodesic_part, self->forces.plan ? force_part : NULL};
}

static void release(void *model)
{
    osculating *self = model;
    kof_orbit_destroy(self->orbit);
    force_group_release(&self->forces);
}

static kof_status prepare(void *model, double elapsed, double y[VARIABLES], step_setting *setting,
                          int *ending, char *why)
{
    const osculating *self = model;
    const shell s = shell_at(self, y);
    const double l = sqrt(fabs(s.K)), speed = fabs(y[RADIAL_RATE]) + s.r * (l + sqrt(s.r));
    const double pace = s.r / (speed * fmax(s.delta, LEAST_DELTA * s.r * s.r) * s.rate);
    (void)elapsed, (void)why;
    *ending = KOF_GOING;
    *setting = (step_setting){.scale = {y[GAP], speed, 1, 1, 1, l + 1, l + 1, l + 1},
                              .pace = pace,
                              .longest = fmin(LONGEST_IN_PACES * pace, self->longest),
                              .tolerance = self->tolerance,
                              .settled = fmax(SETTLED_SHARE * self->tolerance, MOST_SETTLED),
                              .rough_until = INFINITY};
    return KOF_OK;
}

static kof_status review(void *model, stepper *step, bool *is_good, char *why)
{
    osculating *self = model;
    TRY(find_hidden_peak(self, step, why));
    *is_good = !(self->longest < step->length);
    if (!*is_good)
        return KOF_OK;
    self->azimuth[0] = self->azimuth[LAST_NODE];
    for (int i = 1; i < NODES; i++) {
        double y[VARIABLES];
        node_of(step->y, i, y);
        const double before = self->azimuth[i - 1];
        self->azimuth[i] =
            y[N] == 0 && y[N + 1] == 0 ? before : continued(self, atan2(y[N + 1], y[N]), before, y);
    }
    return KOF_OK;
}

static double margin(const void *model, const double y[VARIABLES])
{
    const osculating *self = model;
    if (1 + self->k + y[GAP] > LIGHT_RING)
        return 1;
    const shell s = shell_at(self, y);
    return fmin(y[GAP] - self->last_gap, self->last_momentum - momentum_of(&s));
}

static int ending_at(const void *model, const double y[VARIABLES])
{
    return y[GAP] <= ((const osculating *)model)->last_gap ? KOF_AT_HORIZON : KOF_RUNAWAY;
}

static void measure(const void *model, const double y[VARIABLES], double values[STOPS])
{
    const osculating *self = model;
    const shell s = shell_at(self, y);
    double point[KOF_POINT_COLUMNS], unused[2];
    orbit_elements elements;
    kof_frequencies f = {.size = sizeof f};
    put_state(self, y, &s, 0, point);
    values[STOP_P] = values[STOP_FREQUENCY] = NAN;
    if (state_to_orbit(self->a, point + 1, point + 4, &elements, unused, NULL) != KOF_OK)
        return;
    values[STOP_P] = (double)elements.p;
    if (orbit_set(self->orbit, &elements, NULL) == KOF_OK &&
        kof_orbit_frequencies(self->orbit, &f, NULL) == KOF_OK)
        values[STOP_FREQUENCY] = fabs(f.omega_phi);
}

static void put_row(const osculating *self, const double y[VARIABLES], const shell *s,
                    const double *point, double *row)
{
    orbit_elements orbit = {.p = NAN, .e = NAN, .x = NAN};
    double unused[2];
    state_to_orbit(self->a, point + 1, point + 4, &orbit, unused, NULL);
    row[KOF_INSPIRAL_P] = (double)orbit.p;
    row[KOF_INSPIRAL_E] = (double)orbit.e;
    row[KOF_INSPIRAL_X] = (double)orbit.x;
    row[KOF_INSPIRAL_ENERGY] = s->E;
    row[KOF_INSPIRAL_LZ] = y[L + 2];
    row[KOF_INSPIRAL_CARTER] =
        y[L] * y[L] + y[L + 1] * y[L + 1] + self->a * self->a * s->binding * y[N + 2] * y[N + 2];
    memcpy(row + KOF_INSPIRAL_R, point + 1, 6 * sizeof *row);
    row[KOF_INSPIRAL_W_R] = row[KOF_INSPIRAL_W_THETA] = row[KOF_INSPIRAL_W_PHI] = NAN;
}

static kof_status locate(void *model, const stepper *step, size_t count, const double *since,
                         double (*points)[KOF_POINT_COLUMNS], double *rows, char *why)
{
    const osculating *self = model;
    (void)why;
    for (size_t i = 0, node = step->length > 0 ? 0 : LAST_NODE; i < count; i++) {
        double y[VARIABLES];
        while (node < LAST_NODE && step->place[node + 1] * step->length < since[i])
            node++;
        stepper_at(step, since[i], y);
        const shell s = shell_at(self, y);
        const double azimuth = put_state(self, y, &s, self->azimuth[node], points[i]);
        points[i][3] += continued(self, azimuth, self->azimuth[node], y) - azimuth;
        if (rows)
            put_row(self, y, &s, points[i], rows + i * KOF_INSPIRAL_COLUMNS);
    }
    return KOF_OK;
}

const inspiral_model osculating_model = {
    .size = sizeof(osculating),
    .form = KOF_BY_STATE,
    .most_tiny_steps = MOST_TINY_STEPS,
    .init = init,
    .release = release,
    .equations = equations,
    .prepare = prepare,
    .review = review,
    .margin = margin,
    .ending = ending_at,
    .measure = measure,
    .locate = locate,
};
