/* Sizes the basis and the grids for each vector of modes, and calls the kernels in turn. */
#include "solver.h"

#include <string.h>

/* Tables are built for this many more l than are needed now, since omega changes from one vector
 * to the next. */
enum { SPARE_L = 4 };

/* The tables of harmonics grow as the pairs of polar nodes times the basis, so both are limited. */
enum { MOST_PAIRS = 2 * MOST_BASIS_L };

typedef struct {
    double *values;
    size_t capacity;
} buffer;

struct solver {
    mode_lanes lanes;
    const mode_kernels *kernels;
    const orbit_source *from;
    family_request family;
    double complex horizon_phase;
    size_t nodes;
    grid_cache grids;
    harmonic_tables tables;
    buffer harmonics, pairs, weights;
};

kof_status source_of(const kof_orbit *orbit, orbit_source *out, char *why)
{
    TRY(orbit_check(orbit, why));
    TRY(orbit_prepare_motion(orbit, why));
    out->orbit = orbit;
    out->shape = &orbit->shape;
    out->frequency = orbit->timing->tables.frequency[KOF_T];
    out->sense = (int)orbit->shape.sense;
    if (!(out->frequency[RADIAL] > 0 && isfinite(out->frequency[POLAR] + out->frequency[NODAL])))
        return FAIL(KOF_FAILED, why, "rounding hides the frequencies of this orbit");
    aliasing_of(orbit, &out->bounds);
    return KOF_OK;
}

kof_status solver_create(solver **made, char *why)
{
    *made = aligned_alloc(_Alignof(solver), sizeof(solver));
    if (!*made)
        return OUT_OF_MEMORY(why);
    memset(*made, 0, sizeof(solver));
    return KOF_OK;
}

void solver_forget(solver *self)
{
    grids_release(&self->grids);
    memset(&self->grids, 0, sizeof self->grids);
    self->from = NULL;
}

void solver_destroy(solver *self)
{
    if (!self)
        return;
    solver_forget(self);
    free(self->harmonics.values);
    free(self->pairs.values);
    free(self->weights.values);
    free(self);
}

static kof_status reserve(buffer *space, size_t count, char *why)
{
    if (count <= space->capacity)
        return KOF_OK;
    free(space->values);
    space->capacity = whole_vectors(count + count / 2 + 1);
    space->values = aligned_alloc(MAX_LANES * sizeof(double), space->capacity * sizeof(double));
    if (space->values)
        return KOF_OK;
    space->capacity = 0;
    return OUT_OF_MEMORY(why);
}

/* The terms of the series in a z / r. The k-th is at most k + 1 times that ratio to the k. */
static int moments_for(const geodesic *shape, double precision)
{
    const double ratio = fabs(shape->a) * shape->z_max / shape->origin;
    int count = 2; /* the second holds the terms in a sin(theta) */
    for (double next = ratio; count < MOST_MOMENTS && count * next > precision; count += 2)
        next *= ratio * ratio;
    return count;
}

void solver_begin(solver *self, const orbit_source *from, const family_request *family)
{
    const geodesic *shape = from->shape;
    if (self->from != from)
        solver_forget(self);
    self->from = from;
    self->grids.orbit = from->orbit;
    self->family = *family;
    self->tables.grid = NULL;
#if HAVE_X86_PATHS
    const size_t lanes = from->orbit->path->lanes;
    self->kernels = lanes == 8 ? &mode_kernels_8 : lanes == 4 ? &mode_kernels_4 : &mode_kernels_2;
#else
    self->kernels = &mode_kernels_2;
#endif
    self->lanes.shape = shape;
    self->lanes.l = family->l;
    self->lanes.m = family->m;
    self->lanes.precision = family->precision;
    self->lanes.with_horizon = family->with_horizon;
    self->lanes.moments = moments_for(shape, family->precision);
    /* The kernel starts from v(r_+) = 1. This phase makes R_in -> Delta^2 exp(-i P r*). */
    self->horizon_phase = cexp(-I * shape->a * family->m * (0.5 + log(shape->k) / (1 + shape->k)));
}

/* How far the spheroidal harmonic spreads from l in one direction, up to `most`. Perturbation
 * theory bounds each coefficient by the two before it, times their couplings over its gap. */
