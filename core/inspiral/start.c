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
#include <float.h>
#include <math.h>

#include "bounds.h"
#include "rates/orbit_rates.h"
#include "versioning.h"

enum {
    MOST_GUESSES = 6,  /* each takes the rates of one orbit; a power law needs three */
    MOST_TRIALS = 100, /* bisection reaches the rounding of p in half as many */
    MOST_FAILURES = 5  /* a force that fails so often is not merely out of its range */
};

/* The range of the search: the least gap as a share of p, and the largest p. */
#define LEAST_GAP 1e-9
#define FARTHEST_START (MAX_P / 2)

/* A trial that has not ended after so many times t is given up. */
#define PATIENCE 30

/* The slope of `miss` by u until one is measured, and its relative error. */
#define USUAL_SLOPE 3.0
#define GUESSED_SLOPE_ERROR 0.3

/* The share by which that slope changes as `miss` changes by 1. Radiation gives about half this. */
#define CURVATURE 0.1

/* The longest step in u, which keeps a poor slope from throwing the search far off. */
#define LONGEST_STRIDE 3.0

/* The first guess ignores the changes of e and x, so it is not worth making better than this. */
#define GUESS_MISS 0.1
#define GUESS_TOLERANCE 1e-2

/* Costly trials are loose until the next is expected to miss by less than LOOSE_MISS. One that is
 * as asked, and a last step that is not tried out, then leave less than COSTLY_MISS, which is half
 * a minute in a year. Looser trials than these would cost little less, and give poor slopes. */
#define LOOSE_TOLERANCE 1e-5
#define LOOSE_MISS 1e-4
#define COSTLY_MISS 1e-6

/* The errors of an inspiral's steps add up to a few times its tolerance. */
#define ERRORS_ADD_UP 4

/* A miss of so many times a trial's error is certain, and not noise. */
#define CLEAR_OF_NOISE 10

/* The shares of the remaining work that a watch is told for a guess, a loose trial and a full one.
 */
#define GUESS_SHARE 0.01
#define LOOSE_SHARE 0.2
#define FULL_SHARE 0.7

typedef struct {
    double u;
    double miss;      /* infinite if the inspiral did not end */
    double tolerance; /* that was asked for */
    double error;     /* of `miss` */
} trial;

typedef struct {
    double a, e, x, t;
    size_t count;
    kof_functional *const *forces;
    kof_inspiral_options options; /* the caller's */
    force_set set;
    kof_orbit *orbit;

    double end, side; /* a start is at end + side * gap */
    double least_u, most_u;
    double slope; /* as the first guess has it */

    trial trials[MOST_TRIALS];
    int trial_count, failures;
    char failure[KOF_MESSAGE_SIZE]; /* of the last trial that failed */
    double share_done, share_now;   /* of the work, for the caller's watch */
} search;

static double start_at(const search *self, double u)
{
    return self->end + self->side * exp(u);
}

static double clamped(double value, double least, double most)
{
    return fmin(fmax(value, least), most);
}

static double stride_from(const search *self, double u, double stride)
{
    return clamped(u + clamped(stride, -LONGEST_STRIDE, LONGEST_STRIDE), self->least_u,
                   self->most_u);
}

static kof_status set_start(search *self, double p, char *why)
{
    return kof_orbit_set_elements(self->orbit, self->a, p, self->e, self->x, why);
}

static int32_t watch_part(void *context, double share)
{
    const search *self = context;
    return self->options.watch(self->options.watch_context,
                               self->share_done + share * self->share_now);
}

/* Nobody knows how many parts there will be, so each takes a share of what is left. */
static kof_watch_fn *begin_part(search *self, double share_of_rest)
{
    self->share_done += self->share_now;
    self->share_now = share_of_rest * (1 - self->share_done);
    return self->options.watch ? watch_part : NULL;
}

/* ---- Where the inspiral ends, and the first guess ---- */

static bool is_slower_than_stop(const void *context, extended p)
{
    const search *self = context;
    kof_frequencies f = {.size = sizeof f};
    return !kof_orbit_set_elements(self->orbit, self->a, (double)p, self->e, self->x, NULL) &&
           !kof_orbit_frequencies(self->orbit, &f, NULL) &&
           fabs(f.omega_phi) < self->options.stop_frequency;
}

/* The p at which an orbit with the start's e and x has the frequency of the stop, or else 0. */
static double p_of_stop_frequency(const search *self, double innermost)
{
    if (is_slower_than_stop(self, innermost) || !is_slower_than_stop(self, FARTHEST_START))
        return 0;
    return (double)bisect(is_slower_than_stop, self, innermost, FARTHEST_START);
}

/* The rate of p, in the direction of time in which the inspiral goes. It is NaN where the forces
 * fail, which the trials will report if it matters. */
static kof_status find_speed(search *self, double p, double *speed, char *why)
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

/* An inspiral comes down to the outermost stop or to the separatrix, or up to the innermost stop.
 */
