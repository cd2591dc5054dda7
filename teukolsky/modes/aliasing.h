/* How many nodes the source of a mode needs.
 *
 * N equal steps over a period mistake the N-th Fourier coefficient of the integrand for its mean.
 * Moving the path of integration by a height h into the complex plane bounds that coefficient by
 *     exp(growth(h) - N h),
 * where growth(h) is the logarithm of the integrand's largest size along the moved path. So
 *     N = the least of (growth(h) + log(1 / precision)) / h
 * over a few heights. At small h this is the fastest turning of the phase. The greatest h is set by
 * the horizon, which comes close in the complex plane as the orbit nears the separatrix.
 *
 * The growth is nearly linear in omega and in the indices, with the coefficients below. */
#ifndef KOF_TEUKOLSKY_ALIASING_H
#define KOF_TEUKOLSKY_ALIASING_H

#include "orbit/orbit.h"

enum { RADIAL_HEIGHTS = 5, PROBES = 9, POLAR_HEIGHTS = 8 };

/* One point of a moved path. */
typedef struct radial_probe {
    double time, azimuth, phase; /* imaginary parts, as in radial_node */
    double r_star, phi_star;     /* imaginary parts */
    double barrier;              /* the growth of a static radial solution, for each unit of l */
    double rest;                 /* that of the factors which no index changes */
} radial_probe;

typedef struct polar_probe {
    double height;
    double z;     /* the largest |z| */
    double tilt;  /* the growth for each unit of l, beside that of exp(i k q_theta) */
    double time;  /* for each unit of omega */
    double angle; /* for each unit of l, since chi and the node do not turn evenly */
    double rest;
} polar_probe;

typedef struct aliasing {
    double radial_height[RADIAL_HEIGHTS];
    radial_probe radial[RADIAL_HEIGHTS][PROBES];
    int polar_heights;
    polar_probe polar[POLAR_HEIGHTS];
} aliasing;

/* For an orbit that is prepared for motion. */
void aliasing_of(const kof_orbit *orbit, aliasing *out);

#endif
