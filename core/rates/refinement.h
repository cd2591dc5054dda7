/* Finding the grid on which one force has its average to a tolerance. */
#ifndef KOF_CORE_REFINEMENT_H
#define KOF_CORE_REFINEMENT_H

#include "rates.h"

/* The most points of a grid. The usual one takes milliseconds, the finest a tenth of a second. */
enum { USUAL_GRID = 1 << 15, FINEST_GRID = 1 << 20 };

typedef struct refinement {
    const force_group *force;
    const kof_orbit *orbit;
    double tolerance;
    size_t most_points;
    double others[KOF_RATE_COLUMNS]; /* the sizes of other forces' rates, which count as its own */
    bool stops_at_noise; /* a movement that the force's own rounding explains is then ignored */

    rate_grid grid;
    mean_rates mean; /* on that grid; the caller sets both before any of the calls below */
    double doubt;    /* the share of the sizes by which it may still move */
    double noise;    /* the same for rounding, as far as it has been measured */
    bool knows_noise;
} refinement;

/* The coarsest grid to start from. It has all the azimuths that the force may need. */
rate_grid first_grid(const force_group *force);

/* Sets the grid, and the mean on it. */
kof_status refinement_move(refinement *self, rate_grid grid, char *why);

/* The largest difference between two of its averages, as a share of the sizes. */
double refinement_distance(const refinement *self, const mean_rates *one, const mean_rates *other);

/* Grows the grid, within `most_points`, until a finer one would move the average by no more than
 * the tolerance. A single azimuth stays so. */
kof_status refinement_grow(refinement *self, char *why);

/* The same, and then tries each angle far more finely: two grids can both miss a narrow feature, or
 * put the same share of their points beyond a jump. */
kof_status refinement_confirm(refinement *self, char *why);

/* Takes one step back in each angle in which a settled grid has more points than it needs. */
kof_status refinement_shrink(refinement *self, char *why);

/* Writes whether `count` other azimuths give another average. */
kof_status refinement_try_azimuths(refinement *self, size_t count, bool *differs, char *why);

/* If the grid has only the azimuths that `depends` and `max_m` call for, tests those promises with
 * at least `count` others. A broken one that changes the average gives KOF_BAD_PLUGIN. */
kof_status refinement_check_promises(refinement *self, size_t count, char *why);

#endif