static kof_status choose_end(search *self, double separatrix, char *why)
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
static kof_status guess(search *self, double *u, char *why)
{
    double next = fmin(log(self->end / 2), self->most_u), last_level = 0;
    *u = next;
    self->slope = USUAL_SLOPE;
    for (int i = 0; i < MOST_GUESSES; i++) {
        double speed;
        TRY(find_speed(self, start_at(self, next), &speed, why));
        if (!(self->side * speed < 0))
            return KOF_OK;
        const double level = next - log(fabs(speed));
        if (i > 0) /* a force that quickens outward has no such power; the trials will see to it */
            self->slope = clamped((level - last_level) / (next - *u), 1, 2 * USUAL_SLOPE);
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

/* ---- Trials ---- */

static kof_status follow(search *self, double p, double tolerance, kof_progress *progress,
                         char *why)
{
    const double limit = clamped(PATIENCE * self->t, -DBL_MAX, DBL_MAX);
    kof_inspiral_options options = self->options;
    kof_inspiral *inspiral;
    size_t done;
    options.watch =
        begin_part(self, tolerance > self->options.tolerance ? LOOSE_SHARE : FULL_SHARE);
    options.watch_context = self;
    options.tolerance = tolerance;
    TRY(set_start(self, p, why));
    TRY(kof_inspiral_create(&inspiral, self->orbit, self->count, self->forces, &options, why));
    kof_status status = kof_inspiral_advance(inspiral, 1, &limit, 0, NULL, NULL, NULL, &done, why);
    if (!is_failure(status))
        status = kof_inspiral_progress(inspiral, progress, why);
    kof_inspiral_destroy(inspiral);
    return status;
}

/* An inspiral that fails counts as too long, since a force may hold only over a range of p. */
static kof_status add_trial(search *self, double u, double tolerance, char *why)
{
    const double p = start_at(self, u);
    kof_progress progress = {.size = sizeof progress};
    char cause[KOF_MESSAGE_SIZE];
    const kof_status status = follow(self, p, tolerance, &progress, cause);
    if (status != KOF_OK) {
        explain(self->failure, "from the trial start p = %.10g, %s", p, cause);
        if (status != KOF_FAILED || ++self->failures == MOST_FAILURES)
            return FAIL(status, why, "%s", self->failure);
    }
    const bool has_ended = progress.ending != KOF_GOING && progress.ending != KOF_UNBOUND;
    const double rounding = USUAL_SLOPE * DBL_EPSILON * p / exp(u);
    self->trials[self->trial_count++] =
        (trial){.u = u,
                .miss = has_ended ? log(fmax(progress.t / self->t, DBL_MIN)) : INFINITY,
                .tolerance = tolerance,
                .error = fmax(tolerance, progress.tolerance) + rounding};
    return KOF_OK;
}

static const trial *last_trial(const search *self)
{
    return &self->trials[self->trial_count - 1];
}

/* The secant's step from the last trial, and the miss that it may leave. Of the earlier trials,
 * near ones give a slope that is noisy, and far ones a slope that holds elsewhere. */
static double secant_stride(const search *self, double *doubt)
{
    const trial *last = last_trial(self);
    double slope = self->slope, slope_error = INFINITY;
    for (const trial *other = self->trials; other < last; other++) {
        const double rise = other->miss - last->miss, run = other->u - last->u;
        const double error = (other->error + last->error) / fabs(rise) + CURVATURE * fabs(rise);
        if (rise * run > 0 && fabs(rise) > CLEAR_OF_NOISE * other->error && error < slope_error) {
            slope = rise / run;
            slope_error = error;
        }
    }
    *doubt = fabs(last->miss) * (isfinite(slope_error) ? slope_error : GUESSED_SLOPE_ERROR);
    return -last->miss / slope;
}

/* The nearest trials that are known to be too short and too long; NULL if there is none. */
typedef struct {
    const trial *below, *above;
} bracket;

static bracket find_bracket(const search *self)
{
    const trial *last = last_trial(self);
    bracket found = {0};
    for (const trial *one = self->trials; one <= last; one++) {
        if (one->tolerance > last->tolerance && isfinite(one->miss))
            continue;
        if (one->miss < 0 && (!found.below || one->u > found.below->u))
            found.below = one;
        if (one->miss > 0 && (!found.above || one->u < found.above->u))
            found.above = one;
    }
    return found;
}

/* The secant's step, unless it leaves the bracket or the last one did not halve the miss. */
static double next_start(const search *self, bracket known, double stride)
{
    const trial *last = last_trial(self);
    const double u = stride_from(self, last->u, stride);
    if (!known.below || !known.above)
        return u;
    const trial *before = last - 1;
    const bool is_gaining = fabs(last->miss) < fabs(before->miss) / 2 + before->error;
    return is_gaining && u > known.below->u && u < known.above->u
               ? u
               : (known.below->u + known.above->u) / 2;
}

static kof_status no_start(const search *self, bracket known, char *why)
{
    char fates[2][KOF_MESSAGE_SIZE / 4] = {"", ""};
    const trial *sides[] = {known.below, known.above};
    if (self->failures && known.above && isinf(known.above->miss))
        return FAIL(KOF_FAILED, why, "%s", self->failure);
    for (int i = 0; i < 2; i++) {
        if (sides[i] && isfinite(sides[i]->miss))
            explain(fates[i], "from p = %.10g it ends at t = %.6g", start_at(self, sides[i]->u),
                    self->t * exp(sides[i]->miss));
        else if (sides[i])
            explain(fates[i], "from p = %.10g the forces do not bring it to %s",
                    start_at(self, sides[i]->u),
                    self->options.stop_p > 0 || self->options.stop_frequency > 0
                        ? "a stop or the separatrix"
                        : "the separatrix");
    }
    const bool has_both = known.below && known.above;
    return REFUSE(why, "no inspiral with e = %s and x = %s ends at t = %s: %s%s%s%s",
                  shown(self->e), shown(self->x), shown(self->t), has_both ? "" : "even ", fates[0],
                  has_both ? ", and " : "", fates[1]);
}

static kof_status solve(search *self, double u, double *p, char *why)
{
    const bool is_costly = self->set.costly_count > 0;
    double tolerance = fmax(is_costly ? LOOSE_TOLERANCE : 0, self->options.tolerance);
    bracket known = {0};
    while (self->trial_count < MOST_TRIALS) {
        double doubt;
        TRY(add_trial(self, u, tolerance, why));
        const trial *last = last_trial(self);
        const double stride = secant_stride(self, &doubt), allowed = ERRORS_ADD_UP * last->error;
        const bool is_final = tolerance <= self->options.tolerance;
        known = find_bracket(self);
        const double width =
            known.below && known.above ? known.above->u - known.below->u : INFINITY;
        const bool is_closed = width < last->error / CLEAR_OF_NOISE;
        /* A closed bracket holds either a jump in T, or noise that is beyond the tolerance. */
        const bool is_noise = is_closed && fabs(last->miss) < sqrt(last->error);
        const bool is_near = fabs(last->miss) <= allowed || (is_costly && doubt <= COSTLY_MISS);
        if (is_final && (is_noise || is_near)) {
            *p = start_at(self, is_noise ? u : stride_from(self, u, stride));
            return KOF_OK;
        }
        u = next_start(self, known, stride);
        if (is_noise || doubt <= LOOSE_MISS)
            tolerance = self->options.tolerance;
        if ((is_closed || u == last->u) && tolerance == last->tolerance)
            break;
    }
    return no_start(self, known, why);
}

/* Lets an inspiral judge the forces and the options, and say what the default tolerance is. */
static kof_status check_request(search *self, double p, char *why)
{
    kof_inspiral *inspiral;
    kof_progress progress = {.size = sizeof progress};
    TRY(set_start(self, p, why));
    TRY(kof_inspiral_create(&inspiral, self->orbit, self->count, self->forces, &self->options,
                            why));
    const kof_status status = kof_inspiral_progress(inspiral, &progress, why);
    kof_inspiral_destroy(inspiral);
    self->options.tolerance = progress.tolerance;
    return status;
}

static kof_status find_start(search *self, double *p, char *why)
{
    double separatrix, u;
    TRY(kof_separatrix(self->a, self->e, self->x, &separatrix, why));
    TRY(kof_orbit_create(&self->orbit, why));
    TRY(check_request(self, 2 * separatrix, why));
    TRY(forces_init(&self->set, self->count, self->forces, why));
    TRY(choose_end(self, separatrix, why));
    TRY(guess(self, &u, why));
    return solve(self, u, p, why);
}

kof_status kof_inspiral_find_start(double a, double e, double x, double t, size_t count,
                                   kof_functional *const *forces,
                                   const kof_inspiral_options *options, double *p, char *why)
{
    KEEP_FLOATS();
    search self = {.a = a, .e = e, .x = x, .t = t, .count = count, .forces = forces};
    REQUIRE(options, why);
    REQUIRE(p, why);
    TRY(read_struct(&self.options, sizeof self.options, options, sizeof options->size,
                    "kof_inspiral_options", why));
    self.options.size = sizeof self.options;
    self.options.kind = KOF_AVERAGED;
    if (!isfinite(t) || (self.options.backward ? t >= 0 : t <= 0))
        return REFUSE(why, "t = %s is not allowed; %s", shown(t),
                      self.options.backward ? "a backward inspiral ends at a finite time below 0"
                                            : "an inspiral ends at a finite time above 0");
    if (!count)
        return REFUSE(why, "without a force an orbit stays as it is, so no inspiral ends");
    const kof_status status = find_start(&self, p, why);
    forces_release(&self.set);
    kof_orbit_destroy(self.orbit);
    return status;
}
