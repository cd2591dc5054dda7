/* The fit in coordinate time. */
#include "fit.h"

/* t runs unevenly against lambda, which brings the singularities nearer than their Mino distance
 * suggests. So the first window is a smaller share of that distance than in the Mino fit. */
#define FIRST_WINDOW_SHARE 0.5

static double first_half_width(const kof_orbit *orbit, const orbit_site *site)
{
    return FIRST_WINDOW_SHARE * smooth_mino_time(orbit, site) *
           clock_rate_at(orbit, site->point, KOF_T);
}

const fit_clock coordinate_time = {KOF_T, first_half_width};

static kof_status prepare(plan_job *job, void **state)
{
    return fit_prepare(&coordinate_time, job, state);
}

static kof_status spectrum(plan_job *job, const void *state, mode_table *modes)
{
    (void)state;
    return fit_spectrum(&coordinate_time, job, modes);
}

const estimator t_fit_estimator = {
    .check = fit_check,
    .prepare = prepare,
    .estimate = fit_estimate,
    .spectrum = spectrum,
    .release = fit_release,
};
