/* The orbit in closed form, as functions of the Mino phases q_r and q_theta.
 *
 * psi, chi and the node are their own phases plus short sine series. So is t, apart from the pole
 * of r just off apoapsis, whose series would be long for eccentric orbits. That part is summed
 * exactly, by an eccentric anomaly w with tan(w/2) = kappa tan(q_r/2). The result is a Kepler
 * equation for the radial phase in t:
 *     M = anomaly w + deficit (w - sin w) + uniform q_r + sines of n q_r and of 2 n q_theta. */
#ifndef KOF_CORE_TABLES_H
#define KOF_CORE_TABLES_H

#include "geodesic.h"
#include "points.h"

enum { MAX_SINES = 1024, GUESSES = 32 };

/* Coefficients of sin(n phase) in psi or 2 chi, in the node and in M; then M's times n and n^2. */
enum { IN_ANGLE, IN_NODE, IN_M, IN_M1, IN_M2, SINE_COLUMNS };

typedef struct sine_series {
    int count;
    double of[MAX_SINES][SINE_COLUMNS]; /* row n - 1 */
} sine_series;

typedef struct transform_work {
    double cosine[2 * MAX_SINES], sine[2 * MAX_SINES], rates[MAX_SINES + 1][2];
} transform_work;

typedef struct orbit_tables {
    double frequency[2][MOTIONS]; /* by KOF_T and by KOF_LAMBDA */
    double phi_frequency[2];      /* Omega_phi and Upsilon_phi */
    double gamma;
    double ratio[MOTIONS]; /* to the radial frequency */
    double sense;          /* the sign of x */
    double pole;           /* r is infinite at q_r = pi +- i pole */
    double kappa, anomaly, deficit, uniform;
    double tolerance;          /* one more step on the Kepler equation from here is enough */
    double guess[GUESSES + 2]; /* q_r at M = pi i / GUESSES, without the polar part */
    sine_series radial, polar;
    transform_work work; /* too large for the stack of a host's thread */
} orbit_tables;

kof_status tables_build(orbit_tables *tables, const geodesic *shape, char *why);

/* Writes what the points' angles need of `to`, less the same of `from`, whose series it pads with
 * zeros to the same length. */
void tables_change(orbit_tables *from, const orbit_tables *to, orbit_tables *change);

#endif
