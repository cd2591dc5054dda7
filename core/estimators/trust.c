#include "trust.h"

#include <float.h>
#include <math.h>

#include "worldline/clock.h"

/* An error above this share of a derivative's size leaves it no digit. */
#define ONE_DIGIT 0.1
/* A slope f' implies a size f' / omega. A harmonic of omega would imply less, so only this share
 * of it counts. */
#define IMPLIED_SHARE 0.125
/* A lone value has no slope to show that it is only passing through zero. So its size is at least
 * this share of what the function reaches nearby. */
#define LONE_VALUE_SHARE (1.0 / 32)

/* What is left of a zero on a polar orbit lies near the root of the smallest double. This share of
 * the functional's size is above that, and below anything physical. */
#define POLAR_ZERO_SHARE 1e-120
/* Rounding leaves no less than this share. A fainter component is a small number of its own. */
#define FAINTEST_ROUNDING_SHARE (1e-5 * DBL_EPSILON)
/* A component with a smaller relative error has digits of its own, which noise does not. */
#define OWN_DIGITS 1e-4

/* A phase is off by a few roundings of its size, which starts near pi and grows with the time. */
#define PHASE_ROUNDING (4 * DBL_EPSILON)
#define FIRST_PHASE_SIZE 4

/* The size that each derivative has near the point. A derivative that happens to vanish there, as
 * odd ones do at a turning point, is judged against what its neighbours imply. Only the part of a
 * value that exceeds its error counts. */
static void natural_sizes(const double *values, const double *errors, int order, double omega,
                          double *size)
{
    for (int k = 0; k <= order; k++)
        size[k] = larger(fabs(values[k]) - errors[k], 0);
    const double fastest = omega / IMPLIED_SHARE;
    if (order >= 1)
        size[0] = larger(size[0], size[1] / fastest);
    if (order >= 2)
        size[0] = larger(size[0], size[2] / (fastest * omega));
    for (int k = 1; k <= order; k++)
        size[k] = larger(size[k], size[k - 1] * omega);
}

/* Mere noise at the rounding of its kin is a zero, and no cause for alarm. A component that has
 * digits of its own, or is fainter than that rounding can be, is judged by itself. */
static bool is_rounding(double magnitude, double size, double error, double kin, double phase_error)
{
    const double most = magnitude + error;
    const bool is_polar_zero = most < POLAR_ZERO_SHARE * kin;
    const bool is_at_rounding =
        most > FAINTEST_ROUNDING_SHARE * kin && most < (ROUNDING_SHARE + phase_error) * kin;
    return (is_polar_zero || is_at_rounding) && error > OWN_DIGITS * fmin(magnitude, size);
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
    const double phase_error = PHASE_ROUNDING * (FIRST_PHASE_SIZE + upsilon * site->age);
    verdict->order = order + 1;
    for (size_t c = 0; c < estimate->components; c++) {
        const double *values = estimate->values + c * terms, magnitude = estimate->magnitudes[c];
        double *errors = estimate->errors + c * terms, size[MAX_ORDER + 1] = {0};
        natural_sizes(values, errors, order, omega, size);
        const bool vanishes = is_rounding(magnitude, size[0], errors[options->fit_from],
                                          estimate->kin[c], phase_error);
        if (order == 0)
            size[0] = larger(size[0], LONE_VALUE_SHARE * magnitude);
        for (int k = 0; k <= order; k++) {
            errors[k] += (k + 1) * phase_error * size[k];
            if (!isfinite(values[k] + errors[k])) {
                *verdict = (trust_verdict){c, k};
                return KOF_FAILED;
            }
            const bool has_a_digit = errors[k] <= ONE_DIGIT * size[k] + DBL_MIN;
            if (k < verdict->order && !has_a_digit && !vanishes)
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
                "too high for this method and its settings",
                verdict->order, name, place, *at);
}
