/* Taylor series of the worldline, by recursion on equations of motion that are regular at the
 * turning points and on the axis. Each equation f' = g is stepped as df/ds = u g.
 *
 * Coefficient k of a product f g is f[0] g[k] + f[k] g[0] + a sum over earlier rows. One short loop
 * forms those sums for all products at once, which keeps the processor's multipliers full. The
 * equations then add the two ends as the entries of row k become known. */
#include "rows.h"

/* The products in the equations, by their two factors. Each step needs a run of these lines. */
// clang-format off
#define EACH_PRODUCT(P) \
    P(Y, Y) P(Z, Z) P(HORIZON, DELTA)                                     /* for T */ \
    P(U, T) P(U, DY) P(U, DZ)                                             /* y and z */ \
    P(Y2, Y) P(U, PULL) P(U, Z2) P(POLAR_PULL, Z)                         /* y' and z' */ \
    P(UH, U_RE) P(UH, U_IM) P(UG, V_RE) P(UG, V_IM)                       /* U */ \
    P(H, DELTA) P(U, H) P(U, U_RE) P(U, U_IM) P(UH, V_RE) P(UH, V_IM)     /* V */ \
    P(Y, V_RE) P(Y, V_IM) P(Y, Z)                                         /* the harmonic position */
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
    (is_first ? (value) : -0.0) /* adding -0.0 changes nothing, and costs nothing */

/* One vector of points on its way through the recursion. */
typedef struct {
    double E, E_a2, t_slope, t_constant, two_beta, drift;
    vec inverse_delta, inverse_T;
    bool in_t, needs_last_rate;
    double *position[3]; /* where the harmonic position goes */
    size_t stride;
} recursion;

/* Of the second factors, those in the state are used more than once. */
#define PAIR(f, g) (held((*low)[f]) * ((g) < STATE ? held((*high)[g]) : (*high)[g]))
#define IS_WANTED(f, g) (f##_BY_##g >= begin && f##_BY_##g <= end)
#define START_SUM(f, g) sums[f##_BY_##g] = IS_WANTED(f, g) && k > 1 ? PAIR(f, g) : splat(-0.0);
#define ADD_TO_SUM(f, g) sums[f##_BY_##g] += IS_WANTED(f, g) ? PAIR(f, g) : splat(-0.0);

/* The sums over earlier rows, for the products from `begin` to `end`. */
INLINE void sum_earlier(row *rows, int k, int begin, int end, vec sums[PRODUCTS])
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

INLINE void step_meridian(const geodesic *shape, recursion *at, row *rows, int k, bool is_first,
                          int rows_left)
{
    const double *c = shape->acceleration;
    const vec *first = rows[0];
    vec *now = rows[k], *next = rows[k + 1], earlier[PRODUCTS];
    sum_earlier(rows, k, Y_BY_Y,
                rows_left == 0   ? HORIZON_BY_DELTA
                : rows_left == 1 ? U_BY_DZ
                                 : POLAR_PULL_BY_Z,
                earlier);

    /* t' = E (r^2 + 2r + 4 + a^2 z^2) + the horizon's part */
    now[Y2] = SQUARE(Y);
    now[Z2] = SQUARE(Z);
    now[DELTA] = shape->delta[1] * now[Y] + CONSTANT(shape->delta[0]) + now[Y2];
    now[HORIZON] = OVER(HORIZON, shape->t_horizon[1] * now[Y] + CONSTANT(shape->t_horizon[0]),
                        DELTA, at->inverse_delta);
    now[T] = at->t_slope * now[Y] + CONSTANT(at->t_constant) + at->E * now[Y2] +
             at->E_a2 * now[Z2] + now[HORIZON];
    if (rows_left == 0)
        return;
    if (is_first)
        at->inverse_T = at->in_t ? 1 / now[T] : splat(0);
    now[U] = is_first && !at->in_t ? splat(1) : OVER(U, splat(CONSTANT(1)), T, at->inverse_T);

    next[Y] = integral(TIMES(U, DY), k);
    next[Z] = integral(TIMES(U, DZ), k);
    if (rows_left == 1)
        return;

    /* y'' = (dR/dy) / 2 and z'' = (g - beta) z are polynomial: turning points need no care. */
    now[PULL] = c[1] * now[Y] + CONSTANT(c[0]) + c[2] * now[Y2] + c[3] * TIMES(Y2, Y);
    now[UG] = at->two_beta * TIMES(U, Z2) - shape->K * now[U];
    now[POLAR_PULL] = now[UG] - shape->beta * now[U];
    next[DY] = integral(TIMES(U, PULL), k);
    next[DZ] = integral(TIMES(POLAR_PULL, Z), k);
}

