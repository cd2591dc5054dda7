/* The rates are singular at the separatrix and at e = 1, and span many decades. So the fit is made
 * in log(p - separatrix), log((e + 0.1) / (1 - e)) and x, where the nearest singularities lie about
 * pi off the real axis. And the rates are divided by a power of how gravitational waves scale,
 *     p_dot / p ~ (1 - e^2)^(3/2) / (p^3 (p - separatrix)). */
#include "interpolant.h"

#include <float.h>
#include <math.h>
#include <string.h>

/* The radii of convergence that are expected, in the two logarithms and in x. */
#define RADIUS_IN_LOGS 3.0
#define RADIUS_IN_X 1.0

/* Beside the separatrix the rates change with e on ever smaller scales, down to about this one. */
#define SMALL_E 0.1

/* A sample further than this from the sites' middle says little about them. */
#define FARTHEST_SAMPLE 0.6

/* A sample's error is a bound, and its likely size is this share of that. */
#define LIKELY_ERROR 0.5

/* e_dot counts as vanishing with e while e_dot / e is within this factor of p_dot / p. For waves it
 * is about 1.6. The same goes for x_dot and 1 - x^2. */
#define MOST_RATIO 30

/* Samples whose scalings differ by less than about the root of this cannot tell the power. */
#define LEAST_SPREAD 1e-3

/* The range of that power. It holds constant rates and waves, with as much again on each side, and
 * keeps a few odd samples from making the units wild. */
#define LEAST_STEEPNESS (-1)
#define MOST_STEEPNESS 2

/* Beyond so many standard deviations, the rates are not what was expected. */
#define MOST_SURPRISE 3

/* The explanations that are then tried: each of so many finenesses with each of so many
 * noisinesses. Noise gives up accuracy, so it must be the likelier one by the factor
 * exp(NOISE_HANDICAP). */
enum { FINENESSES = 12, NOISINESSES = 14 };
#define FINER 1.7
#define NOISIER 4.0
#define NOISE_HANDICAP 30

/* What looks like noise is looked at this many times more closely. */
#define ZOOM 19

/* Each new leg tries a fit so many times coarser, since the fine feature may now be past. */
#define COARSER 2

site site_of(double p, double e, double x, double separatrix)
{
    const double gap = fmax(p - separatrix, DBL_EPSILON * p);
    return (site){p,
                  e,
                  x,
                  gap / separatrix,
                  {log(gap) / RADIUS_IN_LOGS, log((e + SMALL_E) / (1 - e)) / RADIUS_IN_LOGS,
                   x / RADIUS_IN_X}};
}

static double apart(const double a[3], const double b[3])
{
    return hypot(hypot(a[0] - b[0], a[1] - b[1]), a[2] - b[2]);
}

double sites_apart(const site *one, const site *other)
{
    return apart(one->z, other->z);
}

void interpolant_add(interpolant *self, const rate_sample *sample)
{
    if (self->count == MOST_OBSERVATIONS) {
        self->count--;
        memmove(self->samples, self->samples + 1, self->count * sizeof *self->samples);
    }
    self->samples[self->count++] = *sample;
}

static double log_of_scaling(const site *at)
{
    return 1.5 * log((1 - at->e) * (1 + at->e)) - 3 * log(at->p) - RADIUS_IN_LOGS * at->z[0];
}

/* What each rate is proportional to, if it vanishes on circular or on equatorial orbits. Toward the
 * last stable circle a small e grows as distance^(-1/4), which is far faster than p changes. */
static double factor_of(const site *at, int v)
{
    if (v == 0)
        return at->p;
    if (v == 1)
        return at->e * (1 + 1 / (4 * (at->distance + at->e)));
    return (1 - at->x) * (1 + at->x);
}

static double unit_of(const interpolant *self, const site *at, int v)
{
    return self->size * exp(self->steepness * (log_of_scaling(at) - self->level)) *
           (self->is_divided[v] ? factor_of(at, v) : 1);
}

typedef struct {
    size_t count;
    const rate_sample *of[MOST_OBSERVATIONS];
} selection;

static void choose_divisions(interpolant *self, const selection *near)
{
    self->is_divided[0] = true;
    for (int v = 1; v < 3; v++) {
        self->is_divided[v] = self->may_divide;
        for (size_t i = 0; i < near->count; i++) {
            const rate_sample *s = near->of[i];
            self->is_divided[v] &=
                fabs(s->rates[v]) < MOST_RATIO * factor_of(&s->at, v) * fabs(s->rates[0]) / s->at.p;
        }
    }
}

static double size_in_units(const interpolant *self, const rate_sample *s)
{
    double size = DBL_MIN;
    for (int v = 0; v < 3; v++)
        size = fmax(size, fabs(s->rates[v]) / unit_of(self, &s->at, v));
    return size;
}

/* The power of the scaling is the slope of a straight line through the logarithms. It is 1 for
 * waves, and 0 for constant rates. The size then makes the largest value 1. */
