/* The frequencies m w_phi + k w_theta + n w_r, of which both families of estimators speak. */
#ifndef KOF_CORE_MODES_H
#define KOF_CORE_MODES_H

#include "orbit/orbit.h"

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

#endif
