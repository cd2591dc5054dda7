#include "legs.h"

#include <stdlib.h>

#include "rates/costly.h"

/* The accuracy to aim at is that which the functionals report, but no better than the first of
 * these. The second is for those that report none, and the third for a start beside the separatrix,
 * where it would take long to find out. An error below the fourth is rounding, and no report. */
#define BEST_ACCURACY 1e-10
#define UNSTATED_ACCURACY 1e-9
#define USUAL_ACCURACY 1e-7
#define LEAST_REPORT 1e-12

/* The time that is left falls as the square of the distance from the separatrix, so the rates'
 * error may grow as its inverse, up to LOOSEST. That begins at the start's own distance, but within
 * these two. */
#define LAST_MOMENTS 0.2
#define VERY_LAST_MOMENTS 0.03
#define LOOSEST 1e-3

/* Beside the separatrix, rounding may keep a functional from a tolerance that it meets elsewhere.
 * If it refuses there, it is asked once more, so many times more loosely. */
#define RELENTING 10

/* Each round of calls is so much tighter than the one before. That is about what one round gains in
 * the path, so that the next one's orbits lie on it. */
#define ROUND_GAIN 50

/* A reported error is rounded up by as much as this factor, which is therefore no miss. */
#define ROUNDED_UP 2

/* A scout runs again once the doubt has fallen by this factor. */
#define SCOUT_GAIN 5

/* A scout's tolerance, as a share of the accuracy, so that its own steps add little doubt. */
#define SCOUT_TOLERANCE 0.1

/* The tolerance of a scout before the last two rounds. */
#define EARLY_SCOUT 1e-5

/* The lengths of legs, in radii of convergence. The first is short, since the host may want little.
 * Each is twice the last, up to what the fit's degree can follow. A leg that meets an orbit without
 * rates is halved, and the shortest one shows that the path itself has come to such an orbit. */
#define FIRST_LEG 0.2
#define LONGEST_LEG 0.8
#define SHORTEST_LEG 1e-4

/* Rates cost about (1 - e)^-3. A leg keeps this share of 1 - e, so that no call is many times
 * dearer than those that the host has certainly needed. */
#define LEAST_KEPT 0.65

/* A leg that has taken so many calls and scouts is halved too. */
enum { MOST_TRIES = 70 };

/* In multiples of what is allowed: the doubt at which a step ends, and that from which no new step
 * begins. The errors have either sign, so the phases gather less than that. */
#define MOST_DOUBT 3
#define STALE_DOUBT 2

/* Rates that are so many times noisier than was said get a warning. */
#define NOTABLE_NOISE 30

/* For the host's progress bar, in tight calls: the work of a loose one, and of most of a leg. */
#define LOOSE_WORK 0.25
#define USUAL_WORK 4

/* If the functionals refuse a start within this distance of the separatrix, the rates at this
 * distance stand in for all nearer ones. Under waves that is about 1e-9 of an inspiral's time. */
#define NEAREST 1e-5

struct legs {
    const force_set *forces;
    kof_orbit *orbit;
    watcher *watcher;
    int64_t threads;
    double a, last_moments;
    double nearest;        /* 0, or NEAREST */
    double best, accuracy; /* as the inspiral's tolerance allows, and as the functionals do */
    bool reports_errors;
    double roughness;
    /* The leg. */
    enum { NO_LEG, BEING_SCOUTED, READY } stage;
    site start;
    double length;
    int tries;
    double work; /* in tight calls */
    trail ahead;
    bool is_scouted, is_fresh; /* the trail is of use, and was found tightly with all samples */
    double scouted_excess;
    interpolant rates;
};

kof_status legs_create(legs **made, const force_set *forces, kof_orbit *scratch, double a,
                       const site *first, const inspiral_start *start, char *why)
{
    legs *self = *made = calloc(1, sizeof *self);
    if (!self)
        return OUT_OF_MEMORY(why);
    self->forces = forces;
    self->orbit = scratch;
    self->watcher = start->watcher;
    self->threads = start->threads;
    self->a = a;
    self->last_moments = fmin(fmax(first->distance, VERY_LAST_MOMENTS), LAST_MOMENTS);
    self->best = fmax(start->tolerance, BEST_ACCURACY);
    self->accuracy = fmax(start->tolerance, USUAL_ACCURACY);
    self->rates.may_divide = !forces->gives_constants;
    self->rates.fineness = self->rates.noisiness = 1;
    return KOF_OK;
}

void legs_destroy(legs *self)
{
    free(self);
}

static site lifted(const legs *self, const site *at)
{
    if (at->distance >= self->nearest)
        return *at;
    const double separatrix = at->p / (1 + at->distance);
    return site_of(separatrix * (1 + self->nearest), at->e, at->x, separatrix);
}

