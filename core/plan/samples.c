/* kof_fit: derivatives from the caller's own samples. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "estimators/comb.h"
#include "estimators/lattice.h"
#include "estimators/trust.h"
#include "options.h"
#include "versioning.h"

typedef struct {
    const kof_orbit *orbit;
    kof_samples samples;
    kof_options options;
    int clock;
    size_t least;     /* samples in a window */
    size_t size;      /* of one point's result */
    double *time;     /* of each sample, in the fit's clock */
    double *t_rate;   /* dt/d(clock) at each sample */
    double *x, *rows; /* of the present window */
    fit_result next;  /* the present window's */
    fit_result own;   /* the parts of the best that the caller has no room for */
    clock_change change;
    double at; /* the present point, in the fit's clock */
} sample_fit;

static kof_status check_finite(const kof_samples *samples, const double *table, const char *name,
                               char *why)
{
    if (!table)
        return REFUSE(why, "kof_samples.%s is NULL", name);
    for (size_t i = 0; i < samples->count * samples->components; i++)
        if (!isfinite(table[i]))
            return REFUSE(why, "%s[%zu][%zu] = %g is not finite", name,
                          (size_t)(i / samples->components), (size_t)(i % samples->components),
                          table[i]);
    return KOF_OK;
}

static kof_status check_samples(sample_fit *fit, char *why)
{
    kof_samples *samples = &fit->samples;
    const kof_options *options = &fit->options;
    if (options->method == KOF_EXACT || options->method == KOF_ANALYTIC || options->fit_from)
        return REFUSE(why, "samples allow only the methods mino-fit and t-fit, without fit-from");
    if (samples->clock != KOF_T && samples->clock != KOF_LAMBDA)
        return REFUSE(why, "the samples' clock %d is neither KOF_T nor KOF_LAMBDA", samples->clock);
    if (samples->components < 1 || samples->components > MAX_COMPONENTS)
        return REFUSE(why, "the samples have %zu components; 1 to %d are allowed",
                      (size_t)samples->components, MAX_COMPONENTS);
    if (samples->depends > KOF_ON_ALL)
        return REFUSE(why, "depends = %u is not made of KOF_ON_* bits", samples->depends);
    if (!(samples->noise >= 0 && isfinite(samples->noise)))
        return REFUSE(why, "noise = %g must be finite and not negative", samples->noise);
    samples->depends = samples->depends ? samples->depends : KOF_ON_ALL;
    fit->clock = options->method == KOF_T_FIT ? KOF_T : KOF_LAMBDA;
    fit->size = samples->components * ((size_t)options->order + 1);
    fit->least = comb_least_rows(options->order + 1);
    if (options->joint)
        fit->least = (fit->least + 1) / 2;
    const size_t usable = options->points ? (size_t)options->points : samples->count;
    if (usable < fit->least)
        return REFUSE(why, "%zu points are too few for order %d; it takes at least %zu", usable,
                      options->order, fit->least);
    if (usable > samples->count)
        return REFUSE(why, "points = %d, but there are only %zu samples", options->points,
                      (size_t)samples->count);
    if (!samples->times)
        return REFUSE(why, "kof_samples.times is NULL");
    TRY(orbit_check_points(fit->orbit, samples->clock, samples->count, samples->times, why));
    TRY(check_finite(samples, samples->values, "values", why));
    return options->joint ? check_finite(samples, samples->rates, "rates", why) : KOF_OK;
}

/* Writes the fit's clock, and dt/d(clock) unless t_rate is NULL, at checked times. */
static void convert_times(const sample_fit *fit, int where, size_t count, const double *times,
                          double *out, double *t_rate)
{
    located_points found;
    for (size_t first = 0; first < count; first += BLOCK) {
        const size_t size = count - first < BLOCK ? count - first : BLOCK;
        orbit_locate(fit->orbit, fit->orbit->path, where, size, times + first, &found);
        for (size_t i = first; i < first + size; i++)
            out[i] = where == fit->clock
                         ? times[i]
                         : orbit_other_time(fit->orbit, where, times[i], &found, i - first);
        if (t_rate)
            clock_rates(fit->orbit, &found.points, fit->clock, KOF_T, t_rate + first);
    }
}

