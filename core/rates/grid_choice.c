#include "grid_choice.h"

#include <math.h>
#include <string.h>

/* The share of their size by which the rates may be off. */
#define MOST_DOUBT 0.03

/* A step is taken again if its grid was off by so many times the tolerance at its end. A step
 * changes the orbit by less than a third, and most of it lies well before the end. */
#define STALE 30

/* The finest grid is slow, so it is tried only where the doubt is above the first of these. It is
 * kept if it cuts the doubt by the second, as for a narrow force but not for one with a jump. */
#define WORTH_A_TRY 1e-8
#define WORTH_KEEPING 1e-3

/* The equator, and a point on either side of it. More radial points than these mean a rough force,
 * on which so few would sweep through a ring just as well. */
enum { POLAR_PROBES = 3, MOST_RADIAL_PROBES = 41, SPARSE_RADIAL_PROBES = 9 };

/* The azimuths at which each step tests that it has enough of them. */
enum { TESTING_AZIMUTHS = 5 };

void grid_choice_init(grid_choice *self, const force_set *forces, double tolerance)
{
    *self = (grid_choice){.forces = forces, .tolerance = fmax(tolerance, GRID_ROUNDING)};
    for (size_t i = 0; i < forces->group_count; i++) {
        self->of[i] = (force_grid){first_grid(&forces->groups[i]), USUAL_GRID, false};
        /* Without a bound on its harmonics, a force may be zero at most azimuths. */
        if (forces->groups[i].azimuths)
            self->of[i].grid.size[NODAL] = 1;
    }
}

static size_t at_most(size_t size, size_t most)
{
    return size < most ? size : most;
}

static rate_grid grid_for(rate_grid grid, grid_use use)
{
    for (int m = RADIAL; m <= POLAR && use == ROUGH_GRID; m++)
        grid.size[m] = grid.size[m] / 2 | 1;
    if (use == PROBING_GRID || use == SPARSE_GRID) {
        grid.size[RADIAL] = at_most(grid.size[RADIAL],
                                    use == SPARSE_GRID ? SPARSE_RADIAL_PROBES : MOST_RADIAL_PROBES);
        grid.size[POLAR] = at_most(grid.size[POLAR], POLAR_PROBES);
    }
    return grid;
}

kof_status grid_choice_rates(const grid_choice *self, const kof_orbit *orbit, grid_use use,
                             mean_rates *out, char *why)
{
    TRY(rates_of_nothing(orbit, out, why));
    for (size_t i = 0; i < self->forces->group_count; i++) {
        mean_rates its;
        TRY(rates_on_grid(&self->forces->groups[i], orbit, grid_for(self->of[i].grid, use), &its,
                          why));
        rates_add(out, &its);
    }
    return KOF_OK;
}

static kof_status grow(force_grid *chosen, refinement *job, bool is_first, char *why)
{
    TRY((is_first ? refinement_confirm : refinement_grow)(job, why));
    if (job->doubt <= fmax(WORTH_A_TRY, STALE * job->tolerance) || chosen->has_tried_finest)
        return KOF_OK;
    refinement finest = *job;
    finest.most_points = FINEST_GRID;
    chosen->has_tried_finest = true;
    TRY(refinement_grow(&finest, why));
    if (finest.doubt < WORTH_KEEPING * job->doubt || job->doubt > MOST_DOUBT) {
        chosen->most_points = FINEST_GRID;
        *job = finest;
    }
    return KOF_OK;
}

/* One azimuth is enough for a force that turns with the body, as most do. Goes from one to all that
 * the force may need, or back, as the average requires. */
static kof_status choose_azimuths(refinement *job, char *why)
{
    const size_t all = first_grid(job->force).size[NODAL];
    const size_t testing = all > TESTING_AZIMUTHS ? all : TESTING_AZIMUTHS;
    rate_grid grid = job->grid;
    bool differs;
    TRY(refinement_try_azimuths(job, grid.size[NODAL] == 1 ? testing : 1, &differs, why));
    grid.size[NODAL] = differs ? all : 1;
    return has_same_sizes(grid, job->grid) ? KOF_OK : refinement_move(job, grid, why);
}

