#include "least_squares.h"

#include <lapacke.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "blas.h"

/* The harmonics of a short window are dependent to rounding. A looser cut-off, or the normal
 * equations, would throw away the small directions that high derivatives need. The rounding of the
 * factorisation itself grows with its size, and must stay below the cut-off. */
#define CUTOFF_PER_RANK 1.25e-18
#define LEAST_CUTOFF 1e-16
#define MOST_CUTOFF 1e-15

static double rank_cutoff(size_t rows, size_t columns)
{
    const double full_rank = (double)(rows < columns ? rows : columns);
    return fmin(fmax(CUTOFF_PER_RANK * full_rank, LEAST_CUTOFF), MOST_CUTOFF);
}

static kof_status lapack_status(const char *routine, lapack_int info, char *why)
{
    return info ? FAIL(KOF_FAILED, why, "the fit is singular (%s gave %d)", routine, (int)info)
                : KOF_OK;
}

/* Writes b - A x with leading dimension `height`, in extended precision. */
static void residual(size_t rows, size_t columns, size_t count, const double *A, const double *b,
                     const double *x, size_t height, double *out)
{
    for (size_t c = 0; c < count; c++) {
        for (size_t i = 0; i < rows; i++) {
            long double sum = b[c * rows + i];
            for (size_t j = 0; j < columns; j++)
                sum -= (long double)A[j * rows + i] * x[c * columns + j];
            out[c * height + i] = (double)sum;
        }
    }
}

kof_status least_squares(size_t rows, size_t columns, size_t count, const double *A,
                         const double *b, double *x, char *why)
{
    const size_t height = rows > columns ? rows : columns;
    const lapack_int m = (lapack_int)rows, n = (lapack_int)columns, nrhs = (lapack_int)count;
    const double cutoff = rank_cutoff(rows, columns);
    double size = 0, unused = 0;
    lapack_int rank, no_pivots = 0;
    LAPACKE_dgelsy_work(LAPACK_COL_MAJOR, m, n, nrhs, &unused, m, &unused, (lapack_int)height,
                        &no_pivots, cutoff, &rank, &size, -1);

    double *factors = malloc((rows * columns + height * count + (size_t)size) * sizeof(double));
    lapack_int *pivots = malloc(columns * sizeof *pivots);
    kof_status status = factors && pivots ? KOF_OK : OUT_OF_MEMORY(why);
    memset(x, 0, columns * count * sizeof *x);
    /* The second pass is one step of iterative refinement. */
    for (int pass = 0; pass < 2 && status == KOF_OK; pass++) {
        double *step = factors + rows * columns, *work = step + height * count;
        memcpy(factors, A, rows * columns * sizeof *A);
        memset(pivots, 0, columns * sizeof *pivots);
        memset(step, 0, height * count * sizeof *step);
        residual(rows, pass ? columns : 0, count, A, b, x, height, step);
        status = blas_enter(why);
        if (status != KOF_OK)
            break;
        status = lapack_status("dgelsy",
                               LAPACKE_dgelsy_work(LAPACK_COL_MAJOR, m, n, nrhs, factors, m, step,
                                                   (lapack_int)height, pivots, cutoff, &rank, work,
                                                   (lapack_int)size),
                               why);
        blas_leave();
        for (size_t i = 0; i < columns * count; i++)
            x[i] += step[i / columns * height + i % columns];
    }
    free(factors);
    free(pivots);
    return status;
}

kof_status orthonormalise(size_t rows, size_t columns, size_t count, double *A, double *readings,
                          char *why)
{
    enum { PANEL = 64 }; /* both routines take any work space from `columns` upward */
    const lapack_int m = (lapack_int)rows, n = (lapack_int)columns;
    double *tau = malloc(columns * (1 + PANEL) * sizeof *tau);
    if (!tau)
        return OUT_OF_MEMORY(why);
    const kof_status status = blas_enter(why);
    if (status != KOF_OK) {
        free(tau);
        return status;
    }
    double *work = tau + columns;
    LAPACKE_dgeqrf_work(LAPACK_COL_MAJOR, m, n, A, m, tau, work, n * PANEL);
    const lapack_int info = LAPACKE_dtrtrs_work(LAPACK_COL_MAJOR, 'U', 'T', 'N', n,
                                                (lapack_int)count, A, m, readings, n);
    LAPACKE_dorgqr_work(LAPACK_COL_MAJOR, m, n, n, A, m, tau, work, n * PANEL);
    blas_leave();
    free(tau);
    return lapack_status("dtrtrs", info, why);
}

kof_status tridiagonal_eigen(size_t rows, double *diagonal, double *beside, double *vectors,
                             char *why)
{
    /* At this size dsteqr uses neither threads nor a buffer, and so needs no blas_enter. */
    double work[64];
    const lapack_int n = (lapack_int)rows;
    return lapack_status(
        "dsteqr", LAPACKE_dsteqr_work(LAPACK_COL_MAJOR, 'I', n, diagonal, beside, vectors, n, work),
        why);
}
