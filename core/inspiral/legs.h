/* Where an averaged inspiral asks for its costly rates.
 *
 * The path is taken one leg at a time. A scout runs ahead on the rates as they are known so far,
 * under all forces. The costly rates are then found where they are most in doubt along its trail,
 * at first loosely, and the scout runs again. The leg is ready when the whole trail is known well
 * enough, and it lasts for as long as the body stays where that is so. */
#ifndef KOF_CORE_LEGS_H
#define KOF_CORE_LEGS_H

#include "interpolant.h"
#include "model.h"

enum { MOST_TRAIL = 128 };

typedef struct trail {
    size_t count;
    site sites[MOST_TRAIL];
    double duration, way; /* for watcher_look_ahead */
} trail;

/* Follows the path from the leg's start until legs_room runs out, or as far as it can. */
typedef kof_status scout_fn(void *context, double tolerance, trail *out, char *why);

typedef struct legs legs;

/* The forces, the scratch orbit and the start's watcher must outlive it. */
kof_status legs_create(legs **made, const force_set *forces, kof_orbit *scratch, double a,
                       const site *first, const inspiral_start *start, char *why);
void legs_destroy(legs *self);

/* Before the first leg, makes the rates known at this one site. */
kof_status legs_glance(legs *self, const site *at, char *why);

/* Readies a leg from this site, unless the last one still holds there. After an interruption it
 * keeps what it has found, and the same call goes on to the same result. */
kof_status legs_cover(legs *self, const site *at, scout_fn *scout, void *context, char *why);

void legs_rates(const legs *self, const site *at, double rates[3]);

/* Positive where the rates are known well enough, and where a scout is to go on. */
double legs_margin(const legs *self, const site *at);
double legs_room(const legs *self, const site *at);

/* If the rates have been much rougher than they were said to be, by what share they may be off.
 * Otherwise 0. */
double legs_roughness(const legs *self);

#endif
