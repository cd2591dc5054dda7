/* Where the body of an averaged inspiral is, from its elements and phases.
 *
 * That takes the orbit's tables, which cost forty times as much as a waveform's sample. But the
 * elements change slowly. So a step is cut into pieces, and within each the tables of the orbits at
 * its two ends are blended linearly. */
#ifndef KOF_CORE_PLACEMENT_H
#define KOF_CORE_PLACEMENT_H

#include <math.h>

#include "orbit/orbit.h"
#include "stepper.h"

/* The variables of an averaged inspiral. The node's phase, unlike phi's, has a rate that is smooth
 * where x passes through zero. */
enum { ELEMENT_P, ELEMENT_E, ELEMENT_X, PHASES };

/* Columns of a point in the form KOF_BY_ANGLES. */
enum { POINT_ANGLES = 4, POINT_CHI, POINT_PHI };

enum { PIECE_TERMS = 5 };

typedef struct placement {
    double a, sense; /* the side of zero that x is on */
    double tolerance;
    double pieces; /* in a step */
    kof_orbit *ends[2];
    orbit_tables *change;                  /* from the first to the second */
    double time[2];                        /* of those orbits; NaN if they are not set */
    double series[PIECE_TERMS][VARIABLES]; /* of y, about the first time */
} placement;

/* Even after a failure, it is fit for placement_release. */
kof_status placement_init(placement *self, double a, double x, double tolerance, char *why);
void placement_release(placement *self);

/* Both take an e or an x that has left its range as being at the edge of it. */
double placement_separatrix(const placement *self, const double y[VARIABLES]);
kof_status placement_set_orbit(const placement *self, const double y[VARIABLES], kof_orbit *orbit,
                               char *why);

/* Writes the points, in the form KOF_BY_ANGLES, and y unless that is NULL, at up to MIXED_BLOCK
 * times since the step's start. Where a phase has no digits left, the angles are NaN. */
kof_status placement_find(placement *self, const stepper *step, size_t count, const double *since,
                          double (*y)[VARIABLES], double (*points)[KOF_POINT_COLUMNS], char *why);

/* Call it for each new step. */
static inline void placement_forget(placement *self)
{
    self->time[0] = self->time[1] = NAN;
}

#endif
