/* Tests what functionals promise in `depends` and `max_m`, before a result rests on it.
 * Each of these comes after plan_begin, and leaves a message in the first job. A broken promise
 * gives KOF_BAD_PLUGIN. */
#ifndef KOF_CORE_PROMISES_H
#define KOF_CORE_PROMISES_H

#include "plan.h"

/* For a method that covers the whole orbit with only as many azimuths as the promises call for. */
kof_status promises_check_azimuths(kof_plan *plan);

/* The same at the caller's own sites, which are `count` triples (psi, chi, phi). */
kof_status promises_check_azimuths_at(kof_plan *plan, size_t count, const double *sites);

/* For a fit, which leaves out the motions that `depends` does. It tests beside a few of the call's
 * points, since a functional need not have values elsewhere. */
kof_status promises_check_motions(kof_plan *plan, int where, size_t count, const double *at);

#endif
