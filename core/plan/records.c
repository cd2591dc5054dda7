#include "records.h"

#include <math.h>
#include <stdlib.h>

static bool is_gap(const kof_samples *samples, bool joint, size_t sample, size_t component)
{
    const size_t i = sample * samples->components + component;
    return isnan(samples->values[i]) || (joint && isnan(samples->rates[i]));
}

static kof_status check_table(const kof_samples *samples, const double *table, const char *name,
                              char *why)
{
    if (!table)
        return REFUSE(why, "kof_samples.%s is NULL", name);
    for (size_t i = 0; i < samples->count * samples->components; i++)
        if (isinf(table[i]))
            return REFUSE(why, "%s[%zu][%zu] = %g is not finite; mark a missing sample with NaN",
                          name, (size_t)(i / samples->components),
                          (size_t)(i % samples->components), table[i]);
    return KOF_OK;
}

/* The record whose gaps are those of a component that has `count` samples, or else the next one. */
static sample_record *record_for(const record_set *set, const kof_samples *samples, bool joint,
                                 size_t component, size_t count)
{
    sample_record *record = set->of;
    for (; record < set->of + set->count; record++) {
        bool is_same = record->count == count;
        for (size_t i = 0; is_same && count < samples->count && i < samples->count; i++)
            is_same = is_gap(samples, joint, i, component) ==
                      is_gap(samples, joint, i, record->members[0]);
        if (is_same)
            break;
    }
    return record;
}

kof_status records_sort(record_set *set, const kof_samples *samples, bool joint, char *why)
{
    TRY(check_table(samples, samples->values, "values", why));
    if (joint)
        TRY(check_table(samples, samples->rates, "rates", why));
    *set = (record_set){0, calloc(samples->components, sizeof *set->of)};
    if (!set->of)
        return OUT_OF_MEMORY(why);
    for (size_t c = 0; c < samples->components; c++) {
        size_t count = 0;
        for (size_t i = 0; i < samples->count; i++)
            count += !is_gap(samples, joint, i, c);
        sample_record *record = record_for(set, samples, joint, c, count);
        if (record == set->of + set->count) {
            record->members = malloc((samples->components - c) * sizeof *record->members);
            if (!record->members)
                return OUT_OF_MEMORY(why);
            record->count = count;
            set->count++;
        }
        record->members[record->components++] = c;
        record->columns += joint ? 2 : 1;
    }
    return KOF_OK;
}

void convert_times(const sample_fit *fit, int where, size_t count, const double *times, double *out,
                   double *t_rate)
{
    located_points found;
    for (size_t first = 0; first < count; first += BLOCK) {
        const size_t size = count - first < BLOCK ? count - first : BLOCK;
        if (where != fit->clock || t_rate)
            orbit_locate(fit->orbit, fit->orbit->path, where, size, times + first, &found);
        for (size_t i = first; i < first + size; i++)
            out[i] = where == fit->clock
                         ? times[i]
                         : orbit_other_time(fit->orbit, where, times[i], &found, i - first);
        if (t_rate)
            clock_rates(fit->orbit, &found.points, fit->clock, KOF_T, t_rate + first);
    }
}

static kof_status list_slips(sample_record *record, char *why)
{
    record->slip_count = record_find_slips(record->time, record->count, NULL);
    if (!record->slip_count)
        return KOF_OK;
    record->slips = malloc(record->slip_count * sizeof *record->slips);
    if (!record->slips)
        return OUT_OF_MEMORY(why);
    record_find_slips(record->time, record->count, record->slips);
    return KOF_OK;
}

static kof_status fill(sample_record *record, const kof_samples *samples, const double *time,
                       const double *t_rate, char *why)
{
    const size_t components = record->components, width = 1 + record->columns;
    record->time = malloc(record->count * (width + (t_rate ? 1 + components : 0)) * sizeof(double));
    record->digits = malloc(components * sizeof *record->digits);
    if (!record->time || !record->digits)
        return OUT_OF_MEMORY(why);
    /* Slips show in the times as they were given, so those stand in first. */
    for (size_t i = 0, kept = 0; i < samples->count; i++)
        if (!is_gap(samples, t_rate != NULL, i, record->members[0]))
            record->time[kept++] = samples->times[i];
    TRY(list_slips(record, why));
    double *out = record->values = record->time + record->count;
    record->t_rate = t_rate ? record->time + record->count * width : NULL;
    double *rates = record->rates = t_rate ? record->t_rate + record->count : NULL;
    for (size_t i = 0, kept = 0; i < samples->count; i++) {
        const size_t row = i * samples->components;
        if (is_gap(samples, t_rate != NULL, i, record->members[0]))
            continue;
        if (t_rate)
            record->t_rate[kept] = t_rate[i];
        record->time[kept++] = time[i];
        for (size_t c = 0; c < components; c++)
            *out++ = samples->values[row + record->members[c]];
        for (size_t c = 0; t_rate && c < components; c++) {
            *rates = samples->rates[row + record->members[c]];
            *out++ = t_rate[i] * *rates++;
        }
    }
    for (size_t c = 0; c < components; c++)
        record->digits[c] = digits_of(record->values + c, record->count, record->columns);
    return KOF_OK;
}

kof_status records_fill(record_set *set, const kof_samples *samples, const sample_fit *fit,
                        char *why)
{
    const size_t count = samples->count;
    double *time = calloc(count, (fit->options.joint ? 2 : 1) * sizeof *time);
    if (!time)
        return OUT_OF_MEMORY(why);
    double *t_rate = fit->options.joint ? time + count : NULL;
    convert_times(fit, samples->clock, count, samples->times, time, t_rate);
    kof_status status = KOF_OK;
    for (size_t i = 1; i < count && status == KOF_OK; i++)
        if (!(time[i] > time[i - 1]))
            status = REFUSE(why,
                            "sample times must increase, but times[%zu] = %s is within rounding "
                            "of the one before",
                            i, shown(samples->times[i]));
    for (size_t r = 0; r < set->count && status == KOF_OK; r++)
        status = fill(&set->of[r], samples, time, t_rate, why);
    free(time);
    return status;
}

void records_release(record_set *set)
{
    for (size_t r = 0; r < set->count; r++) {
        blocks_release(set->of[r].root);
        free(set->of[r].digits);
        free(set->of[r].members);
        free(set->of[r].slips);
        free(set->of[r].time);
    }
    free(set->of);
}