/* How far along the leg a site is. */
static double covered(const legs *self, const site *at)
{
    const site used = lifted(self, at);
    return self->rates.fineness * sites_apart(&self->start, &used);
}

/* Any other failure belongs to one orbit. */
static bool is_fatal(kof_status status)
{
    return status == KOF_NO_MEMORY || status == KOF_INTERRUPTED || status == KOF_BAD_PLUGIN;
}

/* The error that the rates may have at a site. */
static double allowed_at(const legs *self, const site *at)
{
    const double nearness = fmax(self->last_moments / at->distance, 1);
    return fmax(self->accuracy, fmin(self->accuracy * nearness * nearness, LOOSEST));
}

static double excess_at(const legs *self, const site *at)
{
    const site used = lifted(self, at);
    return interpolant_doubt(&self->rates, &used) /
           (self->rates.noisiness * allowed_at(self, &used));
}

/* It is rounded up to a power of 2, so that it mostly stays the same when the orbit is nudged. */
static double relative_error(const bounded_rates *found, double p)
{
    double size = 0, error = 0;
    for (int j = KOF_RATE_P; j <= KOF_RATE_X; j++) {
        const double unit = j == KOF_RATE_P ? p : 1;
        size = fmax(size, found->size[j] / unit);
        error = fmax(error, found->error[j] / unit);
    }
    return error > 0 ? exp2(ceil(log2(error / fmax(size, error)))) : 0;
}

static kof_status call(const legs *self, double tolerance, rate_sample *sample, char *why)
{
    const site *at = &sample->at;
    const kof_effort effort = {.size = sizeof effort,
                               .tolerance = tolerance,
                               .threads = self->threads,
                               .watch = self->watcher->watch ? watcher_relay : NULL,
                               .watch_context = self->watcher};
    bounded_rates found;
    TRY(watcher_poll(self->watcher, why));
    TRY(kof_orbit_set_elements(self->orbit, self->a, at->p, at->e, at->x, why));
    TRY(costly_rates(self->forces, self->orbit, &effort, &found, why));
    for (int v = 0; v < 3; v++)
        sample->rates[v] = found.value[KOF_RATE_P + v];
    sample->error = relative_error(&found, at->p);
    return KOF_OK;
}

static kof_status call_or_relent(const legs *self, double tolerance, rate_sample *sample, char *why)
{
    const kof_status status = call(self, tolerance, sample, why);
    if (status == KOF_OK || is_fatal(status) || sample->at.distance > VERY_LAST_MOMENTS ||
        tolerance * RELENTING > LOOSEST)
        return status;
    return call(self, tolerance * RELENTING, sample, why);
}

/* Rates that miss the tolerance have shown the best that the functionals can do. */
static void keep(legs *self, rate_sample *sample, double tolerance)
{
    const double allowed = allowed_at(self, &sample->at);
    if (sample->error > ROUNDED_UP * tolerance)
        self->accuracy *= sample->error / allowed;
    sample->error = fmax(sample->error, allowed_at(self, &sample->at));
    interpolant_add(&self->rates, sample);
    self->is_fresh = false;
}

/* A leg's first orbit is on the path for certain, so it gets the best rates. */
static kof_status sample_start(legs *self, const site *at, char *why)
{
    const bool is_far = at->distance >= self->last_moments;
    const double tolerance = is_far ? self->best : allowed_at(self, at);
    rate_sample sample = {.at = lifted(self, at)};
    kof_status status = call_or_relent(self, tolerance, &sample, why);
    if (status != KOF_OK && !is_fatal(status) && at->distance < NEAREST && self->nearest == 0) {
        self->nearest = NEAREST;
        sample.at = lifted(self, at);
        status = call(self, tolerance, &sample, why);
    }
    TRY(status);
    self->reports_errors = sample.error > LEAST_REPORT;
    if (is_far)
        self->accuracy = fmax(self->best, self->reports_errors ? sample.error : UNSTATED_ACCURACY);
    interpolant_move_on(&self->rates);
    keep(self, &sample, fmax(tolerance, self->accuracy));
    interpolant_fit(&self->rates, 1, &sample.at);
    return KOF_OK;
}

kof_status legs_glance(legs *self, const site *at, char *why)
{
    return self->rates.count ? KOF_OK : sample_start(self, at, why);
}

/* Rates that turn out finer or smoother than was thought change how far the leg reaches. */
static void refit(legs *self)
{
    const double fineness = self->rates.fineness;
    interpolant_fit(&self->rates, self->ahead.count, self->ahead.sites);
    self->is_scouted &= self->rates.fineness == fineness;
    self->tries++;
}

