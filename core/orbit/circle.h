/* For kernels: the great circle W = |x| cos chi + i sense sin chi, and its turning about the axis.
 */
#ifndef KOF_CORE_CIRCLE_H
#define KOF_CORE_CIRCLE_H

#include <float.h>

#include "kernels.h"

/* phi - node = arg W, on the branch that follows chi. */
INLINE vec circle_angle(vec abs_x, vec sense, vec chi, vec sine, vec cosine)
{
    return sense *
           (chi + vec_atan2((1 - abs_x) * sine * cosine, abs_x * cosine * cosine + sine * sine));
}

/* Wraps chi. At a multiple of pi a polar orbit is on the axis, where the side that rounding puts it
 * on would decide which way its plane lies. So a multiple within rounding becomes 0 or pi. */
INLINE vec wrap_polar(vec chi)
{
    vec turns;
    const vec rest = vec_wrap(chi, &turns), rounding = 2 * DBL_EPSILON * vec_abs(chi);
    return choose(vec_abs(rest) < rounding, splat(0),
                  choose(M_PI - vec_abs(rest) < rounding, splat(M_PI), rest));
}

/* Turns frame[PLAIN] by the angles, into each of the frames that the fields need. */
#define turn_frames KERNEL(turn_frames)
void turn_frames(orbit_states *states, const double *angle, uint32_t fields);

#endif
