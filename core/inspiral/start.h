/* kof_inspiral_find_start: the p from which an averaged inspiral ends at a given time t.
 *
 * Let `gap` be the distance in p from the start to where such an inspiral would end at once, and T
 * the time that it takes. T is nearly a power of the gap: the first beside a stop, the second
 * beside the separatrix, and the fourth far out. So the secant method works on
 *
 *     u = log(gap),     miss = log(T / t),
 *
 * and falls back on bisection. Its first guess comes from the rate of p alone. With costly rates
 * the early inspirals are loose, and the last correction is not tried out. */
#ifndef KOF_CORE_START_H
#define KOF_CORE_START_H

#include <kof/inspiral.h>
#include <math.h>

#include "rates/forces.h"

/* The slope of `miss` by u until one is measured. */
#define USUAL_SLOPE 3.0

/* The longest step in u, which keeps a poor slope from throwing the search far off. */
#define LONGEST_STRIDE 3.0

typedef struct start_search {
    double a, e, x, t;
    size_t count;
    kof_functional *const *forces;
    kof_inspiral_options options; /* the caller's */
    force_set set;
    kof_orbit *orbit;

    double end, side; /* a start is at end + side * gap */
    double least_u, most_u;
    double slope; /* as the first guess has it */

    double share_done, share_now; /* of the work, for the caller's watch */
} start_search;

static inline double start_at(const start_search *self, double u)
{
    return self->end + self->side * exp(u);
}

static inline double clamped(double value, double least, double most)
{
    return fmin(fmax(value, least), most);
}

static inline double stride_from(const start_search *self, double u, double stride)
{
    return clamped(u + clamped(stride, -LONGEST_STRIDE, LONGEST_STRIDE), self->least_u,
                   self->most_u);
}

static inline kof_status set_start(start_search *self, double p, char *why)
{
    return kof_orbit_set_elements(self->orbit, self->a, p, self->e, self->x, why);
}

static inline int32_t watch_part(void *context, double share)
{
    const start_search *self = context;
    return self->options.watch(self->options.watch_context,
                               self->share_done + share * self->share_now);
}

/* Nobody knows how many parts there will be, so each takes a share of what is left. */
static inline kof_watch_fn *begin_part(start_search *self, double share_of_rest)
{
    self->share_done += self->share_now;
    self->share_now = share_of_rest * (1 - self->share_done);
    return self->options.watch ? watch_part : NULL;
}

/* From start_guess.c. Sets the end, the range of u and the slope, and writes the first u to try. */
kof_status start_guess(start_search *self, double separatrix, double *u, char *why);

/* From start_trials.c. Tries inspirals from that u on, and writes the p of the start. */
kof_status start_solve(start_search *start, double u, double *p, char *why);

#endif
