/* The elements change at their averaged rates, and the phases at the frequencies. */
#include <string.h>

#include "averaged.h"

kof_status averaged_rates(averaged *self, const double y[VARIABLES], grid_use use, mean_rates *mean,
                          char *why)
{
    TRY(watcher_poll(self->watcher, why));
    TRY(placement_set_orbit(&self->body, y, self->orbit, why));
    return grid_choice_rates(&self->choice, self->orbit, use, mean, why);
}

site averaged_site(const averaged *self, const double y[VARIABLES])
{
    return site_of(y[ELEMENT_P], fmax(y[ELEMENT_E], 0), fmin(fmax(y[ELEMENT_X], -1), 1),
                   placement_separatrix(&self->body, y));
}

static void add_costly(const averaged *self, const double y[VARIABLES], double slopes[VARIABLES])
{
    const site here = averaged_site(self, y);
    double rates[PHASES];
    legs_rates(self->costly, &here, rates);
    for (int v = 0; v < PHASES; v++)
        slopes[v] += rates[v];
}

kof_status averaged_slopes(averaged *self, const double y[VARIABLES], grid_use use,
                           double slopes[VARIABLES], char *why)
{
    const double x = y[ELEMENT_X];
    mean_rates mean;
    TRY(averaged_rates(self, y, use, &mean, why));
    const kof_frequencies *f = &mean.frequencies;
    memset(slopes, 0, VARIABLES * sizeof *slopes);
    memcpy(slopes, mean.value + KOF_RATE_P, 3 * sizeof *slopes);
    if (self->costly)
        add_costly(self, y, slopes);
    if (!self->is_scout) {
        slopes[PHASES + RADIAL] = f->omega_r;
        slopes[PHASES + POLAR] = f->omega_theta;
        slopes[PHASES + NODAL] = f->omega_phi - (x < 0 ? -1 : 1) * f->omega_theta;
    }
    for (int v = 0; v < VARIABLES; v++)
        slopes[v] *= self->direction;
    /* Given element rates may point out of the range. */
    if (y[ELEMENT_E] <= 0 && slopes[ELEMENT_E] < 0)
        slopes[ELEMENT_E] = 0;
    if (fabs(x) >= 1 && x * slopes[ELEMENT_X] > 0)
        slopes[ELEMENT_X] = 0;
    return KOF_OK;
}

/* The nodes are done one after another, so each can take in what the new slopes before it have
 * changed, by the second-order rule of Adams. That saves half of the rounds. */
kof_status averaged_force_part(void *model, stepper *step, bool is_rough, char *why)
{
    averaged *self = model;
    const double *place = step->place;
    double shift[VARIABLES] = {0}, change[VARIABLES] = {0}, trend[VARIABLES] = {0};
    for (int i = 1; i < NODES; i++) {
        const double width = place[i] - place[i - 1], time = width * step->length;
        double y[VARIABLES], slopes[VARIABLES];
        for (int v = 0; v < VARIABLES; v++)
            y[v] = step->y[v][i] + shift[v] + time * (change[v] + trend[v] * width / 2);
        TRY(averaged_slopes(self, y, is_rough ? ROUGH_GRID : FULL_GRID, slopes, why));
        for (int v = 0; v < VARIABLES; v++) {
            const double now = slopes[v] - step->force_part[v][i];
            shift[v] += time * (change[v] + now) / 2;
            trend[v] = i > 1 ? (now - change[v]) / width : 0;
            change[v] = now;
            step->force_part[v][i] = slopes[v];
        }
    }
    return KOF_OK;
}
