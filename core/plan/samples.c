/* kof_fit: the checks of a caller's samples, and the walk over its points. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "estimators/trust.h"
#include "options.h"
#include "records.h"
#include "versioning.h"

typedef struct {
    sample_fit fit;
    kof_samples samples;
    record_set records;
    int where;
    fit_result part;    /* one record's */
    double *magnitudes; /* [component], at one point */
} fit_call;

static kof_status check_settings(fit_call *call, char *why)
{
    sample_fit *fit = &call->fit;
    const kof_samples *samples = &call->samples;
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
    fit->depends = samples->depends ? samples->depends : KOF_ON_ALL;
    fit->noise = samples->noise;
    fit->clock = options->method == KOF_T_FIT ? KOF_T : KOF_LAMBDA;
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
    return KOF_OK;
}

static kof_status check_samples(fit_call *call, char *why)
{
    const kof_samples *samples = &call->samples;
    const kof_options *options = &call->fit.options;
    const double *times = samples->times;
    if (!times)
        return REFUSE(why, "kof_samples.times is NULL");
    TRY(orbit_check_points(call->fit.orbit, samples->clock, samples->count, times, why));
    for (size_t i = 1; i < samples->count; i++)
        if (!(times[i] > times[i - 1]))
            return REFUSE(why, "sample times must increase, but times[%zu] = %s follows %s", i,
                          shown(times[i]), shown(times[i - 1]));
    TRY(records_sort(&call->records, samples, options->joint, why));
    const size_t needed = options->points ? (size_t)options->points : call->fit.least;
    for (size_t r = 0; r < call->records.count; r++) {
        const sample_record *record = &call->records.of[r];
        if (record->count < needed)
            return REFUSE(why,
                          "%zu points of component %zu are too few, and its others are NaN; this "
                          "fit takes at least %zu",
                          record->count, record->members[0] + 1, needed);
    }
    return KOF_OK;
}

/* A time may lie so far outside the samples, as a share of their span, since a change of clock
 * rounds it. */
#define END_SLACK 1e-9

/* Refuses the present point, which the caller has given as `at`, if a record cannot serve it. */
static kof_status check_point(const fit_call *call, const sample_record *record, double at,
                              char *why)
{
    const sample_fit *fit = &call->fit;
    const kof_samples *samples = &call->samples;
    const char *clock = clock_name(call->where);
    const double first = record->time[0], last = record->time[record->count - 1];
    const double slack = END_SLACK * (last - first);
    if (fit->at < first - slack || fit->at > last + slack) {
        if (record->count < samples->count)
            return REFUSE(
                why, "%s = %s is outside the samples: component %zu has none %s it that is not NaN",
                clock, shown(at), record->members[0] + 1, fit->at < first ? "before" : "after");
        return REFUSE(why, "%s = %s is outside the samples, which run from %s = %s to %s", clock,
                      shown(at), clock_name(samples->clock), shown(samples->times[0]),
                      shown(samples->times[samples->count - 1]));
    }
    const size_t span = range_count(sample_fit_given(fit, record));
    if (span < fit->least)
        return REFUSE(why, "window = %g holds only %zu points at %s = %s; order %d takes %zu",
                      fit->options.window, span, clock, shown(at), fit->options.order, fit->least);
    const mode_lattice lattice = sample_fit_lattice(fit);
    return lattice_check(
        &lattice, (span < MAX_POINTS ? span : MAX_POINTS) * (fit->options.joint ? 2 : 1), why);
}

static kof_status check_points(fit_call *call, size_t count, const double *at, char *why)
{
    for (size_t i = 0; i < count; i++) {
        convert_times(&call->fit, call->where, 1, at + i, &call->fit.at, NULL);
        for (size_t r = 0; r < call->records.count; r++)
            TRY(check_point(call, &call->records.of[r], at[i], why));
    }
    return KOF_OK;
}

