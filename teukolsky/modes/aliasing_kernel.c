/* The bounds of aliasing.h, for a vector of modes. */
#include "kernels.h"
#include "teukolsky/lanes.h"

static vec radial_count(const aliasing *bounds, const mode_lanes *modes, double digits)
{
    const vec omega = LOAD(modes->omega), n = LOAD(modes->n);
    const double m = modes->m, degree = modes->l + 1;
    vec least = splat(INFINITY);
    for (int h = 0; h < RADIAL_HEIGHTS; h++) {
        vec growth = splat(0);
        for (const radial_probe *at = bounds->radial[h]; at < bounds->radial[h] + PROBES; at++) {
            const vec source = omega * at->time + n * at->phase - m * at->azimuth;
            const vec wave = omega * at->r_star - m * at->phi_star;
            growth = vec_max(growth,
                             vec_abs(source) + vec_abs(wave) + (degree * at->barrier + at->rest));
        }
        least = vec_min(least, (growth + digits) / bounds->radial_height[h]);
    }
    return least;
}

static vec polar_count(const aliasing *bounds, const mode_lanes *modes, double digits)
{
    const vec omega = vec_abs(LOAD(modes->omega)), c = fabs(modes->shape->a) * omega;
    const vec j = LOAD(modes->j), k = vec_abs(j - modes->shape->sense * modes->m);
    const double l = modes->l;
    vec least = splat(INFINITY);
    for (const polar_probe *at = bounds->polar; at < bounds->polar + bounds->polar_heights; at++) {
        const vec spherical =
            vec_min((l + vec_abs(j)) * at->height, k * at->height + (l + 2) * at->tilt);
        /* The spheroidal harmonic's wavenumber in theta is about sqrt(l^2 + c^2 z^2 + 4 c z). */
        const vec cz = c * at->z, spheroidal = vec_min(cz, cz * (cz / 4 + 2) / l);
        const vec growth = spherical + spheroidal + omega * at->time + (l * at->angle + at->rest);
        least = vec_min(least, (growth + digits) / at->height);
    }
    return least;
}

void KERNEL(count_nodes)(const aliasing *bounds, const mode_lanes *modes, double counts[2])
{
    const double digits = -log(modes->precision);
    counts[RADIAL] = modes->shape->e > 0 ? largest_lane(radial_count(bounds, modes, digits)) : 0;
    counts[POLAR] = modes->shape->z_max > 0 ? largest_lane(polar_count(bounds, modes, digits)) : 0;
}

const mode_kernels KERNEL(mode_kernels) = {.lanes = LANES,
                                           .count_nodes = KERNEL(count_nodes),
                                           .spheroidal = KERNEL(spheroidal),
                                           .polar_means = KERNEL(polar_means),
                                           .radial_weights = KERNEL(radial_weights),
                                           .amplitudes = KERNEL(amplitudes)};
