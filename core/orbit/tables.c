/* The Fourier coefficients of elliptic functions follow from their poles. With the phase's pole at
 * pi +- i depth, and images of it at each imaginary period 2 full_depth, they are built from
 *     near^n = exp(-n depth),   far^n = exp(-n (2 full_depth - depth)),   and (near far)^n.
 * The small terms that have poles on the horizons are transformed numerically instead, because
 * their closed forms cancel badly as a -> 0 and as a -> 1. */
#include "tables.h"

#include <math.h>
#include <string.h>

/* Terms below exp(-DECAY) are dropped. */
#define DECAY 38

typedef struct {
    extended frequency, full_depth;
    extended mean_t, mean_node; /* of this motion's part of the rates */
} motion_means;

/* Writes this motion's parts of t' and node', given sin^2 and cos^2 of half its angle. */
typedef void rates_fn(const geodesic *shape, double sin2, double cos2, double rates[2]);

static void radial_rates(const geodesic *shape, double sin2, double cos2, double rates[2])
{
    const double e = shape->constants.e;
    const double y = shape->origin * 2 * e * sin2 / (shape->one_less_e + 2 * e * cos2);
    const double delta = shape->delta[0] + y * (shape->delta[1] + y);
    rates[0] = (shape->t_horizon[0] + shape->t_horizon[1] * y) / delta;
    rates[1] = (shape->phi_horizon[0] + shape->phi_horizon[1] * y) / delta;
}

static void polar_rates(const geodesic *shape, double sin2, double cos2, double rates[2])
{
    const kof_constants *c = &shape->constants;
    const double az = c->a * shape->z_max, J = shape->J;
    rates[0] = c->E * az * az * cos2;
    rates[1] = -c->x * shape->beta / (J + sqrt(J * J + shape->beta * (sin2 + c->x * c->x * cos2)));
}

/* The test is made on a double, since Valgrind does not see that a long double is infinite. */
static extended far_ratio(extended depth, extended full_depth)
{
    return isinf((double)full_depth) ? 0 : expl(depth - 2 * full_depth);
}

/* The angle's own series. Its rate has poles where the cosine of the angle is infinite. */
static bool set_angle(sine_series *series, const libration *motion, motion_means *means)
{
    means->frequency = libration_frequency(motion);
    means->full_depth = means->frequency * libration_full_depth(motion);
    const extended depth =
        motion->gap[1] == 0 ? means->full_depth : means->frequency * libration_depth(motion, 0);
    if (!(DECAY / depth < MAX_SINES - 2))
        return false;
    series->count = (int)(DECAY / depth) + 2;
    const extended near = -expl(-depth), far = -far_ratio(depth, means->full_depth);
    extended near_n = 1, far_n = 1;
    for (int n = 1; n <= series->count; n++) {
        near_n *= near;
        far_n *= far;
        series->of[n - 1][IN_ANGLE] = (double)(2 * (near_n + far_n) / (n * (1 + near_n * far_n)));
    }
    return true;
}

/* Leaves the cosine coefficients of the two rates in IN_M and IN_NODE, by the trapezoidal rule. */
static void transform_rates(sine_series *series, const geodesic *shape, rates_fn *rates_at,
                            motion_means *means, transform_work *work)
{
    const int count = series->count, period = 2 * count;
    double *cosine = work->cosine, *sine = work->sine, (*rates)[2] = work->rates;
    int step = 0;
    do {
        cosine[step + count] = -(cosine[step] = cos(M_PI * step / count));
        sine[step + count] = -(sine[step] = sin(M_PI * step / count));
    } while (++step < count);
    for (int j = 0; j <= count; j++) {
        double wobble = 0;
        for (int n = 1, i = j; n < count; n++, i = i + j < period ? i + j : i + j - period)
            wobble += series->of[n - 1][IN_ANGLE] * sine[i];
        const double half = (M_PI * j / count + wobble) / 2, s = sin(half), c = cos(half);
        rates_at(shape, s * s, c * c, rates[j]);
        if (j == 0 || j == count) {
            rates[j][0] /= 2;
            rates[j][1] /= 2;
        }
    }
    for (int n = 0; n <= count; n++) {
        extended t = 0, node = 0;
        for (int j = 0, i = 0; j <= count; j++, i = i + n < period ? i + n : i + n - period) {
            t += rates[j][0] * cosine[i];
            node += rates[j][1] * cosine[i];
        }
        if (n == 0) {
            means->mean_t = t / count;
            means->mean_node = node / count;
        } else {
            const double weight = (n < count ? 2.0 : 1.0) / count;
            series->of[n - 1][IN_M] = (double)t * weight;
            series->of[n - 1][IN_NODE] = (double)node * weight;
        }
    }
}

/* Adds E (r^2 + 2r + 4) to the radial part of t'. With P = dw/dq_r it is
 *     square P^2 + linear P + a short cosine series,
 * whose constant follows from the value at periapsis. Writes the parts of the mean that go with
 * w and with w - sin w. */
