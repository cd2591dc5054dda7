/* From phases to angles, by the series and the Kepler equation of tables.h. */
#include "kernels.h"

#include "orbit/circle.h"

/* The sine and cosine of a phase and of its half. */
typedef struct {
    vec sin, cos, half_sin, half_cos;
} phasor;

INLINE phasor phasor_from_half(vec half)
{
    phasor out;
    vec_sincos(half, &out.half_sin, &out.half_cos);
    out.sin = 2 * out.half_sin * out.half_cos;
    out.cos = 1 - 2 * out.half_sin * out.half_sin;
    return out;
}

/* An orbit's tables, or for each lane those plus a share of a change. */
typedef struct {
    const orbit_tables *base, *change;
    vec share;
} lane_tables;

#define FROM(tables, member)                                                                       \
    ((tables).change ? (tables).base->member + (tables).share * (tables).change->member            \
                     : splat((tables).base->member))

/* Sums `count` neighbouring columns by Clenshaw's recurrence. IN_M1 multiplies cosines. */
INLINE void sum_series(lane_tables tables, int motion, int first, int count, phasor at, vec *sums)
{
    const vec twice_cos = 2 * at.cos;
    vec last[SINE_COLUMNS] = {{0}}, before[SINE_COLUMNS] = {{0}};
    for (int n = (motion == RADIAL ? tables.base->radial.count : tables.base->polar.count) - 1;
         n >= 0; n--) {
        KOF_UNROLL_
        for (int i = 0; i < count; i++) {
            const vec c = motion == RADIAL ? FROM(tables, radial.of[n][first + i])
                                           : FROM(tables, polar.of[n][first + i]);
            const vec next = (c - before[i]) + twice_cos * last[i];
            before[i] = last[i];
            last[i] = next;
        }
    }
    KOF_UNROLL_
    for (int i = 0; i < count; i++)
        sums[i] = first + i == IN_M1 ? last[i] * at.cos - before[i] : last[i] * at.sin;
}

/* The terms of M that are not sine series, with their first two derivatives by q_r. */
INLINE void kepler_terms(lane_tables tables, vec q, phasor at, vec M[3])
{
    const vec kappa = FROM(tables, kappa);
    const vec rise = kappa * at.half_sin, inverse = 1 / (at.half_cos * at.half_cos + rise * rise);
    const vec w = 2 * vec_atan2(rise, at.half_cos), dw = kappa * inverse, sin_w = at.sin * dw;
    const vec deficit = choose(vec_abs(w) < 1, sine_deficit(w), w - sin_w);
    const vec slope = FROM(tables, anomaly) + FROM(tables, deficit) * 2 * rise * rise * inverse;
    M[0] = FROM(tables, anomaly) * w + FROM(tables, deficit) * deficit + FROM(tables, uniform) * q;
    M[1] = slope * dw + FROM(tables, uniform);
    M[2] =
        sin_w * (slope * (0.5 - 0.5 * kappa * kappa) * inverse + FROM(tables, deficit) * dw * dw);
}

/* A first q_r for a radial phase M in t, from the table of guesses. */
INLINE vec first_guess(const orbit_tables *tables, vec M)
{
    const vec position = vec_abs(M) * (GUESSES / M_PI);
    const vec cell = (position - 0.499 + ROUNDER) - ROUNDER;
    vec low, high;
    KOF_UNROLL_
    for (int i = 0; i < LANES; i++) {
        low[i] = tables->guess[(int)cell[i]];
        high[i] = tables->guess[(int)cell[i] + 1];
    }
    const vec q = low + (position - cell) * (high - low);
    return choose(M < 0, -q, q);
}

/* Solves M(q_r, q_theta) = phase[RADIAL] while q_theta moves in step with q_r. A lane stops when
 * it has converged, so no point depends on its neighbours. */
INLINE vec solve_kepler(lane_tables tables, const vec phase[MOTIONS])
{
    enum { MOST_STEPS = 80 }; /* enough for bisection alone */
    const vec polar_rate = 2 * FROM(tables, ratio[POLAR]);
    vec q = first_guess(tables.base, phase[RADIAL]), low = splat(-1.5 * M_PI), high = -low;
    mask open = ~(mask){0};
    for (int i = 0; i < MOST_STEPS && any(open); i++) {
        const vec q_theta = phase[POLAR] + FROM(tables, ratio[POLAR]) * (q - phase[RADIAL]);
        const phasor at = phasor_from_half(q / 2);
        vec M[3], radial[3], polar[3];
        sum_series(tables, POLAR, IN_M, 3, phasor_from_half(q_theta), polar);
        sum_series(tables, RADIAL, IN_M, 3, at, radial);
        kepler_terms(tables, q, at, M);
        const vec excess = (M[0] - phase[RADIAL]) + (radial[0] + polar[0]);
        const vec slope = M[1] + radial[1] + polar_rate * polar[1];
        const vec curve = M[2] - radial[2] - polar_rate * polar_rate * polar[2];
        const vec step = excess * slope / (slope * slope - 0.5 * excess * curve), next = q - step;

        /* Halley's step, unless it leaves the bracket or has had its chance to converge. */
        const mask done = vec_abs(step) <= tables.base->tolerance;
        low = choose(excess < 0, q, low);
        high = choose(excess > 0, q, high);
        const mask sound = i < 20 || i % 2 ? (next > low) & (next < high) : (mask){0};
        q = choose(open, choose(done | sound, next, (low + high) / 2), q);
        open &= ~done;
    }
    return q;
}

