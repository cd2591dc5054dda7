#include "refinement.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "plan/promises.h"

/* Enough for radiation at a small eccentricity. */
enum { FIRST_RADIAL = 9, FIRST_POLAR = 7, FIRST_AZIMUTHS = 5 };

/* The room for points grows by stages of this factor, so that one rough angle does not take all. */
enum { STAGE = 4 };

/* A force with a jump converges so slowly that the error is some times the last movement. And such
 * an average can stand still by chance, so earlier movements count too, fading by this factor. */
#define SLOW_CONVERGENCE 4
#define FADING 0.6

/* A grid is confirmed on one that has more than so many points in that angle, and is given up if it
 * is off by this many times its doubt. */
enum { CONFIRMING_SIZE = 64 };
#define SURPRISE 10

/* A force that is zero on the whole grid is sought with so many points in psi and in chi: the first
 * number where a grid is confirmed, and the second wherever else it is grown. */
enum { WIDE_SEARCH = 201, QUICK_SEARCH = 65 };

/* A coarser grid must be better than the tolerance by this factor, lest it grow again at once. */
#define SHRINKING_MARGIN 100

/* Moving all angles by this draws the rounding afresh, and changes no average otherwise. A small
 * grid gets several draws, since one can come out alike by chance. */
#define NUDGE 1e-10
enum { SMALL_GRID = 64, DRAWS = 8 };
#define ABOVE_NOISE 10

/* The turn from a grid's azimuths to those that test them. It is in tune with no harmonic. */
#define OTHER_AZIMUTH 0.763932

rate_grid first_grid(const force_group *force)
{
    return (rate_grid){
        .size = {FIRST_RADIAL, FIRST_POLAR, force->azimuths ? force->azimuths : FIRST_AZIMUTHS}};
}

static kof_status mean_on(const refinement *self, rate_grid grid, mean_rates *mean, char *why)
{
    return rates_on_grid(self->force, self->orbit, grid, mean, why);
}

kof_status refinement_move(refinement *self, rate_grid grid, char *why)
{
    self->grid = grid;
    return mean_on(self, grid, &self->mean, why);
}

double refinement_distance(const refinement *self, const mean_rates *one, const mean_rates *other)
{
    double distance = 0;
    for (int j = 0; j < KOF_RATE_COLUMNS; j++) {
        const double gap = fabs(one->value[j] - other->value[j]);
        if (gap > 0)
            distance = fmax(distance, gap / fmax(other->size[j] + self->others[j], gap));
    }
    return distance;
}

static kof_status measure_noise(refinement *self, rate_grid grid, const mean_rates *mean, char *why)
{
    self->knows_noise = grid_points(grid_on(&self->orbit->shape, grid)) >= SMALL_GRID;
    for (int i = 0; i < (self->knows_noise ? 1 : DRAWS); i++) {
        mean_rates again;
        for (int m = 0; m < MOTIONS; m++)
            grid.turn[m] += NUDGE;
        TRY(mean_on(self, grid, &again, why));
        self->noise = fmax(self->noise, refinement_distance(self, &again, mean));
    }
    return KOF_OK;
}

/* Writes the average on another grid, and how far it is from the one at hand. */
static kof_status compare(refinement *self, rate_grid grid, mean_rates *other, double *movement,
                          char *why)
{
    TRY(mean_on(self, grid, other, why));
    *movement = refinement_distance(self, &self->mean, other);
    if (*movement <= self->tolerance || !self->stops_at_noise)
        return KOF_OK;
    if (!self->knows_noise)
        TRY(measure_noise(self, grid, other, why));
    if (*movement <= ABOVE_NOISE * self->noise)
        *movement = self->tolerance;
    return KOF_OK;
}

/* The next odd size, about a third larger, and the one before, about a quarter smaller. */
static size_t larger_size(size_t size)
{
    return size + 2 * ((size + 5) / 6);
}

static size_t smaller_size(size_t size)
{
    return size - 2 * ((size + 7) / 8);
}

/* An odd multiple of the size, plus 2, has no factor in common with it. */
static size_t confirming_size(size_t size)
{
    const size_t odd_factor = ((CONFIRMING_SIZE - 1) / size + 2) | 1;
    return odd_factor * size + 2;
}

static bool can_refine(const refinement *self, int motion)
{
    if (motion == NODAL)
        return !self->force->azimuths && self->grid.size[NODAL] > 1;
    return !is_idle(&self->orbit->shape, motion);
}

static bool fits(const refinement *self, rate_grid grid, size_t room)
{
    return grid_points(grid_on(&self->orbit->shape, grid)) <= (double)room;
}

static bool is_blank(const refinement *self, const mean_rates *mean)
{
    return self->force->force.count && mean->size[KOF_RATE_P] == 0;
}

/* Moves to a grid on which the force shows, if there is one. It is fine in psi, in chi or in both.
 */
static kof_status seek_force(refinement *self, size_t size, char *why)
{
    for (unsigned fine = 1; fine <= 3 && is_blank(self, &self->mean); fine++) {
        rate_grid grid = self->grid;
        mean_rates mean;
        for (int m = RADIAL; m <= POLAR; m++)
            if (fine & 1U << m && can_refine(self, m) && grid.size[m] < size)
                grid.size[m] = size;
        TRY(mean_on(self, grid, &mean, why));
        if (!is_blank(self, &mean)) {
            self->grid = grid;
            self->mean = mean;
        }
    }
    return KOF_OK;
}

