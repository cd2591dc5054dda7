/* Sampling a functional over all phases of an orbit, on an even grid in one clock's phases. */
#ifndef KOF_CORE_TORUS_H
#define KOF_CORE_TORUS_H

#include "estimators/estimator.h"

/* Grid points that follow one another along the radial phase. */
typedef struct torus_strip {
    size_t first[MOTIONS]; /* the radial index is even; the third is of phi's phase */
    bool is_reversed;      /* the radial index falls, and after 0 it starts again at the top */
    orbit_points points;
} torus_strip;

/* Receives values[point][component]. Each grid point comes once, in no particular order. */
typedef void torus_sink(void *context, const torus_strip *strip, const double *values);

/* Samples the exact derivative `order`, using the job's scratch. Refuses a functional that does
 * not repeat when phi grows by a turn. The radial and the polar size are multiples of 4. */
kof_status torus_walk(plan_job *job, int clock, int order, const size_t size[MOTIONS],
                      torus_sink *sink, void *context);

/* A grid that is too coarse can fold a high harmonic onto a low one, and look converged. So this
 * follows each phase alone through a prime number of points, and writes the power of two that a
 * grid needs in order to show what is there. It gives 1 for phi if max_m already says. */
kof_status torus_probe(plan_job *job, int clock, int order, size_t size[MOTIONS]);

#endif
