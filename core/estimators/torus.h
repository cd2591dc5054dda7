/* Sampling a functional over all phases of an orbit, on an even grid in one clock's phases. */
#ifndef KOF_CORE_TORUS_H
#define KOF_CORE_TORUS_H

#include "estimator.h"

/* Receives values[point][component] for the grid points from `index` on, along the radial phase.
 * The third index is of phi's phase. */
typedef void torus_sink(void *context, const size_t index[MOTIONS], const orbit_points *points,
                        const double *values);

/* Samples the exact derivative `order`, using the job's scratch. Refuses a functional that does
 * not repeat when phi grows by a turn. */
kof_status torus_walk(plan_job *job, int clock, int order, const size_t size[MOTIONS],
                      torus_sink *sink, void *context);

/* A grid that is too coarse can fold a high harmonic onto a low one, and look converged. So this
 * follows each phase alone through a prime number of points, and writes the power of two that a
 * grid needs in order to show what is there. It gives 1 for phi if max_m already says. */
kof_status torus_probe(plan_job *job, int clock, int order, size_t size[MOTIONS]);

#endif