/* Writes a failure to `why`, and a warning to `warning`. */
static kof_status fit_point(fit_call *call, const double *at, double *out, double *errors,
                            char *warning, char *why)
{
    sample_fit *fit = &call->fit;
    const size_t terms = (size_t)fit->options.order + 1;
    orbit_find_site(fit->orbit, call->where, at, &fit->site);
    clock_change_at(fit->orbit, fit->site.point, fit->clock, fit->options.wrt, (int)terms,
                    &fit->change);
    convert_times(fit, call->where, 1, at, &fit->at, NULL);
    bool is_sparse = false;
    for (size_t r = 0; r < call->records.count; r++) {
        sample_record *record = &call->records.of[r];
        TRY(sample_fit_estimate(fit, record, call->part, why));
        is_sparse |= sample_fit_is_sparse(fit, record);
        for (size_t c = 0; c < record->components; c++) {
            const size_t member = record->members[c];
            memcpy(out + member * terms, call->part.values + c * terms, terms * sizeof *out);
            memcpy(errors + member * terms, call->part.errors + c * terms, terms * sizeof *errors);
            call->magnitudes[member] = call->part.residues[c].size;
        }
    }
    /* Nothing says that two columns are of one kind, so none is the kin of another. */
    const trust_case estimate = {call->samples.components, out, errors, call->magnitudes,
                                 call->magnitudes};
    trust_verdict verdict;
    const kof_status status =
        trust_review(fit->orbit, &fit->site, &fit->options, &estimate, &verdict);
    if (is_sparse && !is_failure(status))
        return FAIL(KOF_UNTRUSTED, warning,
                    "no digit can be trusted at %s = %.15g: there are fewer than two samples to an "
                    "orbital period",
                    clock_name(call->where), *at);
    if (status != KOF_OK) {
        char name[KOF_MESSAGE_SIZE];
        explain(name, "component %zu", verdict.component + 1);
        trust_explain(status, name, &verdict, call->where, at, is_failure(status) ? why : warning);
    }
    return status;
}

static kof_status fit_points(fit_call *call, size_t count, const double *at, double *out,
                             double *errors, char *why)
{
    TRY(records_fill(&call->records, &call->samples, &call->fit, why));
    TRY(check_points(call, count, at, why));
    const int terms = call->fit.options.order + 1;
    const size_t components = call->samples.components, size = components * (size_t)terms;
    const size_t own = size + components + result_size(components, terms);
    double *room =
        malloc((own + sample_fit_room(&call->fit, call->samples.count, components)) * sizeof *room);
    if (!room)
        return OUT_OF_MEMORY(why);
    call->magnitudes = room + size;
    call->part = result_in(call->magnitudes + components, components, terms);
    call->fit.room = room + own;
    kof_status worst = KOF_OK;
    for (size_t i = 0; i < count && !is_failure(worst); i++) {
        const kof_status status =
            fit_point(call, at + i, out + i * size, errors ? errors + i * size : room,
                      worst == KOF_OK ? why : NULL, why);
        worst = status == KOF_OK ? worst : status;
    }
    free(room);
    return worst;
}

kof_status kof_fit(const kof_orbit *orbit, const kof_samples *samples, const kof_options *options,
                   int32_t where, size_t count, const double *at, double *out, double *errors,
                   char *why)
{
    KEEP_FLOATS();
    fit_call call = {.fit.orbit = orbit, .where = where};
    REQUIRE(samples, why);
    REQUIRE(options, why);
    if (where == KOF_PHASES)
        return REFUSE(why, "a fit to samples needs times: phases do not say what t is");
    TRY(orbit_check_points(orbit, where, count, at, why));
    if (count)
        REQUIRE(out, why);
    TRY(options_read(&call.fit.options, options, why));
    TRY(options_check_range(&call.fit.options, 0, &orbit->shape, why));
    TRY(read_struct(&call.samples, sizeof call.samples, samples, offsetof(kof_samples, rates),
                    "kof_samples", why));
    TRY(check_settings(&call, why));
    kof_status status = check_samples(&call, why);
    if (status == KOF_OK && count)
        status = fit_points(&call, count, at, out, errors, why);
    records_release(&call.records);
    return status;
}
