/* The exact method: a plugin's own derivatives along the worldline's series. */
#ifndef KOF_CORE_EXACT_H
#define KOF_CORE_EXACT_H

#include "estimator.h"

/* As kof_derive, for checked points. */
kof_status exact_derive(plan_job *job, int where, size_t count, const double *at, double *out,
                        double *errors);

/* Errors come from repeating the work at so many points at once, each moved by its rounding. */
enum { EXACT_NUDGES = 4 };

/* Widens the `spread` about a value to one more such result. Within rounding of the edge of the
 * functional's domain that may not be finite, and then no digit is sure. */
double exact_spread(double spread, double value, double drawn);

/* The error of a derivative that such moves have changed by up to `spread`. */
double exact_error_bar(double spread, double value, size_t order);

/* Writes values[component][order + 1] at one point, and their errors. */
kof_status exact_at(plan_job *job, orbit_point point, double age, int order, double *values,
                    double *errors);

#endif
