/* Each lane holds one time. All phase factors are powers of three, which are tabulated first. */
#include <string.h>

#include "summation.h"
#include "teukolsky/lanes.h"

enum { V = SUMMED_VECTORS, WIDTH = V * LANES };

typedef struct {
    vec (*basis)[V]; /* each entry's 1, cosine or sine, and that times the share of the piece */
    cvec (*by_m)[V], (*by_j)[V],
        (*by_centre)[V]; /* by the index itself, or from the least centre */
} tables;

static tables tables_in(const line_set *set, double *work)
{
    tables out = {.basis = (void *)work};
    cvec(*powers)[V] = (void *)(out.basis + 4 * (ptrdiff_t)set->most_reach + 2);
    out.by_m = powers + set->most_m;
    out.by_j = out.by_m + set->most_m + 1;
    out.by_centre = out.by_j + set->most_j + 1;
    return out;
}

INLINE vec share_of(vec t, double start, double length)
{
    return length > 0 ? vec_min(vec_max((t - start) * (1 / length), splat(0)), splat(1)) : splat(0);
}

/* Clenshaw's sum for the mean rates. The phases are brought to within pi of 0. */
INLINE void find_phases(const summed_run *run, vec t, vec phases[3])
{
    const double(*rate)[TRACK_TERMS] = run->step->rate + TRACK_W_R;
    const vec u = 2 * share_of(t, run->step_start, run->step_length) - 1;
    vec next[3] = {{0}}, after[3] = {{0}}, turns;
    for (int k = TRACK_TERMS - 1; k > 0; k--) {
        KOF_UNROLL_
        for (int i = 0; i < 3; i++) {
            const vec now = 2 * u * next[i] + (rate[i][k] - after[i]);
            after[i] = next[i];
            next[i] = now;
        }
    }
    KOF_UNROLL_
    for (int i = 0; i < 3; i++) {
        const vec mean = u * next[i] + (rate[i][0] - after[i]);
        phases[i] = vec_wrap(run->first_phase[i] + (t - run->step_start) * mean, &turns);
    }
}

INLINE void fill_powers(cvec (*powers)[V], int last, const cvec base[V])
{
    for (int k = 1; k <= last; k++) {
        KOF_UNROLL_
        for (int v = 0; v < V; v++)
            powers[k][v] = c_times(powers[k - 1][v], base[v]);
    }
}

INLINE void fill_tables(const summed_run *run, const vec t[V], const tables *out)
{
    const line_set *set = run->set;
    const cvec one = {splat(1), splat(0)};
    cvec radial[V], polar[V], nodal[V], power[V];
    for (int v = 0; v < V; v++) {
        vec phases[3];
        find_phases(run, t[v], phases);
        radial[v] = c_turn(phases[0]);
        polar[v] = c_turn(phases[1]);
        nodal[v] = c_turn(phases[2]);
        out->by_centre[0][v] = c_turn(set->least_centre * phases[0]);
        out->by_m[0][v] = out->by_j[0][v] = power[v] = one;
        out->basis[0][v] = splat(1);
        out->basis[1][v] = share_of(t[v], run->piece_start, run->piece_length);
    }
    fill_powers(out->by_centre, set->most_centre - set->least_centre, radial);
    fill_powers(out->by_j, set->most_j, polar);
    fill_powers(out->by_m, set->most_m, nodal);
    for (int m = 1; m <= set->most_m; m++)
        for (int v = 0; v < V; v++)
            out->by_m[-m][v] = c_conjugate(out->by_m[m][v]);
    for (ptrdiff_t d = 1; d <= set->most_reach; d++) {
        KOF_UNROLL_
        for (int v = 0; v < V; v++) {
            power[v] = c_times(power[v], radial[v]);
            out->basis[4 * d - 2][v] = power[v].re;
            out->basis[4 * d - 1][v] = power[v].re * out->basis[1][v];
            out->basis[4 * d][v] = power[v].im;
            out->basis[4 * d + 1][v] = power[v].im * out->basis[1][v];
        }
    }
}

/* Returns the coefficients of the next line. */
INLINE const double *add_line(const line *at, int least_centre, const double *coefficients,
                              const tables *known, vec plus[V], vec cross[V])
{
    vec sums[PARTS][V];
    KOF_UNROLL_
    for (int i = 0; i < PARTS * V; i++)
        sums[i / V][i % V] = splat(coefficients[i / V]);
    coefficients += PARTS;
    for (int b = 1; b < 4 * at->reach + 2; b++, coefficients += PARTS) {
        vec basis[V];
        KOF_UNROLL_
        for (int v = 0; v < V; v++)
            basis[v] = held(known->basis[b][v]);
        KOF_UNROLL_
        for (int i = 0; i < PARTS * V; i++)
            sums[i / V][i % V] += coefficients[i / V] * basis[i % V];
    }
    KOF_UNROLL_
    for (int v = 0; v < V; v++) {
        const cvec turn = c_times(c_times(known->by_m[at->m][v], known->by_j[at->j][v]),
                                  known->by_centre[at->centre - least_centre][v]);
        plus[v] += sums[0][v] * turn.re + sums[1][v] * turn.im;
        cross[v] += sums[2][v] * turn.re + sums[3][v] * turn.im;
    }
    return coefficients;
}

void KERNEL(sum_terms)(const summed_run *run, size_t count, const double *t, double *plus,
                       double *cross)
{
    const line_set *set = run->set;
    const tables known = tables_in(set, run->work);
    for (size_t first = 0; first < count; first += WIDTH) {
        const size_t taken = count - first < WIDTH ? count - first : WIDTH;
        vec times[V], sums[2][V] = {{{0}}};
        for (size_t i = 0; i < WIDTH; i++)
            times[i / LANES][i % LANES] = fabs(t[first + (i < taken ? i : 0)]);
        fill_tables(run, times, &known);
        const double *coefficients = run->piece;
        for (const line *at = set->lines; at < set->lines + set->count; at++)
            coefficients = add_line(at, set->least_centre, coefficients, &known, sums[0], sums[1]);
        for (int v = 0; v < V; v++) {
            sums[0][v] *= run->factor;
            sums[1][v] *= run->factor;
        }
        memcpy(plus + first, sums[0], taken * sizeof *plus);
        memcpy(cross + first, sums[1], taken * sizeof *cross);
    }
}
