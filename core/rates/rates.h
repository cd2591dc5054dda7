/* The rates of an orbit, averaged in t by the trapezoidal rule over psi, chi and phi. */
#ifndef KOF_CORE_RATES_H
#define KOF_CORE_RATES_H

#include <kof/inspiral.h>

#include "forces.h"
#include "orbit/orbit.h"

enum { FINEST_GRID = 1 << 20 };

/* The share of a rate's size that rounding leaves uncertain on any grid. */
#define GRID_ROUNDING 1e-13

/* So many points in each angle. */
typedef struct rate_grid {
    size_t size[MOTIONS];
} rate_grid;

typedef struct mean_rates {
    double value[KOF_RATE_COLUMNS];
    double size[KOF_RATE_COLUMNS];  /* against which an error counts: about the mean of |rate| */
    double error[KOF_RATE_COLUMNS]; /* from rounding, which no finer grid removes */
    double change_per_orbit; /* the share of itself by which the forces may change the orbit */
    kof_frequencies frequencies;
} mean_rates;

/* The forces must have `kinematics`. The costly ones are left out. */
kof_status rates_on_grid(const force_set *forces, const kof_orbit *orbit, rate_grid grid,
                         mean_rates *out, char *why);

/* Whether the forces change the orbit so much within one period that their average means little.
 * If so, it writes that to `text`, unless that is NULL. */
bool rates_are_too_fast(const mean_rates *mean, const kof_orbit *orbit, char *text);

/* The largest difference between two averages, relative to the second one's sizes. */
double rates_distance(const mean_rates *one, const mean_rates *other);

/* Grows the grid, within `most_points`, until a finer one would move the average by no more than
 * `tolerance`. Writes the average on it, and to *doubt how much it may still move. */
kof_status rates_refine(const force_set *forces, const kof_orbit *orbit, double tolerance,
                        size_t most_points, rate_grid *grid, mean_rates *out, double *doubt,
                        char *why);

/* The same, and then tries each angle far more finely: two grids can both miss a narrow feature, or
 * put the same share of their points beyond a jump. */
kof_status rates_confirm(const force_set *forces, const kof_orbit *orbit, double tolerance,
                         size_t most_points, rate_grid *grid, mean_rates *out, double *doubt,
                         char *why);

/* The coarsest grid to start from. */
rate_grid rates_first_grid(const force_set *forces);

#endif
