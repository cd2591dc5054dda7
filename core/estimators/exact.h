/* The exact method: a plugin's own derivatives along the worldline's series. */
#ifndef KOF_CORE_EXACT_H
#define KOF_CORE_EXACT_H

#include "estimator.h"

/* As kof_derive, for checked points. */
kof_status exact_derive(plan_job *job, int where, size_t count, const double *at, double *out,
                        double *errors);

/* Errors come from repeating the work at so many points at once, each moved by its rounding. */
enum { EXACT_NUDGES = 4 };

/* The error of a derivative that such moves have changed by up to `spread`. */
double exact_error_bar(double spread, double value, size_t order);

/* Writes errors[component][order + 1] for the `values` that were found at a point. */
kof_status exact_errors(plan_job *job, orbit_point point, double age, int order,
                        const double *values, double *errors);

#endif
