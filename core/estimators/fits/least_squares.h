/* The library's only calls into LAPACK. Matrices are column-major and packed.
 *
 * LAPACK's error handler prints and may stop the process, so every size is at least 1 and at most
 * MAX_CELLS. The _work forms of LAPACKE neither allocate nor print. */
#ifndef KOF_CORE_LEAST_SQUARES_H
#define KOF_CORE_LEAST_SQUARES_H

#include "status.h"

/* The x[columns x count] of least norm that minimises |A x - b[rows x count]|, for an A that is
 * rank-deficient to rounding. */
kof_status least_squares(size_t rows, size_t columns, size_t count, const double *A,
                         const double *b, double *x, char *why);

/* Replaces A = Q R (rows >= columns) by Q. `readings` [columns x count] holds linear functionals
 * of A's columns, and is replaced by the same functionals of Q's. */
kof_status orthonormalise(size_t rows, size_t columns, size_t count, double *A, double *readings,
                          char *why);

/* For a symmetric tridiagonal matrix of at most 32 rows: replaces the diagonal by the eigenvalues,
 * in rising order, and writes the eigenvectors. Spoils `beside`. */
kof_status tridiagonal_eigen(size_t rows, double *diagonal, double *beside, double *vectors,
                             char *why);

#endif
