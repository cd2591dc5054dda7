/* The coefficients of a geodesic's equations of motion: as doubles for one orbit, and as vectors
 * with a geodesic in each lane.
 *
 * Primes are d/dlambda. y = r - origin is carried in place of r, which keeps the radial motion of
 * nearly circular orbits, and Delta near the horizon, at full relative precision. The origin is
 * periapsis, or the point itself if that is given by its state. */
#ifndef KOF_CORE_MOTION_H
#define KOF_CORE_MOTION_H

#include <stddef.h>

#define MOTION_OF(number)                                                                          \
    struct {                                                                                       \
        number a, E, Lz, Q, p, e, x; /* in the order of the fields, from KOF_SPIN */               \
        number origin;                                                                             \
        number acceleration[4]; /* y'' as a polynomial in y */                                     \
        number delta[2];        /* Delta = delta[0] + delta[1] y + y^2 */                          \
        number t_horizon[2];    /* t' = E (r^2 + 2r + 4 + a^2 z^2) + ([0] + [1] y) / Delta */      \
        number phi_horizon[2];  /* the radial part of phi' is ([0] + [1] y) / Delta */             \
        number beta, K;         /* a^2 (1 - E^2) and Q + Lz^2 */                                   \
        number k, horizon_gap;  /* sqrt(1 - a^2), never quite 0, and origin - r_+ */               \
        /* Only for points that are given by angles: */                                            \
        number one_less_e;                                                                         \
        number radial_rate[2][2]; /* psi'^2 is the product of [i][0] + [i][1] sin^2(psi / 2) */    \
        number z_max;             /* z = cos theta = z_max cos chi */                              \
        number abs_x;             /* never quite 0: x = 0 is the limit from above */               \
        number sense;             /* the sign of x */                                              \
        number J;                 /* Lz / x */                                                     \
    }

typedef MOTION_OF(double) one_motion;

enum { MOTION_MEMBERS = sizeof(one_motion) / sizeof(double) };
#define MEMBER_OF_MOTION(name) (offsetof(one_motion, name) / sizeof(double))

/* Stands in for a zero that would make 0 / 0. Its square is still a normal number. */
#define NEARLY_ZERO 1e-150

#endif