static kof_status choose(force_grid *chosen, refinement *job, bool is_first, char *why)
{
    if (job->grid.size[NODAL] == 1)
        TRY(choose_azimuths(job, why));
    const rate_grid tested = job->grid;
    TRY(grow(chosen, job, is_first, why));
    /* A finer grid may have found a part of the force that the test did not see. */
    if (tested.size[NODAL] == 1 && !has_same_sizes(tested, job->grid)) {
        TRY(choose_azimuths(job, why));
        if (job->grid.size[NODAL] > 1) {
            chosen->has_tried_finest = false;
            TRY(grow(chosen, job, is_first, why));
        }
    }
    if (is_first && !job->force->azimuths && job->grid.size[NODAL] == tested.size[NODAL])
        TRY(choose_azimuths(job, why));
    if (job->grid.size[NODAL] == 1)
        return KOF_OK;
    return refinement_check_promises(job, TESTING_AZIMUTHS, why);
}

/* What all the forces have come to on one orbit. */
typedef struct {
    mean_rates mean;
    double doubt, change; /* of the new grids, and from the old ones */
} outcome;

/* `old` is its average on the grid that it had, and `sizes` are those of all the forces. */
static kof_status refine_one(grid_choice *self, size_t i, const kof_orbit *orbit,
                             const mean_rates *old, const double sizes[KOF_RATE_COLUMNS],
                             outcome *all, char *why)
{
    force_grid *chosen = &self->of[i];
    refinement job = {.force = &self->forces->groups[i],
                      .orbit = orbit,
                      .tolerance = self->tolerance,
                      .most_points = chosen->most_points,
                      .stops_at_noise = true,
                      .grid = chosen->grid,
                      .mean = *old};
    for (int j = 0; j < KOF_RATE_COLUMNS; j++)
        job.others[j] = sizes[j] - old->size[j];
    /* As in a step, an error of e or x counts against the relative change of p. */
    for (int j = KOF_RATE_E; j <= KOF_RATE_X; j++)
        job.others[j] = fmax(job.others[j], job.others[KOF_RATE_P] / orbit->shape.p);
    TRY(choose(chosen, &job, !self->has_grid, why));
    /* A settled grid is as good as the tolerance, however many forces there are. */
    all->doubt = job.doubt > MOTIONS * self->tolerance ? all->doubt + job.doubt
                                                       : fmax(all->doubt, job.doubt);
    all->change = fmax(all->change, refinement_distance(&job, old, &job.mean));
    rates_add(&all->mean, &job.mean);
    if (self->has_grid && has_same_sizes(chosen->grid, job.grid))
        TRY(refinement_shrink(&job, why));
    chosen->grid = job.grid;
    return KOF_OK;
}

kof_status grid_choice_refine(grid_choice *self, const kof_orbit *orbit, bool *was_good, char *why)
{
    const force_set *forces = self->forces;
    mean_rates old[MAX_FORCES];
    double sizes[KOF_RATE_COLUMNS] = {0};
    outcome all = {0};
    TRY(rates_of_nothing(orbit, &all.mean, why));
    for (size_t i = 0; i < forces->group_count; i++) {
        TRY(rates_on_grid(&forces->groups[i], orbit, self->of[i].grid, &old[i], why));
        for (int j = 0; j < KOF_RATE_COLUMNS; j++)
            sizes[j] += old[i].size[j];
    }
    for (size_t i = 0; i < forces->group_count; i++)
        TRY(refine_one(self, i, orbit, &old[i], sizes, &all, why));
    if (all.doubt > MOST_DOUBT)
        return FAIL(KOF_FAILED, why,
                    "the force is too rough to average: its rates may be off by %.1g of their size",
                    all.doubt);
    const double allowed = STALE * fmax(self->tolerance, self->doubt);
    *was_good = all.doubt <= allowed && (!self->has_grid || all.change <= allowed);
    self->doubt = *was_good ? all.doubt : fmax(all.doubt, self->doubt);
    self->has_grid = true;
    if (!self->warning[0])
        rates_are_too_fast(&all.mean, orbit, self->warning);
    return KOF_OK;
}

bool grid_choice_warns(const grid_choice *self, char text[KOF_MESSAGE_SIZE])
{
    if (self->warning[0])
        memcpy(text, self->warning, KOF_MESSAGE_SIZE);
    return self->warning[0];
}
