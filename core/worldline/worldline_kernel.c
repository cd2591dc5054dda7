/* Taylor series of the worldline, by recursion on equations of motion that are regular at the
 * turning points and on the axis. Primes are d/dlambda. The series are in a clock s, so each
 * equation f' = g is stepped as df/ds = u g, with u = dlambda/ds. */
#include "vector/vector.h"

#include "bounds.h"
#include "orbit/circle.h"

/* The odd length keeps the series from competing for the same cache sets. */
typedef vec series[MAX_TERMS + 5];

/* The motion in r and theta, which does not depend on phi. */
typedef struct {
    vec sin_chi, cos_chi, chi_rate, inverse_delta;
    series y, dy, y2; /* y = r - periapsis, y' and y^2 */
    series z, dz, z2; /* z = cos theta */
    series delta, T;  /* T = t' */
    series u, ug;     /* g = 2 beta z^2 - K */
} meridian;

/* Where one vector of points writes its fields. */
typedef struct {
    double *const *field;
    size_t first, stride;
    int terms;
} target;

INLINE void put(const target *to, int field, int k, vec value)
{
    AT(to->field[field] + (size_t)k * to->stride + to->first) = value;
}

/* Coefficient k of f + constant. */
INLINE vec plus(vec f, double constant, int k)
{
    return k ? f : f + constant;
}

/* Coefficient k + 1 of a series whose derivative has this coefficient k. */
INLINE vec integral(vec slope, int k)
{
    return slope * (1.0 / (k + 1));
}

INLINE void start_meridian(const geodesic *shape, const orbit_states *states, size_t i, meridian *m)
{
    m->y[0] = LOAD(states->y + i);
    m->dy[0] = LOAD(states->dy + i);
    m->inverse_delta = LOAD(states->inverse_delta + i);
    m->sin_chi = LOAD(states->sin_chi + i);
    m->cos_chi = LOAD(states->cos_chi + i);
    m->chi_rate = LOAD(states->chi_rate + i);
    m->z[0] = shape->z_max * m->cos_chi;
    m->dz[0] = -shape->z_max * m->sin_chi * m->chi_rate;
}

/* Series that the meridian's recursion needs for itself. */
typedef struct {
    series horizon, pull, polar_pull;
} workings;

/* From y and z to order k, finds T to order k; and unless that is all, y and z to order k + 1. */
INLINE void step_meridian(const geodesic *shape, bool in_t, int terms, meridian *restrict m,
                          workings *restrict w, int k)
{
    const double a = shape->constants.a, E = shape->constants.E, r2 = shape->periapsis;
    const vec zero = {0};
    m->y2[k] = square_term(m->y, k);
    m->z2[k] = square_term(m->z, k);
    m->delta[k] = plus(m->y2[k] + shape->delta[1] * m->y[k], shape->delta[0], k);
    w->horizon[k] =
        quotient_term(w->horizon, plus(shape->t_horizon[1] * m->y[k], shape->t_horizon[0], k),
                      m->delta, m->inverse_delta, k);
    m->T[k] = E * plus(m->y2[k] + (2 * r2 + 2) * m->y[k] + a * a * m->z2[k], r2 * (r2 + 2) + 4, k) +
              w->horizon[k];
    if (k + 1 >= terms)
        return;
    if (in_t)
        m->u[k] = k ? quotient_term(m->u, zero, m->T, m->u[0], k) : 1 / m->T[0];
    else
        m->u[k] = plus(zero, 1, k);
    m->y[k + 1] = integral(product_term(m->u, m->dy, k), k);
    m->z[k + 1] = integral(product_term(m->u, m->dz, k), k);
    if (k + 2 >= terms)
        return;

    /* y'' = (dR/dy) / 2 and z'' = (g - beta) z are polynomial: turning points need no care. */
    const double *c = shape->acceleration;
    w->pull[k] =
        plus(c[1] * m->y[k] + c[2] * m->y2[k] + c[3] * product_term(m->y2, m->y, k), c[0], k);
    m->ug[k] = 2 * shape->beta * product_term(m->u, m->z2, k) - shape->K * m->u[k];
    w->polar_pull[k] = m->ug[k] - shape->beta * m->u[k];
    m->dy[k + 1] = integral(product_term(m->u, w->pull, k), k);
    m->dz[k + 1] = integral(product_term(w->polar_pull, m->z, k), k);
}

