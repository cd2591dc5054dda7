/* Private: the recurrences of Taylor arithmetic, a coefficient at a time, on KOF_LANES_ points.
 *
 * Included once for each instruction set (KOF_TARGET_), by series.h and by the library itself.
 * A series is an array of vectors. */

#ifndef KOF_DETAIL_TERMS_H
#define KOF_DETAIL_TERMS_H

#define KOF_PASTE_(name, lanes) kof_##name##_##lanes##_
#define KOF_EXPAND_(name, lanes) KOF_PASTE_(name, lanes)
#define KOF_NAME_(name) KOF_EXPAND_(name, KOF_LANES_)
#define KOF_VECTOR_ KOF_NAME_(vector)
#define KOF_TERM_ static inline __attribute__((always_inline, unused)) KOF_TARGET_

/* Runs the statements for k = 0..n-1. The first twelve values of k are constants, so the compiler
 * unrolls the sums inside, and one piece of straight code serves every common order. */
#define KOF_ONE_TERM_(index, n, ...)                                                               \
    if ((index) >= (n))                                                                            \
        break;                                                                                     \
    {                                                                                              \
        const int k = (index);                                                                     \
        __VA_ARGS__;                                                                               \
    }
#define KOF_FOUR_TERMS_(index, n, ...)                                                             \
    KOF_ONE_TERM_((index), n, __VA_ARGS__)                                                         \
    KOF_ONE_TERM_((index) + 1, n, __VA_ARGS__)                                                     \
    KOF_ONE_TERM_((index) + 2, n, __VA_ARGS__)                                                     \
    KOF_ONE_TERM_((index) + 3, n, __VA_ARGS__)
#define KOF_EACH_TERM_(n, ...)                                                                     \
    do {                                                                                           \
        KOF_FOUR_TERMS_(0, n, __VA_ARGS__)                                                         \
        KOF_FOUR_TERMS_(4, n, __VA_ARGS__)                                                         \
        KOF_FOUR_TERMS_(8, n, __VA_ARGS__)                                                         \
        for (int k = 12; k < (n); k++) {                                                           \
            __VA_ARGS__;                                                                           \
        }                                                                                          \
    } while (0)

#ifdef __clang__
#define KOF_UNROLL_
#else
#define KOF_UNROLL_ _Pragma("GCC unroll 12")
#endif

#endif

typedef double KOF_VECTOR_ __attribute__((vector_size(8 * KOF_LANES_), aligned(8)));

/* Coefficient k of f g. In a recursion f[k] and g[k] are ready last, so they come last. */
KOF_TERM_ KOF_VECTOR_ KOF_NAME_(product_term)(const KOF_VECTOR_ *f, const KOF_VECTOR_ *g, int k)
{
    if (k < 2)
        return k ? f[0] * g[1] + f[1] * g[0] : f[0] * g[0];
    KOF_VECTOR_ sum = f[1] * g[k - 1];
    KOF_UNROLL_
    for (int j = 2; j < k; j++)
        sum += f[j] * g[k - j];
    return sum + f[0] * g[k] + f[k] * g[0];
}

/* Coefficient k of f^2. */
KOF_TERM_ KOF_VECTOR_ KOF_NAME_(square_term)(const KOF_VECTOR_ *f, int k)
{
    if (k == 0)
        return f[0] * f[0];
    const int half = (k - 1) / 2;
    KOF_VECTOR_ sum = f[half] * f[k - half];
    KOF_UNROLL_
    for (int j = half - 1; j >= 0; j--)
        sum += f[j] * f[k - j];
    return k % 2 ? sum + sum : (sum + sum) + f[k / 2] * f[k / 2];
}

/* Coefficient k of q = f / g, from f[k], the earlier ones of q, and inverse = 1 / g[0]. */
KOF_TERM_ KOF_VECTOR_ KOF_NAME_(quotient_term)(const KOF_VECTOR_ *q, KOF_VECTOR_ f,
                                               const KOF_VECTOR_ *g, KOF_VECTOR_ inverse, int k)
{
    if (k < 2)
        return (k ? f - q[0] * g[1] : f) * inverse;
    KOF_VECTOR_ sum = q[1] * g[k - 1];
    KOF_UNROLL_
    for (int j = 2; j < k; j++)
        sum += q[j] * g[k - j];
    return (f - sum - q[0] * g[k]) * inverse;
}

/* Coefficient k > 0 of p = f^exponent, from p' f = exponent p f'. */
KOF_TERM_ KOF_VECTOR_ KOF_NAME_(power_term)(const KOF_VECTOR_ *p, const KOF_VECTOR_ *f,
                                            double exponent, int k)
{
    KOF_VECTOR_ sum = (exponent * k) * p[0] * f[k];
    for (int j = 1; j < k; j++)
        sum += (exponent * (k - j) - j) * p[j] * f[k - j];
    return sum / ((double)k * f[0]);
}

/* Coefficient k > 0 of the integral of g f'. */
KOF_TERM_ KOF_VECTOR_ KOF_NAME_(chain_term)(const KOF_VECTOR_ *g, const KOF_VECTOR_ *f, int k)
{
    KOF_VECTOR_ sum = f[1] * g[k - 1];
    for (int j = 2; j <= k; j++)
        sum += (double)j * f[j] * g[k - j];
    return sum / (double)k;
}
