/* Where a row of modes, of one l, m and j, is expected to be strong.
 *
 * Along the orbit a mode's phase is omega t - m phi + j q_theta + n q_r. Most is radiated at
 * periapsis, so the spectrum peaks just below the n which makes that phase stationary there. Above
 * it it falls smoothly. Below it, the way in and the way out interfere, and it has lobes with zeros
 * between them, like an Airy function, down to the n that is stationary at apoapsis. */
#ifndef KOF_TEUKOLSKY_SPECTRUM_H
#define KOF_TEUKOLSKY_SPECTRUM_H

#include "teukolsky/modes/solver.h"

/* The n of stationary phase at a turning point, for each unit of j and of m. */
typedef struct band_edge {
    double by_j, by_m;
} band_edge;

typedef struct spectrum {
    const orbit_source *from;
    int l;
    band_edge periapsis, apoapsis;
    int block;      /* so many modes show the slope of a smooth flank, */
    int lobe;       /* and so many make the widest lobe */
    double plateau; /* the least height of the lobes beyond one, as a share of its own */
} spectrum;

spectrum spectrum_of(const orbit_source *from, int l);

/* How far the peak moves when j and m change by so much. */
int spectrum_shift(const spectrum *self, int dj, int dm);

typedef struct row_start {
    int floor;     /* the least n with omega > 0; of two modes with omega = 0, one is taken */
    int low, high; /* the modes to look at first: two blocks or more */
} row_start;

/* Whether the row has modes with omega > 0 that could count. If so, it writes where they start. */
bool spectrum_start(const spectrum *self, int m, int j, row_start *out);

/* How far the lobes go on from this n, upward or downward; 0 if none lie that way. */
double spectrum_lobes_beyond(const spectrum *self, int m, int j, int n, bool is_upward);

/* A close passage rings the hole. The horizon's spectrum then has a second hump, at the hole's own
 * frequency, beyond a deep valley where superradiance ends. Returns whether the orbit can reach
 * that frequency, and writes its n. */
bool spectrum_ringing(const spectrum *self, int m, int j, int *n);

#endif