/* The s-derivative of the radial part of phi, less drift y' / Delta. */
static void radial_turning(const geodesic *shape, const meridian *restrict m, double drift,
                           int terms, vec *restrict out)
{
    const double *c = shape->phi_horizon;
    series rate;
    EACH_TERM(terms - 1, {
        const vec top = plus(c[1] * m->y[k] - drift * m->dy[k], c[0], k);
        rate[k] = quotient_term(rate, top, m->delta, m->inverse_delta, k);
        out[k] = product_term(m->u, rate, k);
    });
}

/* V = sin(theta) exp(i phi) has the form W exp(i angle), where W'' = g W and the angle has only a
 * radial part. With U = W' exp(i angle) and h = angle', it obeys V' = i h V + U, U' = i h U + g V.
 * s and c are of the node plus any other radial angle, whose rate is -drift y' / Delta. */
static void azimuthal_series(const geodesic *shape, const meridian *restrict m, vec s, vec c,
                             double drift, int terms, vec *restrict re, vec *restrict im)
{
    const double x = shape->abs_x, sense = shape->sense;
    series uh, U_re, U_im;
    const vec W_re = x * m->cos_chi, W_im = sense * m->sin_chi;
    re[0] = W_re * c - W_im * s;
    im[0] = W_re * s + W_im * c;
    if (terms == 1)
        return;

    const vec twist = -shape->constants.x * shape->beta / (shape->J + m->chi_rate);
    const vec dW_re = -x * m->sin_chi * m->chi_rate - twist * W_im;
    const vec dW_im = sense * m->cos_chi * m->chi_rate + twist * W_re;
    U_re[0] = dW_re * c - dW_im * s;
    U_im[0] = dW_re * s + dW_im * c;
    radial_turning(shape, m, drift, terms, uh);
    EACH_TERM(terms - 1, {
        re[k + 1] = integral(product_term(m->u, U_re, k) - product_term(uh, im, k), k);
        im[k + 1] = integral(product_term(m->u, U_im, k) + product_term(uh, re, k), k);
        if (k + 2 < terms) {
            U_re[k + 1] = integral(product_term(m->ug, re, k) - product_term(uh, U_im, k), k);
            U_im[k + 1] = integral(product_term(m->ug, im, k) + product_term(uh, U_re, k), k);
        }
    });
}

/* x + i y = (r - 1 - i a) sin(theta) exp(i phi + i (a / 2k) log((r - r_-) / (r - r_+))) */
INLINE void put_harmonic_position(const geodesic *shape, const meridian *m, vec s, vec c,
                                  const target *to)
{
    const double a = shape->constants.a;
    series re, im, radius;
    azimuthal_series(shape, m, s, c, a, to->terms, re, im);
    EACH_TERM(to->terms, {
        radius[k] = plus(m->y[k], shape->delta[1] / 2, k);
        put(to, KOF_X, k, product_term(radius, re, k) + a * im[k]);
        put(to, KOF_Y, k, product_term(radius, im, k) - a * re[k]);
        put(to, KOF_Z, k, product_term(radius, m->z, k));
    });
}

static void put_direction(const geodesic *shape, const meridian *m, vec s, vec c, const target *to)
{
    series re, im;
    azimuthal_series(shape, m, s, c, 0, to->terms, re, im);
    for (int k = 0; k < to->terms; k++) {
        put(to, KOF_NX, k, re[k]);
        put(to, KOF_NY, k, im[k]);
    }
}

