/* An angle that advances in Mino time at the rate
 *     sqrt((A0 cos^2 + B0 sin^2) (A1 cos^2 + B1 sin^2)),   B = A + gap >= A > 0,
 * where cos and sin are of half the angle. Both psi and 2 chi do, so one set of elliptic
 * integrals serves the radial and the polar motion. The angle's phase is the angle that advances
 * uniformly with the same period. */
#ifndef KOF_CORE_LIBRATION_H
#define KOF_CORE_LIBRATION_H

/* Quantities that are found once for an orbit and then cancel against each other. */
typedef long double extended;

#define PI_EXTENDED 3.141592653589793238462643383279502884L

typedef struct libration {
    extended A[2], gap[2]; /* gap[0] / A[0] >= gap[1] / A[1] */
} libration;

extended libration_frequency(const libration *motion);

/* The Mino time from angle 0 to an angle in [-pi, pi]. */
extended libration_time(const libration *motion, extended angle);

/* The imaginary Mino time from angle pi to where cot^2(angle / 2) = shortfall - 1. The Fourier
 * coefficients of a function with a pole there fall as exp(-n frequency depth). */
extended libration_depth(const libration *motion, extended shortfall);

/* The greatest depth, which is half the imaginary period. Either depth may be infinite. */
extended libration_full_depth(const libration *motion);

#endif
