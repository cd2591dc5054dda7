/* From the angles of points to the variables of the equations of motion.
 *
 * Each step is a long chain of dependent operations. It gets a short loop of its own over the whole
 * block, so that the processor can overlap the chains of successive vectors. */
#include "vector/vector.h"

static void sincos_of(const double *angle, double factor, size_t count, double *sine,
                      double *cosine)
{
    for (size_t i = 0; i < count; i += LANES)
        vec_sincos(factor * LOAD(angle + i), &AT(sine + i), &AT(cosine + i));
}

void KERNEL(states)(const geodesic *restrict shape, const orbit_points *points, uint32_t fields,
                    orbit_states *restrict out)
{
    const size_t count = points->count;
    const double a = shape->constants.a, e = shape->constants.e, x = shape->constants.x;
    const double(*rate)[2] = shape->radial_rate;
    out->points = points;
    sincos_of(points->psi, 0.5, count, out->y, out->dy);
    sincos_of(points->chi, 1, count, out->sin_chi, out->cos_chi);
    for (size_t i = 0; i < count; i += LANES) {
        const vec s = LOAD(out->y + i), c = LOAD(out->dy + i), s2 = s * s;
        const vec r_over_p = 1 / (shape->one_less_e + 2 * e * c * c);
        const vec psi_rate =
            vec_root((rate[0][0] + rate[0][1] * s2) * (rate[1][0] + rate[1][1] * s2));
        const vec y = 2 * e * shape->periapsis * s2 * r_over_p;
        AT(out->y + i) = y;
        AT(out->dy + i) = 2 * e * shape->constants.p * s * c * psi_rate * (r_over_p * r_over_p);
        AT(out->inverse_delta + i) = 1 / (shape->delta[0] + y * (shape->delta[1] + y));

        const vec sine = LOAD(out->sin_chi + i), cosine = x * LOAD(out->cos_chi + i);
        AT(out->chi_rate + i) =
            vec_root(shape->J * shape->J + shape->beta * (sine * sine + cosine * cosine));
    }
    if (fields & (KOF_READS(KOF_NX) | KOF_READS(KOF_PHI)))
        sincos_of(points->node, 1, count, out->node[0], out->node[1]);
    if (fields & KOF_READS(KOF_X)) {
        /* Harmonic coordinates are turned by (a / 2k) log((r - r_-) / (r - r_+)). */
        double *angle = out->harmonic_node[0];
        const double scale = a / (2 * shape->k);
        for (size_t i = 0; i < count; i += LANES)
            AT(angle + i) =
                LOAD(points->node + i) +
                scale * vec_log_ratio(splat(2 * shape->k), shape->horizon_gap + LOAD(out->y + i));
        sincos_of(angle, 1, count, out->harmonic_node[0], out->harmonic_node[1]);
    }
}
