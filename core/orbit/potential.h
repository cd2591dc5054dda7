/* The radial potential of a geodesic with E < 1, and the well in it that holds a bound orbit.
 * With u = 1/r and b = 1 - E^2,
 *     W = (dr/dlambda)^2 / r^4 = -b + 2u - (a^2 b + Lz^2 + Q) u^2 + 2((aE - Lz)^2 + Q) u^3 - a^2 Q
 * u^4. */
#ifndef KOF_CORE_POTENTIAL_H
#define KOF_CORE_POTENTIAL_H

#include "geodesic.h"

typedef struct potential {
    extended a, E, binding, L, Q; /* given; the rest is found */
    extended c[5];                /* W's coefficients */
    extended top;                 /* the u at which W is greatest */
    extended height;       /* W there, which is below 0 if E is below that of a circular orbit */
    extended sum, product; /* of the two turning radii */
} potential;

/* False if there is no well, or no barrier between it and the hole. A well whose height is not
 * above zero gets the circular orbit at its top. */
bool potential_find_well(potential *W);

/* The factor (r - r3)(r - r4) of -r^4 W / b, from its two inner roots. */
extended potential_inner_factor(const potential *W, extended r);

/* Whether a body at r is in the well, rather than between the barrier and the hole. */
bool potential_holds(const potential *W, extended r);

orbit_elements potential_elements(const potential *W);

#endif
