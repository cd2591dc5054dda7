/* Vectors of the width that this file is being compiled for, and elementary functions on them.
 * Only the *_kernel.c files include it; the build compiles them once for each instruction set. */
#ifndef KOF_CORE_VECTOR_H
#define KOF_CORE_VECTOR_H

#include <math.h>
#include <stdbool.h>
#include <stdint.h>

#include "arrays.h"

#if LANES > 2
#include <immintrin.h>
#endif

#define KOF_LANES_ LANES
#define KOF_TARGET_
#include <kof/detail/terms.h>

/* The library's names for the series arithmetic that it shares with plugins. */
#define product_term KOF_NAME_(product_term)
#define quotient_term KOF_NAME_(quotient_term)
#define power_term KOF_NAME_(power_term)

#define INLINE static inline __attribute__((always_inline))
#define JOIN_(name, lanes) name##_##lanes
#define JOIN(name, lanes) JOIN_(name, lanes)
#define KERNEL(name) JOIN(name, LANES)

within_kernel KERNEL(within);
emit_kernel KERNEL(emit);
project_kernel KERNEL(project);

typedef KOF_VECTOR_ vec;
typedef int64_t mask __attribute__((vector_size(sizeof(vec)), aligned(8)));
typedef uint64_t bits __attribute__((vector_size(sizeof(vec)), aligned(8)));

#define AT(pointer) (*(vec *)(void *)(pointer))
#define LOAD(pointer) (*(const vec *)(const void *)(pointer))

INLINE vec splat(double value)
{
    return value - (vec){0};
}

/* Keeps a loaded vector in a register. GCC would rather load it again for each use, and then the
 * loads, not the multiplications, set the pace. */
INLINE vec held(vec x)
{
#if LANES > 2
    __asm__("" : "+v"(x));
#endif
    return x;
}

INLINE vec choose(mask condition, vec yes, vec no)
{
    return (vec)((condition & (mask)yes) | (~condition & (mask)no));
}

INLINE bool any(mask condition)
{
#if LANES == 8
    return _mm512_test_epi64_mask((__m512i)condition, (__m512i)condition);
#elif LANES == 4
    return _mm256_movemask_pd((__m256d)condition);
#else
    return condition[0] | condition[1];
#endif
}

#ifdef __clang__
#define SHUFFLE(a, b, ...) __builtin_shufflevector(a, b, __VA_ARGS__)
#else
#define SHUFFLE(a, b, ...) __builtin_shuffle(a, b, (mask){__VA_ARGS__})
#endif

/* Exchanges the off-diagonal blocks of side `side` between vectors that lie `side` apart. */
#define EXCHANGE(v, side, low, high)                                                               \
    KOF_UNROLL_                                                                                    \
    for (int i = 0; i < LANES; i++) {                                                              \
        if (!(i & (side))) {                                                                       \
            const vec a = (v)[i], b = (v)[i + (side)];                                             \
            (v)[i] = SHUFFLE(a, b, LIST low);                                                      \
            (v)[i + (side)] = SHUFFLE(a, b, LIST high);                                            \
        }                                                                                          \
    }
#define LIST(...) __VA_ARGS__

INLINE void transpose(vec v[LANES])
{
#if LANES == 8
    EXCHANGE(v, 1, (0, 8, 2, 10, 4, 12, 6, 14), (1, 9, 3, 11, 5, 13, 7, 15))
    EXCHANGE(v, 2, (0, 1, 8, 9, 4, 5, 12, 13), (2, 3, 10, 11, 6, 7, 14, 15))
    EXCHANGE(v, 4, (0, 1, 2, 3, 8, 9, 10, 11), (4, 5, 6, 7, 12, 13, 14, 15))
#elif LANES == 4
    EXCHANGE(v, 1, (0, 4, 2, 6), (1, 5, 3, 7))
    EXCHANGE(v, 2, (0, 1, 4, 5), (2, 3, 6, 7))
#else
    EXCHANGE(v, 1, (0, 2), (1, 3))
#endif
}

INLINE vec vec_sqrt(vec x)
{
#if LANES == 8
    return _mm512_sqrt_pd(x);
#elif LANES == 4
    return _mm256_sqrt_pd(x);
#else
    return (vec){sqrt(x[0]), sqrt(x[1])};
#endif
}

/* For x > 0 and well within range, to about half an ulp. The divider takes as long for eight lanes
 * as for two vectors of four, so there a first guess and Newton's steps are several times faster.
 */
INLINE vec vec_root(vec x)
{
#if LANES == 8
    const vec guess = _mm512_rsqrt14_pd(x);
    vec root = x * guess, half_inverse = 0.5 * guess;
    const vec miss = 0.5 - root * half_inverse;
    root += root * miss;
    half_inverse += half_inverse * miss;
    root += (x - root * root) * half_inverse;
    return root + (x - root * root) * half_inverse;
#else
    return vec_sqrt(x);
#endif
}

