/* The choice of modes within one l and m.
 *
 * A mode and its mirror image (l, -m, -j, -n) carry the same, so only those with omega > 0 are
 * solved, and count twice. A mode's weight is its largest share of any flux, on the scales that the
 * tolerance is relative to.
 *
 * The modes of one j form a row, which is an unbroken range of n. A heavy row starts its neighbours
 * in the next l, and the two rows on each side of it, since odd and even j can differ greatly. A
 * row starts at its expected peak, and grows at each end until what lies beyond is light. That rest
 * is extrapolated, as are the rows that never started, and counts as an error. */
#ifndef KOF_TEUKOLSKY_FAMILY_H
#define KOF_TEUKOLSKY_FAMILY_H

#include "balance.h"
#include "spectrum.h"
#include "teukolsky/team.h"

/* A mode with this many radial nodes counts as one more toward the limit on their number. */
#define NODES_PER_MODE 1000.0

typedef struct row {
    int j, low, high;
    int core_low, core_high; /* the range of its heavy modes */
    double weight, peak_weight;
    tally sum;
} row;

/* Sums over modes. */
typedef struct account {
    tally value, size;           /* the second adds the rows' absolute values */
    tally missing, missing_size; /* the same for the modes left out */
    tally rounding;              /* the sum of the squares of what rounding adds to each mode */
    tally noise;                 /* a bound on what the solver's loose precision adds */
    /* That bound, as a weight, is noise_terms[0] precision + noise_terms[1] precision^2. */
    double noise_terms[2];
    uint64_t modes, rows;
    double work; /* the modes, where those with very many nodes count as several */
} account;

typedef struct family {
    account sums;
    row *rows;       /* sums.rows of them, by rising j */
    double *weights; /* if they are kept: those of all modes, row after row */
} family;

/* What the families of one l share. */
typedef struct shell_request {
    const balance *balance;
    spectrum spectrum;
    int l;
    const family *parents; /* of l - 1, by m + l - 1; NULL for the first shell */
    double inverse_scales[CHARGES];
    double horizon_gain; /* multiplies the weights at the horizon; 0 leaves the horizon out */
    double threshold;    /* the weight that is light; if infinite, only the peaks are solved */
    double precision;
    double descent[SIDES]; /* the flux of a row's descendants over its own */
    bool keeps_weights;
} shell_request;

kof_status family_find(worker *self, const shell_request *shell, int m, family *out, char *why);

void family_release(family *self);

void account_add(account *total, const account *part);

#endif
