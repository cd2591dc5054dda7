/* The series of theta and phi, which unlike the other fields are singular on the axis.
 *
 * s = sin(theta) obeys s'' = g s + Lz^2 / s^3, so it is singular only as far as the orbit is; the
 * square root of 1 - z^2 would amplify rounding near the axis. Then theta' = z s' - s z' and
 * phi' = Lz / s^2 + h. */
#include "rows.h"

void put_angles(const point_vector *at, vec sin_theta, vec phi)
{
    const int terms = at->request->terms;
    const vec L = at->motion->Lz;
    row *rows = at->rows;
    vec *s = spare_series(at, 0), *ds = spare_series(at, 1), *barrier = spare_series(at, 2);
    vec *swirl = spare_series(at, 3), *theta_rate = spare_series(at, 4), *z = spare_series(at, 5);
    vec *dz = spare_series(at, 6), *u = spare_series(at, 7), *ug = spare_series(at, 8);
    s[0] = sin_theta;
    *field_term(at, KOF_THETA, 0) = vec_atan2(s[0], rows[0][Z]);
    *field_term(at, KOF_PHI, 0) = phi;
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
        *field_term(at, KOF_THETA, k + 1) = integral(product_term(u, theta_rate, k), k);
        *field_term(at, KOF_PHI, k + 1) = integral(product_term(u, swirl, k) + rows[k][UH], k);
        if (k + 2 == terms)
            break;
        ug[k] = rows[k][UG];
        s[k + 1] = integral(product_term(u, ds, k), k);
        ds[k + 1] = integral(product_term(ug, s, k) + product_term(u, barrier, k), k);
    }
}
