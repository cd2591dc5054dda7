/* How the constants and the elements of a bound orbit answer a force at one point.
 *
 * With u = 1/r = m + d cos psi, so that m = 1/p and d = e/p, the radial potential is
 *     (du/dlambda)^2 = -(u^2 - 2mu + n) H(u),   n = m^2 - d^2,   H = C u^2 + D u + F,
 * and psi'^2 = H. Matching its coefficients gives the changes of m and n from those of E, Lz and Q.
 * That of d does not follow from them without cancelling as 1/e^2, so it is taken, as in Gauss's
 * equations, from the change of the radial velocity. Nothing here is singular at e = 0 or |x| = 1.
 */
#ifndef KOF_CORE_RESPONSE_H
#define KOF_CORE_RESPONSE_H

#include <kof/inspiral.h>

#include "orbit/geodesic.h"
#include "sphere.h"

typedef struct orbit_response {
    const geodesic *shape;
    double m, d, n, C, D, F;
    double matrix[2][2], inverse[2][2]; /* of the two equations for the changes of m and n */
    double tilt[3];                     /* the rate of x for unit rates of Lz, Q and beta */
} orbit_response;

/* What is needed of a point's radial angle. */
typedef struct radial_place {
    double sine, cosine, u, rate; /* rate = psi' */
} radial_place;

orbit_response response_of(const geodesic *shape);

radial_place response_place(const orbit_response *self, double psi);

/* Writes the rates under the force f, at a point with the components of `kinematics`. */
void response_rates(const orbit_response *self, const radial_place *at, const double *body,
                    const double f[3], double rates[KOF_RATE_COLUMNS]);

/* The Jacobians: of E, Lz and Q by p, e and x, and of p, e^2 and x by E, Lz and Q. Each returns the
 * factor by which its entries have lost more than ordinary rounding. */
double response_of_constants(const orbit_response *self, double by_elements[3][3]);
double response_of_elements(const orbit_response *self, double by_constants[3][3]);

#endif
