/* The fit with a given number of harmonics: all frequencies m w_phi + k w_theta + n w_r. */
#ifndef KOF_CORE_LATTICE_H
#define KOF_CORE_LATTICE_H

#include "estimators/modes.h"
#include "window.h"

/* Refuses a design matrix that is too large. */
kof_status lattice_check(const mode_lattice *lattice, size_t rows, char *why);

/* The derivatives are linear in the samples, so one solve of the transposed system serves every
 * component and every window of this shape. Allocates *weights. */
kof_status lattice_weights(const mode_lattice *lattice, const fit_grid *grid, double half_width,
                           int terms, double **weights, char *why);

/* Writes out[component][terms]. */
void lattice_estimate(const double *weights, const fit_window *window, double *out);

/* Writes out[component][mode][re, im] for f = sum of c exp(-i omega half_width x). */
kof_status lattice_coefficients(const mode_lattice *lattice, const fit_window *window, double *out,
                                char *why);

#endif
