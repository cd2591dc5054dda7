#include "libration.h"

#include <math.h>

/* Carlson's R_F by duplication (DLMF 19.36.1). GSL has it in double precision only. */
static extended carlson(extended x, extended y, extended z)
{
    if (x + y == 0 || y + z == 0 || z + x == 0)
        return INFINITY;
    for (;;) {
        const extended mean = (x + y + z) / 3, dx = mean - x, dy = mean - y;
        if (!(fabsl(dx) + fabsl(dy) > 0.005L * mean)) {
            const extended X = dx / mean, Y = dy / mean, Z = -X - Y;
            const extended e2 = X * Y - Z * Z, e3 = X * Y * Z;
            return (1 + e2 * (e2 * (1.0L / 24 - e2 * (5.0L / 208) + e3 / 16) - 0.1L) +
                    e3 * (1.0L / 14 - e2 * (3.0L / 44) + e3 * (3.0L / 104))) /
                   sqrtl(mean);
        }
        const extended u = sqrtl(x), v = sqrtl(y), w = sqrtl(z), step = u * (v + w) + v * w;
        x = (x + step) / 4;
        y = (y + step) / 4;
        z = (z + step) / 4;
    }
}

static extended time_to(const libration *motion, extended sine, extended cosine)
{
    const extended *A = motion->A, *gap = motion->gap, s2 = sine * sine;
    return 2 * sine *
           carlson(A[0] * A[1] * cosine * cosine, A[1] * (A[0] + gap[0] * s2),
                   A[0] * (A[1] + gap[1] * s2));
}

extended libration_frequency(const libration *motion)
{
    return PI_EXTENDED / time_to(motion, 1, 0);
}

extended libration_time(const libration *motion, extended angle)
{
    return angle == 0 ? 0 : time_to(motion, sinl(angle / 2), cosl(angle / 2));
}

/* left[i] = B[i] - A[i] (1 - shortfall), which the callers know without cancellation. */
static extended depth_to(const libration *motion, extended shortfall, extended left0,
                         extended left1)
{
    const extended B0 = motion->A[0] + motion->gap[0], B1 = motion->A[1] + motion->gap[1];
    return 2 * sqrtl(1 - shortfall) * carlson(B0 * B1, B1 * left0, B0 * left1);
}

extended libration_depth(const libration *motion, extended shortfall)
{
    const extended *A = motion->A, *gap = motion->gap;
    return depth_to(motion, shortfall, gap[0] + A[0] * shortfall, gap[1] + A[1] * shortfall);
}

extended libration_full_depth(const libration *motion)
{
    const extended shortfall = -motion->gap[1] / motion->A[1];
    return depth_to(motion, shortfall, fmaxl(motion->gap[0] + motion->A[0] * shortfall, 0), 0);
}
