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

kof_status trust_review(const kof_orbit *orbit, const orbit_site *site, const kof_options *options,
                        size_t components, const double *values, double *errors,
                        trust_verdict *verdict)
{
    const int order = options->order;
    const size_t terms = (size_t)order + 1;
    const double upsilon = orbit->timing->tables.frequency[KOF_LAMBDA][POLAR];
    const double omega = upsilon / clock_rate_at(orbit, site->point, options->wrt);
    const double phase_error = 4 * DBL_EPSILON * (4 + upsilon * site->age);
    double largest[MAX_ORDER + 1] = {0}, size[MAX_ORDER + 1];
    for (size_t c = 0; c < components; c++) {
        natural_sizes(values + c * terms, errors + c * terms, order, omega, size);
        for (int k = 0; k <= order; k++)
            largest[k] = larger(largest[k], size[k]);
    }
    verdict->order = order + 1;
    for (size_t c = 0; c < components; c++, values += terms, errors += terms) {
        natural_sizes(values, errors, order, omega, size);
        for (int k = 0; k <= order; k++) {
            errors[k] += (k + 1) * phase_error * size[k];
            if (!isfinite(values[k] + errors[k])) {
                *verdict = (trust_verdict){c, k};
                return KOF_FAILED;
            }
            /* A component that vanishes up to rounding is no cause for alarm, and neither is a
             * lone value that does. */
            const double bearable = 0.1 * larger(size[k], 1e-9 * largest[k]) + DBL_MIN;
            const bool is_lone_zero = order == 0 && fabs(values[k]) <= errors[k];
            if (k < verdict->order && !(errors[k] <= bearable) && !is_lone_zero)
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
                "as bad; the function is not smooth enough there, or the order is too high for "
                "this method and its settings",
                verdict->order, name, place, *at);
}
