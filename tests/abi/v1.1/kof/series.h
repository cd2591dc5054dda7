/* Taylor arithmetic for plugins: write a formula once, and get its value and its derivatives.
 *
 *     static void formula(kof_frame *at, const void *state)
 *     {
 *         kof_put(at, 0, kof_mul(kof_field(at, KOF_R), kof_field(at, KOF_NZ)));
 *     }
 *     KOF_FORMULA(evaluate, formula)
 *
 * `evaluate` then serves as both `value` and `derivatives`, with KOF_ACCEPTS_T. The formula runs
 * once for many points, and only records its operations. They are then done on several points at a
 * time, in the instruction set that the library chooses. So a formula may branch on its parameters
 * and on the orbit, but it never sees a point. Everything here is compiled into the plugin; names
 * that end in an underscore are private. It needs GNU C vector types (gcc, clang) and libm. */
#ifndef KOF_SERIES_H
#define KOF_SERIES_H

#include "detail/frame.h"

/* kof_frame stands for the points that a formula is working on.
 * kof_series is a quantity with its derivatives at those points. It is a small handle, passed by
 * value, which lasts until the formula returns and is never freed. Only the functions here do
 * arithmetic on it: r + 1 does not compile. */

/* ---- Input and output ---- */

/* A worldline field that the descriptor asks for. */
KOF_INLINE_ kof_series kof_field(kof_frame *at, int field)
{
    return kof_read_(at, field);
}

/* The parameter with this index in the descriptor. */
KOF_INLINE_ double kof_parameter_value(kof_frame *at, int index)
{
    if ((uint64_t)index < at->batch->parameter_count)
        return at->batch->parameters[index];
    kof_give_up_(at, "the formula reads a parameter beyond the descriptor's `parameter_count`");
    return 0;
}

/* The geodesic of all the points. With KOF_MANY_ORBITS there is none: read KOF_SPIN and its like.
 */
KOF_INLINE_ const kof_constants *kof_orbit_of(kof_frame *at)
{
    if (!at->batch->orbit) {
        kof_give_up_(at, "the formula calls kof_orbit_of, but its descriptor has KOF_MANY_ORBITS");
        memset(&at->orbit, 0, sizeof at->orbit);
        return &at->orbit;
    }
    at->orbit = *at->batch->orbit;
    return at->batch->orbit;
}

KOF_INLINE_ kof_series kof_constant(kof_frame *at, double value)
{
    kof_step_ *out = kof_new_(at, KOF_PICK_(at, constant), (int)at->batch->terms);
    out->w[0] = value;
    return kof_series_of_(out);
}

/* Makes f the result for one component. */
KOF_INLINE_ void kof_put(kof_frame *at, int component, kof_series f)
{
    kof_write_(at, component, kof_step_of_(f));
}

/* ---- Arithmetic ---- */

/* weights[0] f[0] + ... + weights[count - 1] f[count - 1], for count >= 1. */
KOF_INLINE_ kof_series kof_combine(int count, const double *weights, const kof_series *f)
{
    kof_frame *at = kof_frame_of_(f[0]);
    /* One to three series in the first step, and two in each further one. */
    const int first = count == 1 ? 1 : 2 + count % 2;
    kof_step_ *out = kof_new_(at,
                              first == 1   ? KOF_PICK_(at, sum1)
                              : first == 2 ? KOF_PICK_(at, sum2)
                                           : KOF_PICK_(at, sum3),
                              kof_shortest_(count, f));
    kof_set_terms_(out, first, weights, f);
    for (int i = first; i < count; i += 2)
        kof_set_terms_(kof_append_(at, KOF_PICK_(at, add2), out->out, out->terms), 2, weights + i,
                       f + i);
    return kof_series_of_(out);
}

/* u f + v g */
KOF_INLINE_ kof_series kof_mix(double u, kof_series f, double v, kof_series g)
{
    const double weights[2] = {u, v};
    const kof_series both[2] = {f, g};
    return kof_combine(2, weights, both);
}

KOF_INLINE_ kof_series kof_add(kof_series f, kof_series g)
{
    return kof_mix(1, f, 1, g);
}

KOF_INLINE_ kof_series kof_sub(kof_series f, kof_series g)
{
    return kof_mix(1, f, -1, g);
}

/* factor f */
KOF_INLINE_ kof_series kof_scale(kof_series f, double factor)
{
    return kof_combine(1, &factor, &f);
}

/* f + offset */
KOF_INLINE_ kof_series kof_shift(kof_series f, double offset)
{
    kof_step_ *out = KOF_APPLY_(shift, f, kof_terms_(f));
    out->w[0] = offset;
    return kof_series_of_(out);
}

KOF_INLINE_ kof_series kof_mul(kof_series f, kof_series g)
{
    return kof_series_of_(f == g ? KOF_JOIN_(square, f, g) : KOF_JOIN_(multiply, f, g));
}

/* weights[0] f[0] g[0] + ... for count >= 1. It is faster than kof_combine of the products. */
KOF_INLINE_ kof_series kof_dot(int count, const double *weights, const kof_series *f,
                               const kof_series *g)
{
    kof_frame *at = kof_frame_of_(f[0]);
    const int terms = kof_min_(kof_shortest_(count, f), kof_shortest_(count, g));
    kof_step_ *out = kof_new_(
        at, f[0] == g[0] ? KOF_PICK_(at, weighted_square) : KOF_PICK_(at, weighted_product), terms);
    for (int i = 0; i < count; i++) {
        kof_kernel_ *add = f[i] == g[i] ? KOF_PICK_(at, add_square) : KOF_PICK_(at, add_product);
        kof_step_ *step = i ? kof_append_(at, add, out->out, terms) : out;
        kof_set_terms_(step, 1, weights + i, f + i);
        step->in[1] = kof_step_of_(g[i])->out;
    }
    return kof_series_of_(out);
}

