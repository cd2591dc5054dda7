/* Vector loops over plain arrays: the transposition of results, and the sums of the fits. */
#include "vector.h"

#include <float.h>

INLINE bool emit_point(const double *rows, size_t stride, const double *factor, size_t row_count,
                       double *out)
{
    for (size_t row = 0; row < row_count; row++)
        out[row] = factor[row] * rows[row * stride];
    return KERNEL(within)(out, row_count, DBL_MAX);
}

/* A store that misses the cache holds up all later ones, so the destination is fetched this many
 * rows ahead. A longer lead pushes the series out of the cache. */
enum { LEAD = 24 };

/* One vector of points, from at least LANES rows. Returns a sum of products of the results. */
INLINE vec emit_vector(const double *rows, size_t stride, const double *factor, size_t row_count,
                       double *out, size_t out_stride, size_t rest)
{
    vec total = {0};
    for (size_t next = 0; next < row_count; next += LANES) {
        const size_t row = next + LANES <= row_count ? next : row_count - LANES;
        const double *from = rows + row * stride;
        const vec scale = held(LOAD(factor + row));
        double *to = out + row;
        const size_t ahead = row + LEAD < rest ? LEAD : LEAD + (LANES - 1) * out_stride;
        vec v[LANES];
        KOF_UNROLL_
        for (size_t i = 0; i < LANES; i++, from += stride)
            v[i] = held(LOAD(from));
        transpose(v);
        KOF_UNROLL_
        for (size_t i = 0; i < LANES; i++, to += out_stride) {
            AT(to) = v[i] *= scale;
            __builtin_prefetch(to + ahead);
        }
        vec sum = v[0] * v[1];
        KOF_UNROLL_
        for (size_t i = 2; i < LANES; i += 2)
            sum += v[i] * v[i + 1];
        total += sum;
    }
    return total;
}

bool KERNEL(emit)(const double *rows, size_t stride, const double *factor, size_t row_count,
                  size_t count, double *out, size_t out_stride, size_t rest)
{
    if (count == 1)
        return emit_point(rows, stride, factor, row_count, out);

    /* A sum of products is finite only if its factors are. If it is not, the slow way decides. */
    vec total = {0};
    size_t point = 0;
    if (count == LANES && stride == LANES && row_count >= LANES) {
        total = emit_vector(rows, LANES, factor, row_count, out, out_stride, rest);
        point = LANES;
    }
    for (; point + LANES <= count && row_count >= LANES; point += LANES)
        total += emit_vector(rows + point, stride, factor, row_count, out + point * out_stride,
                             out_stride, SIZE_MAX);
    if (any(0 * total != 0))
        point = 0;

    /* Too few rows or points to transpose. A finite number times zero is zero. */
    bool finite = true;
    for (; point < count; point += LANES) {
        const size_t lanes = count - point < LANES ? count - point : LANES;
        vec sum = {0};
        for (size_t row = 0; row < row_count; row++) {
            const vec v = factor[row] * LOAD(rows + row * stride + point);
            double *to = out + point * out_stride + row;
            sum = (vec)((mask)sum | (mask)(0 * v));
            *to = v[0];
            for (size_t i = 1; i < lanes; i++)
                to[i * out_stride] = v[i];
        }
        for (size_t i = 0; i < lanes; i++)
            finite &= sum[i] == 0;
    }
    return finite;
}

enum { PANEL = 3 };

/* Up to PANEL vectors of columns side by side, so that the matrix is read in longer runs. */
INLINE void project_panel(const double *matrix, size_t rows, size_t columns, const double *values,
                          size_t width, double *out)
{
    enum { SUMS = 4 };
    vec sum[PANEL][SUMS] = {{{0}}};
    size_t i = 0;
    for (; i + SUMS <= rows; i += SUMS) {
        KOF_UNROLL_
        for (size_t s = 0; s < SUMS; s++) {
            KOF_UNROLL_
            for (size_t v = 0; v < width; v++)
                sum[v][s] += values[i + s] * LOAD(matrix + (i + s) * columns + v * LANES);
        }
    }
    KOF_UNROLL_
    for (size_t v = 0; v < width; v++) {
        for (size_t rest = i; rest < rows; rest++)
            sum[v][0] += values[rest] * LOAD(matrix + rest * columns + v * LANES);
        AT(out + v * LANES) = (sum[v][0] + sum[v][1]) + (sum[v][2] + sum[v][3]);
    }
}

void KERNEL(project)(const double *matrix, size_t rows, size_t columns, const double *values,
                     double *out)
{
    const size_t step = (size_t)PANEL * LANES;
    size_t j = 0;
    for (; j + step <= columns; j += step)
        project_panel(matrix + j, rows, columns, values, PANEL, out + j);
    for (; j < columns; j += LANES)
        project_panel(matrix + j, rows, columns, values, 1, out + j);
}

bool KERNEL(within)(const double *values, size_t count, double limit)
{
    mask inside = ~(mask){0};
    size_t i = 0;
    for (; i + LANES <= count; i += LANES)
        inside &= vec_abs(LOAD(values + i)) <= limit;
    while (i < count && fabs(values[i]) <= limit)
        i++;
    return i == count && !any(~inside);
}