/* The first of the `count` samples that are nearest to the present point. */
static size_t nearest(const sample_fit *fit, size_t count)
{
    size_t low = 0, high = fit->samples.count - count;
    while (low < high) {
        const size_t middle = low + (high - low) / 2;
        if (fit->at - fit->time[middle] > fit->time[middle + count] - fit->at)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

/* The nearest samples as a window. More than MAX_POINTS of them are thinned evenly. */
static fit_window window_of(const sample_fit *fit, size_t span)
{
    const kof_samples *samples = &fit->samples;
    const size_t first = nearest(fit, span), components = samples->components;
    const size_t step = (span - 1) / MAX_POINTS + 1, count = (span - 1) / step + 1;
    const double start = fit->time[first], half_width = (fit->time[first + span - 1] - start) / 2;
    const double middle = start + half_width;
    const fit_grid grid = {count, fit->x, fit->options.joint != 0, (fit->at - middle) / half_width};
    for (size_t i = 0, from = first; i < count; i++, from += step) {
        fit->x[i] = (fit->time[from] - middle) / half_width;
        memcpy(fit->rows + i * components, samples->values + from * components,
               components * sizeof(double));
        for (size_t c = 0; grid.joint && c < components; c++)
            fit->rows[(count + i) * components + c] = SLOPE_WEIGHT * half_width *
                                                      fit->t_rate[from] *
                                                      samples->rates[from * components + c];
    }
    return (fit_window){.grid = grid,
                        .half_width = half_width,
                        .components = components,
                        .values = fit->rows,
                        .noise = samples->noise,
                        .change = &fit->change,
                        .path = fit->orbit->path,
                        .column = fit->rows + grid_rows(&grid) * components};
}

static kof_status fit_comb(const sample_fit *fit, size_t span, fit_result out,
                           comb_residue *residue, char *why)
{
    const fit_window window = window_of(fit, span);
    comb_basis comb;
    const kof_status status = comb_create(&comb, &window.grid, fit->change.terms, why);
    if (status == KOF_OK)
        *residue = comb_estimate(&comb, &window, out);
    comb_release(&comb);
    return status;
}

/* A handful of samples says little about their noise, so the first window is of middling size.
 * Sparse samples need a narrower one, which counts only if it is far better explained.
 * Dense ones gain from widening, until the comb explains them much less well than it did. */
static kof_status climb_ladder(const sample_fit *fit, fit_result best, char *why)
{
    const size_t all = fit->samples.count, start = fit->least + 24 < all ? fit->least + 24 : all;
    comb_residue first, now;
    TRY(fit_comb(fit, start, best, &first, why));
    double least = first.absolute;
    for (size_t span = start; first.relative > EXPLAINED && span >= fit->least + 10;) {
        span -= 4;
        TRY(fit_comb(fit, span, fit->next, &now, why));
        if (now.absolute < least / 5) {
            comb_merge(best, fit->next, fit->samples.components, fit->change.terms, false);
            least = now.absolute;
        }
    }
    now = first;
    least = first.relative;
    for (size_t span = start; span < all && now.relative <= 300 * least + EXPLAINED;) {
        span = span + span / 2 < all ? span + span / 2 : all;
        TRY(fit_comb(fit, span, fit->next, &now, why));
        comb_merge(best, fit->next, fit->samples.components, fit->change.terms, true);
        least = fmin(least, now.relative);
    }
    return KOF_OK;
}

/* How many samples the explicit settings ask for around the present point. */
static size_t given_span(const sample_fit *fit)
{
    size_t span = fit->options.points ? (size_t)fit->options.points : fit->samples.count;
    if (fit->options.window > 0) {
        const double reach = (0.5 + 1e-12) * fit->options.window *
                             fundamental_period(&fit->orbit->timing->tables, fit->clock,
                                                fit->samples.depends, false);
        size_t inside = 0;
        for (size_t i = 0; i < fit->samples.count; i++)
            inside += fabs(fit->time[i] - fit->at) <= reach;
        span = inside < span ? inside : span;
    }
    return span;
}

static mode_lattice given_lattice(const sample_fit *fit)
{
    return lattice_of(&fit->orbit->timing->tables, fit->clock, fit->samples.depends,
                      fit->options.harmonics);
}

/* Leaves the result of the explicit settings in fit->next. */
static kof_status fit_as_given(const sample_fit *fit, char *why)
{
    comb_residue residue;
    double *weights = NULL;
    if (!fit->options.harmonics)
        return fit_comb(fit, given_span(fit), fit->next, &residue, why);
    const fit_window window = window_of(fit, given_span(fit));
    const mode_lattice lattice = given_lattice(fit);
    const kof_status status = lattice_weights(&lattice, &window.grid, window.half_width,
                                              fit->change.terms, &weights, why);
    if (status == KOF_OK)
        lattice_estimate(weights, &window, fit->next.values);
    free(weights);
    return status;
}

static kof_status check_times(sample_fit *fit, int where, size_t count, const double *at, char *why)
{
    const size_t last = fit->samples.count - 1;
    const double *time = fit->time, *given = fit->samples.times;
    for (size_t i = 0; i < last; i++)
        if (!(given[i + 1] > given[i] && time[i + 1] > time[i]))
            return REFUSE(why, "sample times must increase, but times[%zu] = %.16g follows %.16g",
                          i + 1, given[i + 1], given[i]);
    const double slack = 1e-9 * (time[last] - time[0]);
    const mode_lattice lattice = given_lattice(fit);
    for (size_t i = 0; i < count; i++) {
        convert_times(fit, where, 1, at + i, &fit->at, NULL);
        if (fit->at < time[0] - slack || fit->at > time[last] + slack)
            return REFUSE(
                why, "%s = %.16g is outside the samples, which run from %s = %.16g to %.16g",
                clock_name(where), at[i], clock_name(fit->samples.clock), given[0], given[last]);
        const size_t span = given_span(fit);
        if (span < fit->least)
            return REFUSE(why,
                          "window = %g holds only %zu points at %s = %.16g; order %d takes %zu",
                          fit->options.window, span, clock_name(where), at[i], fit->options.order,
                          fit->least);
        TRY(lattice_check(
            &lattice, (span < MAX_POINTS ? span : MAX_POINTS) * (fit->options.joint ? 2 : 1), why));
    }
    return KOF_OK;
}

static kof_status fit_points(sample_fit *fit, int where, size_t count, const double *at,
                             double *out, double *errors, char *why)
{
    const kof_options *options = &fit->options;
    kof_status worst = KOF_OK;
    for (size_t i = 0; i < count && !is_failure(worst); i++) {
        const fit_result result = {out + i * fit->size,
                                   errors ? errors + i * fit->size : fit->own.errors,
                                   fit->own.residues};
        orbit_site site;
        orbit_find_site(fit->orbit, where, at + i, &site);
        clock_change_at(fit->orbit, site.point, fit->clock, options->wrt, options->order + 1,
                        &fit->change);
        convert_times(fit, where, 1, at + i, &fit->at, NULL);
        TRY(climb_ladder(fit, result, why));
        if (options->harmonics || options->points || options->window > 0) {
            TRY(fit_as_given(fit, why));
            comb_judge(result, fit->next.values, fit->size);
        }
        trust_verdict verdict;
        const kof_status status = trust_review(fit->orbit, &site, options, fit->samples.components,
                                               result.values, result.errors, &verdict);
        if (is_failure(status) || (status != KOF_OK && worst == KOF_OK)) {
            char name[KOF_MESSAGE_SIZE];
            explain(name, "component %zu", verdict.component + 1);
            trust_explain(status, name, &verdict, where, at + i, why);
            worst = status;
        }
    }
    return worst;
}

kof_status kof_fit(const kof_orbit *orbit, const kof_samples *samples, const kof_options *options,
                   int32_t where, size_t count, const double *at, double *out, double *errors,
                   char *why)
{
    sample_fit fit = {.orbit = orbit};
    REQUIRE(samples, why);
    REQUIRE(options, why);
    if (where == KOF_PHASES)
        return REFUSE(why, "a fit to samples needs times: phases do not say what t is");
    TRY(orbit_check_points(orbit, where, count, at, why));
    if (count)
        REQUIRE(out, why);
    TRY(options_read(&fit.options, options, why));
    TRY(options_check_range(&fit.options, 0, &orbit->shape, why));
    TRY(read_struct(&fit.samples, sizeof fit.samples, samples, offsetof(kof_samples, rates),
                    "kof_samples", why));
    TRY(check_samples(&fit, why));

    const size_t all = fit.samples.count, most = all < MAX_POINTS ? all : MAX_POINTS;
    const size_t components = fit.samples.components,
                 each = result_size(components, fit.options.order + 1);
    fit.time = calloc(2 * all + 2 * each + most * (3 + 2 * components), sizeof(double));
    if (!fit.time)
        return OUT_OF_MEMORY(why);
    fit.t_rate = fit.time + all;
    fit.own = result_in(fit.t_rate + all, components, fit.options.order + 1);
    fit.next = result_in(fit.own.values + each, components, fit.options.order + 1);
    fit.x = fit.next.values + each;
    fit.rows = fit.x + most;
    convert_times(&fit, fit.samples.clock, all, fit.samples.times, fit.time, fit.t_rate);
    kof_status status = check_times(&fit, where, count, at, why);
    if (status == KOF_OK)
        status = fit_points(&fit, where, count, at, out, errors, why);
    free(fit.time);
    return status;
}
