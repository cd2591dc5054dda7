/* States: Boyer-Lindquist (r, theta, phi), and their derivatives by t. */
#ifndef KOF_CORE_CONVERSIONS_H
#define KOF_CORE_CONVERSIONS_H

#include "orbit.h"

/* Refuses a state that is not finite or not outside the horizon, and a spin beyond 1. */
kof_status state_check_range(double a, const double position[3], const double velocity[3],
                             char *why);

/* The refusal of a state that is not timelike. */
kof_status state_too_fast(const double position[3], const double velocity[3], char *why);

/* Writes the elements, psi and chi of a state that is in range, or refuses one that is not on a
 * stable bound orbit. */
kof_status state_to_orbit(double a, const double position[3], const double velocity[3],
                          orbit_elements *elements, double angles[2], char *why);

#endif
