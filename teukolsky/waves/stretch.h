/* The amplitudes of the strain along one stretch of an inspiral.
 *
 * Modes that differ only in l have the same phase, and make one term (m, j, n). Its amplitude is
 * the sum of their (2 Z / omega^2) S(theta), which is kept as a sum of spherical harmonics, so that
 * it serves any observer. Each coefficient is a Chebyshev series in time.
 *
 * At x = 0 the orbit that starts northernmost with phi = 0 turns by pi. So where x < 0 the
 * amplitudes are multiplied by (-1)^m, which makes them smooth through x = 0.
 *
 * Two stretches have different modes, and would not quite meet. So each also keeps its `step`: the
 * end of the stretch before, less its own start. That fades away over its first FADE_SHARE. */
#ifndef KOF_TEUKOLSKY_STRETCH_H
#define KOF_TEUKOLSKY_STRETCH_H

#include <stddef.h>

#include "complex_numbers.h"

#define FADE_SHARE 0.125

enum { MOST_COEFFICIENTS = 17 };

typedef struct term {
    int m, j, n;
    int first_l, last_l; /* of the spherical harmonics */
    size_t column;       /* that of first_l */
} term;

typedef struct stretch {
    double start, end;
    int coefficients;
    size_t term_count, columns;
    term *terms;            /* in the order of m, j and n */
    double complex *values; /* [coefficient][column], and then the step's row */
} stretch;

static inline double complex *stretch_row(const stretch *self, int coefficient)
{
    return self->values + (size_t)coefficient * self->columns;
}

static inline size_t term_width(const term *one)
{
    return (size_t)(one->last_l - one->first_l) + 1;
}

/* Negative if the first comes before the second. */
static inline int term_order(const term *a, const term *b)
{
    return a->m != b->m ? a->m - b->m : a->j != b->j ? a->j - b->j : a->n - b->n;
}

#endif
