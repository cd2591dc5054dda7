/* Orbits that are almost, but not quite, circular or equatorial.
 *
 * The rate of a small e comes from the modes n = +-1, whose amplitudes are e times those of n = 0
 * and so drown in rounding as e vanishes. The same holds for z_max and k = +-1. But e_dot / e,
 * x_dot / z_max^2, Q_dot / z_max^2 and all other fluxes are smooth in e^2 and z_max^2. So they are
 * found on a few neighbouring orbits where these are larger, and extrapolated from there. */
#ifndef KOF_TEUKOLSKY_SMALL_ELEMENTS_H
#define KOF_TEUKOLSKY_SMALL_ELEMENTS_H

#include "sum.h"

/* Sums the fluxes of an orbit, through its neighbours if need be. It ignores the request's balance,
 * and its visitor sees the nearest neighbour. */
kof_status sum_any_orbit(team *all, const kof_orbit *orbit, const sum_request *request,
                         sum_result *out, char *why);

#endif
