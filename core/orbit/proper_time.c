/* Frequencies by proper time, from the mean of dtau/dlambda = r^2 + a^2 cos^2(theta). */
#include <math.h>

#include "orbit.h"
#include "versioning.h"

/* A function of T^2, where T is the tangent of half a libration's angle. */
typedef extended integrand(const geodesic *shape, extended T2);

static extended radius_squared(const geodesic *shape, extended T2)
{
    const extended e = shape->precise.e, r = shape->precise.p * (1 + T2) / (1 + e + (1 - e) * T2);
    return r * r;
}

static extended cos_chi_squared(const geodesic *shape, extended T2)
{
    (void)shape;
    return 1 / (1 + T2);
}

/* With T = exp(u), dlambda = 2 T du / sqrt((A0 + B0 T^2) (A1 + B1 T^2)). Every singularity lies at
 * Im u = pi/2, however eccentric the orbit or near the separatrix, so the trapezoidal rule errs by
 * exp(-pi^2 / step). The tails fall as exp(-|u|) from |u| = 19 at the latest. */
static extended mino_mean(const geodesic *shape, const libration *motion, integrand *f)
{
    enum { REACH = 64, STEPS_PER_UNIT = 5 };
    const extended *A = motion->A, *gap = motion->gap, growth = expl(1.0L / STEPS_PER_UNIT);
    extended T = expl(-REACH), sum = 0, total = 0;
    for (int i = 0; i <= 2 * REACH * STEPS_PER_UNIT; i++) {
        const extended T2 = T * T;
        const extended weight =
            T / sqrtl((A[0] + (A[0] + gap[0]) * T2) * (A[1] + (A[1] + gap[1]) * T2));
        sum += weight * f(shape, T2);
        total += weight;
        T *= growth;
    }
    return sum / total;
}

kof_status kof_orbit_proper_frequencies(const kof_orbit *orbit, kof_proper_frequencies *out,
                                        char *why)
{
    KEEP_FLOATS();
    kof_frequencies mino = {.size = sizeof mino};
    REQUIRE(out, why);
    TRY(kof_orbit_frequencies(orbit, &mino, why));
    const geodesic *shape = &orbit->shape;
    const extended lean = (extended)shape->a * shape->z_max;
    const double sigma = (double)(mino_mean(shape, &shape->radial, radius_squared) +
                                  lean * lean * mino_mean(shape, &shape->polar, cos_chi_squared));
    const kof_proper_frequencies all = {sizeof all, mino.upsilon_r / sigma,
                                        mino.upsilon_theta / sigma, mino.upsilon_phi / sigma,
                                        sigma};
    return write_struct(out, &all, "kof_proper_frequencies", why);
}