static int spread(int l, int m, double c, int way, int most, double precision)
{
    const double near = c * (2 + 2 * c * abs(m) / (l * (l + 1.0))), far = c * c / 4;
    double before = 0, now = 1;
    int steps = 0;
    while (steps < most) {
        const double gap = (steps + 1) * (2.0 * l + 1 + way * (steps + 1));
        const double next = fmin((near * now + far * before) / fmax(gap - far, 1), 1);
        if (next + far * now / gap < precision)
            break;
        before = now;
        now = next;
        steps++;
    }
    return steps;
}

void spheroidal_range(int l, int m, double c, double precision, int *first_l, int *last_l)
{
    *first_l = l - spread(l, m, c, -1, l - lowest_l(m), precision);
    *last_l = l + spread(l, m, c, 1, MOST_BASIS_L - l, precision);
}

static kof_status too_high(const solver *self, const mode *one, const char *need, char *why)
{
    const int m = self->family.m;
    return FAIL(KOF_FAILED, why,
                "the mode (l, m, k, n) = (%d, %d, %d, %d), with omega = %.3g, is beyond the "
                "solver's range: %s",
                self->family.l, m, mode_k(self->from, m, one->j), one->n, one->omega, need);
}

static kof_status prepare_tables(solver *self, size_t pairs, char *why)
{
    harmonic_tables *tables = &self->tables;
    const int m = self->family.m, lowest = lowest_l(m), last = self->lanes.last_l;
    if (tables->grid && tables->grid->pairs >= pairs && tables->highest >= last)
        return KOF_OK;
    const polar_grid *grid = tables->grid;
    tables->grid = NULL;
    /* A grid that has been outgrown once gets a pair to spare, so that it is renewed less often. */
    if (!grid || grid->pairs < pairs)
        TRY(grids_polar(&self->grids, grid ? pairs + 1 : pairs, &grid, why));
    const int highest = last + SPARE_L < MOST_BASIS_L ? last + SPARE_L : MOST_BASIS_L;
    const size_t size = (size_t)(highest - lowest + 1) * 2 * grid->pairs;
    TRY(reserve(&self->harmonics, 3 * size, why));
    TRY(reserve(&self->pairs, grid->pairs * PAIR_WORK * MAX_LANES, why));
    for (int s = 0; s < 3; s++) {
        tables->of_spin[s] = self->harmonics.values + (size_t)s * size;
        spherical_harmonics(s - 2, m, highest, 2 * grid->pairs, grid->angles, tables->of_spin[s]);
    }
    z_matrices(m, highest, tables->bands);
    for (int l = lowest; l <= highest; l++) {
        tables->raising[l][0] = -sqrt((l + 2.0) * (l - 1));
        tables->raising[l][1] = sqrt((l + 2.0) * (l + 1) * l * (l - 1));
    }
    tables->grid = grid;
    tables->highest = highest;
    return KOF_OK;
}

/* Spare lanes repeat the last mode. Returns the mode of the highest frequency. */
static const mode *fill_lanes(solver *self, size_t count, mode *modes)
{
    mode_lanes *lanes = &self->lanes;
    const mode *fastest = modes;
    for (size_t i = 0; i < self->kernels->lanes; i++) {
        mode *one = &modes[i < count ? i : count - 1];
        lanes->omega[i] = one->omega = mode_frequency(self->from, lanes->m, one->j, one->n);
        lanes->j[i] = one->j;
        lanes->n[i] = one->n;
        lanes->parity[i] = (one->j + lanes->m) % 2 ? -1 : 1;
        if (fabs(one->omega) > fabs(fastest->omega))
            fastest = one;
    }
    return fastest;
}

/* 2^exponent, where anything too small for its square to matter is 0. */
static double power_of_two(double exponent)
{
    return exponent < DBL_MIN_EXP ? 0 : ldexp(1, (int)fmin(exponent, DBL_MAX_EXP));
}

