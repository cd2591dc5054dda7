/* A caller's samples in the fit's clock, for components that have the same gaps. */
#ifndef KOF_CORE_RECORD_H
#define KOF_CORE_RECORD_H

#include "digits.h"
#include "estimators/fits/window.h"

/* One odd step, after `sample`, among even ones. Even times that were rounded drift away from the
 * true ones, and slip back like this. None is nearer to an end than SLIP_MARGIN samples. */
typedef struct sample_slip {
    size_t sample;
    double share; /* of a step */
} sample_slip;

enum { SLIP_MARGIN = 7 };

typedef struct sample_record {
    size_t count, components;
    size_t columns;            /* the components, and then, if the fit is joint, their slopes */
    size_t *members;           /* [component]: its number among the caller's */
    double *time;              /* [count], increasing */
    double *values;            /* [count][columns] */
    double *rates;             /* [count][components], if the fit is joint: as given, by t */
    double *t_rate;            /* [count]: what has turned those into slopes */
    column_digits *digits;     /* [component] */
    struct sample_block *root; /* see blocks.h */
    size_t slip_count;
    sample_slip *slips;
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

/* Counts the slips among the times as the caller gave them, and writes them unless that is NULL. */
size_t record_find_slips(const double *times, size_t count, sample_slip *slips);

#endif
