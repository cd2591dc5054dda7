#include "family.h"

#include <string.h>

#include "missing.h"

/* The core of a row is its modes above this many thresholds. */
#define CORE 30.0

/* A row takes over its parent's core, and so bridges the gaps in it, if its first modes weigh this
 * share of the parent's peak. */
#define LIKE_ITS_PARENT 0.02

/* A rising end is followed if it weighs this share of the threshold. */
#define WORTH_CLIMBING 1e-5

/* The blocks that an end gains in one round, at most. A rising end shows nothing of how far it will
 * go, and a slow fall would send a falling one far beyond where it steepens. */
enum { MOST_RISING_BLOCKS = 2, MOST_FALLING_BLOCKS = 4 };

/* A row goes on to the hole's own frequency if its weight at the horizon is at least this share of
 * the threshold. */
#define WORTH_RINGING 0.02

/* Three standard deviations of a mode's rounding, as a share of the bound on it. */
#define USUAL_ROUNDING 0.2

/* Arrays get room for so many more modes, so that short ones are not copied in every round. */
enum { SPARE_IN_ROW = 16, SPARE_WANTED = 128 };

static void open_at(search *self, int j)
{
    row_start start;
    if (!is_missing(self, j, &start))
        return;
    self->rows[j] = (open_row){.row.j = j, .is_open = true, .is_empty = true, .start = start};
    self->least_j = j < self->least_j ? j : self->least_j;
    self->greatest_j = j > self->greatest_j ? j : self->greatest_j;
}

static void open_from_parents(search *self)
{
    for (int dm = -1; dm <= 1; dm++) {
        const family *parents = parent_family(self, dm);
        for (const row *at = parents->rows; at < parents->rows + parents->sums.rows; at++)
            for (int dj = -1; dj <= 1 && at->weight > self->shell->threshold; dj++)
                open_at(self, at->j + dj);
    }
    for (int dm = -1; dm <= 1; dm++) {
        const family *parents = parent_family(self, dm);
        for (const row *at = parents->rows; at < parents->rows + parents->sums.rows; at++) {
            const int dj = diagonal_step(at);
            open_row *child = &self->rows[at->j + dj];
            if (!child->is_open || at->core_low > at->core_high ||
                at->peak_weight <= child->parents_peak)
                continue;
            const int shift = spectrum_shift(&self->shell->spectrum, dj, dm);
            child->parents_peak = at->peak_weight;
            child->reach[LOW] = at->core_low + shift;
            child->reach[HIGH] = at->core_high + shift;
        }
    }
}

static void open_first_shell(search *self)
{
    const int l = self->shell->l;
    const bool is_pilot = isinf(self->shell->threshold);
    if (is_pilot) {
        open_at(self, l);
        return;
    }
    for (int j = -l - 1; j <= l + 1; j++)
        open_at(self, j);
}

/* Asks for the modes that widen a row to this range. */
static kof_status widen(search *self, open_row *one, int low, int high, char *why)
{
    row *r = &one->row;
    if (one->is_empty) {
        r->low = one->base = low;
        r->high = low - 1;
        one->is_empty = false;
    }
    const size_t had = (size_t)(r->high - r->low) + 1, size = (size_t)(high - low) + 1;
    if (low < one->base || high >= one->base + one->capacity) {
        /* The row goes in the middle third, since it may grow at either end. */
        const int spare = (int)size + SPARE_IN_ROW, base = low - spare;
        double(*weights)[SIDES] = malloc(3 * (size_t)spare * sizeof *weights);
        if (!weights)
            return OUT_OF_MEMORY(why);
        if (had)
            memcpy(weights + (r->low - base), one->weights + (r->low - one->base),
                   had * sizeof *weights);
        free(one->weights);
        one->weights = weights;
        one->base = base;
        one->capacity = 3 * spare;
    }
    if (self->wanted_count + size > self->wanted_capacity) {
        const size_t capacity = 2 * (self->wanted_count + size) + SPARE_WANTED;
        wanted_mode *wanted = realloc(self->wanted, capacity * sizeof *wanted);
        if (!wanted)
            return OUT_OF_MEMORY(why);
        self->wanted = wanted;
        self->wanted_capacity = capacity;
    }
    for (int n = low; n <= high; n++) {
        if (had && n == r->low)
            n = r->high;
        else
            self->wanted[self->wanted_count++] =
                (wanted_mode){mode_frequency(self->from, self->m, r->j, n), r->j, n};
    }
    r->low = low;
    r->high = high;
    return KOF_OK;
}