INLINE void step_azimuth(const geodesic *shape, const recursion *at, row *rows, int k,
                         bool is_first, int rows_left)
{
    const double a = shape->constants.a, radius = shape->delta[1] / 2;
    const size_t offset = (size_t)k * at->stride;
    const vec *first = rows[0];
    vec *now = rows[k], *next = rows[k + 1], earlier[PRODUCTS];
    sum_earlier(rows, k,
                rows_left == 0   ? Y_BY_V_RE
                : rows_left == 1 ? H_BY_DELTA
                                 : UH_BY_U_RE,
                Y_BY_Z, earlier);

    /* x + iy = (r - 1 - ia) V and z = (r - 1) cos theta */
    const vec x = TIMES(Y, V_RE) + radius * now[V_RE] + a * now[V_IM];
    const vec y = TIMES(Y, V_IM) + radius * now[V_IM] - a * now[V_RE];
    const vec z = TIMES(Y, Z) + radius * now[Z];
    AT(at->position[0] + offset) = x;
    AT(at->position[1] + offset) = y;
    AT(at->position[2] + offset) = z;
    if (rows_left == 0)
        return;

    /* V' = i h V + U and U' = i h U + g V. Harmonic coordinates add -a y' / Delta to h. */
    now[H] = OVER(
        H, shape->phi_horizon[1] * now[Y] + CONSTANT(shape->phi_horizon[0]) - at->drift * now[DY],
        DELTA, at->inverse_delta);
    now[UH] = TIMES(U, H);
    next[V_RE] = integral(TIMES(U, U_RE) - TIMES(UH, V_IM), k);
    next[V_IM] = integral(TIMES(U, U_IM) + TIMES(UH, V_RE), k);
    if (rows_left == 1)
        return;
    next[U_RE] = integral(TIMES(UG, V_RE) - TIMES(UH, U_IM), k);
    next[U_IM] = integral(TIMES(UG, V_IM) + TIMES(UH, U_RE), k);
}

INLINE void step(const geodesic *shape, recursion *at, row *rows, int k, bool is_first,
                 int rows_left, bool with_phi)
{
    if (rows_left || at->needs_last_rate)
        step_meridian(shape, at, rows, k, is_first, rows_left);
    if (with_phi)
        step_azimuth(shape, at, rows, k, is_first, rows_left);
}

INLINE void recur(const geodesic *restrict shape, recursion *restrict at, row *restrict rows,
                  int terms, bool with_phi)
{
    if (terms == 1) {
        step(shape, at, rows, 0, true, 0, with_phi);
        return;
    }
    step(shape, at, rows, 0, true, MANY, with_phi);
    for (int k = 1; k < terms - 2; k++)
        step(shape, at, rows, k, false, MANY, with_phi);
    if (terms > 2)
        step(shape, at, rows, terms - 2, false, 1, with_phi);
    step(shape, at, rows, terms - 1, false, 0, with_phi);
}

static __attribute__((noinline)) void recur_without_phi(const geodesic *restrict shape,
                                                        recursion *restrict at, row *restrict rows,
                                                        int terms)
{
    recur(shape, at, rows, terms, false);
}

/* `node` holds the sine and the cosine by which W = |x| cos chi + i sense sin chi is turned. */
static __attribute__((noinline)) void recur_with_phi(const geodesic *restrict shape,
                                                     recursion *restrict at,
                                                     const orbit_states *restrict states,
                                                     const double (*restrict node)[BLOCK], size_t i,
                                                     row *restrict rows, int terms)
{
    const vec s = LOAD(node[0] + i), c = LOAD(node[1] + i), rate = LOAD(states->chi_rate + i);
    const vec sin_chi = LOAD(states->sin_chi + i), cos_chi = LOAD(states->cos_chi + i);
    const vec W_re = shape->abs_x * cos_chi, W_im = shape->sense * sin_chi;
    rows[0][V_RE] = W_re * c - W_im * s;
    rows[0][V_IM] = W_re * s + W_im * c;
    if (terms > 1) {
        const vec twist = -shape->constants.x * shape->beta / (shape->J + rate);
        const vec dW_re = -shape->abs_x * sin_chi * rate - twist * W_im;
        const vec dW_im = shape->sense * cos_chi * rate + twist * W_re;
        rows[0][U_RE] = dW_re * c - dW_im * s;
        rows[0][U_IM] = dW_re * s + dW_im * c;
    }
    recur(shape, at, rows, terms, true);
}

