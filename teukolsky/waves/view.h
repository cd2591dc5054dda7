/* A stretch as one observer sees it.
 *
 * With Y for the spherical harmonics at the observer's theta and Y' for those at pi - theta, a term
 * and its mirror image add Re(C exp(-i Phi)) to each polarization, where
 *     C_plus = sum of a_l (Y_l + (-1)^k Y'_l),      C_cross = i sum of a_l (Y_l - (-1)^k Y'_l),
 *     Phi = m (w_node - phi) + j w_theta + n w_r.
 * The terms of one m and j form a line. Those at n = centre +- d are paired, so that the line is a
 * sum of cos(d w_r) and sin(d w_r) times the phase factor of its centre.
 *
 * A stretch is cut into equal pieces, within which the amplitudes are linear in time. */
#ifndef KOF_TEUKOLSKY_VIEW_H
#define KOF_TEUKOLSKY_VIEW_H

#include "status.h"
#include "stretch.h"

/* The real and imaginary parts of C_plus and C_cross. */
enum { PARTS = 4 };

/* It takes 1 + 2 reach entries: the centre's, then those of the cosine and the sine of each d. */
typedef struct line {
    int m, j, centre, reach;
} line;

typedef struct line_set {
    line *lines;
    size_t count, entries;
    int most_m, most_j, most_reach, least_centre, most_centre;
    uint32_t cells; /* of summation.h, in a period of w_r */
} line_set;

typedef struct view {
    const stretch *stretch;
    line_set set;
    double *series; /* [entry][coefficient, and then the step][PARTS] */
} view;

/* Terms that hold only the step are left out unless `with_step`. */
kof_status view_create(view *self, const stretch *seen, double theta, bool with_step,
                       double lost_power, char *why);
void view_release(view *self);

/* The number of pieces. The first FADE_SHARE of them is a whole number. */
size_t pieces_for(double lost_power);

/* Writes out[entry][2][PARTS]: the value at one share of the stretch, and its change to another. */
void view_piece(const view *self, double from, double to, double *out);

#endif