/* With a change, `times` holds the shares of it, and the phases are in `out` already. */
INLINE void locate(const orbit_tables *base, const orbit_tables *change, const orbit_line *line,
                   const double *times, located_points *out)
{
    orbit_points *points = &out->points;
    for (size_t i = 0; i < points->count; i += LANES) {
        const lane_tables tables = {base, change, LOAD(times + i)};
        vec phase[MOTIONS], turns[MOTIONS];
        KOF_UNROLL_
        for (int m = 0; m < MOTIONS; m++) {
            phase[m] = vec_wrap(!change ? line->origin[m] + line->rate[m] * LOAD(times + i)
                                        : LOAD(out->phase[m] + i),
                                &turns[m]);
            AT(out->phase[m] + i) = phase[m];
            AT(out->turns[m] + i) = turns[m];
        }
        AT(points->winding + i) = line->winding + turns[NODAL] + base->sense * turns[POLAR];
        if (line->clock == KOF_T)
            AT(out->other + i) = solve_kepler(tables, phase);
    }
    for (size_t i = 0; i < points->count; i += LANES) {
        const lane_tables tables = {base, change, LOAD(times + i)};
        const vec q = LOAD((line->clock == KOF_T ? out->other : out->phase[RADIAL]) + i);
        const vec lead = q - LOAD(out->phase[RADIAL] + i);
        const vec q_theta = LOAD(out->phase[POLAR] + i) + FROM(tables, ratio[POLAR]) * lead;
        const vec q_node = LOAD(out->phase[NODAL] + i) + FROM(tables, ratio[NODAL]) * lead;
        const phasor at = phasor_from_half(q / 2);
        vec radial[3], polar[3];
        sum_series(tables, POLAR, IN_ANGLE, 3, phasor_from_half(q_theta), polar);
        sum_series(tables, RADIAL, IN_ANGLE, 3, at, radial);
        AT(points->psi + i) = q + radial[IN_ANGLE];
        AT(points->chi + i) = q_theta + polar[IN_ANGLE] / 2;
        AT(points->node + i) = q_node + (radial[IN_NODE] + polar[IN_NODE]);
        if (line->clock == KOF_LAMBDA) {
            vec M[3];
            kepler_terms(tables, q, at, M);
            AT(out->other + i) = M[0] + (radial[IN_M] + polar[IN_M]);
        }
    }
}

void KERNEL(locate)(const orbit_tables *tables, const orbit_line *line, const double *times,
                    located_points *out)
{
    locate(tables, NULL, line, times, out);
}

__attribute__((nonnull)) void KERNEL(locate_between)(const orbit_tables *tables,
                                                     const orbit_tables *change,
                                                     const double *shares, located_points *out)
{
    locate(tables, change, &(const orbit_line){.clock = KOF_T}, shares, out);
}

/* In short loops, so that the processor can overlap the long chains of successive vectors. */
void KERNEL(darwin)(const geodesic *shape, orbit_points *points)
{
    _Alignas(64) double sine[BLOCK], cosine[BLOCK];
    const size_t count = points->count;
    for (size_t i = 0; i < count; i += LANES) {
        vec unused;
        AT(points->psi + i) = vec_wrap(LOAD(points->psi + i), &unused);
        AT(points->chi + i) = wrap_polar(LOAD(points->chi + i));
        AT(points->node + i) = vec_wrap(LOAD(points->node + i), &AT(points->winding + i));
    }
    for (size_t i = 0; i < count; i += LANES)
        vec_sincos(LOAD(points->chi + i), &AT(sine + i), &AT(cosine + i));
    for (size_t i = 0; i < count; i += LANES)
        AT(points->node + i) -=
            circle_angle(splat(shape->abs_x), splat(shape->sense), LOAD(points->chi + i),
                         LOAD(sine + i), LOAD(cosine + i));
}

void KERNEL(azimuth)(const double *x, orbit_points *points)
{
    for (size_t i = 0; i < points->count; i += LANES) {
        const vec given = LOAD(points->chi + i), chi = AT(points->chi + i) = wrap_polar(given);
        const vec sense = choose(LOAD(x + i) < 0, splat(-1), splat(1)), size = vec_abs(LOAD(x + i));
        vec sine, cosine;
        vec_sincos(chi, &sine, &cosine);
        AT(points->node + i) += circle_angle(choose(size > NEARLY_ZERO, size, splat(NEARLY_ZERO)),
                                             sense, chi, sine, cosine) +
                                sense * (given - chi) + 2 * M_PI * LOAD(points->winding + i);
    }
}
