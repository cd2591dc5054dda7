/* The rates of an orbit, averaged in t by the trapezoidal rule over psi, chi and phi. */
#ifndef KOF_CORE_RATES_H
#define KOF_CORE_RATES_H

#include <kof/inspiral.h>

#include "forces.h"
#include "orbit/orbit.h"

/* The share of a rate's size that rounding leaves uncertain on any grid. */
#define GRID_ROUNDING 1e-13

typedef struct rate_grid {
    size_t size[MOTIONS]; /* the points in each angle */
    double turn[MOTIONS]; /* from their usual places */
} rate_grid;

typedef struct mean_rates {
    double value[KOF_RATE_COLUMNS];
    double size[KOF_RATE_COLUMNS];  /* against which an error counts: about the mean of |rate| */
    double error[KOF_RATE_COLUMNS]; /* from rounding, which no finer grid removes */
    /* The shares of themselves by which forces may change, within one period, the orbit's energy or
     * angular momentum, and its eccentricity or tilt. */
    double change_per_orbit, damping_per_orbit;
    kof_frequencies frequencies;
} mean_rates;

/* Nothing changes with psi on a circular orbit, nor with chi on an equatorial one. */
static inline bool is_idle(const geodesic *shape, int motion)
{
    return motion == RADIAL ? shape->e == 0 : motion == POLAR && shape->z_max == 0;
}

/* The grid as it is used on this orbit, with one point in each idle angle. */
rate_grid grid_on(const geodesic *shape, rate_grid grid);

double grid_points(rate_grid grid);
bool has_same_sizes(rate_grid one, rate_grid other);

/* Writes (psi, chi, phi) for each point. */
void grid_put_angles(const geodesic *shape, rate_grid grid, double *angles);

/* The forces must have `kinematics`. */
kof_status rates_on_grid(const force_group *forces, const kof_orbit *orbit, rate_grid grid,
                         mean_rates *out, char *why);

/* The start of a sum, with the orbit's frequencies, and one more term of it. */
kof_status rates_of_nothing(const kof_orbit *orbit, mean_rates *out, char *why);
void rates_add(mean_rates *sum, const mean_rates *term);

/* Whether the forces change the orbit so much within one period that their average means little.
 * If so, it writes that to `text`, unless that is NULL. */
bool rates_are_too_fast(const mean_rates *mean, const kof_orbit *orbit, char *text);

#endif
