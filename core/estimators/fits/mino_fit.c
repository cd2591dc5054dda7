/* The hybrid: a fit in Mino time, where the motion is smoothest, then the exact change of clock. */
#include <math.h>

#include "fit.h"

/* A function with no singularity counts as smooth while its phases turn by about half a cycle. */
#define SMOOTH_RADIANS 3
/* The first window keeps this far toward the nearest singularity, where the comb's coefficients
 * still fall to rounding before its columns run out. */
#define FIRST_WINDOW_SHARE 0.7

/* The nearest singularity is the pole of r beside apoapsis. Without one, the motion's own
 * frequencies set the scale. */
double smooth_mino_time(const kof_orbit *orbit, const orbit_site *site)
{
    const orbit_tables *tables = &orbit->timing->tables;
    const double *upsilon = tables->frequency[KOF_LAMBDA];
    const double to_apoapsis = M_PI - fabs(site->line[KOF_LAMBDA].origin[RADIAL]);
    return fmin(hypot(to_apoapsis, tables->pole) / upsilon[RADIAL],
                SMOOTH_RADIANS / (upsilon[POLAR] + fabs(upsilon[NODAL])));
}

static double first_half_width(const kof_orbit *orbit, const orbit_site *site)
{
    return FIRST_WINDOW_SHARE * smooth_mino_time(orbit, site);
}

const fit_clock mino_time = {KOF_LAMBDA, first_half_width};

static kof_status prepare(plan_job *job, void **state)
{
    return fit_prepare(&mino_time, job, state);
}

static kof_status spectrum(plan_job *job, const void *state, mode_table *modes)
{
    (void)state;
    return fit_spectrum(&mino_time, job, modes);
}

const estimator mino_fit_estimator = {
    .check = fit_check,
    .prepare = prepare,
    .estimate = fit_estimate,
    .spectrum = spectrum,
    .release = fit_release,
};
