/* Each lane holds one time, but at the edges of cells, where the lanes hold a line's numbers. */
#include <string.h>

#include "summation.h"
#include "teukolsky/lanes.h"
#include "vector/arrays.h"

enum { V = SUMMED_VECTORS, WIDTH = V * LANES, LINE_VECTORS = LINE_NUMBERS / LANES };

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

static void find_all_phases(const summed_run *run, size_t count, const double *t)
{
    for (size_t first = 0; first < count; first += LANES) {
        vec times, phases[3];
        for (size_t i = 0; i < LANES; i++)
            times[i] = fabs(t[first + i < count ? first + i : first]);
        find_phases(run, times, phases);
        for (size_t i = 0; i < 3; i++)
            AT(run->space.phases + i * whole_vectors(count) + first) = phases[i];
    }
}

/* In cells, from w_r = -pi. */
static double cell_place(const line_set *set, double w_r)
{
    return (w_r * (0.5 / M_PI) + 0.5) * set->cells;
}

static uint32_t cell_of(const line_set *set, double w_r)
{
    const double place = cell_place(set, w_r);
    return place >= set->cells ? set->cells - 1 : place > 0 ? (uint32_t)place : 0;
}

/* A counting sort. The times of a cell are order[starts[cell]] up to order[starts[cell + 1]]. */
static void sort_by_cell(const summed_run *run, size_t count)
{
    const line_set *set = run->set;
    const double *w_r = run->space.phases;
    uint32_t *starts = memset(run->space.starts, 0, (set->cells + 2) * sizeof *starts);
    for (size_t i = 0; i < count; i++)
        starts[cell_of(set, w_r[i]) + 2]++;
    for (uint32_t cell = 0; cell < set->cells; cell++)
        starts[cell + 2] += starts[cell + 1];
    for (size_t i = 0; i < count; i++)
        run->space.order[starts[cell_of(set, w_r[i]) + 1]++] = (uint32_t)i;
}

/* Writes each line's value at the start of a cell, and its derivatives by the share of the cell. */
static void find_edge(const summed_run *run, uint32_t cell, vec (*out)[EDGE_ORDERS][LINE_VECTORS])
{
    const line_set *set = run->set;
    const double width = 2 * M_PI / set->cells, w_r = cell * width - M_PI;
    const double c = cos(w_r), s = sin(w_r);
    const vec *entry = (const vec *)(const void *)run->piece;
    double(*turns)[2] = (void *)run->space.turns;
    turns[0][0] = 1;
    turns[0][1] = 0;
    for (int d = 1; d <= set->most_reach; d++) {
        turns[d][0] = turns[d - 1][0] * c - turns[d - 1][1] * s;
        turns[d][1] = turns[d - 1][1] * c + turns[d - 1][0] * s;
    }
    for (size_t i = 0; i < set->count; i++) {
        vec sums[EDGE_ORDERS][LINE_VECTORS] = {{{0}}};
        memcpy(sums[0], entry, sizeof sums[0]);
        entry += LINE_VECTORS;
        for (int d = 1; d <= set->lines[i].reach; d++, entry += 2 * (ptrdiff_t)LINE_VECTORS) {
            const double rate = d * width;
            KOF_UNROLL_
            for (int v = 0; v < LINE_VECTORS; v++) {
                const vec of_cosine = entry[v], of_sine = entry[LINE_VECTORS + v];
                const vec value = of_cosine * turns[d][0] + of_sine * turns[d][1];
                sums[0][v] += value;
                sums[1][v] += rate * (of_sine * turns[d][0] - of_cosine * turns[d][1]);
                sums[2][v] -= rate * rate * value;
            }
        }
        memcpy(out[i], sums, sizeof sums);
    }
}

/* Hermite's quintic, in powers of the share of the cell. */
static void join_edges(const summed_run *run, vec (*first)[EDGE_ORDERS][LINE_VECTORS],
                       vec (*last)[EDGE_ORDERS][LINE_VECTORS])
{
    vec(*out)[CELL_TERMS][LINE_VECTORS] = (void *)run->space.quintics;
    for (size_t i = 0; i < run->set->count; i++)
        for (int v = 0; v < LINE_VECTORS; v++) {
            const vec value = first[i][0][v], slope = first[i][1][v], curve = first[i][2][v];
            /* What the parabola from the first edge misses at the last. */
            const vec of_value = last[i][0][v] - value - slope - curve / 2;
            const vec of_slope = last[i][1][v] - slope - curve, of_curve = last[i][2][v] - curve;
            out[i][0][v] = value;
            out[i][1][v] = slope;
            out[i][2][v] = curve / 2;
            out[i][3][v] = 10 * of_value - 4 * of_slope + of_curve / 2;
            out[i][4][v] = 7 * of_slope - 15 * of_value - of_curve;
            out[i][5][v] = 6 * of_value - 3 * of_slope + of_curve / 2;
        }
}

