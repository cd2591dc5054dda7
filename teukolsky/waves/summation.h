/* The sum of view.h, for times within one piece and one step of the track. */
#ifndef KOF_TEUKOLSKY_SUMMATION_H
#define KOF_TEUKOLSKY_SUMMATION_H

#include "track.h"
#include "vector/arrays.h"
#include "view.h"

/* The kernel takes this many vectors of times at once, whose sums just fill AVX2's registers. */
enum { SUMMED_VECTORS = 3 };

/* Times count upward, at the source's own mass ratio. */
typedef struct summed_run {
    const line_set *set;
    const double *piece; /* from view_piece */
    double piece_start, piece_length;
    const track_step *step;
    double step_start, step_length;
    double first_phase[3]; /* from TRACK_W_R, at the step's start; the node's is less phi */
    double factor;         /* nu / distance */
    double *work;
} summed_run;

/* The doubles that `work` needs. */
static inline size_t summation_work(const line_set *set)
{
    const int powers = 2 * set->most_m + set->most_j + set->most_centre - set->least_centre + 3;
    return (2 * (size_t)powers + 4 * (size_t)set->most_reach + 2) * SUMMED_VECTORS * MAX_LANES;
}

/* The sign of each t is ignored. */
typedef void sum_terms_kernel(const summed_run *run, size_t count, const double *t, double *plus,
                              double *cross);

sum_terms_kernel sum_terms_2, sum_terms_4, sum_terms_8;

#endif