static void choose_units(interpolant *self, const selection *near)
{
    double spread = LEAST_SPREAD, trend = LEAST_SPREAD, size = 0;
    choose_divisions(self, near);
    self->size = 1;
    self->steepness = self->level = 0;
    for (size_t i = 0; i < near->count; i++)
        self->level += log_of_scaling(&near->of[i]->at) / (double)near->count;
    const double first = log(size_in_units(self, near->of[0]));
    for (size_t i = 0; i < near->count; i++) {
        const double offset = log_of_scaling(&near->of[i]->at) - self->level;
        spread += offset * offset;
        trend += offset * (log(size_in_units(self, near->of[i])) - first);
    }
    self->steepness = fmin(fmax(trend / spread, LEAST_STEEPNESS), MOST_STEEPNESS);
    for (size_t i = 0; i < near->count; i++)
        size = fmax(size, size_in_units(self, near->of[i]));
    self->size = size;
}

static void put_variables(const interpolant *self, const site *at, double fineness, double z[3])
{
    for (int v = 0; v < 3; v++)
        z[v] = fineness * (at->z[v] - self->centre[v]);
}

static void solve(interpolant *self, const selection *near, double fineness, double noisiness)
{
    observation all[MOST_OBSERVATIONS];
    for (size_t i = 0; i < near->count; i++) {
        const rate_sample *s = near->of[i];
        put_variables(self, &s->at, fineness, all[i].z);
        for (int v = 0; v < 3; v++)
            all[i].value[v] = s->rates[v] == 0 ? 0 : s->rates[v] / unit_of(self, &s->at, v);
        all[i].noise = LIKELY_ERROR * noisiness * s->error;
    }
    regression_solve(&self->fit, near->count, all);
}

/* Writes the fineness and the noisiness under which the samples are likeliest. */
static void find_likeliest(interpolant *self, const selection *near, double *fineness,
                           double *noisiness)
{
    double least = INFINITY;
    for (int i = 0; i < FINENESSES; i++) {
        for (int j = 0; j < NOISINESSES; j++) {
            solve(self, near, pow(FINER, i), pow(NOISIER, j));
            const double misfit = self->fit.misfit + (j ? NOISE_HANDICAP : 0);
            if (misfit < least) {
                least = misfit;
                *fineness = pow(FINER, i);
                *noisiness = pow(NOISIER, j);
            }
            if (self->fit.surprise < 1) /* more noise can only be less likely */
                break;
        }
    }
}

/* A jump or a pole looks like noise from afar, but must not spoil the fit where the rates are
 * smooth. So noise is believed only once the finest fit, which is also the smallest, has shown it.
 */
static void explain_surprise(interpolant *self, const selection *near)
{
    const double finest = pow(FINER, FINENESSES - 1);
    double fineness = self->fineness, noisiness = self->noisiness;
    find_likeliest(self, near, &fineness, &noisiness);
    if (fineness > self->fineness) {
        self->fineness = fineness;
    } else if (noisiness <= NOISIER * fmax(self->proven_noisiness, 1)) {
        self->fineness = fineness;
        self->noisiness = noisiness;
    } else if (self->fineness < finest) {
        self->fineness = fmin(ZOOM * self->fineness, finest);
    } else {
        self->noisiness = self->proven_noisiness = noisiness;
    }
}

void interpolant_move_on(interpolant *self)
{
    const bool was_noisy = self->noisiness > NOISIER;
    if (was_noisy)
        self->count = 0;
    self->fineness = fmax(self->fineness / (was_noisy ? ZOOM : COARSER), 1);
    self->noisiness = 1;
}

static void choose_centre(interpolant *self, size_t count, const site *sites)
{
    for (int v = 0; v < 3; v++) {
        double low = INFINITY, high = -INFINITY;
        for (size_t i = 0; i < count; i++) {
            low = fmin(low, sites[i].z[v]);
            high = fmax(high, sites[i].z[v]);
        }
        self->centre[v] = (low + high) / 2;
    }
}

void interpolant_fit(interpolant *self, size_t count, const site *sites)
{
    selection near = {0};
    choose_centre(self, count, sites);
    double farthest = FARTHEST_SAMPLE / self->fineness;
    for (size_t i = 0; i < count; i++)
        farthest = fmax(farthest, apart(sites[i].z, self->centre));
    for (size_t i = 0; i < self->count; i++)
        if (apart(self->samples[i].at.z, self->centre) <= farthest)
            near.of[near.count++] = &self->samples[i];
    if (!near.count)
        near.of[near.count++] = &self->samples[self->count - 1];
    choose_units(self, &near);
    solve(self, &near, self->fineness, self->noisiness);
    if (self->fit.surprise <= MOST_SURPRISE)
        return;
    explain_surprise(self, &near);
    solve(self, &near, self->fineness, self->noisiness);
}

void interpolant_rates(const interpolant *self, const site *at, double rates[3])
{
    double z[3];
    put_variables(self, at, self->fineness, z);
    regression_value(&self->fit, z, rates);
    for (int v = 0; v < 3; v++)
        rates[v] *= unit_of(self, at, v);
}

double interpolant_doubt(const interpolant *self, const site *at)
{
    double z[3];
    put_variables(self, at, self->fineness, z);
    return regression_doubt(&self->fit, z);
}