/* s = sin(theta) obeys s'' = g s + Lz^2 / s^3, so it is singular only as far as the orbit is;
 * the square root of 1 - z^2 would amplify rounding near the axis. Then theta' = z s' - s z' and
 * phi' = Lz / s^2 + the radial part. */
static void put_angles(const geodesic *shape, const meridian *m, vec chi, vec node,
                       const target *to)
{
    const double x = shape->constants.x, L = shape->constants.Lz;
    series s, ds, barrier, swirl, theta_rate, turning;
    s[0] = vec_sqrt(m->sin_chi * m->sin_chi + x * x * m->cos_chi * m->cos_chi);
    put(to, KOF_THETA, 0, vec_atan2(s[0], m->z[0]));
    put(to, KOF_PHI, 0, node + circle_angle(shape, chi, m->sin_chi, m->cos_chi));
    if (to->terms == 1)
        return;
    ds[0] = -m->z[0] * m->dz[0] / s[0];
    swirl[0] = L / (s[0] * s[0]);
    barrier[0] = swirl[0] * L / s[0];
    radial_turning(shape, m, 0, to->terms, turning);
    for (int k = 0; k + 1 < to->terms; k++) {
        if (k > 0) {
            swirl[k] = power_term(swirl, s, -2, k);
            barrier[k] = power_term(barrier, s, -3, k);
        }
        theta_rate[k] = product_term(m->z, ds, k) - product_term(s, m->dz, k);
        put(to, KOF_THETA, k + 1, integral(product_term(m->u, theta_rate, k), k));
        put(to, KOF_PHI, k + 1, integral(product_term(m->u, swirl, k) + turning[k], k));
        s[k + 1] = integral(product_term(m->u, ds, k), k);
        if (k + 2 < to->terms)
            ds[k + 1] = integral(product_term(m->ug, s, k) + product_term(m->u, barrier, k), k);
    }
}

INLINE void put_meridian(const geodesic *shape, const meridian *m, const target *to)
{
    const double a = shape->constants.a, r2 = shape->periapsis;
    for (int k = 0; to->field[KOF_R] && k < to->terms; k++)
        put(to, KOF_R, k, plus(m->y[k], r2, k));
    for (int k = 0; to->field[KOF_NZ] && k < to->terms; k++)
        put(to, KOF_NZ, k, m->z[k]);
    for (int k = 0; to->field[KOF_DT_DLAMBDA] && k < to->terms; k++)
        put(to, KOF_DT_DLAMBDA, k, m->T[k]);
    for (int k = 0; to->field[FIELD_SIGMA] && k < to->terms; k++)
        put(to, FIELD_SIGMA, k, plus(m->y2[k] + 2 * r2 * m->y[k] + a * a * m->z2[k], r2 * r2, k));
}

void KERNEL(worldline)(const geodesic *restrict shape, const orbit_states *states, size_t first,
                       size_t count, int clock, int terms, double *const *field, size_t stride)
{
    const int steps = field[KOF_DT_DLAMBDA] || field[FIELD_SIGMA] ? terms : terms - 1;
    const orbit_points *points = states->points;
    for (size_t i = first; i < first + count; i += LANES) {
        const target to = {field, i - first, stride, terms};
        _Alignas(64) meridian m;
        _Alignas(64) workings w;
        start_meridian(shape, states, i, &m);
        EACH_TERM(steps, step_meridian(shape, clock == KOF_T, terms, &m, &w, k));
        put_meridian(shape, &m, &to);
        if (field[KOF_X])
            put_harmonic_position(shape, &m, LOAD(states->harmonic_node[0] + i), LOAD(states->harmonic_node[1] + i), &to);
        if (field[KOF_NX])
            put_direction(shape, &m, LOAD(states->node[0] + i), LOAD(states->node[1] + i), &to);
        if (field[KOF_THETA])
            put_angles(shape, &m, LOAD(points->chi + i), LOAD(points->node + i) + 2 * M_PI * LOAD(points->winding + i), &to);
    }
}
