/* The secant method of start.h, on whole inspirals. */
#include <float.h>

#include "start.h"

enum {
    MOST_TRIALS = 100, /* bisection reaches the rounding of p in half as many */
    MOST_FAILURES = 5  /* a force that fails so often is not merely out of its range */
};

/* A trial that has not ended after so many times t is given up. */
#define PATIENCE 30

/* The relative error of a slope that no two trials have measured. */
#define GUESSED_SLOPE_ERROR 0.3

/* The share by which the slope changes as `miss` changes by 1. Radiation gives about half this. */
#define CURVATURE 0.1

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

/* The shares of the remaining work that a watch is told for a loose trial and for a full one. */
#define LOOSE_SHARE 0.2
#define FULL_SHARE 0.7

typedef struct {
    double u;
    double miss;      /* infinite if the inspiral did not end */
    double tolerance; /* that was asked for */
    double error;     /* of `miss` */
} trial;

typedef struct {
    start_search *start;
    trial trials[MOST_TRIALS];
    int trial_count, failures;
    char failure[KOF_MESSAGE_SIZE]; /* of the last trial that failed */
} trial_log;

static kof_status follow(start_search *self, double p, double tolerance, kof_progress *progress,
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
static kof_status add_trial(trial_log *self, double u, double tolerance, char *why)
{
    const double p = start_at(self->start, u);
    kof_progress progress = {.size = sizeof progress};
    char cause[KOF_MESSAGE_SIZE];
    const kof_status status = follow(self->start, p, tolerance, &progress, cause);
    if (status != KOF_OK) {
        explain(self->failure, "from the trial start p = %.10g, %s", p, cause);
        if (status != KOF_FAILED || ++self->failures == MOST_FAILURES)
            return FAIL(status, why, "%s", self->failure);
    }
    const bool has_ended = progress.ending != KOF_GOING && progress.ending != KOF_UNBOUND;
    const double rounding = USUAL_SLOPE * DBL_EPSILON * p / exp(u);
    self->trials[self->trial_count++] =
        (trial){.u = u,
                .miss = has_ended ? log(fmax(progress.t / self->start->t, DBL_MIN)) : INFINITY,
                .tolerance = tolerance,
                .error = fmax(tolerance, progress.tolerance) + rounding};
    return KOF_OK;
}

static const trial *last_trial(const trial_log *self)
{
    return &self->trials[self->trial_count - 1];
}

/* The secant's step from the last trial, and the miss that it may leave. Of the earlier trials,
 * near ones give a slope that is noisy, and far ones a slope that holds elsewhere. */
static double secant_stride(const trial_log *self, double *doubt)
{
    const trial *last = last_trial(self);
    double slope = self->start->slope, slope_error = INFINITY;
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

static bracket find_bracket(const trial_log *self)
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
static double next_start(const trial_log *self, bracket known, double stride)
{
    const trial *last = last_trial(self);
    const double u = stride_from(self->start, last->u, stride);
    if (!known.below || !known.above)
        return u;
    const trial *before = last - 1;
    const bool is_gaining = fabs(last->miss) < fabs(before->miss) / 2 + before->error;
    const bool is_inside = u > known.below->u && u < known.above->u;
    return is_gaining && is_inside ? u : (known.below->u + known.above->u) / 2;
}

static kof_status no_start(const trial_log *self, bracket known, char *why)
{
    const start_search *start = self->start;
    const bool has_stop = start->options.stop_p > 0 || start->options.stop_frequency > 0;
    char fates[2][KOF_MESSAGE_SIZE / 4] = {"", ""};
    const trial *sides[] = {known.below, known.above};
    if (self->failures && known.above && isinf(known.above->miss))
        return FAIL(KOF_FAILED, why, "%s", self->failure);
    for (int i = 0; i < 2; i++) {
        if (sides[i] && isfinite(sides[i]->miss))
            explain(fates[i], "from p = %.10g it ends at t = %.6g", start_at(start, sides[i]->u),
                    start->t * exp(sides[i]->miss));
        else if (sides[i])
            explain(fates[i], "from p = %.10g the forces do not bring it to %s",
                    start_at(start, sides[i]->u),
                    has_stop ? "a stop or the separatrix" : "the separatrix");
    }
    const bool has_both = known.below && known.above;
    return REFUSE(why, "no inspiral with e = %s and x = %s ends at t = %s: %s%s%s%s",
                  shown(start->e), shown(start->x), shown(start->t), has_both ? "" : "even ",
                  fates[0], has_both ? ", and " : "", fates[1]);
}

kof_status start_solve(start_search *start, double u, double *p, char *why)
{
    trial_log so_far = {.start = start};
    const bool is_costly = start->set.costly_count > 0;
    double tolerance = fmax(is_costly ? LOOSE_TOLERANCE : 0, start->options.tolerance);
    bracket known = {0};
    while (so_far.trial_count < MOST_TRIALS) {
        double doubt;
        TRY(add_trial(&so_far, u, tolerance, why));
        const trial *last = last_trial(&so_far);
        const double stride = secant_stride(&so_far, &doubt), allowed = ERRORS_ADD_UP * last->error;
        const bool is_final = tolerance <= start->options.tolerance;
        known = find_bracket(&so_far);
        const double width =
            known.below && known.above ? known.above->u - known.below->u : INFINITY;
        const bool is_closed = width < last->error / CLEAR_OF_NOISE;
        /* A closed bracket holds either a jump in T, or noise that is beyond the tolerance. A
         * miss that leaves half of the trial's digits is taken for noise. */
        const bool is_noise = is_closed && fabs(last->miss) < sqrt(last->error);
        const bool is_near = fabs(last->miss) <= allowed || (is_costly && doubt <= COSTLY_MISS);
        if (is_final && (is_noise || is_near)) {
            *p = start_at(start, is_noise ? u : stride_from(start, u, stride));
            return KOF_OK;
        }
        u = next_start(&so_far, known, stride);
        if (is_noise || doubt <= LOOSE_MISS)
            tolerance = start->options.tolerance;
        if ((is_closed || u == last->u) && tolerance == last->tolerance)
            break;
    }
    return no_start(&so_far, known, why);
}
