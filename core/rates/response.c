#include "response.h"

#include <math.h>

/* The potential is -b + 2u - A u^2 + 2B u^3 - C u^4, with b = 1 - E^2, A = a^2 b + Lz^2 + Q,
 * B = (aE - Lz)^2 + Q and C = a^2 Q. So
 *     D = 2mC - 2B,   F = A + 2mD - nC,   2mF - nD = 2,   nF = b. */
orbit_response response_of(const geodesic *shape)
{
    const double a = shape->a, m = 1 / shape->p, n = m * m * shape->one_less_e * (1 + shape->e);
    const double offset = a * shape->E - shape->Lz, C = a * a * shape->Q;
    const double D = 2 * m * C - 2 * (offset * offset + shape->Q);
    const double F = (double)shape->precise.binding / n, slope = D + 2 * m * C, rest = F - n * C;
    const double by_m[2] = {2 * rest + 4 * m * slope, 2 * n * slope}, by_n[2] = {-slope, rest};
    const double determinant = by_m[0] * by_n[1] - by_m[1] * by_n[0];
    return (orbit_response){shape,
                            m,
                            m * shape->e,
                            n,
                            C,
                            D,
                            F,
                            {{by_n[1] / determinant, -by_n[0] / determinant},
                             {-by_m[1] / determinant, by_m[0] / determinant}}};
}

radial_place response_place(const orbit_response *self, double psi)
{
    const geodesic *shape = self->shape;
    const double(*rate)[2] = shape->radial_rate, s = sin(psi / 2), c = cos(psi / 2), s2 = s * s;
    return (radial_place){2 * s * c, 1 - 2 * s2,
                          self->m * (shape->one_less_e + 2 * shape->e * c * c),
                          sqrt((rate[0][0] + rate[0][1] * s2) * (rate[1][0] + rate[1][1] * s2))};
}

/* From Q = (1 - x^2) (beta + J^2) and Lz = x J. Each gives the rate well where the other does not,
 * so they are mixed in the proportion x^2 to 1 - x^2. */
static double inclination_rate(const geodesic *shape, double dL, double dQ, double dbeta)
{
    const double x = shape->x, z2 = shape->z_max * shape->z_max, L = shape->Lz, beta = shape->beta;
    const double J = shape->J, J2 = J * J;
    const double dJ2 =
        (J2 * (dQ + 2 * L * dL - dbeta) + L * (L * dbeta + 2 * beta * dL)) / (J2 + beta * x * x);
    const double dz2 = (dQ - z2 * (dbeta + dJ2)) / (beta + J2);
    return z2 * (2 * J * dL - x * dJ2) / (2 * J2) - x * dz2 / 2;
}

void response_rates(const orbit_response *self, const radial_place *at, const double *body,
                    const double f[3], double rates[KOF_RATE_COLUMNS])
{
    const geodesic *shape = self->shape;
    const double a = shape->a, m = self->m, n = self->n, u = at->u, *v = body + BODY_V;
    const momenta l = momenta_of(a, body[BODY_R], body + BODY_N, body + BODY_U);
    const momenta push = momenta_of(a, body[BODY_R], body + BODY_N, f);
    const double dE = f[0] * v[0] + f[1] * v[1] + f[2] * v[2], dL = push.angular[2];
    const double db = -2 * shape->E * dE, dbeta = a * a * db, z = body[BODY_N + 2];
    const double dQ =
        2 * (l.angular[0] * push.angular[0] + l.angular[1] * push.angular[1]) + z * z * dbeta;

    /* The changes of H's coefficients at fixed m and n, then those of m and n, then the rest. */
    const double dC = a * a * dQ;
    double dD = 2 * m * dC - 4 * (a * shape->E - shape->Lz) * (a * dE - dL) - 2 * dQ;
    double dF = dbeta + 2 * shape->Lz * dL + dQ + 2 * m * dD - n * dC;
    const double known[2] = {n * dD - 2 * m * dF, db - n * dF};
    const double dm = self->inverse[0][0] * known[0] + self->inverse[0][1] * known[1];
    const double dn = self->inverse[1][0] * known[0] + self->inverse[1][1] * known[1];
    dD += 2 * self->C * dm;
    dF += 2 * (self->D + 2 * m * self->C) * dm - self->C * dn;
    const double dH = (dC * u + dD) * u + dF, lean = at->sine / at->rate;
    const double dd = lean * u * u * push.radial - at->cosine * dm - self->d * lean * lean * dH / 2;

    rates[KOF_RATE_ENERGY] = dE;
    rates[KOF_RATE_LZ] = dL;
    rates[KOF_RATE_CARTER] = dQ;
    rates[KOF_RATE_P] = -shape->p * shape->p * dm;
    rates[KOF_RATE_E] = shape->p * dd + self->d * rates[KOF_RATE_P];
    rates[KOF_RATE_X] = inclination_rate(shape, dL, dQ, dbeta);
}
