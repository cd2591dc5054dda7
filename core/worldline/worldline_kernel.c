/* Taylor series of the worldline, by recursion on equations of motion that are regular at the
 * turning points and on the axis. Each equation f' = g is stepped as df/ds = u g.
 *
 * Coefficient k of a product f g is f[0] g[k] + f[k] g[0] + a sum over earlier rows. One short loop
 * forms those sums for all products at once, which keeps the processor's multipliers full. The
 * equations then add the two ends as the entries of row k become known. */
#include "rows.h"

/* The products in the equations for r and theta, by their two factors. Each step needs the first so
 * many of these lines. */
// clang-format off
#define EACH_PRODUCT(P) \
    P(Y, Y) P(Z, Z) P(HORIZON, DELTA)                   /* for T */ \
    P(U, T) P(U, DY) P(U, DZ)                           /* y and z */ \
    P(Y2, Y) P(U, PULL) P(U, Z2) P(POLAR_PULL, Z)       /* y' and z' */
// clang-format on

#define PRODUCT_NAME(f, g) f##_BY_##g,
enum { EACH_PRODUCT(PRODUCT_NAME) PRODUCTS };

/* Coefficient k of f g, and of q = numerator / g, inside `step`. */
#define TIMES(f, g)                                                                                \
    (is_first ? now[f] * now[g] : earlier[f##_BY_##g] + first[f] * now[g] + now[f] * first[g])
#define SQUARE(f)                                                                                  \
    (is_first ? now[f] * now[f] : earlier[f##_BY_##f] + (first[f] + first[f]) * now[f])
#define OVER(q, numerator, g, inverse)                                                             \
    ((is_first ? (numerator) : (numerator)-earlier[q##_BY_##g] - first[q] * now[g]) * (inverse))
#define CONSTANT(value)                                                                            \
    (is_first ? (value) : splat(-0.0)) /* adding -0.0 changes nothing, and costs nothing */

/* One vector of points on its way through the recursion. */
typedef struct {
    vec E_a2, t_slope, t_constant, drift, inverse_delta, inverse_T;
    bool in_t, needs_last_rate;
    bool needs_rates;    /* y', z' and U in the last row too */
    double *position[3]; /* where the harmonic position goes */
    size_t stride;
} recursion;

/* Of the second factors, those in the state are used more than once. */
#define PAIR(f, g) (held((*low)[f]) * ((g) < STATE ? held((*high)[g]) : (*high)[g]))
#define IS_WANTED(f, g) (f##_BY_##g <= end)
#define START_SUM(f, g) sums[f##_BY_##g] = IS_WANTED(f, g) && k > 1 ? PAIR(f, g) : splat(-0.0);
#define ADD_TO_SUM(f, g) sums[f##_BY_##g] += IS_WANTED(f, g) ? PAIR(f, g) : splat(-0.0);

/* The sums over earlier rows, for the products up to `end`. */
INLINE void sum_earlier(row *rows, int k, int end, vec sums[PRODUCTS])
{
    row *low = rows + 1, *high = rows + (k ? k - 1 : 0);
    EACH_PRODUCT(START_SUM)
    for (int j = 2; j < k; j++) {
        low++;
        high--;
        EACH_PRODUCT(ADD_TO_SUM)
    }
}

/* Each step completes row k from its state, and finds as much of the next state as the `rows_left`
 * will use: none, the positions, or their rates too. */
enum { MANY = 2 };

INLINE void step_meridian(const motion_vector *m, recursion *at, row *rows, int k, bool is_first,
                          int rows_left)
{
    const vec *c = m->acceleration;
    const vec *first = rows[0];
    vec *now = rows[k], *next = rows[k + 1], earlier[PRODUCTS];
    sum_earlier(rows, k,
                rows_left == 0   ? HORIZON_BY_DELTA
                : rows_left == 1 ? U_BY_DZ
                                 : POLAR_PULL_BY_Z,
                earlier);

    /* t' = E (r^2 + 2r + 4 + a^2 z^2) + the horizon's part */
    now[Y2] = SQUARE(Y);
    now[Z2] = SQUARE(Z);
    now[DELTA] = m->delta[1] * now[Y] + CONSTANT(m->delta[0]) + now[Y2];
    now[HORIZON] = OVER(HORIZON, m->t_horizon[1] * now[Y] + CONSTANT(m->t_horizon[0]), DELTA,
                        at->inverse_delta);
    now[T] = at->t_slope * now[Y] + CONSTANT(at->t_constant) + m->E * now[Y2] + at->E_a2 * now[Z2] +
             now[HORIZON];
    if (rows_left == 0)
        return;
    if (is_first)
        at->inverse_T = at->in_t ? 1 / now[T] : splat(0);
    now[U] = is_first && !at->in_t ? splat(1) : OVER(U, CONSTANT(splat(1)), T, at->inverse_T);

    next[Y] = integral(TIMES(U, DY), k);
    next[Z] = integral(TIMES(U, DZ), k);
    if (rows_left == 1)
        return;

    /* y'' = (dR/dy) / 2 and z'' = (g - beta) z are polynomial: turning points need no care. */
    now[PULL] = c[1] * now[Y] + CONSTANT(c[0]) + c[2] * now[Y2] + c[3] * TIMES(Y2, Y);
    now[UG] = (m->beta + m->beta) * TIMES(U, Z2) - m->K * now[U];
    now[POLAR_PULL] = now[UG] - m->beta * now[U];
    next[DY] = integral(TIMES(U, PULL), k);
    next[DZ] = integral(TIMES(POLAR_PULL, Z), k);
}

/* The sums for coefficient k of the harmonic position, and of the slopes of V and U. */
typedef struct {
    vec x, y, z, v_re, v_im, u_re, u_im;
} azimuth_sums;

/* With r and theta known, the rest is linear: V' = i h V + U and U' = i h U + g V. So one pass over
 * the pairs of rows serves all its products, and each vector that it loads is used several times.
 */
INLINE void add_pair(azimuth_sums *sum, const vec *low, vec uh, const vec *high, int rows_left)
{
    const vec v_re = held(high[V_RE]), v_im = held(high[V_IM]), y = held(low[Y]);
    sum->x += y * v_re;
    sum->y += y * v_im;
    sum->z += y * high[Z];
    if (rows_left > 1) {
        const vec ug = held(low[UG]);
        sum->u_re += ug * v_re;
        sum->u_im += ug * v_im;
    }
    if (rows_left == 0)
        return;
    sum->v_re -= uh * v_im;
    sum->v_im += uh * v_re;
    const vec u_re = held(high[U_RE]), u_im = held(high[U_IM]);
    if (rows_left > 1) {
        sum->u_re -= uh * u_im;
        sum->u_im += uh * u_re;
    }
    const vec u = held(low[U]);
    sum->v_re += u * u_re;
    sum->v_im += u * u_im;
}

INLINE void step_azimuth(const motion_vector *m, const recursion *at, row *rows, int k,
                         bool is_first, int rows_left)
{
    const vec radius = 0.5 * m->delta[1];
    vec *now = rows[k], *next = rows[k + 1];
    /* x + iy = (r - 1 - ia) V and z = (r - 1) cos theta */
    azimuth_sums sum = {.x = radius * now[V_RE] + m->a * now[V_IM],
                        .y = radius * now[V_IM] - m->a * now[V_RE],
                        .z = radius * now[Z]};
    /* h Delta, to which harmonic coordinates add -a y' */
    vec h = {0}, uh = {0};
    if (rows_left)
        h = m->phi_horizon[1] * now[Y] + CONSTANT(m->phi_horizon[0]) - at->drift * now[DY];
    for (row *low = rows, *high = rows + k; high > rows; low++, high--) {
        if (rows_left) {
            const vec earlier = held((*low)[H]);
            h -= earlier * (*high)[DELTA];
            uh += earlier * (*high)[U];
        }
        add_pair(&sum, *low, rows_left ? held((*low)[UH]) : uh, *high, rows_left);
    }
    if (rows_left) {
        now[H] = h * at->inverse_delta;
        now[UH] = uh += now[H] * rows[0][U];
    }
    add_pair(&sum, now, uh, rows[0], rows_left);

    const size_t offset = (size_t)k * at->stride;
    AT(at->position[0] + offset) = sum.x;
    AT(at->position[1] + offset) = sum.y;
    AT(at->position[2] + offset) = sum.z;
    if (rows_left) {
        next[V_RE] = integral(sum.v_re, k);
        next[V_IM] = integral(sum.v_im, k);
    }
    if (rows_left > 1) {
        next[U_RE] = integral(sum.u_re, k);
        next[U_IM] = integral(sum.u_im, k);
    }
}

INLINE void step(const motion_vector *m, recursion *at, row *rows, int k, bool is_first,
                 int rows_left, bool with_phi)
{
    if (rows_left || at->needs_last_rate)
        step_meridian(m, at, rows, k, is_first, rows_left);
    if (with_phi)
        step_azimuth(m, at, rows, k, is_first, rows_left);
}

INLINE void recur(const motion_vector *restrict m, recursion *restrict at, row *restrict rows,
                  int terms, bool with_phi)
{
    if (terms == 1) {
        step(m, at, rows, 0, true, 0, with_phi);
        return;
    }
    step(m, at, rows, 0, true, MANY, with_phi);
    for (int k = 1; k < terms - 2 + at->needs_rates; k++)
        step(m, at, rows, k, false, MANY, with_phi);
    if (terms > 2 && !at->needs_rates)
        step(m, at, rows, terms - 2, false, 1, with_phi);
    step(m, at, rows, terms - 1, false, 0, with_phi);
}

static __attribute__((noinline)) void recur_without_phi(const motion_vector *restrict m,
                                                        recursion *restrict at, row *restrict rows,
                                                        int terms)
{
    recur(m, at, rows, terms, false);
}

static __attribute__((noinline)) void recur_with_phi(const motion_vector *restrict m,
                                                     recursion *restrict at,
                                                     const double (*restrict frame)[BLOCK],
                                                     size_t i, row *restrict rows, int terms)
{
    KOF_UNROLL_
    for (int j = 0; j < FRAME_ROWS; j++)
        rows[0][V_RE + j] = LOAD(frame[j] + i);
    recur(m, at, rows, terms, true);
}

INLINE void start_recursion(const motion_vector *m, const orbit_states *states, size_t i,
                            recursion *at, vec *first)
{
    const vec y = first[Y] = LOAD(states->y + i);
    first[DY] = LOAD(states->dy + i);
    first[Z] = LOAD(states->z + i);
    first[DZ] = LOAD(states->dz + i);
    at->E_a2 = m->E * m->a * m->a;
    at->t_slope = m->E * (2 * m->origin + 2);
    at->t_constant = m->E * (m->origin * (m->origin + 2) + 4);
    at->inverse_delta = 1 / (m->delta[0] + y * (m->delta[1] + y));
}

void KERNEL(worldline)(const orbit_states *states, size_t first, size_t count,
                       const worldline_request *request)
{
    _Static_assert(sizeof(row) + SPARE_SERIES * sizeof(vec) == WORLDLINE_WORK(0, sizeof(vec)),
                   "the work space is for rows of another length");
    const uint32_t wanted = request->wanted;
    const int terms = request->terms;
    const bool needs_plain = wanted & (terms > 1 ? PLAIN_FIELDS : KOF_READS(KOF_NX));
    point_vector point = {.request = request, .rows = (row *)(void *)request->work};
    _Alignas(64) double unwanted[LANES];
    recursion at;
    at.in_t = request->clock == KOF_T;
    at.needs_rates = wanted & KOF_READS_U;
    at.needs_last_rate = wanted & (KOF_READS(KOF_DT_DLAMBDA) | KOF_READS(KOF_SIGMA) |
                                   KOF_READS(KOF_UT) | KOF_READS_U);
    for (size_t i = first; point.offset < count; i += LANES, point.offset += LANES) {
        const motion_vector *m = point.motion = motion_at(states, i);
        start_recursion(m, states, i, &at, point.rows[0]);
        if (wanted & HARMONIC_FIELDS) {
            at.drift = m->a;
            at.stride = request->stride;
            for (int j = 0; j < 3; j++)
                at.position[j] = request->field[KOF_X + j] + point.offset;
            recur_with_phi(m, &at, states->frame[HARMONIC], i, point.rows, terms);
        }
        if (wanted & KOF_READS_U)
            put_momentum(&point);
        if (needs_plain) {
            at.drift = splat(0);
            at.stride = 0;
            at.position[0] = at.position[1] = at.position[2] = unwanted;
            recur_with_phi(m, &at, states->frame[PLAIN], i, point.rows, terms);
        } else if (!(wanted & HARMONIC_FIELDS)) {
            recur_without_phi(m, &at, point.rows, terms);
        }
        if (wanted & ~HARMONIC_FIELDS)
            put_meridian(&point);
        if (wanted & KOF_READS(KOF_THETA))
            put_angles(&point, LOAD(states->sin_theta + i), LOAD(states->phi + i));
    }
}
