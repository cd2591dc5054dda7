/* The shape of a bound geodesic: its constants, and the coefficients of its equations of motion.
 *
 * Primes are d/dlambda. y = r - periapsis is carried in place of r, which keeps the radial motion
 * of nearly circular orbits, and Delta near the horizon, at full relative precision. */
#ifndef KOF_CORE_GEODESIC_H
#define KOF_CORE_GEODESIC_H

#include "libration.h"
#include "status.h"

typedef struct orbit_elements {
    extended a, p, e, x;
    extended z2; /* 1 - x^2, which a nearly equatorial orbit may know better than x does */
} orbit_elements;

typedef struct geodesic {
    kof_constants constants;

    /* What the tables are built from. */
    extended p, e, E, binding; /* binding = 1 - E^2 */
    libration radial, polar;

    double periapsis, apoapsis;
    double one_less_e;
    double radial_rate[2][2]; /* psi'^2 is the product of [i][0] + [i][1] sin^2(psi / 2) */
    double acceleration[4];   /* y'' as a polynomial in y */
    double delta[2];          /* Delta = delta[0] + delta[1] y + y^2 */
    double t_horizon[2];      /* t' = E (r^2 + 2r + 4 + a^2 z^2) + ([0] + [1] y) / Delta */
    double phi_horizon[2];    /* the radial part of phi' is ([0] + [1] y) / Delta */
    double horizon_gap;       /* periapsis - r_+ */
    double k;                 /* sqrt(1 - a^2) */

    double z_max; /* z = cos theta = z_max cos chi */
    double abs_x; /* never quite 0: x = 0 is the limit from above */
    double sense; /* the sign of x */
    double J;     /* Lz / x */
    double beta;  /* a^2 (1 - E^2) */
    double K;     /* Q + Lz^2 */
} geodesic;

kof_status check_spin(double a, char *why);

/* Leaves *shape as it was unless the elements are those of a stable bound orbit. */
kof_status geodesic_solve(geodesic *shape, const orbit_elements *elements, char *why);

/* The boundary between `no` and `yes`, as the point nearest to it at which `holds` is true. */
extended bisect(bool (*holds)(const void *context, extended at), const void *context, extended no,
                extended yes);

#endif
