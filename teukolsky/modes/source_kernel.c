/* The source of a mode, as factors of y and y' at each radial node.
 *
 * With a dot for d/dlambda, zeta = r - i a z and zb its conjugate,
 *     u = (E (r^2 + a^2) - a Lz + r_dot) / Delta,     w = theta_dot + i (a E sin - Lz / sin),
 *     J = exp(i Phi) / zb {   u^2 y (zeta S2 - 2 i a sin S1)
 *                           - 2 u w [(zeta y' - 2 r y / zb) S1 + i a sin (zeta / zb - 1) y' S]
 *                           + w^2 S (zeta y'' - 2 y') },
 * and the amplitude is proportional to the mean of J exp(i (omega t - m phi)) over both phases.
 *
 * All of this separates but 1 / zb, which is a series in -i a z / r. So the polar mean is taken
 * once, as moments in a z, and leaves
 *     J = exp(i Phi) [y (u^2 A0 + 4 u A2) - 2 y' (u A1 + A4) + y'' A3],
 * where each A is a series in -i / r. Time reversal makes its coefficients real, or for A1 and A2
 * imaginary. */
#include "kernels.h"
#include "teukolsky/lanes.h"

/* The polar factors, after folding: with E for the polar part of exp(i (omega t - m phi)),
 * S2 Re E, sin S1 Re E, S1 Im(w E), sin S Im(w E) and S Re(w^2 E). */
enum { P_UU, P_UU_SPIN, P_UW, P_UW_SPIN, P_WW };

/* The series: A0, A1 / i, r A2 / i and r A4. A3 is twice the last, less its first term. */
enum { A0, A1, A2, A4 };

/* `sums` holds S, and what L_2 and L_1 L_2 would make of it at c = 0. */
INLINE void polar_factors(const polar_node *node, vec c, const vec sums[3], cvec E,
                          vec out[POLAR_TERMS])
{
    const vec lean = c * node->sin_theta, S = sums[0], S1 = sums[1] + lean * S;
    const vec S2 = sums[2] + lean * (sums[1] + S1);
    const cvec w = {splat(node->w_re), splat(node->w_im)}, wE = c_times(w, E);
    out[P_UU] = S2 * E.re;
    out[P_UU_SPIN] = node->sin_theta * S1 * E.re;
    out[P_UW] = S1 * wE.im;
    out[P_UW_SPIN] = node->sin_theta * S * wE.im;
    out[P_WW] = S * c_times(w, wE).re;
}

/* Leaves in `work` the sums and the differences of each pair's factors. */
static void fold_pairs(const harmonic_tables *tables, vec *work, mode_lanes *modes)
{
    const polar_grid *grid = tables->grid;
    const size_t width = 2 * grid->pairs, size = (size_t)(modes->last_l - modes->first_l) + 1;
    const size_t skipped = (size_t)(modes->first_l - lowest_l(modes->m)) * width;
    const vec omega = LOAD(modes->omega), c = modes->shape->a * omega;
    vec(*raised)[3] = (void *)modes->scratch, sizes[3] = {{0}};
    for (size_t i = 0; i < size; i++) {
        const double *raising = tables->raising[(size_t)modes->first_l + i];
        raised[i][0] = LOAD(modes->mixing + i * LANES);
        raised[i][1] = raising[0] * raised[i][0];
        raised[i][2] = raising[1] * raised[i][0];
    }
    for (size_t pair = 0; pair < grid->pairs; pair++, work += PAIR_WORK) {
        const polar_node *node = &grid->nodes[pair];
        vec sums[2][3] = {{{0}}}, north[POLAR_TERMS], south[POLAR_TERMS];
        for (size_t i = 0, at = skipped + 2 * pair; i < size; i++, at += width) {
            KOF_UNROLL_
            for (int s = 0; s < 3; s++) {
                const vec b = held(raised[i][s]);
                sums[0][s] += b * tables->of_spin[s][at];
                sums[1][s] += b * tables->of_spin[s][at + 1];
            }
        }
        const cvec E =
            c_turn(omega * node->time + LOAD(modes->j) * node->phase - modes->m * node->azimuth);
        polar_factors(node, c, sums[0], E, north);
        polar_factors(node, c, sums[1], c_scale(LOAD(modes->parity), c_conjugate(E)), south);
        KOF_UNROLL_
        for (int i = 0; i < POLAR_TERMS; i++) {
            work[i] = north[i] + south[i];
            work[POLAR_TERMS + i] = north[i] - south[i];
        }
        work[PAIR_WORK - 1] = splat(1 / (double)width);
        KOF_UNROLL_
        for (size_t i = 0; i < 3; i++)
            sizes[i] += vec_abs(north[2 * i]) + vec_abs(south[2 * i]);
    }
    for (int i = 0; i < 3; i++)
        AT(modes->polar_size[i]) = sizes[i] / (double)width;
}

