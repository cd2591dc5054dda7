#include "missing.h"

/* The slowest fall from one block, or pair of rows, to the next that an extrapolation assumes. */
#define SLOWEST_FALL 0.9

/* If the last half block promises less than this share of what the whole one does, it may have
 * met a zero. */
#define STEEPENING 0.2

/* Lobes may rise beyond an end. But their modes are taken to weigh, on average, no more than this
 * many times those of the last lobe, since the lobes end with the band. */
#define MOST_LOBE_RISE 2

/* The fall to a row that was not solved, if there is none to learn it from. Far out it is less. */
#define USUAL_FALL 0.1

/* The share of a row's descendants that goes through one of its three children. */
#define THROUGH_ONE_CHILD 0.3

static int last_n(const row *r, int end)
{
    return end == HIGH ? r->high : r->low;
}

block_end last_block(const open_row *one, int end, int side, int size)
{
    const int way = end == HIGH ? -1 : 1;
    const int last = last_n(&one->row, end) - one->base;
    double outer = 0, inner = 0;
    for (int i = 0; i < size; i++) {
        outer += one->weights[last + way * i][side];
        inner += one->weights[last + way * (size + i)][side];
    }
    return (block_end){outer, outer == 0 ? 0 : outer / inner};
}

double further_blocks(double fall)
{
    return fall < SLOWEST_FALL ? fall / (1 - fall) : SLOWEST_FALL / (1 - SLOWEST_FALL);
}

double further_lobes(const search *self, const open_row *one, int end, int side)
{
    const spectrum *shape = &self->shell->spectrum;
    const row *r = &one->row;
    double range = spectrum_lobes_beyond(shape, self->m, r->j, last_n(r, end), end == HIGH);
    if (end == LOW)
        range = fmin(range, r->low - one->start.floor);
    if (range < 1)
        return 0;
    /* A fall takes two blocks, so neither can be more than half of the row. */
    const int half = (r->high - r->low + 1) / 2;
    const int size = half < shape->lobe ? half : shape->lobe;
    const block_end last = last_block(one, end, side, size);
    const double modes = fmax(shape->lobe * further_blocks(last.fall), shape->plateau * range);
    return fmin(modes, MOST_LOBE_RISE * range) * last.weight / size;
}

/* A smooth flank falls ever faster, so the last half block gives the nearer estimate. */
static double further_modes(const search *self, const open_row *one, int end, int side)
{
    const int block = self->shell->spectrum.block;
    const block_end whole = last_block(one, end, side, block);
    const block_end half = last_block(one, end, side, block / 2);
    const double by_whole = whole.weight * further_blocks(whole.fall);
    const double lobes = further_lobes(self, one, end, side);
    if (lobes > 0 || side == AT_HORIZON)
        return fmax(by_whole, lobes);
    return fmax(half.weight * further_blocks(half.fall), STEEPENING * by_whole);
}

static void add_missing(const search *self, int side, double factor, const double *charges)
{
    for (int i = 0; i < CHARGES; i++) {
        self->sums->missing.of[side][i] += factor * charges[i];
        self->sums->missing_size.of[side][i] += fabs(factor * charges[i]);
    }
}

static void miss_ends(const search *self, const open_row *one)
{
    const geodesic *shape = self->from->shape;
    for (int end = LOW; end <= HIGH; end++) {
        const int j = one->row.j, n = last_n(&one->row, end);
        double charges[CHARGES];
        const double unit = quantum_weight(self, self->m, j, n, charges);
        /* omega < m Omega_H, where the horizon turns at Omega_H = a / (2 r_+). */
        const bool is_superradiant =
            2 * (1 + shape->k) * mode_frequency(self->from, self->m, j, n) < self->m * shape->a;
        if (!(unit > 0 && has_end(self, one, end)))
            continue;
        for (int side = 0; side < SIDES; side++) {
            double quanta = further_modes(self, one, end, side) / unit;
            if (quanta > 0 && side == AT_HORIZON)
                quanta /= is_superradiant ? -self->shell->horizon_gain : self->shell->horizon_gain;
            add_missing(self, side, quanta, charges);
        }
    }
}

/* The nearest rows of the same parity. The fall to one is that from the other, if it is heavier. */
static void miss_neighbours(const search *self, const open_row *one)
{
    const row *r = &one->row;
    if (!(r->weight > 0))
        return;
    for (int way = -1; way <= 1; way += 2) {
        const int outer = r->j + way * SAME_PARITY, inner = r->j - way * SAME_PARITY;
        row_start start;
        if (!is_missing(self, outer, &start))
            continue;
        const bool has_inner =
            abs(inner) <= MOST_J(self->shell->l) && self->rows[inner].row.weight > r->weight;
        const double fall = has_inner ? r->weight / self->rows[inner].row.weight
                                      : fmin(USUAL_FALL, self->shell->descent[AT_INFINITY]);
        for (int side = 0; side < SIDES; side++)
            add_missing(self, side, fall, r->sum.of[side]);
    }
}

void miss_around_row(const search *self, const open_row *one)
{
    miss_ends(self, one);
    miss_neighbours(self, one);
}

void miss_children(const search *self)
{
    const int sides = self->shell->horizon_gain > 0 ? SIDES : 1;
    for (int dm = -1; dm <= 1; dm++) {
        const family *parents = parent_family(self, dm);
        for (const row *at = parents->rows; at < parents->rows + parents->sums.rows; at++) {
            row_start start;
            if (!is_missing(self, at->j + diagonal_step(at), &start))
                continue;
            for (int side = 0; side < sides; side++)
                add_missing(self, side, THROUGH_ONE_CHILD * self->shell->descent[side],
                            at->sum.of[side]);
        }
    }
}
