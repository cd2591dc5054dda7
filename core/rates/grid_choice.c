#include "grid_choice.h"

#include <math.h>
#include <string.h>

/* The share of their size by which the rates may be off. */
#define MOST_DOUBT 0.03

enum { USUAL_GRID = 1 << 15 };

void grid_choice_init(grid_choice *self, const force_set *forces, double tolerance)
{
    *self = (grid_choice){.forces = forces,
                          .grid = rates_first_grid(forces),
                          .tolerance = fmax(tolerance, 1e-13),
                          .most_points = USUAL_GRID};
}

/* One azimuth is enough for a force that turns with the body. */
static kof_status choose_azimuths(grid_choice *self, const kof_orbit *orbit, char *why)
{
    mean_rates all, one;
    rate_grid lean = self->grid;
    lean.size[NODAL] = 1;
    self->grid.size[NODAL] = self->forces->azimuths;
    TRY(rates_on_grid(self->forces, orbit, self->grid, &all, why));
    TRY(rates_on_grid(self->forces, orbit, lean, &one, why));
    self->has_turned |= rates_distance(&one, &all) > self->tolerance;
    self->grid = self->has_turned ? self->grid : lean;
    return KOF_OK;
}

/* The finest grid is slow. It is worth that for a narrow force, which it settles, but not for one
 * with a jump, unless nothing else will do. */
static kof_status refine_grid(grid_choice *self, const kof_orbit *orbit, mean_rates *best,
                              double *doubt, char *why)
{
    const double tolerance = self->tolerance;
    TRY((self->has_grid ? rates_refine : rates_confirm)(
        self->forces, orbit, tolerance, self->most_points, &self->grid, best, doubt, why));
    if (*doubt <= fmax(1e-8, 30 * tolerance) || self->has_tried_finest)
        return KOF_OK;
    rate_grid finest = self->grid;
    mean_rates better;
    double less;
    self->has_tried_finest = true;
    TRY(rates_refine(self->forces, orbit, tolerance, FINEST_GRID, &finest, &better, &less, why));
    if (less < 1e-3 * *doubt || *doubt > MOST_DOUBT) {
        self->most_points = FINEST_GRID;
        self->grid = finest;
        *best = better;
        *doubt = less;
    }
    return KOF_OK;
}

kof_status grid_choice_refine(grid_choice *self, const kof_orbit *orbit, bool *was_good, char *why)
{
    const rate_grid before = self->grid;
    mean_rates best, old;
    double doubt;
    if (self->forces->azimuths && !self->has_turned)
        TRY(choose_azimuths(self, orbit, why));
    TRY(refine_grid(self, orbit, &best, &doubt, why));
    if (doubt > MOST_DOUBT)
        return FAIL(KOF_FAILED, why,
                    "the force is too rough to average: its rates may be off by %.1g of their size",
                    doubt);
    const double allowed = 30 * fmax(self->tolerance, self->doubt);
    *was_good = doubt <= allowed;
    if (self->has_grid && memcmp(&before, &self->grid, sizeof before) != 0) {
        TRY(rates_on_grid(self->forces, orbit, before, &old, why));
        *was_good &= rates_distance(&old, &best) <= allowed;
    }
    self->doubt = *was_good ? doubt : fmax(doubt, self->doubt);
    self->has_grid = true;
    if (!self->warning[0])
        rates_are_too_fast(&best, orbit, self->warning);
    return KOF_OK;
}

bool grid_choice_warns(const grid_choice *self, char text[KOF_MESSAGE_SIZE])
{
    if (self->warning[0])
        memcpy(text, self->warning, KOF_MESSAGE_SIZE);
    return self->warning[0];
}
