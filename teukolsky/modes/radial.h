/* For kernels: the radial equation, and its solution by Taylor series.
 *
 * With K = (r^2 + a^2) omega - a m, and Phi the integral of K / Delta, Teukolsky's function is
 * R = exp(i Phi) y, where
 *     Delta y'' + (2 i K - Delta') y' - (3 i K' + lambda) y = 0.
 * An outgoing wave has a smooth y. An ingoing one has a smooth v, with y = Delta^2 exp(-2 i Phi) v:
 *     Delta v'' + (3 Delta' - 2 i K) v' + (4 - 5 i K' - lambda) v = 0.
 * All coefficients are polynomials, so each term of a series follows from the three before it.
 * The coordinate is x = r - r_+, which keeps its digits beside the horizon. */
#ifndef KOF_TEUKOLSKY_RADIAL_H
#define KOF_TEUKOLSKY_RADIAL_H

#include "teukolsky/lanes.h"

/* A series converges out to the horizon. Steps of this share of the way there cost least. */
#define STEP_SHARE 0.4

/* The most radians, or e-folds, in a step. Longer steps are hardly cheaper, and their terms cancel
 * by the exponential of this. */
#define STEP_PHASE 5.5

/* Twice what such a step takes at full precision. */
enum { MOST_TERMS = 160 };

typedef enum { Y_FORM, V_FORM } radial_form;

typedef struct radial_equation {
    vec omega, lambda;
    vec horizon_K;       /* K at r_+ */
    double horizon, gap; /* r_+ and r_+ - r_- */
    double precision;
} radial_equation;

/* The true value and slope are these times 2^exponent, which may be far beyond any double. */
typedef struct solution {
    cvec value, slope;
    vec exponent;
} solution;

INLINE vec K_at(const radial_equation *eq, vec x)
{
    return eq->horizon_K + eq->omega * x * (x + 2 * eq->horizon);
}

/* Brings the solution near to 1, and returns the power of two by which it has multiplied it. */
INLINE vec rescale(solution *f, vec x)
{
    /* A double keeps its exponent, plus BIAS, in the field above its mantissa. */
    enum { MANTISSA_BITS = 52, BIAS = 1023 };
    const bits field = (bits)(c_size(f->value) + x * c_size(f->slope)) >> MANTISSA_BITS;
    const vec factor = (vec)((BIAS + (BIAS - field)) << MANTISSA_BITS);
    f->value = c_scale(factor, f->value);
    f->slope = c_scale(factor, f->slope);
    f->exponent += (vec)(field + (bits)splat(ROUNDER)) - (ROUNDER + BIAS);
    return factor;
}

/* The length of a step from x, outward or inward. */
INLINE vec step_length(const radial_equation *eq, vec x, bool is_inward)
{
    /* The solution turns faster further in, so an inward step is judged a third of the way. */
    const vec at = is_inward ? (1 - STEP_SHARE / 3) * x : x, delta = at * (at + eq->gap);
    const vec turning = vec_max(2 * vec_abs(K_at(eq, at)), vec_sqrt(vec_abs(eq->lambda) * delta));
    return vec_min(STEP_SHARE * x, STEP_PHASE * delta / turning);
}

/* Moves f from x to x + h. Unless `terms` is NULL, it receives the series in the share of the step
 * that is gone. Returns their number, or 0 if they do not converge. */
INLINE int take_step(const radial_equation *eq, radial_form form, vec x, vec h, solution *f,
                     cvec *terms)
{
    /* Delta f'' + (drag Delta' + i twice K) f' + (base - lambda - i twist K') f = 0. */
    const double drag = form == Y_FORM ? -1 : 3, base = form == Y_FORM ? 0 : 4;
    const double twist = form == Y_FORM ? 3 : 5, twice = form == Y_FORM ? 2 : -2;
    const vec reach = h / (x * (x + eq->gap)), square = h * reach;
    const vec widening = (2 * x + eq->gap) * reach, K1 = 2 * (x + eq->horizon) * eq->omega * square;
    const vec K2 = eq->omega * square * h;

    /* With c_n for the terms and d_n = n c_n,
     *     -(n + 1) d_(n+2) = first d_(n+1) + second c_n + i third c_(n-1). */
    cvec first = {drag * widening, twice * K_at(eq, x) * reach};
    cvec second = {(base - eq->lambda) * square, -twist * K1};
    vec third = (-twice - 2 * twist) * K2, rise = 2 * drag * square;
    cvec before = {0}, now = f->value, next = c_scale(h, f->slope), weighted = next;
    cvec value = c_add(now, next), slope = next;
    const vec enough = eq->precision * (c_size(now) * vec_abs(h) / x + c_size(next));
    if (terms) {
        terms[0] = now;
        terms[1] = next;
    }
    double inverse = 1;
    for (int n = 0; n < MOST_TERMS - 2;) {
        vec size = splat(0);
        KOF_UNROLL_
        for (int twice_over = 0; twice_over < 2; twice_over++, n++) {
            const cvec older =
                c_times_plus(second, now, (cvec){-third * before.im, third * before.re});
            weighted = c_scale(splat(-inverse), c_times_plus(first, weighted, older));
            inverse = 1.0 / (n + 2);
            before = now;
            now = next;
            next = c_scale(splat(inverse), weighted);
            value = c_add(value, next);
            slope = c_add(slope, weighted);
            size += c_size(weighted);
            if (terms)
                terms[n + 2] = next;
            first.re += widening;
            second.re += rise;
            second.im += twice * K1;
            third += twice * K2;
            rise += 2 * square;
        }
        if (!any(size > enough)) {
            f->value = value;
            f->slope = c_choose(h != 0, c_scale(1 / h, slope), f->slope);
            return n + 2;
        }
    }
    return 0;
}

#endif
