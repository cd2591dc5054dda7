/* Changing the clock of a series: one triangular matrix serves every component at a point. */
#include "orbit/kernels.h"

#include "bounds.h"

/* Coefficient k of d(clock)/dlambda. */
INLINE vec clock_rate(double *const *field, int clock, int k)
{
    if (clock == KOF_LAMBDA)
        return splat(k == 0);
    return LOAD(field[clock == KOF_T ? KOF_DT_DLAMBDA : KOF_SIGMA] + (size_t)k * LANES);
}

void KERNEL(clock_matrix)(double *const *field, int from, int to, int terms, double *matrix)
{
    vec u[MAX_TERMS], rate[MAX_TERMS]; /* u = d(from)/d(to) */
    const vec inverse = 1 / clock_rate(field, to, 0);
    for (int k = 0; k + 1 < terms; k++) {
        rate[k] = clock_rate(field, to, k);
        u[k] = quotient_term(u, clock_rate(field, from, k), rate, inverse, k);
    }
    /* Row k reads off the k-th derivative over k!, so row k + 1 is row k applied to u df/ds. */
    vec *row = (vec *)(void *)matrix;
    row[0] = splat(1);
    for (int k = 0; k + 1 < terms; k++, row += terms) {
        row[terms] = splat(0);
        for (int j = 1; j <= k + 1; j++) {
            vec sum = {0};
            for (int i = j - 1; i <= k; i++)
                sum += row[i] * u[i - j + 1];
            row[terms + j] = sum * ((double)j / (k + 1));
        }
    }
}

void KERNEL(reclock)(const double *matrix, int terms, size_t count, double *series)
{
    vec *f = (vec *)(void *)series;
    for (size_t c = 0; c < count; c++, f += terms) {
        for (int k = terms - 1; k > 0; k--) {
            const vec *row = (const vec *)(const void *)matrix + (ptrdiff_t)k * terms;
            vec sum = row[1] * f[1];
            for (int j = 2; j <= k; j++)
                sum += row[j] * f[j];
            f[k] = sum;
        }
    }
}