/* Returns the greatest excess along the trail, and writes where it is. */
static double find_worst(const legs *self, const site **where)
{
    double worst = 0;
    *where = self->ahead.sites;
    for (size_t i = 0; i < self->ahead.count; i++) {
        const double excess = excess_at(self, &self->ahead.sites[i]);
        *where = excess > worst ? &self->ahead.sites[i] : *where;
        worst = fmax(excess, worst);
    }
    return worst;
}

/* While the rates are in great doubt, a loose scout will do, which is quick under a rough force. */
static kof_status run_scout(legs *self, bool is_early, scout_fn *scout, void *context, char *why)
{
    trail found;
    const double tolerance = fmax(SCOUT_TOLERANCE * self->accuracy, is_early ? EARLY_SCOUT : 0);
    TRY(scout(context, tolerance, &found, why));
    self->ahead = found;
    for (size_t i = 0; i < found.count; i++)
        self->ahead.sites[i] = lifted(self, &found.sites[i]);
    self->is_scouted = true;
    self->is_fresh = !is_early;
    self->scouted_excess = 0;
    refit(self);
    return KOF_OK;
}

/* Returns whether the leg is still long enough to try. */
static bool shorten(legs *self, double length)
{
    if (length < SHORTEST_LEG)
        return false;
    self->length = length;
    self->tries = 0;
    self->is_scouted = false;
    return true;
}

/* A functional that reports no errors might be loose without a sign, so it is never asked to be. */
static double tolerance_for(const legs *self, const site *at, double excess)
{
    double tolerance = allowed_at(self, at);
    while (self->reports_errors && excess > ROUND_GAIN && tolerance * ROUND_GAIN < LOOSEST) {
        tolerance *= ROUND_GAIN;
        excess /= ROUND_GAIN;
    }
    return tolerance;
}

static kof_status sample_worst(legs *self, const site *at, double excess, char *why)
{
    const double tolerance = tolerance_for(self, at, excess);
    rate_sample sample = {.at = *at};
    const kof_status status = call_or_relent(self, tolerance, &sample, why);
    if (is_fatal(status))
        return status;
    /* The host may never ask for a time at which the body is there. */
    if (status != KOF_OK)
        return shorten(self, fmin(covered(self, at), self->length) / 2) ? KOF_OK : status;
    self->work += tolerance > allowed_at(self, at) ? LOOSE_WORK : 1;
    watcher_look_ahead(self->watcher, 1 - exp(-self->work / USUAL_WORK), self->ahead.duration,
                       self->ahead.way);
    keep(self, &sample, tolerance);
    refit(self);
    return KOF_OK;
}

static kof_status begin_leg(legs *self, const site *at, char *why)
{
    TRY(sample_start(self, at, why));
    self->length = self->stage == NO_LEG ? FIRST_LEG : fmin(2 * self->length, LONGEST_LEG);
    self->stage = BEING_SCOUTED;
    self->start = lifted(self, at);
    self->work = 0;
    self->tries = 0;
    self->is_scouted = false;
    return KOF_OK;
}

kof_status legs_cover(legs *self, const site *at, scout_fn *scout, void *context, char *why)
{
    if (self->stage == NO_LEG || (self->stage == READY && !(excess_at(self, at) < STALE_DOUBT)))
        TRY(begin_leg(self, at, why));
    while (self->stage == BEING_SCOUTED) {
        if (self->tries >= MOST_TRIES && !shorten(self, self->length / 2))
            return FAIL(KOF_FAILED, why, "the costly rates are too rough to interpolate");
        const site *worst = NULL;
        const double excess = self->is_scouted ? find_worst(self, &worst) : 0;
        self->scouted_excess = fmax(self->scouted_excess, excess);
        const bool has_gained = excess <= fmax(self->scouted_excess / SCOUT_GAIN, 1);
        const bool is_early = !self->is_scouted || excess > ROUND_GAIN * ROUND_GAIN;
        if (!self->is_scouted || (!self->is_fresh && has_gained))
            TRY(run_scout(self, is_early, scout, context, why));
        else if (excess > 1)
            TRY(sample_worst(self, worst, excess, why));
        else
            self->stage = READY;
    }
    if (self->rates.noisiness > NOTABLE_NOISE)
        self->roughness = fmax(self->roughness, self->rates.noisiness * self->accuracy);
    return KOF_OK;
}

void legs_rates(const legs *self, const site *at, double rates[3])
{
    const site used = lifted(self, at);
    interpolant_rates(&self->rates, &used, rates);
}

double legs_margin(const legs *self, const site *at)
{
    return MOST_DOUBT - excess_at(self, at);
}

double legs_room(const legs *self, const site *at)
{
    return fmin(self->length - covered(self, at), 1 - at->e - LEAST_KEPT * (1 - self->start.e));
}

double legs_roughness(const legs *self)
{
    return self->roughness;
}