void KERNEL(polar_means)(const harmonic_tables *tables, double *work, mode_lanes *modes)
{
    const polar_grid *grid = tables->grid;
    const double a = modes->shape->a;
    vec *pairs = (vec *)(void *)work, *series = (vec *)(void *)modes->series;
    vec uu_spin = splat(0), uw_spin = splat(0); /* the moments of the order before */
    fold_pairs(tables, pairs, modes);
    for (int k = 0; k < modes->moments; k++, series += SOURCE_SERIES) {
        vec moment[POLAR_TERMS] = {{0}};
        for (size_t i = 0; i < grid->pairs; i++) {
            vec *pair = pairs + i * PAIR_WORK;
            const vec power = pair[PAIR_WORK - 1];
            KOF_UNROLL_
            for (int term = 0; term < POLAR_TERMS; term++)
                moment[term] += power * pair[k % 2 * POLAR_TERMS + term];
            pair[PAIR_WORK - 1] = power * grid->nodes[i].az;
        }
        const double twice = k ? 2 : 1; /* zeta / zb = 2 r / zb - 1 */
        series[A0] = twice * (moment[P_UU] + a * uu_spin);
        series[A1] = twice * (moment[P_UW] - a * (k - 1) * uw_spin);
        series[A2] = (k + 1.0) * moment[P_UW];
        series[A4] = moment[P_WW];
        uu_spin = moment[P_UU_SPIN];
        uw_spin = moment[P_UW_SPIN];
    }
}

/* Sums the series in -i / r. The number of moments is even. */
INLINE void sum_moments(const mode_lanes *modes, double inverse_r, cvec sums[SOURCE_SERIES])
{
    const vec *series = (const vec *)(const void *)modes->series;
    const vec square = splat(-inverse_r * inverse_r);
    vec even[SOURCE_SERIES] = {{0}}, odd[SOURCE_SERIES] = {{0}};
    for (int k = modes->moments - 2; k >= 0; k -= 2) {
        KOF_UNROLL_
        for (int i = 0; i < SOURCE_SERIES; i++) {
            even[i] = even[i] * square + series[k * SOURCE_SERIES + i];
            odd[i] = odd[i] * square + series[(k + 1) * SOURCE_SERIES + i];
        }
    }
    KOF_UNROLL_
    for (int i = 0; i < SOURCE_SERIES; i++)
        sums[i] = (cvec){even[i], -inverse_r * odd[i]};
}

void KERNEL(radial_weights)(const radial_grid *grid, const mode_lanes *modes, double *weights)
{
    const vec omega = LOAD(modes->omega), lambda = LOAD(modes->eigenvalue);
    const double a = modes->shape->a, m = modes->m;
    vec *const all = (vec *)(void *)weights;
    /* The sines have long chains, which overlap better in a loop of their own. */
    for (size_t i = 0; i < grid->count; i++) {
        const radial_node *node = &grid->nodes[i];
        vec *out = all + i * NODE_WEIGHTS;
        vec_sincos(omega * node->time + LOAD(modes->n) * node->phase - m * node->azimuth, &out[1],
                   &out[0]);
        vec_sincos(omega * node->at.r_star - m * node->at.phi_star, &out[3], &out[2]);
    }
    for (size_t i = 0; i < grid->count; i++) {
        const radial_node *node = &grid->nodes[i];
        const double r = node->at.r, U = node->even, V = node->odd, U2 = U * U + V * V;
        vec *out = all + i * NODE_WEIGHTS;
        cvec A[SOURCE_SERIES];
        sum_moments(modes, node->inverse_r, A);

        /* The means of the phase factor times 1, i u and u^2, over the way out and the way in. */
        const vec cosine = out[0], sine = out[1];
        const cvec iu = {-V * sine, U * cosine}, uu = {U2 * cosine, 2 * U * V * sine};
        const cvec wave = c_scale(splat(node->weight), (cvec){out[2], out[3]});

        /* y'' follows from the radial equation. */
        const vec K = (r * r + a * a) * omega - a * m,
                  first = LOAD(modes->series + (size_t)A4 * LANES);
        const cvec curve =
            c_scale(cosine * node->inverse_delta, (cvec){2 * A[A4].re - first, 2 * A[A4].im});
        cvec of_y = c_times(curve, (cvec){lambda, 6 * r * omega});
        of_y = c_times_plus(uu, A[A0], of_y);
        of_y = c_times_plus(c_scale(splat(4 * node->inverse_r), iu), A[A2], of_y);
        cvec of_slope = c_times_plus(iu, A[A1], c_scale(cosine * node->inverse_r, A[A4]));
        of_slope = c_times_plus(curve, (cvec){splat(1 - r), K}, of_slope);

        of_y = c_times(wave, of_y);
        of_slope = c_times(c_scale(splat(-2), wave), of_slope);
        out[OF_Y_RE] = of_y.re;
        out[OF_Y_IM] = of_y.im;
        out[OF_SLOPE_RE] = of_slope.re;
        out[OF_SLOPE_IM] = of_slope.im;
        const vec ww = LOAD(modes->polar_size[2]) * node->inverse_delta;
        out[SIZE_OF_Y] = node->weight * (U2 * LOAD(modes->polar_size[0]) + vec_abs(lambda) * ww);
        out[SIZE_OF_SLOPE] =
            2 * node->weight * (U * LOAD(modes->polar_size[1]) + (vec_abs(K) + r) * ww);
    }
}
