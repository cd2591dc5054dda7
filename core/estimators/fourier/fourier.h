/* The coordinate-time Fourier coefficients of a functional (Drasco and Hughes).
 *
 * Their integral over the Mino phases, with its factor t'/Gamma, becomes a plain mean over the
 * phases w that advance uniformly in t. So they are one FFT of samples on an even grid in w:
 *     f = sum of c_mkn exp(-i (m w_phi + k w_theta + n w_r)). */
#ifndef KOF_CORE_FOURIER_H
#define KOF_CORE_FOURIER_H

#include "estimators/estimator.h"

typedef struct fourier_grid {
    size_t size[MOTIONS];
    double *c;          /* [component][m][k][n >= 0][re, im], with negative indices wrapped */
    double *floor;      /* [component]: a coefficient below this is noise or aliasing */
    double *peak, *kin; /* [component]: the largest |sample|, and that of its whole functional */
    bool is_cut_short;  /* by the limit, so what lies below the floor need not be noise */
    bool is_unresolved; /* the coefficients of some component hardly fall at all */
} fourier_grid;

/* Refines the grid until the coefficients have fallen to rounding, or it reaches its limit. The
 * grid holds at least the indices up to `reach`. Even after a failure, free grid->c. */
kof_status fourier_transform(plan_job *job, const int reach[MOTIONS], fourier_grid *grid);

/* The first grid for these indices, which must fit within the limit. */
kof_status fourier_first_size(const plan_task *task, const int reach[MOTIONS], size_t size[MOTIONS],
                              char *why);

/* Writes the coefficient's real and imaginary part. Each |index| is below half the grid's size. */
void fourier_at(const fourier_grid *grid, size_t component, const int index[MOTIONS], double c[2]);

#endif
