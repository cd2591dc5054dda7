#include "response.h"

#include <math.h>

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
    /* It is 2 H(periapsis) H(apoapsis), whose factors keep their digits beside the separatrix. */
    const double(*rate)[2] = shape->radial_rate;
    const double determinant =
        2 * rate[0][0] * rate[1][0] * (rate[0][0] + rate[0][1]) * (rate[1][0] + rate[1][1]);
    return (orbit_response){.shape = shape,
                            .m = m,
                            .d = m * shape->e,
                            .n = n,
                            .C = C,
                            .D = D,
                            .F = F,
                            .matrix = {{by_m[0], by_n[0]}, {by_m[1], by_n[1]}},
                            .inverse = {{by_n[1] / determinant, -by_n[0] / determinant},
                                        {-by_m[1] / determinant, by_m[0] / determinant}},
                            .tilt = {inclination_rate(shape, 1, 0, 0),
                                     inclination_rate(shape, 0, 1, 0),
                                     inclination_rate(shape, 0, 0, 1)}};
}

radial_place response_place(const orbit_response *self, double psi)
{
    const geodesic *shape = self->shape;
    const double(*rate)[2] = shape->radial_rate, s = sin(psi / 2), c = cos(psi / 2), s2 = s * s;
    return (radial_place){2 * s * c, 1 - 2 * s2,
                          self->m * (shape->one_less_e + 2 * shape->e * c * c),
                          sqrt((rate[0][0] + rate[0][1] * s2) * (rate[1][0] + rate[1][1] * s2))};
}

/* The changes of H's coefficients at fixed m and n, and the known sides of the two equations. */
typedef struct {
    double dC, dD, dF, known[2];
} changes;

/* K = Q + Lz^2 is given too, since tilting a wide orbit changes its terms far more than itself. */
static inline changes changes_of(const orbit_response *self, double dE, double dL, double dQ,
                                 double dK)
{
    const geodesic *shape = self->shape;
    const double a = shape->a, E = shape->E, m = self->m, n = self->n, db = -2 * E * dE;
    const double dC = a * a * dQ;
    const double dD = 2 * m * dC - 4 * a * ((a * E - shape->Lz) * dE - E * dL) - 2 * dK;
    const double dF = a * a * db + dK + 2 * m * dD - n * dC;
    return (changes){dC, dD, dF, {n * dD - 2 * m * dF, db - n * dF}};
}

static inline double row_times(const double row[2], const double column[2])
{
    return row[0] * column[0] + row[1] * column[1];
}

void response_rates(const orbit_response *self, const radial_place *at, const double *body,
                    const double f[3], double rates[KOF_RATE_COLUMNS])
{
    const geodesic *shape = self->shape;
    const double a = shape->a, m = self->m, u = at->u, *v = body + BODY_V;
    const momenta l = momenta_of(a, body[BODY_R], body + BODY_N, body + BODY_U);
    const momenta push = momenta_of(a, body[BODY_R], body + BODY_N, f);
    const double dE = f[0] * v[0] + f[1] * v[1] + f[2] * v[2], dL = push.angular[2];
    const double db = -2 * shape->E * dE, dbeta = a * a * db, z = body[BODY_N + 2];
    const double dQ =
        2 * (l.angular[0] * push.angular[0] + l.angular[1] * push.angular[1]) + z * z * dbeta;

    const changes c = changes_of(self, dE, dL, dQ, dQ + 2 * shape->Lz * dL);
    const double dm = row_times(self->inverse[0], c.known),
                 dn = row_times(self->inverse[1], c.known);
    const double dD = c.dD + 2 * self->C * dm;
    const double dF = c.dF + 2 * (self->D + 2 * m * self->C) * dm - self->C * dn;
    const double dH = (c.dC * u + dD) * u + dF, lean = at->sine / at->rate;
    const double dd = lean * u * u * push.radial - at->cosine * dm - self->d * lean * lean * dH / 2;

    rates[KOF_RATE_ENERGY] = dE;
    rates[KOF_RATE_LZ] = dL;
    rates[KOF_RATE_CARTER] = dQ;
    rates[KOF_RATE_P] = -shape->p * shape->p * dm;
    rates[KOF_RATE_E] = shape->p * dd + self->d * rates[KOF_RATE_P];
    rates[KOF_RATE_X] = self->tilt[0] * dL + self->tilt[1] * dQ + self->tilt[2] * dbeta;
}

/* The changes of Lz = x J and Q = (1 - x^2) (beta + J^2), and what follows from them. */
static changes changes_by_tilt(const orbit_response *self, double dE, double dJ, double dx,
                               double constants[3])
{
    const geodesic *shape = self->shape;
    const double x = shape->x, z2 = shape->z_max * shape->z_max, J = shape->J, beta = shape->beta;
    const double dbeta = -2 * shape->a * shape->a * shape->E * dE;
    constants[0] = dE;
    constants[1] = x * dJ + J * dx;
    constants[2] = z2 * (dbeta + 2 * J * dJ) - 2 * x * (beta + J * J) * dx;
    return changes_of(self, dE, constants[1], constants[2],
                      2 * J * dJ + z2 * dbeta - 2 * x * beta * dx);
}

/* With the changes of m, n and x given, the two equations are for those of E and J. */
double response_of_constants(const orbit_response *self, double by_elements[3][3])
{
    const double m = self->m, moved[3][2] = {{-m * m, -2 * m * self->n}, {0, -2 * m * self->d}};
    double constants[3];
    const changes by_E = changes_by_tilt(self, 1, 0, 0, constants);
    const changes by_J = changes_by_tilt(self, 0, 1, 0, constants);
    const changes by_x = changes_by_tilt(self, 0, 0, 1, constants);
    const double one = by_E.known[0] * by_J.known[1], other = by_E.known[1] * by_J.known[0];
    for (int k = 0; k < 3; k++) {
        const double dx = k == 2;
        const double side[2] = {row_times(self->matrix[0], moved[k]) - dx * by_x.known[0],
                                row_times(self->matrix[1], moved[k]) - dx * by_x.known[1]};
        const double dE = (side[0] * by_J.known[1] - side[1] * by_J.known[0]) / (one - other);
        const double dJ = (side[1] * by_E.known[0] - side[0] * by_E.known[1]) / (one - other);
        changes_by_tilt(self, dE, dJ, dx, constants);
        for (int j = 0; j < 3; j++)
            by_elements[j][k] = constants[j];
    }
    return (fabs(one) + fabs(other)) / fabs(one - other);
}

/* p = 1 / m and e^2 = 1 - n p^2. */
double response_of_elements(const orbit_response *self, double by_constants[3][3])
{
    const geodesic *shape = self->shape;
    const double p = shape->p;
    for (int k = 0; k < 3; k++) {
        const double dE = k == 0, dL = k == 1, dQ = k == 2;
        const changes c = changes_of(self, dE, dL, dQ, dQ + 2 * shape->Lz * dL);
        const double dm = row_times(self->inverse[0], c.known);
        const double dn = row_times(self->inverse[1], c.known);
        by_constants[0][k] = -p * p * dm;
        by_constants[1][k] = p * p * (2 * self->n * p * dm - dn);
        by_constants[2][k] =
            inclination_rate(shape, dL, dQ, -2 * shape->a * shape->a * shape->E * dE);
    }
    /* The terms of H cancel at periapsis as the separatrix comes near. */
    return self->F / (shape->radial_rate[0][0] * shape->radial_rate[1][0]);
}
