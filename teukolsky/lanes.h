/* For kernels: complex vectors, and extremes over the lanes. */
#ifndef KOF_TEUKOLSKY_LANES_H
#define KOF_TEUKOLSKY_LANES_H

#include "vector/vector.h"

typedef struct cvec {
    vec re, im;
} cvec;

INLINE cvec c_add(cvec a, cvec b)
{
    return (cvec){a.re + b.re, a.im + b.im};
}

INLINE cvec c_scale(vec factor, cvec a)
{
    return (cvec){factor * a.re, factor * a.im};
}

INLINE cvec c_times(cvec a, cvec b)
{
    return (cvec){a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
}

/* a b + c */
INLINE cvec c_times_plus(cvec a, cvec b, cvec c)
{
    return (cvec){a.re * b.re + (c.re - a.im * b.im), a.re * b.im + (c.im + a.im * b.re)};
}

INLINE cvec c_conjugate(cvec a)
{
    return (cvec){a.re, -a.im};
}

INLINE cvec c_inverse(cvec a)
{
    return c_scale(1 / (a.re * a.re + a.im * a.im), c_conjugate(a));
}

INLINE cvec c_choose(mask condition, cvec yes, cvec no)
{
    return (cvec){choose(condition, yes.re, no.re), choose(condition, yes.im, no.im)};
}

/* Between |a| and sqrt(2) |a|. */
INLINE vec c_size(cvec a)
{
    return vec_abs(a.re) + vec_abs(a.im);
}

/* exp(i angle) */
INLINE cvec c_turn(vec angle)
{
    cvec out;
    vec_sincos(angle, &out.im, &out.re);
    return out;
}

INLINE vec vec_max(vec a, vec b)
{
    return choose(a > b, a, b);
}

INLINE vec vec_min(vec a, vec b)
{
    return choose(a < b, a, b);
}

INLINE double largest_lane(vec a)
{
    double most = a[0];
    for (int i = 1; i < LANES; i++)
        most = a[i] > most ? a[i] : most;
    return most;
}

#endif