static bool read_lanes(const solver *self, size_t count, mode *modes)
{
    const mode_lanes *lanes = &self->lanes;
    const double norm = M_PI / self->from->orbit->timing->tables.gamma;
    bool is_finite = true;
    for (size_t i = 0; i < count; i++) {
        mode *one = &modes[i];
        const bool exists = mode_exists(self->from, lanes->m, one->j, one->n);
        one->eigenvalue = lanes->eigenvalue[i];
        for (int side = 0; side < SIDES; side++) {
            one->Z[side] = one->bulk[side] = 0;
            if (!exists || (side == AT_HORIZON ? !lanes->with_horizon : one->omega == 0))
                continue;
            const double scale = norm * power_of_two(lanes->exponent[side][i]);
            one->Z[side] = CMPLX(scale * lanes->re[side][i], scale * lanes->im[side][i]);
            one->bulk[side] = scale * lanes->bulk[side][i];
            is_finite &= isfinite(one->bulk[side] + creal(one->Z[side]) + cimag(one->Z[side]));
        }
        if (lanes->with_horizon)
            one->Z[AT_HORIZON] *= self->horizon_phase;
    }
    return is_finite;
}

static kof_status solve_vector(solver *self, size_t count, mode *modes, char *why)
{
    const mode_kernels *kernels = self->kernels;
    mode_lanes *lanes = &self->lanes;
    const mode *fastest = fill_lanes(self, count, modes);
    const int l = lanes->l, m = lanes->m;
    const double c = fabs(lanes->shape->a * fastest->omega);
    spheroidal_range(l, m, c, lanes->precision, &lanes->first_l, &lanes->last_l);
    if (lanes->last_l == MOST_BASIS_L)
        return too_high(self, fastest, "a omega is too large for its spheroidal harmonic", why);

    double counts[2];
    kernels->count_nodes(&self->from->bounds, lanes, counts);
    const double factor = self->family.has_double_grids ? 2 : 1;
    /* The counts are for whole periods, which nodes.h folds in half, and the polar one twice. */
    const double nodes = ceil(factor * counts[RADIAL] / 2);
    const double pairs = ceil(factor * counts[POLAR] / 4);
    if (!(nodes <= MOST_NODES && pairs <= MOST_PAIRS))
        return too_high(self, fastest, "its phase turns too often along the orbit", why);
    const radial_grid *grid;
    TRY(grids_radial(&self->grids, (size_t)nodes, &grid, why));
    TRY(reserve(&self->weights, grid->count * NODE_WEIGHTS * kernels->lanes, why));
    TRY(prepare_tables(self, (size_t)pairs, why));
    self->nodes = grid->count;

    if (!kernels->spheroidal(self->tables.bands, lanes))
        return too_high(self, fastest, "its spheroidal harmonic does not converge", why);
    kernels->polar_means(&self->tables, self->pairs.values, lanes);
    kernels->radial_weights(grid, lanes, self->weights.values);
    if (!kernels->amplitudes(grid, self->weights.values, lanes) || !read_lanes(self, count, modes))
        return too_high(self, fastest, "its radial solutions do not converge", why);
    return KOF_OK;
}

static void add_strain(const solver *self, size_t lane, const mode *one, const strain_target *to)
{
    const mode_lanes *lanes = &self->lanes;
    if (one->omega == 0)
        return;
    const double complex amplitude =
        2 * to->weight / (one->omega * one->omega) * one->Z[AT_INFINITY];
    for (int l = lanes->first_l; l <= lanes->last_l; l++)
        if (l >= to->first_l && l <= to->last_l)
            to->sums[l - to->first_l] +=
                amplitude *
                lanes->mixing[(size_t)(l - lanes->first_l) * self->kernels->lanes + lane];
}

kof_status solver_add_strain(solver *self, size_t count, mode *modes, const strain_target *targets,
                             char *why)
{
    const size_t lanes = self->kernels->lanes;
    for (size_t first = 0; first < count; first += lanes) {
        const size_t taken = count - first < lanes ? count - first : lanes;
        TRY(solve_vector(self, taken, modes + first, why));
        for (size_t i = 0; targets && i < taken; i++)
            add_strain(self, i, &modes[first + i], &targets[first + i]);
    }
    return KOF_OK;
}

kof_status solver_solve(solver *self, size_t count, mode *modes, char *why)
{
    return solver_add_strain(self, count, modes, NULL, why);
}

size_t solver_nodes(const solver *self)
{
    return self->nodes;
}
