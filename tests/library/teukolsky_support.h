/* What the suites on modes, fluxes and paths share. */
#ifndef KOF_TESTS_TEUKOLSKY_SUPPORT_H
#define KOF_TESTS_TEUKOLSKY_SUPPORT_H

#include <kof/teukolsky.h>

#include "support.h"

#define FLUX_OPTIONS(...) (&(kof_flux_options){.size = sizeof(kof_flux_options), __VA_ARGS__})

typedef struct {
    double value[KOF_FLUX_COLUMNS], error[KOF_FLUX_COLUMNS];
} fluxes;

static inline fluxes fluxes_of(elements shape, double tolerance)
{
    fluxes out;
    OK(kof_fluxes(orbit_of(shape), FLUX_OPTIONS(.tolerance = tolerance), out.value, out.error,
                  why));
    return out;
}

static inline elements near_separatrix(double a, double e, double x, double share)
{
    double p;
    OK(kof_separatrix(a, e, x, &p, why));
    return (elements){a, p * (1 + share), e, x};
}

/* A watch that ends the call on its `stop_at`-th visit. */
typedef struct {
    int visits, stop_at;
    double share;
} watched;

static inline int32_t count_visits(void *context, double share)
{
    watched *seen = context;
    ENSURE(share >= seen->share && share <= 1, "the share went from %g to %g", seen->share, share);
    seen->share = share;
    return ++seen->visits == seen->stop_at;
}

#endif
