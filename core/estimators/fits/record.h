/* A caller's samples in the fit's clock, for components that have the same gaps. */
#ifndef KOF_CORE_RECORD_H
#define KOF_CORE_RECORD_H

#include "window.h"

typedef struct sample_record {
    size_t count, components;
    size_t columns;            /* the components, and then, if the fit is joint, their slopes */
    size_t *members;           /* [component]: its number among the caller's */
    double *time;              /* [count], increasing */
    double *values;            /* [count][columns] */
    struct sample_block *root; /* see blocks.h */
} sample_record;

/* Samples first to end - 1. */
typedef struct sample_range {
    size_t first, end;
} sample_range;

static inline size_t range_count(sample_range range)
{
    return range.end - range.first;
}

/* The samples within `reach` of a time. */
sample_range record_within(const sample_record *record, double at, double reach);

/* The `count` samples that are nearest to a time, or all if there are fewer. */
sample_range record_nearest(const sample_record *record, double at, size_t count);

/* The scatter of one column around a smooth curve, or 0 if the samples are too sparse to show it.
 *
 * A window cannot be left to judge this alone: rounded values lie exactly on a line or a parabola
 * for many samples on end, and a narrow window then finds no noise at all. */
double record_scatter(const sample_record *record, size_t column, sample_range range);

/* The longest run of equal values that is met at `probes` even steps through the range. Rounding
 * errors within a run are all alike, so they do not average out. */
size_t record_longest_run(const sample_record *record, size_t column, sample_range range,
                          size_t probes);

#endif
