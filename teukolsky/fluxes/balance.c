#include "balance.h"

#include "rates/response.h"

/* Through E, Lz and Q the rate of e loses digits as 1 / e^2. Below this e it is found through the
 * radial action, whose integral is short there. */
#define NEARLY_CIRCULAR 0.1

/* Steps over a quarter of a polar period, or half of a radial one, that reach rounding. The second
 * needs more beside the separatrix, where psi' almost vanishes at periapsis. */
enum { MEAN_STEPS = 32, MOST_STEPS = 1 << 20 };

/* The ordinary rounding of a charge, after the few dozen operations that make it. */
#define CHARGE_ROUNDING (8 * DBL_EPSILON)

void quanta_per_square(const geodesic *shape, int m, const mode *one, double out[SIDES])
{
    const double omega = one->omega, c = shape->a * omega, lambda = one->eigenvalue;
    const double width = 2 * (1 + shape->k), P = omega - m * shape->a / width;
    const double eps = shape->k / (2 * width), turning = c * (m - c);
    const double C2 =
        ((lambda + 2) * (lambda + 2) + 4 * turning) * (lambda * lambda + 36 * turning) +
        48 * c * (2 * lambda + 3) * (2 * c - m) + 144 * omega * omega * shape->k * shape->k;
    out[AT_INFINITY] = omega == 0 ? 0 : 1 / (4 * M_PI * omega * omega * omega);
    out[AT_HORIZON] = 64 / M_PI * width * width * width * width * width * P *
                      (P * P + 4 * eps * eps) * (P * P + 16 * eps * eps) / C2;
}

/* With z = z_max cos(chi), chi'^2 = J^2 + beta (1 - z^2) and Lz = x J, the part of Lz cot^2 that is
 * singular on the axis integrates to the turn along a great circle. What is left is
 *     <|Lz| cot^2 theta> = (1 - |x|) J + beta <(1 - z^2 - |x|) / (chi' + J)>. */
static void polar_means(const geodesic *shape, double *z2, double *cot2, double *upsilon)
{
    const double tilt = shape->z_max * shape->z_max / (1 + shape->abs_x), J = shape->J;
    double period = 0, of_z2 = 0, of_rest = 0;
    for (int i = 0; i < MEAN_STEPS; i++) {
        const double z = shape->z_max * cos(M_PI_2 * (i + 0.5) / MEAN_STEPS);
        const double rate = sqrt(J * J + shape->beta * (1 - z * z));
        period += 1 / rate;
        of_z2 += z * z / rate;
        of_rest += (tilt - z * z) / ((rate + J) * rate);
    }
    *z2 = of_z2 / period;
    *cot2 = shape->sense * (tilt * J + shape->beta * of_rest / period);
    *upsilon = MEAN_STEPS / period;
}

/* In the terms of rates/response.h, the radial action is
 *     J_r = d^2 <sin^2(psi) sqrt(H) / (u^2 (1 - 2 u + a^2 u^2))>,     with the mean over psi.
 * Returns J_r / e^2, and writes the derivatives of its logarithm by p, e and x. */
