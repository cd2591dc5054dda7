/* The Taylor coefficients of the worldline's variables at one vector of points, for kernels.
 *
 * Primes are d/dlambda. The series are in a clock s, with u = dlambda/ds. */
#ifndef KOF_CORE_ROWS_H
#define KOF_CORE_ROWS_H

#include "vector/vector.h"

#include "bounds.h"

enum {
    /* What the equations of motion advance. V = sin(theta) exp(i phi) is W exp(i angle), where
     * W'' = g W and the angle has only a radial part, of rate h. U = W' exp(i angle). */
    Y,
    DY, /* y = r - periapsis, and y' */
    Z,
    DZ, /* z = cos theta, and z' */
    V_RE,
    V_IM,
    U_RE,
    U_IM,
    STATE,
    /* What follows from them. */
    Y2 = STATE,
    Z2,
    DELTA,
    HORIZON,    /* the part of T that is over Delta */
    T,          /* t' */
    U,          /* u */
    PULL,       /* y'' */
    UG,         /* u g, with g = 2 beta z^2 - K */
    POLAR_PULL, /* u (g - beta) */
    H,
    UH,
    VARIABLES
};

/* Coefficient k of every variable. */
typedef vec row[VARIABLES];

/* Writes the fields KOF_THETA and KOF_PHI for the vector of points from i, given rows whose h is
 * the radial part of phi'. */
#define put_angles KERNEL(put_angles)
void put_angles(const geodesic *shape, const orbit_states *states, size_t i, row *rows, int terms,
                double *theta, double *phi, size_t stride);

/* Coefficient k + 1 of a series whose derivative has this coefficient k. */
INLINE vec integral(vec slope, int k)
{
#define FOUR_FROM(n) 1.0 / (n), 1.0 / ((n) + 1), 1.0 / ((n) + 2), 1.0 / ((n) + 3)
    static const double inverse[MAX_TERMS] = {FOUR_FROM(1),  FOUR_FROM(5),  FOUR_FROM(9),
                                              FOUR_FROM(13), FOUR_FROM(17), FOUR_FROM(21),
                                              FOUR_FROM(25), FOUR_FROM(29)};
    _Static_assert(MAX_TERMS == 32, "the table needs one entry for each term");
    return slope * inverse[k];
}

#endif
