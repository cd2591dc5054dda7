/* The great-circle part of phi, for kernels. */
#ifndef KOF_CORE_CIRCLE_H
#define KOF_CORE_CIRCLE_H

#include <float.h>

#include "vector/vector.h"

/* phi - node = arg(|x| cos chi + i sense sin chi), on the branch that follows chi. */
INLINE vec circle_angle(const geodesic *shape, vec chi, vec sine, vec cosine)
{
    const double x = shape->abs_x;
    return shape->sense *
           (chi + vec_atan2((1 - x) * sine * cosine, x * cosine * cosine + sine * sine));
}

/* Wraps chi. At a multiple of pi a polar orbit is on the axis, where the side that rounding puts it
 * on would decide which way its plane lies. So what is a multiple within rounding becomes 0 or pi.
 */
INLINE vec wrap_polar(vec chi)
{
    vec turns;
    const vec rest = vec_wrap(chi, &turns), rounding = 2 * DBL_EPSILON * vec_abs(chi);
    return choose(vec_abs(rest) < rounding, splat(0),
                  choose(M_PI - vec_abs(rest) < rounding, splat(M_PI), rest));
}

#endif
