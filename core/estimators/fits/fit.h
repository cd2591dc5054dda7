/* Least squares over a window of the orbit, in either clock: what t-fit and mino-fit share. */
#ifndef KOF_CORE_FIT_H
#define KOF_CORE_FIT_H

#include "estimators/estimator.h"

typedef struct fit_clock {
    int clock;
    /* The half-width from which the automatic search starts. */
    double (*first_half_width)(const kof_orbit *orbit, const orbit_site *site);
} fit_clock;

extern const fit_clock mino_time, coordinate_time;

/* The Mino time over which functions of the orbit are smooth around a site. */
double smooth_mino_time(const kof_orbit *orbit, const orbit_site *site);

/* The members of `estimator`; two of them also take the clock. */
kof_status fit_check(const plan_task *task, char *why);
kof_status fit_prepare(const fit_clock *clock, plan_job *job, void **state);
kof_status fit_estimate(plan_job *job, const void *state, const orbit_site *site, double *out,
                        double *errors);
kof_status fit_spectrum(const fit_clock *clock, plan_job *job, mode_table *modes);
void fit_release(void *state);

#endif
