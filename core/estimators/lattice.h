/* The fit with a given number of harmonics: all frequencies m w_phi + k w_theta + n w_r. */
#ifndef KOF_CORE_LATTICE_H
#define KOF_CORE_LATTICE_H

#include "window.h"

/* Indexed by motion, with phi in the place of the node. */
typedef struct mode_lattice {
    int reach[MOTIONS]; /* each index runs from -reach to reach */
    double frequency[MOTIONS];
} mode_lattice;

/* For the motions in `depends`. Without `tables` the frequencies are zero. */
mode_lattice lattice_of(const orbit_tables *tables, int clock, uint32_t depends, int harmonics);

/* Modes are numbered in the order of (m, k, n), so mode size - 1 - i is the opposite of mode i. */
size_t lattice_size(const mode_lattice *lattice);

/* Writes the mode's indices and returns its frequency. */
double lattice_mode(const mode_lattice *lattice, size_t mode, int index[MOTIONS]);

/* The shortest or longest fundamental period among the motions in `depends`. */
double fundamental_period(const orbit_tables *tables, int clock, uint32_t depends, bool longest);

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