typedef struct {
    vec basis[2 * CELL_TERMS][V]; /* each power of the cell's share, and that times the piece's */
    cvec (*by_m)[V], (*by_j)[V];
    cvec (*by_centre)[V]; /* from the least */
} tables;

INLINE void fill_powers(cvec (*powers)[V], int last, const cvec base[V])
{
    for (int k = 1; k <= last; k++) {
        KOF_UNROLL_
        for (int v = 0; v < V; v++)
            powers[k][v] = c_times(powers[k - 1][v], base[v]);
    }
}

INLINE void fill_tables(const summed_run *run, uint32_t cell, const vec t[V], vec phases[3][V],
                        tables *out)
{
    const line_set *set = run->set;
    cvec turns[3][V];
    out->by_m = (cvec(*)[V])(void *)run->space.powers + set->most_m;
    out->by_j = out->by_m + set->most_m + 1;
    out->by_centre = out->by_j + set->most_j + 1;
    for (int v = 0; v < V; v++) {
        for (int i = 0; i < 3; i++)
            turns[i][v] = c_turn(phases[i][v]);
        out->by_centre[0][v] = c_turn(set->least_centre * phases[0][v]);
        out->by_m[0][v] = out->by_j[0][v] = (cvec){splat(1), splat(0)};
        const vec share = (phases[0][v] * (0.5 / M_PI) + 0.5) * (double)set->cells - (double)cell;
        out->basis[0][v] = splat(1);
        out->basis[1][v] = share_of(t[v], run->piece_start, run->piece_length);
        for (int b = 2; b < 2 * CELL_TERMS; b++)
            out->basis[b][v] = share * out->basis[b - 2][v];
    }
    fill_powers(out->by_centre, set->most_centre - set->least_centre, turns[0]);
    fill_powers(out->by_j, set->most_j, turns[1]);
    fill_powers(out->by_m, set->most_m, turns[2]);
    for (int m = 1; m <= set->most_m; m++)
        for (int v = 0; v < V; v++)
            out->by_m[-m][v] = c_conjugate(out->by_m[m][v]);
}

INLINE void add_line(const line *at, int least_centre, const double *coefficients,
                     const tables *known, vec plus[V], vec cross[V])
{
    vec sums[PARTS][V];
    KOF_UNROLL_
    for (int i = 0; i < PARTS * V; i++)
        sums[i / V][i % V] = splat(coefficients[i / V]);
    for (int b = 1; b < (at->reach ? 2 * CELL_TERMS : 2); b++) {
        vec basis[V];
        coefficients += PARTS;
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
}

static void sum_cell(const summed_run *run, uint32_t cell, size_t count, const double *t,
                     double *plus, double *cross)
{
    const line_set *set = run->set;
    const uint32_t end = run->space.starts[cell + 1];
    for (uint32_t first = run->space.starts[cell]; first < end; first += WIDTH) {
        const uint32_t *order = run->space.order + first;
        const uint32_t taken = end - first < WIDTH ? end - first : WIDTH;
        vec times[V], phases[3][V], sums[2][V] = {{{0}}};
        tables known;
        for (uint32_t i = 0; i < WIDTH; i++) {
            const size_t own = order[i < taken ? i : 0];
            times[i / LANES][i % LANES] = fabs(t[own]);
            for (size_t k = 0; k < 3; k++)
                phases[k][i / LANES][i % LANES] = run->space.phases[k * whole_vectors(count) + own];
        }
        fill_tables(run, cell, times, phases, &known);
        for (size_t i = 0; i < set->count; i++)
            add_line(&set->lines[i], set->least_centre,
                     run->space.quintics + i * CELL_TERMS * LINE_NUMBERS, &known, sums[0], sums[1]);
        for (uint32_t i = 0; i < taken; i++) {
            plus[order[i]] = run->factor * sums[0][i / LANES][i % LANES];
            cross[order[i]] = run->factor * sums[1][i / LANES][i % LANES];
        }
    }
}

void KERNEL(sum_terms)(const summed_run *run, size_t count, const double *t, double *plus,
                       double *cross)
{
    vec(*edges)[EDGE_ORDERS][LINE_VECTORS] = (void *)run->space.edges;
    const uint32_t *starts = run->space.starts;
    const size_t lines = run->set->count;
    find_all_phases(run, count, t);
    sort_by_cell(run, count);
    for (uint32_t cell = 0, known = UINT32_MAX; cell < run->set->cells; cell++) {
        if (starts[cell] == starts[cell + 1])
            continue;
        /* Odd and even edges have an array each, so that neighbouring cells share theirs. */
        for (uint32_t edge = cell + (known == cell); edge <= cell + 1; edge++)
            find_edge(run, edge, edges + edge % 2 * lines);
        known = cell + 1;
        join_edges(run, edges + cell % 2 * lines, edges + known % 2 * lines);
        sum_cell(run, cell, count, t, plus, cross);
    }
}
