/* Chebyshev series over a span of time. */
#ifndef KOF_TEUKOLSKY_CHEBYSHEV_H
#define KOF_TEUKOLSKY_CHEBYSHEV_H

#include <math.h>

/* From 0 at the start to 1 at the end. A span of no length has only its start. */
static inline double share_of_span(double t, double start, double end)
{
    return end > start ? fmin(fmax((t - start) / (end - start), 0), 1) : 0;
}

/* Writes T_k(2 share - 1) for k < count. */
static inline void chebyshev_terms(double share, int count, double *out)
{
    const double u = 2 * share - 1;
    for (int k = 0; k < count; k++)
        out[k] = k > 1 ? 2 * u * out[k - 1] - out[k - 2] : k ? u : 1;
}

#endif
