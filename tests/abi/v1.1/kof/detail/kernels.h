/* Private to series.h: what each kind of step does, on KOF_LANES_ points.
 * Included once for each instruction set (KOF_TARGET_). */
#include "terms.h"

/* Defines a kof_kernel_ from a body that finds the step's n terms `out` from f, g and h. Passing
 * `out` as restrict lets the operands stay in registers. */
#define KOF_PARAMETERS_                                                                            \
    KOF_UNUSED_ const kof_step_ *step, KOF_UNUSED_ KOF_VECTOR_ *__restrict out,                    \
        KOF_UNUSED_ const KOF_VECTOR_ *f, KOF_UNUSED_ const KOF_VECTOR_ *g,                        \
        KOF_UNUSED_ const KOF_VECTOR_ *h, int n
#define KOF_OPERAND_(i) ((const KOF_VECTOR_ *)step->in[i])
#define KOF_KERNEL_(name)                                                                          \
    KOF_TERM_ void KOF_NAME_(name##_body)(KOF_PARAMETERS_);                                        \
    static KOF_UNUSED_ KOF_TARGET_ void KOF_NAME_(name)(const kof_step_ *step)                     \
    {                                                                                              \
        KOF_NAME_(name##_body)                                                                     \
        (step, (KOF_VECTOR_ *)step->out, KOF_OPERAND_(0), KOF_OPERAND_(1), KOF_OPERAND_(2),        \
         step->terms);                                                                             \
    }                                                                                              \
    KOF_TERM_ void KOF_NAME_(name##_body)(KOF_PARAMETERS_)

/* ---- To and from a batch whose stride is not one vector ---- */

KOF_KERNEL_(gather)
{
    const uint64_t stride = step->at->batch->stride, left = stride - step->at->first;
    const double *from = (const double *)step->in[0] + step->at->first;
    for (int k = 0; k < n; k++, from += stride) {
        if (left >= KOF_LANES_)
            memcpy(out + k, from, sizeof *out);
        else
            for (uint64_t i = 0; i < KOF_LANES_; i++)
                out[k][i] = from[i < left ? i : 0];
    }
}

KOF_KERNEL_(scatter)
{
    const uint64_t stride = step->at->batch->stride, left = stride - step->at->first;
    double *to = (double *)step->out + step->at->first;
    for (int k = 0; k < n; k++, to += stride) {
        if (left >= KOF_LANES_)
            memcpy(to, f + k, sizeof *f);
        else
            for (uint64_t i = 0; i < left; i++)
                to[i] = f[k][i];
    }
}

/* ---- Linear operations ---- */

KOF_KERNEL_(constant)
{
    const KOF_VECTOR_ zero = {0};
    for (int k = 0; k < n; k++)
        out[k] = k ? zero : step->w[0] - zero;
}

KOF_KERNEL_(shift)
{
    for (int k = 0; k < n; k++)
        out[k] = k ? f[k] : f[0] + step->w[0];
}

KOF_KERNEL_(sum1)
{
    KOF_EACH_TERM_(n, out[k] = step->w[0] * f[k]);
}

KOF_KERNEL_(sum2)
{
    KOF_EACH_TERM_(n, out[k] = step->w[0] * f[k] + step->w[1] * g[k]);
}

KOF_KERNEL_(sum3)
{
    KOF_EACH_TERM_(n, out[k] = step->w[0] * f[k] + step->w[1] * g[k] + step->w[2] * h[k]);
}

KOF_KERNEL_(add2)
{
    KOF_EACH_TERM_(n, out[k] = out[k] + step->w[0] * f[k] + step->w[1] * g[k]);
}

KOF_KERNEL_(differentiate)
{
    KOF_EACH_TERM_(n, out[k] = (double)(k + 1) * f[k + 1]);
}

/* Derivative m = w[1], where w[0] = m! and w[2] = (m + 1)!. Term k gains the factor (k + m)! / k!.
 */
KOF_KERNEL_(differentiate_often)
{
    const int m = (int)step->w[1];
    double factor = step->w[2];
    out[0] = step->w[0] * f[m];
    if (n > 1)
        out[1] = factor * f[m + 1];
    for (int k = 2; k < n; k++) {
        factor = factor * (m + k) / k;
        out[k] = factor * f[k + m];
    }
}

/* ---- Products ---- */

KOF_KERNEL_(multiply)
{
    KOF_EACH_TERM_(n, out[k] = KOF_NAME_(product_term)(f, g, k));
}

KOF_KERNEL_(weighted_product)
{
    KOF_EACH_TERM_(n, out[k] = step->w[0] * KOF_NAME_(product_term)(f, g, k));
}

KOF_KERNEL_(add_product)
{
    KOF_EACH_TERM_(n, out[k] += step->w[0] * KOF_NAME_(product_term)(f, g, k));
}

/* w[0] f g, where g is constant at each point and has one term. */
KOF_KERNEL_(stretch)
{
    const KOF_VECTOR_ factor = step->w[0] * g[0];
    KOF_EACH_TERM_(n, out[k] = factor * f[k]);
}

KOF_KERNEL_(square)
{
    KOF_EACH_TERM_(n, out[k] = KOF_NAME_(square_term)(f, k));
}

KOF_KERNEL_(weighted_square)
{
    KOF_EACH_TERM_(n, out[k] = step->w[0] * KOF_NAME_(square_term)(f, k));
}

KOF_KERNEL_(add_square)
{
    KOF_EACH_TERM_(n, out[k] += step->w[0] * KOF_NAME_(square_term)(f, k));
}

KOF_KERNEL_(divide)
{
    const KOF_VECTOR_ inverse = 1.0 / g[0];
    KOF_EACH_TERM_(n, out[k] = KOF_NAME_(quotient_term)(out, f[k], g, inverse, k));
}

/* ---- Functions: libm gives coefficient 0, a lane at a time ---- */

#define KOF_EACH_LANE_ for (int i = 0; i < KOF_LANES_; i++)

KOF_KERNEL_(power)
{
    const double exponent = step->w[0];
    KOF_EACH_LANE_ out[0][i] = exponent == 0.5 ? sqrt(f[0][i]) : pow(f[0][i], exponent);
    for (int k = 1; k < n; k++)
        out[k] = KOF_NAME_(power_term)(out, f, exponent, k);
}

/* (exp f)' = f' exp f */
KOF_KERNEL_(exponential)
{
    KOF_EACH_LANE_ out[0][i] = exp(f[0][i]);
    for (int k = 1; k < n; k++)
        out[k] = KOF_NAME_(chain_term)(out, f, k);
}

/* (sin f)' = f' cos f and (cos f)' = -f' sin f. The cosine's terms follow the sine's. */
KOF_KERNEL_(rotation)
{
    KOF_VECTOR_ *sine = out, *cosine = out + n;
    KOF_EACH_LANE_ sine[0][i] = sin(f[0][i]);
    KOF_EACH_LANE_ cosine[0][i] = cos(f[0][i]);
    for (int k = 1; k < n; k++) {
        sine[k] = KOF_NAME_(chain_term)(cosine, f, k);
        cosine[k] = -KOF_NAME_(chain_term)(sine, f, k);
    }
}

/* log f, whose derivative is h. */
KOF_KERNEL_(logarithm)
{
    KOF_EACH_LANE_ out[0][i] = log(f[0][i]);
    for (int k = 1; k < n; k++)
        out[k] = h[k - 1] / (double)k;
}

/* atan2(f, g), whose derivative is h. */
KOF_KERNEL_(angle)
{
    KOF_EACH_LANE_ out[0][i] = atan2(f[0][i], g[0][i]);
    for (int k = 1; k < n; k++)
        out[k] = h[k - 1] / (double)k;
}

/* F(f), where h is F'(f), and the second operand points to a pointer to F. */
KOF_KERNEL_(compose)
{
    double (*const function)(double) = *(double (*const *)(double))step->in[1];
    KOF_EACH_LANE_ out[0][i] = function(f[0][i]);
    for (int k = 1; k < n; k++)
        out[k] = KOF_NAME_(chain_term)(h, f, k);
}
