/* Taylor arithmetic for plugins: write a formula once, and get its value and its derivatives.
 *
 *     static void formula(kof_frame *at, const void *state)
 *     {
 *         kof_put(at, 0, kof_mul(kof_field(at, KOF_R), kof_field(at, KOF_NZ)));
 *     }
 *     KOF_FORMULA(evaluate, formula)
 *
 * `evaluate` then serves as both `value` and `derivatives`, with KOF_ACCEPTS_T. Each operation
 * works on several points at once, in the instruction set that the library chooses at run time, so
 * a formula may branch on its parameters but never on the point. Everything here is compiled into
 * the plugin; names that end in an underscore are private. It needs GNU C vector types (gcc,
 * clang) and libm. */
#ifndef KOF_SERIES_H
#define KOF_SERIES_H

#include "detail/frame.h"

/* kof_frame is the group of points that a formula is working on.
 * kof_series is a quantity with its derivatives at those points. It is a small handle, passed by
 * value, which lasts until the formula returns and is never freed. */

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

KOF_INLINE_ const kof_constants *kof_orbit_of(const kof_frame *at)
{
    return at->batch->orbit;
}

KOF_INLINE_ kof_series kof_constant(kof_frame *at, double value)
{
    kof_series out = kof_new_(at, (int)at->batch->terms);
    for (int i = 0; i < out->terms * at->lanes; i++)
        out->c[i] = i < at->lanes ? value : 0;
    return out;
}

/* Makes f the result for one component. */
KOF_INLINE_ void kof_put(kof_frame *at, int component, kof_series f)
{
    const double one = 1;
    kof_write_(at, component, 1, &one, &f);
}

/* The same as kof_put of kof_combine, and faster. */
KOF_INLINE_ void kof_put_combination(kof_frame *at, int component, int count, const double *weights,
                                     const kof_series *f)
{
    kof_write_(at, component, count, weights, f);
}

/* ---- Arithmetic ---- */

/* weights[0] f[0] + ... + weights[count - 1] f[count - 1], for count >= 1. */
KOF_INLINE_ kof_series kof_combine(int count, const double *weights, const kof_series *f)
{
    kof_frame *at = f[0]->at;
    kof_series out = kof_new_(at, kof_shortest_(count, f));
    KOF_RUN_(at, combine, out->c, (uint64_t)at->lanes, count, weights, f, out->terms);
    return out;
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
    kof_series out = kof_scale(f, 1);
    for (int i = 0; i < f->at->lanes; i++)
        out->c[i] += offset;
    return out;
}

KOF_INLINE_ kof_series kof_mul(kof_series f, kof_series g)
{
    kof_series out = kof_new_(f->at, kof_min_(f->terms, g->terms));
    if (f == g)
        KOF_RUN_(f->at, square, out->c, f->c, out->terms);
    else
        KOF_RUN_(f->at, multiply, out->c, f->c, g->c, out->terms);
    return out;
}

KOF_INLINE_ kof_series kof_div(kof_series f, kof_series g)
{
    kof_series out = kof_new_(f->at, kof_min_(f->terms, g->terms));
    KOF_RUN_(f->at, divide, out->c, f->c, g->c, out->terms);
    return out;
}

/* ---- Derivatives: each one in a chain counts toward kof_descriptor.derivatives_used ---- */

KOF_INLINE_ kof_series kof_d_dt(kof_series f)
{
    kof_series slope = kof_slope_(f);
    return f->at->batch->clock == KOF_T ? slope : kof_div(slope, kof_field(f->at, KOF_DT_DLAMBDA));
}

KOF_INLINE_ kof_series kof_d_dlambda(kof_series f)
{
    kof_series slope = kof_slope_(f);
    return f->at->batch->clock == KOF_T ? kof_mul(slope, kof_field(f->at, KOF_DT_DLAMBDA)) : slope;
}

/* ---- Functions ---- */

/* f^exponent. A whole exponent allows any f; any other needs f > 0. */
static inline kof_series kof_pow(kof_series f, double exponent)
{
    /* Products stay accurate where f passes through zero; the general recursion divides by f. */
    if (exponent >= 0 && exponent <= 1024 && exponent == floor(exponent)) {
        kof_series out = kof_constant(f->at, 1);
        for (int left = (int)exponent; left; left /= 2) {
            if (left % 2)
                out = kof_mul(out, f);
            if (left > 1)
                f = kof_mul(f, f);
        }
        return out;
    }
    kof_series out = kof_new_(f->at, f->terms);
    for (int i = 0; i < f->at->lanes; i++)
        out->c[i] = pow(f->c[i], exponent);
    KOF_RUN_(f->at, power, out->c, f->c, exponent, f->terms);
    return out;
}

static inline kof_series kof_sqrt(kof_series f)
{
    kof_series out = kof_start_(f, sqrt);
    KOF_RUN_(f->at, power, out->c, f->c, 0.5, f->terms);
    return out;
}

static inline kof_series kof_exp(kof_series f)
{
    kof_series out = kof_start_(f, exp);
    KOF_RUN_(f->at, exponential, out->c, f->c, f->terms);
    return out;
}

/* (log f)' = f' / f */
static inline kof_series kof_log(kof_series f)
{
    kof_series out = kof_start_(f, log);
    if (f->terms > 1)
        KOF_RUN_(f->at, integrate, out->c, kof_div(kof_slope_(f), f)->c, f->terms);
    return out;
}

static inline void kof_sincos(kof_series f, kof_series *sine, kof_series *cosine)
{
    *sine = kof_start_(f, sin);
    *cosine = kof_start_(f, cos);
    KOF_RUN_(f->at, rotation, (*sine)->c, (*cosine)->c, f->c, f->terms);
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
    kof_series out = kof_new_(y->at, kof_min_(y->terms, x->terms));
    for (int i = 0; i < y->at->lanes; i++)
        out->c[i] = atan2(y->c[i], x->c[i]);
    if (out->terms > 1) {
        kof_series turn = kof_sub(kof_mul(x, kof_slope_(y)), kof_mul(y, kof_slope_(x)));
        kof_series rate = kof_div(turn, kof_add(kof_mul(x, x), kof_mul(y, y)));
        KOF_RUN_(y->at, integrate, out->c, rate->c, out->terms);
    }
    return out;
}

/* Defines the kof_evaluate_fn `name` from a `void formula(kof_frame *at, const void *state)`.
 * It fails with a message if the formula does not keep to its descriptor. */
#define KOF_FORMULA(name, formula)                                                                 \
    static int32_t name(void *state_, const kof_batch *batch_, char *why_)                         \
    {                                                                                              \
        return kof_evaluate_(formula, state_, batch_, why_);                                       \
    }

#endif