INLINE vec vec_abs(vec x)
{
    return (vec)((mask)x & INT64_MAX);
}

/* Adding this rounds a number below 2^51 to an integer, which the low bits then hold. */
#define ROUNDER 0x1.8p52

/* x - quarters pi/2. The first two parts of pi/2 are short enough for exact products. */
INLINE vec less_quarter_turns(vec x, vec quarters)
{
    return x - quarters * 0x1.921fb5p+0 - quarters * 0x1.110b46p-26 -
           quarters * 0x1.1a62633145c07p-54;
}

/* Splits an angle into whole turns and a rest in about [-pi, pi]. It leaves pi itself alone: a
 * polar orbit is on the axis there, and rounding could move it to the other side. */
INLINE vec vec_wrap(vec angle, vec *turns)
{
    *turns = (angle * ((0.5 - 0x1p-53) / M_PI) + ROUNDER) - ROUNDER;
    return less_quarter_turns(angle, 4 * *turns);
}

/* c[0] + c[1] x + ... for an even count, as two interleaved sums to halve the latency. */
INLINE vec polynomial(const double *c, int count, vec x)
{
    const vec x2 = x * x;
    vec even = splat(c[count - 2]), odd = splat(c[count - 1]);
    KOF_UNROLL_
    for (int i = count - 4; i >= 0; i -= 2) {
        even = even * x2 + c[i];
        odd = odd * x2 + c[i + 1];
    }
    return odd * x + even;
}

/* x - sin x without cancellation, for |x| <= 1. */
INLINE vec sine_deficit(vec x)
{
    static const double c[] = {1 / 6.,           -1 / 120.,          1 / 5040.,
                               -1 / 362880.,     1 / 39916800.,      -1 / 6227020800.,
                               1 / 1307674368e3, -1 / 355687428096e3};
    return x * (x * x) * polynomial(c, 8, x * x);
}

/* To about an ulp for |x| < 1e8. */
INLINE void vec_sincos(vec x, vec *sine, vec *cosine)
{
    static const double c[] = {-1 / 2.,       1 / 24.,        -1 / 720.,         1 / 40320.,
                               -1 / 3628800., 1 / 479001600., -1 / 87178291200., 1 / 20922789888e3};
    const vec shifted = x * M_2_PI + ROUNDER, y = less_quarter_turns(x, shifted - ROUNDER);
    const vec s = y - sine_deficit(y), co = 1 + (y * y) * polynomial(c, 8, y * y);
    const bits quadrant = (bits)shifted;
    const mask odd = (mask)(0 - (quadrant & 1));
    *sine = (vec)((bits)choose(odd, co, s) ^ (quadrant >> 1 << 63));
    *cosine = (vec)((bits)choose(odd, s, co) ^ ((quadrant + 1) >> 1 << 63));
}

/* x (1 + y/3 + y^2/5 + ...): atanh x for y = x^2, and atan x for y = -x^2, up to |x| = 0.21. */
INLINE vec odd_series(vec x, vec y)
{
    static const double c[] = {1 / 3.,  1 / 5.,  1 / 7.,  1 / 9.,  1 / 11., 1 / 13.,
                               1 / 15., 1 / 17., 1 / 19., 1 / 21., 1 / 23., 1 / 25.};
    return x + x * y * polynomial(c, 12, y);
}

/* Not for x = y = 0. */
INLINE vec vec_atan2(vec y, vec x)
{
    const mask steep = vec_abs(y) > vec_abs(x);
    const vec low = vec_abs(choose(steep, x, y)), high = vec_abs(choose(steep, y, x));
    /* Turn back by the nearest of atan 0, atan 13/32 and atan 1. */
    const mask near = low < 0.2 * high;
    const mask far = low > 0.666 * high;
    const vec slope = choose(near, splat(0), choose(far, splat(1), splat(13 / 32.)));
    const vec turn = choose(near, splat(0), choose(far, splat(M_PI_4), splat(atan(13 / 32.))));
    const vec rest = (low - slope * high) / (high + slope * low);
    vec angle = turn + odd_series(rest, -rest * rest);
    angle = choose(steep, M_PI_2 - angle, angle);
    angle = choose(x < 0, M_PI - angle, angle);
    return (vec)((mask)angle | ((mask)y & INT64_MIN));
}

/* log(1 + step / base) for positive arguments, accurate however small the step is. */
INLINE vec vec_log_ratio(vec step, vec base)
{
    /* A double's bits are nearly its logarithm, which gives the nearest power of two. */
    const bits power = ((bits)(base + step) - (bits)base + (UINT64_C(1) << 51)) >> 52;
    const vec scale = (vec)((power + 1023) << 52);
    const vec rest = (step - (scale - 1) * base) / (step + (scale + 1) * base);
    const vec halvings = (vec)(power + (bits)splat(ROUNDER)) - ROUNDER;
    return halvings * M_LN2 + 2 * odd_series(rest, rest * rest);
}

#endif
