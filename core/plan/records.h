/* From a caller's table of samples to records without gaps, in the fit's clock. */
#ifndef KOF_CORE_RECORDS_H
#define KOF_CORE_RECORDS_H

#include "estimators/samples/sample_fit.h"

typedef struct record_set {
    size_t count;
    sample_record *of;
} record_set;

/* Checks the values, and sorts the components by their gaps. Each record gets its sizes and its
 * members, but no samples yet. Even after a failure, the set is fit for records_release. */
kof_status records_sort(record_set *set, const kof_samples *samples, bool joint, char *why);

/* Copies the samples into the records. */
kof_status records_fill(record_set *set, const kof_samples *samples, const sample_fit *fit,
                        char *why);

void records_release(record_set *set);

/* Writes the fit's clock, and dt/d(clock) unless t_rate is NULL, at checked times. */
void convert_times(const sample_fit *fit, int where, size_t count, const double *times, double *out,
                   double *t_rate);

#endif