/* How many more modes an end needs now. */
static int growth(const search *self, const open_row *one, int end)
{
    const double threshold = self->shell->threshold;
    const int block = self->shell->spectrum.block;
    double blocks = 0;
    for (int side = 0; side < SIDES && has_end(self, one, end); side++) {
        const block_end last = last_block(one, end, side, block);
        const double rest = last.weight * (1 + further_blocks(last.fall));
        if (last.fall >= 1 && last.weight > WORTH_CLIMBING * threshold) {
            blocks = fmax(blocks, last.weight > CORE * threshold ? MOST_RISING_BLOCKS : 1);
        } else if (rest > threshold) {
            /* The fall steepens, so half of the way is a safe guess. The epsilon keeps that from
             * being no mode at all. */
            const double to_threshold = log(threshold / rest) / log(last.fall);
            blocks = fmax(blocks, fmin(to_threshold / 2, MOST_FALLING_BLOCKS) + DBL_EPSILON);
        } else if (further_lobes(self, one, end, side) > threshold) {
            blocks = fmax(blocks, 1);
        }
    }
    return (int)ceil(blocks * block);
}

static kof_status plan_row(search *self, open_row *one, char *why)
{
    if (one->is_empty)
        return widen(self, one, one->start.low, one->start.high, why);
    int low = one->row.low - growth(self, one, LOW), high = one->row.high + growth(self, one, HIGH);
    if (one->parents_peak > 0 && one->row.weight > LIKE_ITS_PARENT * one->parents_peak) {
        low = one->reach[LOW] < low ? one->reach[LOW] : low;
        high = one->reach[HIGH] > high ? one->reach[HIGH] : high;
        one->parents_peak = 0;
    }
    int ringing;
    if (one->horizon_weight > WORTH_RINGING * self->shell->threshold &&
        spectrum_ringing(&self->shell->spectrum, self->m, one->row.j, &ringing))
        high = ringing > high ? ringing : high;
    low = low > one->start.floor ? low : one->start.floor;
    return low < one->row.low || high > one->row.high ? widen(self, one, low, high, why) : KOF_OK;
}

static kof_status plan_round(search *self, char *why)
{
    self->wanted_count = 0;
    for (int j = self->least_j; j <= self->greatest_j; j++) {
        open_row *one = &self->rows[j];
        if (!one->is_open || one->has_neighbours || !(one->row.weight > self->shell->threshold))
            continue;
        one->has_neighbours = true;
        for (int dj = -SAME_PARITY; dj <= SAME_PARITY; dj++)
            open_at(self, j + dj);
    }
    for (int j = self->least_j; j <= self->greatest_j; j++)
        if (self->rows[j].is_open)
            TRY(plan_row(self, &self->rows[j], why));
    return KOF_OK;
}

static void take_mode(search *self, const mode *found)
{
    const shell_request *shell = self->shell;
    open_row *one = &self->rows[found->j];
    account *sums = self->sums;
    double charges[CHARGES], per_square[SIDES], *weights = one->weights[found->n - one->base];
    const double unit = quantum_weight(self, self->m, found->j, found->n, charges);
    quanta_per_square(self->from->shape, self->m, found, per_square);
    const double rounding = mode_rounding(self->from, found);
    weights[AT_HORIZON] = 0;
    for (int side = 0; side < (shell->horizon_gain > 0 ? SIDES : 1); side++) {
        const double re = creal(found->Z[side]), im = cimag(found->Z[side]);
        const double square = re * re + im * im, Z = sqrt(square), bulk = found->bulk[side];
        /* The mirror image doubles each of these. */
        const double quanta = 2 * per_square[side] * square, factor = 2 * fabs(per_square[side]);
        const double error = (shell->precision + rounding) * bulk;
        const double noise = factor * (2 * shell->precision * bulk * Z + error * error);
        const double scatter = factor * 2 * USUAL_ROUNDING * rounding * bulk * Z;
        for (int i = 0; i < CHARGES; i++) {
            one->row.sum.of[side][i] += quanta * charges[i];
            sums->noise.of[side][i] += noise * fabs(charges[i]);
            sums->rounding.of[side][i] += (scatter * charges[i]) * (scatter * charges[i]);
        }
        /* What may be noise must not make the row grow. */
        const double gain = factor * unit * (side == AT_HORIZON ? shell->horizon_gain : 1);
        weights[side] = Z > error ? gain * (Z - error) * (Z - error) : 0;
        sums->noise_terms[0] += gain * 2 * Z * bulk;
        sums->noise_terms[1] += gain * bulk * bulk;
    }
    const double weight = weights[AT_INFINITY] + weights[AT_HORIZON];
    one->row.weight += weight;
    one->horizon_weight += weights[AT_HORIZON];
    one->row.peak_weight = weight > one->row.peak_weight ? weight : one->row.peak_weight;
}

static int by_frequency(const void *first, const void *second)
{
    const wanted_mode *a = first, *b = second;
    if (a->omega != b->omega)
        return a->omega < b->omega ? -1 : 1;
    return a->j != b->j ? a->j - b->j : a->n - b->n;
}

