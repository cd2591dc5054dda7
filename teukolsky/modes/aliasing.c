#include "aliasing.h"

#include <complex.h>

/* Above this height the orbit's own series would magnify their rounding, and the nodes are few. */
#define GREATEST_HEIGHT 4.0

/* Terms of those series that the height has raised by more than exp(this) are mostly rounding. */
#define SOUND_GROWTH 28.0

/* A pole counts as reached when the path has come this share of the way. */
#define NEAR_A_POLE 0.8

/* The heights that are tried, the radial ones as shares of the greatest. Each gives a bound, and
 * the least is taken. Low ones serve fast phases, and high ones slow phases. */
static const double radial_shares[RADIAL_HEIGHTS] = {0.15, 0.3, 0.5, 0.7, 0.87};
static const double polar_heights[POLAR_HEIGHTS] = {0.25, 0.5, 0.8, 1.2, 1.7, 2.3, 3.2, 5};

/* Sums the columns IN_ANGLE, IN_NODE and IN_M at a complex phase. */
static void sum_sines(const sine_series *series, double complex phase, double complex sums[3])
{
    const double complex up = cexp(I * phase), down = 1 / up;
    double complex rising = 1, falling = 1;
    sums[IN_ANGLE] = sums[IN_NODE] = sums[IN_M] = 0;
    for (int n = 0; n < series->count && n * cimag(phase) < SOUND_GROWTH; n++) {
        rising *= up;
        falling *= down;
        const double complex sine = (falling - rising) * (0.5 * I);
        for (int i = IN_ANGLE; i <= IN_M; i++)
            sums[i] += series->of[n][i] * sine;
    }
}

/* Static solutions of large l go as the l-th power of this, or of its inverse. */
static double barrier_level(const geodesic *shape, double complex r)
{
    return log(cabs(r - 1 + csqrt(r - 1 - shape->k) * csqrt(r - 1 + shape->k)));
}

static radial_probe probe_radial(const kof_orbit *orbit, double complex w)
{
    const geodesic *shape = &orbit->shape;
    const orbit_tables *tables = &orbit->timing->tables;
    const double kappa = tables->kappa, b = (1 - kappa) / (1 + kappa), k = shape->k;
    const double complex turn = cexp(I * w), inner = 1 - b * turn, outer = 1 - b / turn;
    const double complex q = w - I * (clog(outer) - clog(inner));
    double complex sums[3];
    sum_sines(&tables->radial, q, sums);
    const double complex M =
        tables->anomaly * w + tables->deficit * (w - csin(w)) + tables->uniform * q + sums[IN_M];
    const double complex r = shape->p / (1 + shape->e * ccos(q + sums[IN_ANGLE]));
    const double complex x = r - 1 - k, delta = x * (x + 2 * k);
    const double turned = carg(x / (x + 2 * k)) / (2 * k), level = barrier_level(shape, r);
    const double outward = level - barrier_level(shape, shape->apoapsis);
    const double inward = barrier_level(shape, shape->origin) - level;
    return (radial_probe){.time = cimag(M - q) / tables->frequency[KOF_T][RADIAL],
                          .azimuth = cimag(sums[IN_NODE]),
                          .phase = cimag(q),
                          .r_star = cimag(r) + 2 * carg(x) + 2 * (1 - k) * turned,
                          .phi_star = shape->a * turned,
                          .barrier = fmax(fmax(outward, inward), 0),
                          .rest = log((1 - b * b) / cabs(inner * outer)) +
                                  2 * fmax(log(shape->delta[0] / cabs(delta)), 0)};
}

static void set_radial(const kof_orbit *orbit, aliasing *out)
{
    const orbit_tables *tables = &orbit->timing->tables;
    /* The horizons lie at the full depth in q_r, which is lowest in w above periapsis. */
    const double full =
        tables->frequency[KOF_LAMBDA][RADIAL] * (double)libration_full_depth(&orbit->shape.radial);
    const double top = fmin(2 * atanh(tables->kappa * tanh(full / 2)), GREATEST_HEIGHT);
    for (int h = 0; h < RADIAL_HEIGHTS; h++) {
        const double height = out->radial_height[h] = radial_shares[h] * top;
        for (int i = 0; i < PROBES; i++)
            out->radial[h][i] = probe_radial(orbit, M_PI * i / (PROBES - 1) + I * height);
    }
}

static void set_polar(const kof_orbit *orbit, aliasing *out)
{
    const geodesic *shape = &orbit->shape;
    const orbit_tables *tables = &orbit->timing->tables;
    const double *first = tables->polar.of[0], z_max = shape->z_max;
    out->polar_heights = 0;
    for (int h = 0; h < POLAR_HEIGHTS; h++) {
        const double height = polar_heights[h], z = z_max * cosh(height), swing = sinh(2 * height);
        const double pole = fabs(shape->a) * z / shape->origin; /* 1 where zb vanishes */
        const double uneven = fabs(first[IN_ANGLE]) * swing;
        if (h > 0 && (pole > NEAR_A_POLE || uneven > NEAR_A_POLE / 2))
            break;
        /* A harmonic of degree l is a polynomial on the great circle, which bounds its growth by
         * l h. Close to the equator it grows less, until the path meets the axis at z = 1. */
        const double off_equator = asinh(z) + z_max * z_max * swing / (2 * (1 + shape->abs_x));
        out->polar[out->polar_heights++] = (polar_probe){
            .height = height,
            .z = z,
            .tilt = z < NEAR_A_POLE ? off_equator / (1 - z * z / 2) : INFINITY,
            .time = fabs(first[IN_M]) * swing / tables->frequency[KOF_T][RADIAL],
            .angle = uneven + fabs(first[IN_NODE]) * swing,
            .rest = 2 * log1p(fabs(shape->a) * z / shape->J) - 2 * log1p(-fmin(pole, NEAR_A_POLE))};
    }
}

void aliasing_of(const kof_orbit *orbit, aliasing *out)
{
    if (orbit->shape.e > 0)
        set_radial(orbit, out);
    set_polar(orbit, out);
}
