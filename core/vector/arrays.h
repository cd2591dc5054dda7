/* Arrays that are padded to whole vectors, and the loops of array_kernel.c over them. */
#ifndef KOF_CORE_ARRAYS_H
#define KOF_CORE_ARRAYS_H

#include <stdbool.h>
#include <stddef.h>

/* The doubles in the widest vector of any instruction set. */
enum { MAX_LANES = 8 };

static inline size_t whole_vectors(size_t count)
{
    return (count + MAX_LANES - 1) / MAX_LANES * MAX_LANES;
}

/* Unlike fmax, this compiles to one instruction. */
static inline double larger(double a, double b)
{
    return a > b ? a : b;
}

/* out[i * out_stride + row] = factor[row] * rows[row * stride + i], for i < count and no padding.
 * Returns whether all of them are finite. As a hint for the cache, writing moves on to the next
 * vector of points after `rest` rows, in this call or later ones; SIZE_MAX says that it ends. */
typedef bool emit_kernel(const double *rows, size_t stride, const double *factor, size_t row_count,
                         size_t count, double *out, size_t out_stride, size_t rest);

/* out[j] = the sum over i < rows of values[i] matrix[i][j]; MAX_LANES divides `columns`. */
typedef void project_kernel(const double *matrix, size_t rows, size_t columns, const double *values,
                            double *out);

/* Whether no value is NaN or beyond +-limit. Reads no padding. */
typedef bool within_kernel(const double *values, size_t count, double limit);

#endif