KOF_INLINE_ kof_series kof_div(kof_series f, kof_series g)
{
    return kof_series_of_(KOF_JOIN_(divide, f, g));
}

/* ---- Derivatives: each one in a chain counts toward kof_descriptor.derivatives_used ---- */

KOF_INLINE_ kof_series kof_d_dt(kof_series f)
{
    kof_frame *at = kof_frame_of_(f);
    kof_series slope = kof_slope_(f);
    return at->batch->clock == KOF_T ? slope : kof_div(slope, kof_field(at, KOF_DT_DLAMBDA));
}

/* d^n f / dt^n, for n >= 0. It is faster than kof_d_dt n times over. */
static inline kof_series kof_dn_dt(kof_series f, int n)
{
    if (n > 0 && n < kof_terms_(f) && kof_frame_of_(f)->batch->clock == KOF_T) {
        kof_step_ *out = KOF_APPLY_(differentiate_often, f, kof_terms_(f) - n);
        out->w[0] = 1;
        out->w[1] = n;
        for (int k = 2; k <= n; k++)
            out->w[0] *= k;
        out->w[2] = out->w[0] * (n + 1);
        return kof_series_of_(out);
    }
    for (int k = 0; k < n; k++)
        f = kof_d_dt(f);
    return f;
}

/* f, with room for only n >= 0 more derivatives. That changes no result, and is free. Whatever is
 * made from it then skips the terms that only deeper derivatives would need. */
KOF_INLINE_ kof_series kof_trim(kof_series f, int n)
{
    kof_frame *at = kof_frame_of_(f);
    const int terms = (int)at->batch->order + 1 + (n > 0 ? n : 0);
    return terms < kof_terms_(f) ? kof_series_of_(kof_view_(at, kof_step_of_(f)->out, terms)) : f;
}

KOF_INLINE_ kof_series kof_d_dlambda(kof_series f)
{
    kof_frame *at = kof_frame_of_(f);
    kof_series slope = kof_slope_(f);
    return at->batch->clock == KOF_T ? kof_mul(slope, kof_field(at, KOF_DT_DLAMBDA)) : slope;
}

/* ---- Functions ---- */

/* f^exponent. A whole exponent allows any f; any other needs f > 0. */
static inline kof_series kof_pow(kof_series f, double exponent)
{
    /* Products stay accurate where f passes through zero; the general recursion divides by f. */
    if (exponent >= 0 && exponent <= 1024 && exponent == floor(exponent)) {
        kof_series out = kof_constant(kof_frame_of_(f), 1);
        for (int left = (int)exponent; left; left /= 2) {
            if (left % 2)
                out = kof_mul(out, f);
            if (left > 1)
                f = kof_mul(f, f);
        }
        return out;
    }
    kof_step_ *out = KOF_APPLY_(power, f, kof_terms_(f));
    out->w[0] = exponent;
    return kof_series_of_(out);
}

static inline kof_series kof_sqrt(kof_series f)
{
    return kof_pow(f, 0.5);
}

static inline kof_series kof_exp(kof_series f)
{
    return kof_series_of_(KOF_APPLY_(exponential, f, kof_terms_(f)));
}

/* (log f)' = f' / f */
static inline kof_series kof_log(kof_series f)
{
    kof_series rate = kof_terms_(f) > 1 ? kof_div(kof_slope_(f), f) : f;
    kof_step_ *out = KOF_APPLY_(logarithm, f, kof_terms_(f));
    out->in[2] = kof_step_of_(rate)->out;
    return kof_series_of_(out);
}

static inline void kof_sincos(kof_series f, kof_series *sine, kof_series *cosine)
{
    kof_frame *at = kof_frame_of_(f);
    double *both = kof_room_(at, 2 * kof_terms_(f));
    kof_step_ *out = kof_append_(at, KOF_PICK_(at, rotation), both, kof_terms_(f));
    out->in[0] = kof_step_of_(f)->out;
    *sine = *cosine = kof_series_of_(out);
    if (both)
        *cosine = kof_series_of_(
            kof_view_(at, both + (size_t)out->terms * (size_t)at->lanes, out->terms));
}

static inline kof_series kof_sin(kof_series f)
{
    kof_series sine, cosine;
    kof_sincos(f, &sine, &cosine);
    return sine;
}

static inline kof_series kof_cos(kof_series f)
{
    kof_series sine, cosine;
    kof_sincos(f, &sine, &cosine);
    return cosine;
}

/* atan2(y, x)' = (x y' - y x') / (x^2 + y^2) */
static inline kof_series kof_atan2(kof_series y, kof_series x)
{
    kof_series rate = y;
    if (kof_terms_(y) > 1 && kof_terms_(x) > 1) {
        kof_series turn = kof_sub(kof_mul(x, kof_slope_(y)), kof_mul(y, kof_slope_(x)));
        rate = kof_div(turn, kof_add(kof_mul(x, x), kof_mul(y, y)));
    }
    kof_step_ *out = KOF_JOIN_(angle, y, x);
    out->in[2] = kof_step_of_(rate)->out;
    return kof_series_of_(out);
}

/* Defines the kof_evaluate_fn `name` from a `void formula(kof_frame *at, const void *state)`.
 * It fails with a message if the formula does not keep to its descriptor. */
#define KOF_FORMULA(name, formula)                                                                 \
    static int32_t name(void *state_, const kof_batch *batch_, char *why_)                         \
    {                                                                                              \
        return kof_evaluate_(name, formula, state_, batch_, why_);                                 \
    }

#endif
