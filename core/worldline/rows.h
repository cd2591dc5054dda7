/* The Taylor coefficients of the worldline's variables at one vector of points, for kernels.
 *
 * Primes are d/dlambda. The series are in a clock s, with u = dlambda/ds. */
#ifndef KOF_CORE_ROWS_H
#define KOF_CORE_ROWS_H

#include "orbit/kernels.h"

#include "bounds.h"

enum {
    /* What the equations of motion advance. V = sin(theta) exp(i phi) is W exp(i angle), where
     * W'' = g W and the angle has only a radial part, of rate h. U = W' exp(i angle). */
    Y,
    DY, /* y = r - origin, and y' */
    Z,
    DZ, /* z = cos theta, and z' */
    V_RE,
    V_IM,
    U_RE,
    U_IM,
    STATE,
    /* What follows from them. */
    Y2 = STATE,
    Z2,
    DELTA,
    HORIZON,    /* the part of T that is over Delta */
    T,          /* t' */
    U,          /* u */
    PULL,       /* y'' */
    UG,         /* u g, with g = 2 beta z^2 - K */
    POLAR_PULL, /* u (g - beta) */
    H,
    UH,
    VARIABLES
};

/* Coefficient k of every variable. */
typedef vec row[VARIABLES];

/* One vector of points, and where its fields go. */
typedef struct point_vector {
    const motion_vector *motion;
    const worldline_request *request;
    size_t offset; /* in each field */
    row *rows;     /* in the request's work space, which has SPARE_SERIES series after them */
} point_vector;

INLINE vec *field_term(const point_vector *at, int field, int k)
{
    return &AT(at->request->field[field] + at->offset + (size_t)k * at->request->stride);
}

INLINE vec *spare_series(const point_vector *at, int index)
{
    return at->rows[at->request->terms + 1] + (ptrdiff_t)index * at->request->terms;
}

/* Writes the fields of r, z and the constants alone. */
#define put_meridian KERNEL(put_meridian)
void put_meridian(const point_vector *at);

/* Writes KOF_U_X, KOF_U_Y and KOF_U_Z, from whole rows in the harmonic frame. */
#define put_momentum KERNEL(put_momentum)
void put_momentum(const point_vector *at);

/* Writes KOF_THETA and KOF_PHI, from rows in the plain frame. */
#define put_angles KERNEL(put_angles)
void put_angles(const point_vector *at, vec sin_theta, vec phi);

/* Coefficient k + 1 of a series whose derivative has this coefficient k. */
INLINE vec integral(vec slope, int k)
{
#define FOUR_FROM(n) 1.0 / (n), 1.0 / ((n) + 1), 1.0 / ((n) + 2), 1.0 / ((n) + 3)
#define TWELVE_FROM(n) FOUR_FROM(n), FOUR_FROM((n) + 4), FOUR_FROM((n) + 8)
    static const double inverse[MAX_TERMS] = {TWELVE_FROM(1), TWELVE_FROM(13), TWELVE_FROM(25)};
    _Static_assert(MAX_TERMS == 36, "the table needs one entry for each term");
    return slope * inverse[k];
}

#endif
