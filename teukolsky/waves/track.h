/* The elements and phases along an averaged inspiral, kept step by step.
 *
 * Within a step of the inspiral each is a polynomial in time, so a few rows give it exactly. It is
 * kept as its first value plus the time since then times its mean rate. That keeps all digits of a
 * phase just after the start, however many cycles the step holds. Times here count upward from 0,
 * also in a backward inspiral. */
#ifndef KOF_TEUKOLSKY_TRACK_H
#define KOF_TEUKOLSKY_TRACK_H

#include <kof/inspiral.h>

#include "status.h"

/* The phases start at 0. That of the node, w_phi - sense w_theta, has none of the jumps that it
 * takes where x changes its sign. */
enum { TRACK_P, TRACK_E, TRACK_X, TRACK_W_R, TRACK_W_THETA, TRACK_W_NODE, TRACK_COLUMNS };

enum { TRACK_TERMS = 15 };

typedef struct track_step {
    double start, end;
    double sense; /* the sign of x */
    double first[TRACK_COLUMNS];
    double rate[TRACK_COLUMNS][TRACK_TERMS]; /* Chebyshev coefficients over the step */
} track_step;

typedef struct track {
    track_step *steps;
    size_t count, capacity;
    int64_t ending; /* this and the next as in kof_progress */
    double tolerance;
} track;

/* Lets the inspiral take one step, or find that it has ended. `direction` is 1, or -1 backward. */
kof_status track_advance(track *self, kof_inspiral *inspiral, double direction, char *why);

static inline double track_end(const track *self)
{
    return self->count ? self->steps[self->count - 1].end : 0;
}

/* The first step that does not end before t, or else the last. */
size_t track_find(const track *self, double t);

/* The mean rate of a column from the step's start to t. */
double track_mean_rate(const track_step *step, int column, double t);

/* Writes p, e and x, within their ranges. */
void track_elements(const track *self, double t, double elements[3]);

#endif
