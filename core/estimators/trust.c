#include "trust.h"

#include <float.h>
#include <math.h>

#include "worldline/clock.h"

/* The size that each derivative has near the point. A derivative that happens to vanish there, as
 * odd ones do at a turning point, is judged against what its neighbours imply. Only the part of a
 * value that exceeds its error counts. */
static void natural_sizes(const double *values, const double *errors, int order, double omega,
                          double *size)
{
    for (int k = 0; k <= order; k++)
        size[k] = larger(fabs(values[k]) - errors[k], 0);
    for (int k = 1; k <= order && k <= 2; k++)
        size[0] = larger(size[0], size[k] / (k == 1 ? 8 * omega : 8 * omega * omega));
    for (int k = 1; k <= order; k++)
        size[k] = larger(size[k], size[k - 1] * omega);
}

/* Mere noise at the rounding of its kin is a zero, and no cause for alarm. A component that has
 * digits of its own, or is fainter than that rounding can be, is judged by itself. */
static bool is_rounding(double magnitude, double size, double error, double kin, double phase_error)
{
    const double most = magnitude + error;
    /* What is left of a zero on a polar orbit lies near the root of the smallest double. */
    const bool is_in_range = most < 1e-120 * kin || (most > 1e-5 * DBL_EPSILON * kin &&
                                                     most < (ROUNDING_SHARE + phase_error) * kin);
    return is_in_range && error > 1e-4 * fmin(magnitude, size);
}

double trust_pace(const kof_orbit *orbit, const orbit_site *site, int clock)
{
    return orbit->timing->tables.frequency[KOF_LAMBDA][POLAR] /
           clock_rate_at(orbit, site->point, clock);
}

kof_status trust_review(const kof_orbit *orbit, const orbit_site *site, const kof_options *options,
                        const trust_case *estimate, trust_verdict *verdict)
{
    const int order = options->order;
    const size_t terms = (size_t)order + 1;
    const double upsilon = orbit->timing->tables.frequency[KOF_LAMBDA][POLAR];
    const double omega = trust_pace(orbit, site, options->wrt);
    const double phase_error = 4 * DBL_EPSILON * (4 + upsilon * site->age);
    verdict->order = order + 1;
    for (size_t c = 0; c < estimate->components; c++) {
        const double *values = estimate->values + c * terms, magnitude = estimate->magnitudes[c];
        double *errors = estimate->errors + c * terms, size[MAX_ORDER + 1] = {0};
        natural_sizes(values, errors, order, omega, size);
        const bool vanishes = is_rounding(magnitude, size[0], errors[options->fit_from],
                                          estimate->kin[c], phase_error);
        /* A lone value has no slope to show that it is only passing through zero. */
        if (order == 0)
            size[0] = larger(size[0], magnitude / 32);
        for (int k = 0; k <= order; k++) {
            errors[k] += (k + 1) * phase_error * size[k];
            if (!isfinite(values[k] + errors[k])) {
                *verdict = (trust_verdict){c, k};
                return KOF_FAILED;
            }
            if (k < verdict->order && !(errors[k] <= 0.1 * size[k] + DBL_MIN) && !vanishes)
                *verdict = (trust_verdict){c, k};
        }
    }
    return verdict->order > order ? KOF_OK : KOF_UNTRUSTED;
}

void trust_explain(kof_status status, const char *name, const trust_verdict *verdict, int where,
                   const double *at, char *why)
{
    const char *place = where == KOF_PHASES ? "psi" : clock_name(where);
    if (status == KOF_FAILED)
        explain(why, "the estimate of derivative %d of %s overflows at %s = %.15g", verdict->order,
                name, place, *at);
    else
        explain(why,
                "no digit of derivative %d of %s can be trusted at %s = %.15g, and others may be "
                "as bad; the function is too rough, noisy or thinly sampled there, or the order is "
                "too high for "
                "this method and its settings",
                verdict->order, name, place, *at);
}