INLINE void put_column(row *rows, int variable, double constant, int terms, double *out,
                       size_t stride)
{
    AT(out) = rows[0][variable] + constant;
    for (int k = 1; k < terms; k++)
        AT(out += stride) = rows[k][variable];
}

static void put_meridian(const geodesic *shape, row *rows, int terms, double *const *field,
                         size_t offset, size_t stride)
{
    const double a = shape->constants.a, r2 = shape->periapsis;
    if (field[KOF_R])
        put_column(rows, Y, r2, terms, field[KOF_R] + offset, stride);
    if (field[KOF_NZ])
        put_column(rows, Z, 0, terms, field[KOF_NZ] + offset, stride);
    if (field[KOF_DT_DLAMBDA])
        put_column(rows, T, 0, terms, field[KOF_DT_DLAMBDA] + offset, stride);
    for (int k = 0; field[FIELD_SIGMA] && k < terms; k++, offset += stride)
        AT(field[FIELD_SIGMA] + offset) =
            rows[k][Y2] + 2 * r2 * rows[k][Y] + a * a * rows[k][Z2] + (k ? 0 : r2 * r2);
}

void KERNEL(worldline)(const geodesic *shape, const orbit_states *states, size_t first,
                       size_t count, int clock, int terms, double *const *field, size_t stride,
                       double *work)
{
    const double a = shape->constants.a, E = shape->constants.E, r2 = shape->periapsis;
    const bool needs_phi = field[KOF_NX] || (field[KOF_THETA] && terms > 1);
    _Static_assert(sizeof(row) <= WORLDLINE_WORK(0) * sizeof(double), "the rows need more room");
    row *rows = (row *)(void *)work;
    _Alignas(64) double unwanted[LANES];
    recursion at;
    at.E = E;
    at.E_a2 = E * a * a;
    at.t_slope = E * (2 * r2 + 2);
    at.t_constant = E * (r2 * (r2 + 2) + 4);
    at.two_beta = 2 * shape->beta;
    at.in_t = clock == KOF_T;
    at.needs_last_rate = field[KOF_DT_DLAMBDA] || field[FIELD_SIGMA];
    for (size_t i = first, offset = 0; offset < count; i += LANES, offset += LANES) {
        at.inverse_delta = LOAD(states->inverse_delta + i);
        rows[0][Y] = LOAD(states->y + i);
        rows[0][DY] = LOAD(states->dy + i);
        rows[0][Z] = shape->z_max * LOAD(states->cos_chi + i);
        rows[0][DZ] = -shape->z_max * LOAD(states->sin_chi + i) * LOAD(states->chi_rate + i);
        if (field[KOF_X]) {
            at.drift = a;
            at.stride = stride;
            for (int j = 0; j < 3; j++)
                at.position[j] = field[KOF_X + j] + offset;
            recur_with_phi(shape, &at, states, states->harmonic_node, i, rows, terms);
        }
        if (needs_phi) {
            at.drift = 0;
            at.stride = 0;
            at.position[0] = at.position[1] = at.position[2] = unwanted;
            recur_with_phi(shape, &at, states, states->node, i, rows, terms);
        } else if (!field[KOF_X]) {
            recur_without_phi(shape, &at, rows, terms);
        }
        put_meridian(shape, rows, terms, field, offset, stride);
        if (field[KOF_NX]) {
            put_column(rows, V_RE, 0, terms, field[KOF_NX] + offset, stride);
            put_column(rows, V_IM, 0, terms, field[KOF_NY] + offset, stride);
        }
        if (field[KOF_THETA])
            put_angles(shape, states, i, rows, terms, field[KOF_THETA] + offset,
                       field[KOF_PHI] + offset, stride);
    }
}
