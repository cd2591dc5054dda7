/* The body in variables that are regular on the axis and at e = 0. Primes are d/dlambda.
 *
 * n is the unit vector of theta and of the harmonic azimuth, so that the harmonic position is
 *     x + iy = (r - 1 - ia) (n_x + i n_y),   z = (r - 1) n_z.
 * The angular momentum l = n cross n', less frame dragging, has l_z = Lz and
 *     Q = l_x^2 + l_y^2 + a^2 (1 - E^2) n_z^2. */
#ifndef KOF_CORE_SPHERE_H
#define KOF_CORE_SPHERE_H

#include "status.h"

/* What a harmonic covector is in these variables: r' and l for the four-velocity, and their rates
 * by t for a force. */
typedef struct momenta {
    double radial, angular[3];
} momenta;

static inline momenta momenta_of(double a, double r, const double n[3], const double f[3])
{
    const double rho = r - 1, g[3] = {rho * f[0] - a * f[1], rho * f[1] + a * f[0], rho * f[2]};
    const double delta = rho * rho - (1 - a) * (1 + a), axial = n[0] * g[1] - n[1] * g[0];
    return (momenta){delta * (n[0] * f[0] + n[1] * f[1] + n[2] * f[2]) - a * axial,
                     {n[1] * g[2] - n[2] * g[1], n[2] * g[0] - n[0] * g[2], axial}};
}

/* The components of `kinematics`, a functional that only hands on what the worldline has. */
enum {
    BODY_R,
    BODY_N,
    BODY_V = BODY_N + 3, /* dx/dt */
    BODY_U = BODY_V + 3, /* u_x, u_y, u_z */
    BODY_DT_DLAMBDA = BODY_U + 3,
    BODY_ENERGY,
    BODY_LZ,
    BODY_CARTER,
    BODY_COMPONENTS
};
extern const kof_descriptor kinematics;

/* The harmonic azimuth less phi, at so far outside the horizon. */
double harmonic_twist(double a, double gap);

/* Writes theta, and the derivatives by t of r, theta and phi, to a point in the form KOF_BY_STATE
 * whose a and r are set. `turning` is the part of phi' that frame dragging gives. Returns the
 * harmonic azimuth; on the axis that is the one along which the body leaves, or else `usual`. */
double put_velocity(double *point, const double n[3], momenta u, double turning, double dt_dlambda,
                    double usual);

#endif
