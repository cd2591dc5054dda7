/* Points as kof_derive_points is given them, one at a time. elements_kernel.c takes many. */
#ifndef KOF_CORE_GIVEN_H
#define KOF_CORE_GIVEN_H

#include "orbit.h"

/* Says why a kernel has found the point unsound. */
kof_status given_refusal(int form, const double *point, double farthest, char *why);

/* Sets the orbit through a sound point, and starts it there. Refuses one that is not bound. */
kof_status given_orbit(int form, const double *point, kof_orbit *orbit, char *why);

/* Adds p, e and x to the motion of each point that was given by a state on a bound orbit. */
void given_add_elements(const double *points, size_t lanes, orbit_states *states);

/* The constants of the first point. */
kof_constants given_constants(const orbit_states *states, size_t lanes);

/* Moves a point by about its rounding, in one of NUDGE_DIRECTIONS ways. */
enum { NUDGE_DIRECTIONS = 8 };
void given_nudge(int form, const double *point, size_t direction, double *moved);

#endif