/* Grows one size for as long as that moves the average, and writes how far it may still move. */
static kof_status grow_one(refinement *self, int m, size_t room, double *movement, double *trail,
                           char *why)
{
    for (;;) {
        rate_grid finer = self->grid;
        mean_rates better;
        finer.size[m] = larger_size(finer.size[m]);
        TRY(compare(self, finer, &better, movement, why));
        if (*movement <= self->tolerance)
            return KOF_OK;
        if (!fits(self, finer, room)) {
            *movement = SLOW_CONVERGENCE * fmax(*movement, *trail);
            return KOF_OK;
        }
        *trail = FADING * fmax(*movement, *trail);
        self->grid = finer;
        self->mean = better;
    }
}

kof_status refinement_grow(refinement *self, char *why)
{
    double movement[MOTIONS] = {0}, trail[MOTIONS] = {0};
    const size_t most = self->most_points;
    TRY(seek_force(self, QUICK_SEARCH, why));
    for (size_t room = STAGE * (size_t)grid_points(self->grid);; room *= STAGE) {
        const rate_grid before = self->grid;
        for (int m = 0; m < MOTIONS; m++)
            if (can_refine(self, m))
                TRY(grow_one(self, m, room < most ? room : most, &movement[m], &trail[m], why));
        self->doubt = movement[RADIAL] + movement[POLAR] + movement[NODAL];
        if (has_same_sizes(before, self->grid) || room / STAGE > most)
            return KOF_OK;
    }
}

kof_status refinement_confirm(refinement *self, char *why)
{
    TRY(seek_force(self, WIDE_SEARCH, why));
    TRY(refinement_grow(self, why));
    for (int m = 0; m < MOTIONS; m++) {
        rate_grid finer = self->grid;
        mean_rates better;
        double movement;
        finer.size[m] = confirming_size(finer.size[m]);
        if (!can_refine(self, m) || !fits(self, finer, self->most_points))
            continue;
        TRY(compare(self, finer, &better, &movement, why));
        if (movement > SURPRISE * fmax(self->tolerance, self->doubt)) {
            self->grid = finer;
            self->mean = better;
            TRY(refinement_grow(self, why));
            m = -1; /* all over again */
        } else {
            self->doubt = fmax(self->doubt, movement);
        }
    }
    return KOF_OK;
}

kof_status refinement_shrink(refinement *self, char *why)
{
    const rate_grid least = first_grid(self->force);
    const mean_rates best = self->mean;
    if (self->doubt > MOTIONS * self->tolerance || is_blank(self, &best))
        return KOF_OK;
    for (int m = 0; m < MOTIONS; m++) {
        rate_grid coarser = self->grid;
        mean_rates mean;
        if (!can_refine(self, m) || smaller_size(coarser.size[m]) < least.size[m])
            continue;
        coarser.size[m] = smaller_size(coarser.size[m]);
        TRY(mean_on(self, coarser, &mean, why));
        if (SHRINKING_MARGIN * refinement_distance(self, &mean, &best) <= self->tolerance) {
            self->grid = coarser;
            self->mean = mean;
        }
    }
    return KOF_OK;
}

static rate_grid with_other_azimuths(rate_grid grid, size_t count)
{
    grid.size[NODAL] = count;
    grid.turn[NODAL] = OTHER_AZIMUTH;
    return grid;
}

kof_status refinement_try_azimuths(refinement *self, size_t count, bool *differs, char *why)
{
    mean_rates other;
    double movement;
    TRY(compare(self, with_other_azimuths(self->grid, count), &other, &movement, why));
    *differs = movement > self->tolerance;
    return KOF_OK;
}

/* Tests the functionals themselves, which tells a broken promise from noise and names it. */
static kof_status inquire_on(const refinement *self, rate_grid grid, char *why)
{
    kof_plan *plan = self->force->plan;
    grid = grid_on(&self->orbit->shape, grid);
    const size_t count = (size_t)grid_points(grid);
    double *sites = malloc(count * MOTIONS * sizeof *sites);
    if (!sites)
        return OUT_OF_MEMORY(why);
    grid_put_angles(&self->orbit->shape, grid, sites);
    plan_begin(plan, self->orbit, BLOCK);
    const kof_status status = promises_check_azimuths_at(plan, count, sites);
    free(sites);
    return plan_report(&plan->jobs[0], status, why);
}

kof_status refinement_check_promises(refinement *self, size_t count, char *why)
{
    const size_t promised = self->force->azimuths;
    mean_rates other;
    double movement;
    if (!promised || self->force->is_proved)
        return KOF_OK;
    rate_grid grid = with_other_azimuths(self->grid, count > promised ? count : promised);
    if (!fits(self, grid, self->most_points))
        grid.size[NODAL] = promised;
    TRY(compare(self, grid, &other, &movement, why));
    if (movement <= self->tolerance)
        return KOF_OK;
    self->doubt = fmax(self->doubt, movement);
    TRY(inquire_on(self, grid, why));
    return inquire_on(self, self->grid, why);
}
