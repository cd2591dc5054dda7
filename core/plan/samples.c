/* kof_fit: the checks of a caller's samples, and the walk over its points. */
#include <math.h>
#include <stdlib.h>

#include "estimators/fits/sample_fit.h"
#include "estimators/trust.h"
#include "options.h"
#include "versioning.h"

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

static kof_status check_times(sample_fit *fit, int where, size_t count, const double *at, char *why)
{
    const size_t last = fit->samples.count - 1;
    const double *time = fit->time, *given = fit->samples.times;
    for (size_t i = 0; i < last; i++)
        if (!(given[i + 1] > given[i] && time[i + 1] > time[i]))
            return REFUSE(why, "sample times must increase, but times[%zu] = %s follows %s", i + 1,
                          shown(given[i + 1]), shown(given[i]));
    const double slack = 1e-9 * (time[last] - time[0]);
    const mode_lattice lattice = sample_fit_lattice(fit);
    for (size_t i = 0; i < count; i++) {
        convert_times(fit, where, 1, at + i, &fit->at, NULL);
        if (fit->at < time[0] - slack || fit->at > time[last] + slack)
            return REFUSE(why, "%s = %s is outside the samples, which run from %s = %s to %s",
                          clock_name(where), shown(at[i]), clock_name(fit->samples.clock),
                          shown(given[0]), shown(given[last]));
        const size_t span = sample_fit_span(fit);
        if (span < fit->least)
            return REFUSE(why, "window = %g holds only %zu points at %s = %s; order %d takes %zu",
                          fit->options.window, span, clock_name(where), shown(at[i]),
                          fit->options.order, fit->least);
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
        TRY(sample_fit_estimate(fit, result, why));
        if (worst == KOF_OK && sample_fit_is_sparse(fit))
            worst = FAIL(KOF_UNTRUSTED, why,
                         "no digit can be trusted at %s = %.15g: there are fewer than two samples "
                         "to an orbital period",
                         clock_name(where), at[i]);
        trust_verdict verdict;
        const kof_status status =
            trust_review(fit->orbit, &site, options,
                         &(trust_case){fit->samples.components, result.values, result.errors,
                                       fit->magnitudes, fit->magnitudes},
                         &verdict);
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
    KEEP_FLOATS();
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
    fit.time =
        calloc(2 * all + 2 * each + components + most * (3 + 2 * components), sizeof(double));
    if (!fit.time)
        return OUT_OF_MEMORY(why);
    fit.t_rate = fit.time + all;
    fit.own = result_in(fit.t_rate + all, components, fit.options.order + 1);
    fit.next = result_in(fit.own.values + each, components, fit.options.order + 1);
    fit.magnitudes = fit.next.values + each;
    fit.x = fit.magnitudes + components;
    fit.rows = fit.x + most;
    convert_times(&fit, fit.samples.clock, all, fit.samples.times, fit.time, fit.t_rate);
    kof_status status = check_times(&fit, where, count, at, why);
    if (status == KOF_OK)
        status = fit_points(&fit, where, count, at, out, errors, why);
    free(fit.time);
    return status;
}