static double radial_action(const orbit_response *orbit, double slopes[3])
{
    const geodesic *shape = orbit->shape;
    const double a = shape->a, m = orbit->m, d = orbit->d, n = orbit->n;
    const double dm[3] = {-m * m, 0, 0}, dd[3] = {-m * d, m, 0},
                 dn[3] = {-2 * m * n, -2 * m * d, 0};
    double by[3][3], dC[3], dD[3], dF[3];
    response_of_constants(orbit, by);
    for (int k = 0; k < 3; k++) {
        const double dB = 2 * (a * shape->E - shape->Lz) * (a * by[0][k] - by[1][k]) + by[2][k];
        dC[k] = a * a * by[2][k];
        dD[k] = 2 * (orbit->C * dm[k] + m * dC[k] - dB);
        dF[k] = (orbit->D * dn[k] + n * dD[k] - 2 * orbit->F * dm[k]) / (2 * m);
        slopes[k] = 0;
    }
    const double(*rate)[2] = shape->radial_rate;
    const double sharpness = sqrt(fabs(rate[0][1] / rate[0][0]) + fabs(rate[1][1] / rate[1][0]));
    const int steps = (int)fmin(MEAN_STEPS * (1 + sharpness), MOST_STEPS);
    double sum = 0;
    for (int i = 0; i < steps; i++) {
        const radial_place at = response_place(orbit, M_PI * (i + 0.5) / steps);
        const double u = at.u, delta = 1 + u * (a * a * u - 2), H = at.rate * at.rate;
        const double term = at.sine * at.sine * at.rate / (u * u * delta);
        const double by_u = (orbit->C * u + orbit->D / 2) / H - 2 / u - 2 * (a * a * u - 1) / delta;
        sum += term;
        for (int k = 0; k < 3; k++)
            slopes[k] += term * (((dC[k] * u + dD[k]) * u + dF[k]) / (2 * H) +
                                 by_u * (dm[k] + dd[k] * at.cosine));
    }
    for (int k = 0; k < 3; k++)
        slopes[k] = slopes[k] / sum + 2 * dm[k] / m;
    return m * m * sum / steps;
}

void balance_of(const orbit_source *from, balance *out)
{
    const geodesic *shape = from->shape;
    const double *frequency = from->frequency, e = shape->e;
    const double omega[3] = {frequency[NODAL] + from->sense * frequency[POLAR], frequency[POLAR],
                             frequency[RADIAL]};
    const orbit_response response = response_of(shape);
    double z2, cot2, upsilon, by_constants[3][3], slopes[3] = {0};
    polar_means(shape, &z2, &cot2, &upsilon);
    const double loss = response_of_elements(&response, by_constants);
    const double action = e > 0 && e < NEARLY_CIRCULAR ? radial_action(&response, slopes) : 0;

    *out = (balance){.from = from};
    double *const by_index[3] = {out->by_m, out->by_k, out->by_n};
    for (int i = 0; i < 3; i++) {
        const double m = i == 0, k = i == 1, n = i == 2;
        double *charge = by_index[i];
        charge[OF_ENERGY] = omega[i];
        charge[OF_LZ] = m;
        charge[OF_CARTER] =
            2 * (m * cot2 - shape->a * shape->a * omega[i] * shape->E * z2 + k * upsilon);
        charge[OF_POLAR_ACTION] = k;
        for (int element = 0; element < 3; element++)
            for (int constant = 0; constant < 3; constant++)
                charge[OF_P + element] -= by_constants[element][constant] * charge[constant];
        if (e >= NEARLY_CIRCULAR)
            charge[OF_E] /= 2 * e;
        else if (e > 0)
            charge[OF_E] =
                -(n / (e * action) + e * (slopes[0] * charge[OF_P] + slopes[2] * charge[OF_X])) /
                (2 + e * slopes[1]);
        else
            charge[OF_E] = 0;
    }
    for (int i = 0; i < CHARGES; i++)
        out->rounding[i] = CHARGE_ROUNDING * (i == OF_P || i == OF_E ? loss : 1);
    if (e >= NEARLY_CIRCULAR)
        out->rounding[OF_E] /= e * e;
}

void balance_scales(const balance *self, const tally *sums, double scales[CHARGES])
{
    const geodesic *shape = self->from->shape;
    const double *far = sums->of[AT_INFINITY];
    scales[OF_ENERGY] = far[OF_ENERGY];
    scales[OF_LZ] = scales[OF_POLAR_ACTION] = fabs(far[OF_LZ]) + fabs(far[OF_POLAR_ACTION]);
    scales[OF_CARTER] = fabs(far[OF_CARTER]);
    scales[OF_P] = fabs(far[OF_P] + sums->of[AT_HORIZON][OF_P]);
    scales[OF_E] = scales[OF_P] / shape->p * shape->e;
    scales[OF_X] = scales[OF_P] / shape->p * shape->z_max * shape->z_max;
}
