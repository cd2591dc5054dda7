/* The table of this instruction set's kernels. */
#include "kernels.h"

const vector_path KERNEL(path) = {
#if LANES == 8
    .simd = KOF_SIMD_AVX512,
#elif LANES == 4
    .simd = KOF_SIMD_AVX2,
#else
    .simd = KOF_SIMD_BASELINE,
#endif
    .lanes = LANES,
    .locate = KERNEL(locate),
    .locate_between = KERNEL(locate_between),
    .darwin = KERNEL(darwin),
    .azimuth = KERNEL(azimuth),
    .states = KERNEL(states),
    .from_elements = KERNEL(from_elements),
    .from_states = KERNEL(from_states),
    .worldline = KERNEL(worldline),
    .clock_matrix = KERNEL(clock_matrix),
    .reclock = KERNEL(reclock),
    .emit = KERNEL(emit),
    .project = KERNEL(project),
    .within = KERNEL(within),
};
