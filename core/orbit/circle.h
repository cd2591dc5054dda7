/* The great-circle part of phi, for kernels. */
#ifndef KOF_CORE_CIRCLE_H
#define KOF_CORE_CIRCLE_H

#include "vector/vector.h"

/* phi - node = arg(|x| cos chi + i sense sin chi), on the branch that follows chi. */
INLINE vec circle_angle(const geodesic *shape, vec chi, vec sine, vec cosine)
{
    const double x = shape->abs_x;
    return shape->sense *
           (chi + vec_atan2((1 - x) * sine * cosine, x * cosine * cosine + sine * sine));
}

#endif
