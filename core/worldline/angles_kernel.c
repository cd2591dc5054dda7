/* The series of theta and phi, which unlike the other fields are singular on the axis.
 *
 * s = sin(theta) obeys s'' = g s + Lz^2 / s^3, so it is singular only as far as the orbit is; the
 * square root of 1 - z^2 would amplify rounding near the axis. Then theta' = z s' - s z' and
 * phi' = Lz / s^2 + h. */
#include "rows.h"

#include "orbit/circle.h"

void put_angles(const geodesic *shape, const orbit_states *states, size_t i, row *rows, int terms,
                double *theta, double *phi, size_t stride)
{
    const double x = shape->constants.x, L = shape->constants.Lz;
    const orbit_points *points = states->points;
    const vec sin_chi = LOAD(states->sin_chi + i), cos_chi = LOAD(states->cos_chi + i);
    vec s[MAX_TERMS], ds[MAX_TERMS], barrier[MAX_TERMS], swirl[MAX_TERMS], theta_rate[MAX_TERMS];
    vec z[MAX_TERMS], dz[MAX_TERMS], u[MAX_TERMS], ug[MAX_TERMS];
    s[0] = vec_sqrt(sin_chi * sin_chi + x * x * cos_chi * cos_chi);
    AT(theta) = vec_atan2(s[0], rows[0][Z]);
    AT(phi) = LOAD(points->node + i) +
              circle_angle(shape, LOAD(points->chi + i), sin_chi, cos_chi) +
              2 * M_PI * LOAD(points->winding + i);
    if (terms == 1)
        return;
    ds[0] = -rows[0][Z] * rows[0][DZ] / s[0];
    swirl[0] = L / (s[0] * s[0]);
    barrier[0] = swirl[0] * L / s[0];
    for (int k = 0; k + 1 < terms; k++) {
        z[k] = rows[k][Z];
        dz[k] = rows[k][DZ];
        u[k] = rows[k][U];
        if (k > 0) {
            swirl[k] = power_term(swirl, s, -2, k);
            barrier[k] = power_term(barrier, s, -3, k);
        }
        theta_rate[k] = product_term(z, ds, k) - product_term(s, dz, k);
        AT(theta += stride) = integral(product_term(u, theta_rate, k), k);
        AT(phi += stride) = integral(product_term(u, swirl, k) + rows[k][UH], k);
        if (k + 2 == terms)
            break;
        ug[k] = rows[k][UG];
        s[k + 1] = integral(product_term(u, ds, k), k);
        ds[k + 1] = integral(product_term(ug, s, k) + product_term(u, barrier, k), k);
    }
}