static kof_status solve_round(search *self, char *why)
{
    qsort(self->wanted, self->wanted_count, sizeof *self->wanted, by_frequency);
    for (size_t first = 0; first < self->wanted_count; first += MAX_LANES) {
        const size_t left = self->wanted_count - first, count = left < MAX_LANES ? left : MAX_LANES;
        mode modes[MAX_LANES];
        for (size_t i = 0; i < count; i++) {
            modes[i].j = self->wanted[first + i].j;
            modes[i].n = self->wanted[first + i].n;
        }
        TRY(team_check(self->worker, why));
        TRY(solver_solve(self->worker->solver, count, modes, why));
        for (size_t i = 0; i < count; i++)
            take_mode(self, &modes[i]);
        self->sums->modes += count;
        self->sums->work +=
            (double)count * fmax(1, (double)solver_nodes(self->worker->solver) / NODES_PER_MODE);
    }
    return KOF_OK;
}

static row close_row(const search *self, const open_row *one, double *kept)
{
    row r = one->row;
    r.core_low = r.high + 1;
    r.core_high = r.low - 1;
    for (int n = r.low; n <= r.high; n++) {
        const double *sides = one->weights[n - one->base];
        const double weight = sides[AT_INFINITY] + sides[AT_HORIZON];
        if (kept)
            kept[n - r.low] = weight;
        if (weight > CORE * self->shell->threshold) {
            r.core_low = n < r.core_low ? n : r.core_low;
            r.core_high = n > r.core_high ? n : r.core_high;
        }
    }
    for (int side = 0; side < SIDES; side++)
        for (int i = 0; i < CHARGES; i++) {
            self->sums->value.of[side][i] += one->row.sum.of[side][i];
            self->sums->size.of[side][i] += fabs(one->row.sum.of[side][i]);
        }
    miss_around_row(self, one);
    return r;
}

static kof_status close_family(const search *self, family *out, char *why)
{
    if (self->shell->parents)
        miss_children(self);
    if (!self->sums->modes)
        return KOF_OK;
    out->rows = malloc((size_t)(self->greatest_j - self->least_j + 1) * sizeof *out->rows);
    if (self->shell->keeps_weights)
        out->weights = malloc(self->sums->modes * sizeof *out->weights);
    if (!out->rows || (self->shell->keeps_weights && !out->weights))
        return OUT_OF_MEMORY(why);
    double *kept = out->weights;
    for (int j = self->least_j; j <= self->greatest_j; j++) {
        const open_row *one = &self->rows[j];
        if (!one->is_open)
            continue;
        out->rows[self->sums->rows++] = close_row(self, one, kept);
        if (kept)
            kept += one->row.high - one->row.low + 1;
    }
    return KOF_OK;
}

static kof_status run_search(search *self, family *out, char *why)
{
    const shell_request *shell = self->shell;
    if (shell->parents)
        open_from_parents(self);
    else
        open_first_shell(self);
    solver_begin(self->worker->solver, self->from,
                 &(family_request){.l = shell->l,
                                   .m = self->m,
                                   .precision = shell->precision,
                                   .with_horizon = shell->horizon_gain > 0});
    for (;;) {
        TRY(plan_round(self, why));
        if (!self->wanted_count)
            return close_family(self, out, why);
        TRY(solve_round(self, why));
    }
}

kof_status family_find(worker *self, const shell_request *shell, int m, family *out, char *why)
{
    const int most = MOST_J(shell->l);
    *out = (family){0};
    open_row *rows = calloc(2 * (size_t)most + 1, sizeof *rows);
    if (!rows)
        return OUT_OF_MEMORY(why);
    search one = {.worker = self,
                  .shell = shell,
                  .from = shell->balance->from,
                  .m = m,
                  .least_j = most,
                  .greatest_j = -most,
                  .rows = rows + most,
                  .sums = &out->sums};
    const kof_status status = run_search(&one, out, why);
    for (int j = one.least_j; j <= one.greatest_j; j++)
        free(one.rows[j].weights);
    free(rows);
    free(one.wanted);
    return status;
}

void family_release(family *self)
{
    free(self->rows);
    free(self->weights);
    *self = (family){0};
}

static void tally_add(tally *total, const tally *part)
{
    for (int side = 0; side < SIDES; side++)
        for (int i = 0; i < CHARGES; i++)
            total->of[side][i] += part->of[side][i];
}

void account_add(account *total, const account *part)
{
    tally_add(&total->value, &part->value);
    tally_add(&total->size, &part->size);
    tally_add(&total->missing, &part->missing);
    tally_add(&total->missing_size, &part->missing_size);
    tally_add(&total->rounding, &part->rounding);
    tally_add(&total->noise, &part->noise);
    total->noise_terms[0] += part->noise_terms[0];
    total->noise_terms[1] += part->noise_terms[1];
    total->modes += part->modes;
    total->rows += part->rows;
    total->work += part->work;
}
