/* The noise of a record, measured apart from any fit.
 *
 * A window cannot be left to judge this alone. Rounded values lie exactly on a line or a parabola
 * for many samples on end, rounded times shift a whole stretch smoothly, and a narrow window then
 * finds no noise at all. */
#ifndef KOF_CORE_SCATTER_H
#define KOF_CORE_SCATTER_H

#include "record.h"

/* Standard deviations, each 0 if the samples do not show it. */
typedef struct sample_scatter {
    double noise;        /* around a smooth curve */
    double drift;        /* that neighbours share, as from rounded times */
    double drift_length; /* the samples from one slip to the next */
} sample_scatter;

/* Of one column, in and around a range. */
sample_scatter scatter_near(const sample_record *record, size_t column, sample_range range);

/* The digits of the values at a time may imply more noise than that, as when rounding has left them
 * on a straight line. If so, raises the scatter and returns true. */
bool scatter_add_hidden(const sample_record *record, size_t component, double at,
                        sample_scatter *scatter);

/* What that comes to for each sample of a window. */
fit_noise scatter_in(const sample_record *record, size_t column, sample_range range,
                     sample_scatter scatter);

#endif
