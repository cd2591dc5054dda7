/* Where the inspiral of start.h ends, and a first guess at its start from the rate of p alone. */
#include "bounds.h"
#include "rates/orbit_rates.h"
#include "start.h"

/* Each guess takes the rates of one orbit. A power law needs three. */
enum { MOST_GUESSES = 6 };

/* The range of the search: the least gap as a share of p, and the largest p. */
#define LEAST_GAP 1e-9
#define FARTHEST_START (MAX_P / 2)

/* The first gap is this share of the p at the end, which is neither beside it nor far out. */
#define FIRST_GAP 0.5

/* A force that quickens outward follows no power of the gap. Its slope is kept within these, and
 * the trials will see to the rest. */
#define LEAST_SLOPE 1
#define MOST_SLOPE (2 * USUAL_SLOPE)

/* The first guess ignores the changes of e and x, so it is not worth making better than this. */
#define GUESS_MISS 0.1
#define GUESS_TOLERANCE 1e-2

/* The share of the remaining work that a watch is told for one guess. */
#define GUESS_SHARE 0.01

static bool is_slower_than_stop(const void *context, extended p)
{
    const start_search *self = context;
    kof_frequencies f = {.size = sizeof f};
    return !kof_orbit_set_elements(self->orbit, self->a, (double)p, self->e, self->x, NULL) &&
           !kof_orbit_frequencies(self->orbit, &f, NULL) &&
           fabs(f.omega_phi) < self->options.stop_frequency;
}

/* The p at which an orbit with the start's e and x has the frequency of the stop, or else 0. */
static double p_of_stop_frequency(const start_search *self, double innermost)
{
    if (is_slower_than_stop(self, innermost) || !is_slower_than_stop(self, FARTHEST_START))
        return 0;
    return (double)bisect(is_slower_than_stop, self, innermost, FARTHEST_START);
}

/* The rate of p, in the direction of time in which the inspiral goes. It is NaN where the forces
 * fail, which the trials will report if it matters. */
static kof_status find_speed(start_search *self, double p, double *speed, char *why)
{
    double rates[KOF_RATE_COLUMNS];
    const kof_effort effort = {.size = sizeof effort,
                               .tolerance = GUESS_TOLERANCE,
                               .threads = self->options.threads,
                               .watch = begin_part(self, GUESS_SHARE),
                               .watch_context = self};
    TRY(set_start(self, p, why));
    const kof_status status = rates_roughly(&self->set, self->orbit, &effort, rates, why);
    *speed = status == KOF_OK ? copysign(1, self->t) * rates[KOF_RATE_P] : NAN;
    return status == KOF_FAILED ? KOF_OK : status;
}

/* An inspiral comes down to the outermost stop or the separatrix, or up to the innermost stop. */
static kof_status choose_end(start_search *self, double separatrix, char *why)
{
    const double innermost = separatrix * (1 + LEAST_GAP);
    const double stops[] = {self->options.stop_p, p_of_stop_frequency(self, innermost)};
    double lowest = INFINITY, speed = 0;
    self->end = separatrix;
    for (int i = 0; i < 2; i++) {
        if (stops[i] > innermost * (1 + LEAST_GAP) && stops[i] < FARTHEST_START) {
            self->end = fmax(self->end, stops[i]);
            lowest = fmin(lowest, stops[i]);
        }
    }
    if (isfinite(lowest))
        TRY(find_speed(self, lowest, &speed, why));
    self->side = speed > 0 ? -1 : 1;
    self->end = speed > 0 ? lowest : self->end;
    self->least_u = log(LEAST_GAP * self->end);
    self->most_u = log(speed > 0 ? self->end - innermost : FARTHEST_START - self->end);
    return KOF_OK;
}

/* If gap / |p_dot| grows as the n-th power of the gap, then T is that over n. */
static kof_status guess(start_search *self, double *u, char *why)
{
    double next = fmin(log(FIRST_GAP * self->end), self->most_u), last_level = 0;
    *u = next;
    self->slope = USUAL_SLOPE;
    for (int i = 0; i < MOST_GUESSES; i++) {
        double speed;
        TRY(find_speed(self, start_at(self, next), &speed, why));
        if (!(self->side * speed < 0))
            return KOF_OK;
        const double level = next - log(fabs(speed));
        if (i > 0)
            self->slope = clamped((level - last_level) / (next - *u), LEAST_SLOPE, MOST_SLOPE);
        const double miss = level - log(self->slope) - log(fabs(self->t));
        *u = next;
        last_level = level;
        next = stride_from(self, *u, -miss / self->slope);
        if (fabs(miss) < GUESS_MISS || next == *u)
            break;
    }
    *u = next;
    return KOF_OK;
}

kof_status start_guess(start_search *self, double separatrix, double *u, char *why)
{
    TRY(choose_end(self, separatrix, why));
    return guess(self, u, why);
}
