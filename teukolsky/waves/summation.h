/* The sum of view.h, for times within one piece and one step of the track.
 *
 * A line's sum over n depends on time only through w_r and the share of the piece. So a period of
 * w_r is cut into cells, and within each the line is replaced by the quintic that has its value and
 * two derivatives at both edges. Times are sorted by their cell, and each then costs six terms for
 * a line, however many n that has. */
#ifndef KOF_TEUKOLSKY_SUMMATION_H
#define KOF_TEUKOLSKY_SUMMATION_H

#include "track.h"
#include "vector/arrays.h"
#include "view.h"

/* The kernel takes this many vectors of times at once, whose sums just fill AVX2's registers. */
enum { SUMMED_VECTORS = 3 };

/* A line has its PARTS, and their changes over the piece. */
enum { LINE_NUMBERS = 2 * PARTS, EDGE_ORDERS = 3, CELL_TERMS = 2 * EDGE_ORDERS };

/* One thread's arrays. */
typedef struct summation_space {
    double *phases;   /* [3][times], rounded up to whole vectors */
    uint32_t *order;  /* [times] */
    uint32_t *starts; /* [cells + 2] */
    double *edges;    /* [2][line][EDGE_ORDERS][LINE_NUMBERS] */
    double *quintics; /* [line][CELL_TERMS][LINE_NUMBERS] */
    double *turns;    /* [2 (most_reach + 1)] */
    double *powers;   /* [summed_powers][SUMMED_VECTORS][2][lane] */
} summation_space;

/* The phase factors that are tabulated: for each m, each j and each centre. */
static inline size_t summed_powers(const line_set *set)
{
    const int count = 2 * set->most_m + set->most_j + set->most_centre - set->least_centre + 3;
    return (size_t)count;
}

/* Times count upward, at the source's own mass ratio. */
typedef struct summed_run {
    const line_set *set;
    const double *piece; /* from view_piece */
    double piece_start, piece_length;
    const track_step *step;
    double step_start, step_length;
    double first_phase[3]; /* from TRACK_W_R, at the step's start; the node's is less phi */
    double factor;         /* nu / distance */
    summation_space space;
} summed_run;

/* The sign of each t is ignored. */
typedef void sum_terms_kernel(const summed_run *run, size_t count, const double *t, double *plus,
                              double *cross);

sum_terms_kernel sum_terms_2, sum_terms_4, sum_terms_8;

#endif
