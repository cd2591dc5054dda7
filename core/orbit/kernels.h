/* For kernels: those of path.h in this instruction set, and a vector of points' motion. */
#ifndef KOF_CORE_KERNELS_H
#define KOF_CORE_KERNELS_H

#include "path.h"
#include "vector/vector.h"

locate_kernel KERNEL(locate);
locate_between_kernel KERNEL(locate_between);
darwin_kernel KERNEL(darwin);
azimuth_kernel KERNEL(azimuth);
states_kernel KERNEL(states);
from_elements_kernel KERNEL(from_elements);
from_states_kernel KERNEL(from_states);
worldline_kernel KERNEL(worldline);
clock_matrix_kernel KERNEL(clock_matrix);
reclock_kernel KERNEL(reclock);

typedef MOTION_OF(vec) motion_vector;

/* The motion of the vector of points from i. */
INLINE const motion_vector *motion_at(const orbit_states *states, size_t i)
{
    const size_t step = states->motions == states->shared ? 0 : MOTION_MEMBERS;
    return (const motion_vector *)(const void *)(states->motions + i * step);
}

#endif