static void add_keplerian_rate(orbit_tables *tables, const geodesic *shape, motion_means *means,
                               extended *anomaly, extended *deficit)
{
    const extended E = shape->precise.E, b = shape->precise.binding, e = shape->precise.e;
    const extended r2 = shape->precise.p / (1 + e);
    const extended depth = means->frequency * libration_depth(&shape->radial, 2 * e / (1 + e));
    const extended less_near = -expm1l(-depth), near = 1 - less_near;
    const extended far = far_ratio(depth, means->full_depth), kappa = less_near / (1 + near);
    const extended cosech = 2 * near / (less_near * (1 + near));
    const extended residue = means->frequency / sqrtl(b); /* r = residue P + ... */
    const extended square = E * residue * residue, simple = E * residue * (1 / b + 2);
    const extended linear = simple - square * (kappa + cosech);

    extended constant = E * (r2 * (r2 + 2) + 4) - kappa * (square * kappa + linear);
    extended near_n = 1, far_n = 1;
    for (int n = 1; n <= tables->radial.count; n++) {
        near_n *= -near;
        far_n *= -far;
        const extended period_n = near_n * far_n, image = near_n * period_n;
        const extended term =
            2 * (square * n * (image + far_n) + simple * (image - far_n)) / (1 - period_n);
        constant -= term;
        tables->radial.of[n - 1][IN_M] += (double)term;
    }
    means->mean_t += constant;
    *anomaly = square * kappa + linear;
    *deficit = square * cosech;
    tables->kappa = (double)kappa;
    tables->pole = (double)depth;
}

/* From cosine coefficients of the rates to sine coefficients of the node and of M. */
static void integrate(sine_series *series, double frequency, double omega_r)
{
    for (int n = 1; n <= series->count; n++) {
        double *row = series->of[n - 1];
        const double time = 1 / (n * frequency);
        row[IN_NODE] *= time;
        row[IN_M] *= time * omega_r;
        row[IN_M1] = n * row[IN_M];
        row[IN_M2] = n * row[IN_M1];
    }
}

kof_status tables_build(orbit_tables *tables, const geodesic *shape, char *why)
{
    motion_means radial = {0}, polar = {0};
    extended anomaly, deficit;
    if (!set_angle(&tables->radial, &shape->radial, &radial) ||
        !set_angle(&tables->polar, &shape->polar, &polar))
        return REFUSE(why, "p = %s is too close to the separatrix to follow the orbit in time",
                      shown(shape->constants.p));
    transform_rates(&tables->radial, shape, radial_rates, &radial, &tables->work);
    transform_rates(&tables->polar, shape, polar_rates, &polar, &tables->work);
    add_keplerian_rate(tables, shape, &radial, &anomaly, &deficit);

    const extended uniform = radial.mean_t + polar.mean_t, gamma = anomaly + deficit + uniform;
    const extended upsilon[MOTIONS] = {radial.frequency, polar.frequency / 2,
                                       radial.mean_node + polar.mean_node};
    for (int i = 0; i < MOTIONS; i++) {
        tables->frequency[KOF_LAMBDA][i] = (double)upsilon[i];
        tables->frequency[KOF_T][i] = (double)(upsilon[i] / gamma);
        tables->ratio[i] = (double)(upsilon[i] / upsilon[RADIAL]);
    }
    tables->phi_frequency[KOF_LAMBDA] = (double)(upsilon[NODAL] + shape->sense * upsilon[POLAR]);
    tables->gamma = (double)gamma;
    tables->phi_frequency[KOF_T] = tables->phi_frequency[KOF_LAMBDA] / tables->gamma;
    tables->sense = shape->sense;
    tables->anomaly = (double)(anomaly / gamma);
    tables->deficit = (double)(deficit / gamma);
    tables->uniform = (double)(uniform / gamma);
    integrate(&tables->radial, (double)radial.frequency, tables->frequency[KOF_T][RADIAL]);
    integrate(&tables->polar, (double)polar.frequency, tables->frequency[KOF_T][RADIAL]);

    /* Halley's method cubes the error, measured against the finest scale of the equation. */
    tables->tolerance = fmax(2e-6 * fmin(tables->pole, 1 / tables->ratio[POLAR]), 4e-15);
    return KOF_OK;
}

static void series_change(sine_series *from, const sine_series *to, sine_series *change)
{
    for (; from->count < to->count; from->count++)
        memset(from->of[from->count], 0, sizeof from->of[0]);
    for (int n = 0; n < from->count; n++)
        for (int i = 0; i < SINE_COLUMNS; i++)
            change->of[n][i] = (n < to->count ? to->of[n][i] : 0) - from->of[n][i];
}

void tables_change(orbit_tables *from, const orbit_tables *to, orbit_tables *change)
{
    for (int m = 0; m < MOTIONS; m++)
        change->ratio[m] = to->ratio[m] - from->ratio[m];
    change->kappa = to->kappa - from->kappa;
    change->anomaly = to->anomaly - from->anomaly;
    change->deficit = to->deficit - from->deficit;
    change->uniform = to->uniform - from->uniform;
    series_change(&from->radial, &to->radial, &change->radial);
    series_change(&from->polar, &to->polar, &change->polar);
}
