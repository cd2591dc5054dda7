/* The error of a sum that ends at some l.
 *
 * The shells fall almost geometrically with l. So the rest of the series is the last shell times
 * r / (1 - r), where r is the ratio of one shell to the one before. To that come the modes that
 * each shell has left out, and the solver's own errors. None of it is added to the result. */
#ifndef KOF_TEUKOLSKY_TAILS_H
#define KOF_TEUKOLSKY_TAILS_H

#include "family.h"

/* The shells from which a ratio is found. */
enum { RECENT = 3 };

typedef struct series {
    account total;
    account recent[RECENT]; /* the latest first */
    int shells;
    tally tail; /* a side that is no longer summed keeps the one that it had then */
} series;

/* The gain is that of shell_request. */
void series_add(series *self, const account *shell, double horizon_gain, double periapsis);

/* The ratio of the latest shells of one charge. */
double series_ratio(const series *self, int side, int charge);

/* The part of the error that more shells would not lower. */
tally series_fixed_error(const series *self, const balance *charges);

#endif
