#include "blocks.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "estimators/fits/least_squares.h"

enum {
    MOST_AT_ONCE = 256, /* samples that are condensed without halving them first */
    /* A block is condensed only if it is this small a part of the window, in time and in samples.
     * The window then keeps about twice as many rows as the comb has columns. */
    PARTS_IN_TIME = 16,
    PARTS_IN_COUNT = 12,
    /* Even samples, however many, never need a deeper tree. */
    DEEPEST_CUT_BY_TIME = 40,
};

/* A new polynomial with a smaller norm is only rounding: there are too few distinct times. */
#define LEAST_NORM 1e-12

/* NOLINTBEGIN(misc-no-recursion): `halve` keeps the tree shallow */

typedef struct sample_block {
    int depth;
    sample_range range;
    struct sample_block *half[2];
    sample_rows nodes; /* none until it is condensed */
    double room[];
} sample_block;

void blocks_release(sample_block *block)
{
    if (!block)
        return;
    blocks_release(block->half[0]);
    blocks_release(block->half[1]);
    free(block);
}

void rows_append(sample_rows *rows, const sample_record *record, sample_range range, size_t step)
{
    const size_t columns = record->columns;
    for (size_t i = range.first; i < range.end && rows->count < rows->capacity; i += step) {
        rows->time[rows->count] = record->time[i];
        rows->weight[rows->count] = 1;
        memcpy(rows->values + rows->count++ * columns, record->values + i * columns,
               columns * sizeof(double));
    }
}

static void append_nodes(sample_rows *rows, const sample_rows *nodes, size_t columns)
{
    if (rows->count + nodes->count > rows->capacity)
        return;
    memcpy(rows->time + rows->count, nodes->time, nodes->count * sizeof(double));
    memcpy(rows->weight + rows->count, nodes->weight, nodes->count * sizeof(double));
    memcpy(rows->values + rows->count * columns, nodes->values,
           nodes->count * columns * sizeof(double));
    rows->count += nodes->count;
}

/* ---- The Gauss quadrature of weighted samples (Golub and Welsch) ---- */

/* Their orthonormal polynomials in x, times the root of the weight, and the recurrence of those. */
typedef struct {
    size_t count;
    double q[BLOCK_NODES][MOST_AT_ONCE];
    double diagonal[BLOCK_NODES], beside[BLOCK_NODES];
} polynomials;

static double dot(const double *a, const double *b, size_t count)
{
    double sum[4] = {0};
    size_t i = 0;
    for (; i + 4 <= count; i += 4)
        for (size_t j = 0; j < 4; j++)
            sum[j] += a[i + j] * b[i + j];
    for (; i < count; i++)
        sum[0] += a[i] * b[i];
    return (sum[0] + sum[1]) + (sum[2] + sum[3]);
}

/* Lanczos's method, from q[0]. Samples in tight clusters need the second, full, pass. */
static void find_polynomials(const double *x, size_t count, polynomials *p)
{
    for (p->count = 1;; p->count++) {
        const size_t j = p->count - 1;
        double next[MOST_AT_ONCE];
        for (size_t i = 0; i < count; i++)
            next[i] = x[i] * p->q[j][i] - (j ? p->beside[j - 1] * p->q[j - 1][i] : 0);
        p->diagonal[j] = dot(next, p->q[j], count);
        if (p->count == BLOCK_NODES)
            return;
        for (size_t pass = 0; pass <= p->count; pass++) {
            const double *q = p->q[pass ? pass - 1 : j];
            const double overlap = pass ? dot(next, q, count) : p->diagonal[j];
            for (size_t i = 0; i < count; i++)
                next[i] -= overlap * q[i];
        }
        p->beside[j] = sqrt(dot(next, next, count));
        if (p->beside[j] < LEAST_NORM)
            return;
        for (size_t i = 0; i < count; i++)
            p->q[j + 1][i] = next[i] * (1 / p->beside[j]);
    }
}

/* Without from->weight all weights are 1. Not inlined, so that the recursion over blocks does not
 * carry these arrays. */
__attribute__((noinline)) static kof_status condense(const sample_rows *from, size_t columns,
                                                     sample_rows *to, char *why)
{
    const size_t count = from->count;
    const double start = from->time[0], length = from->time[count - 1] - start;
    double x[MOST_AT_ONCE], total = 0, vectors[BLOCK_NODES * BLOCK_NODES];
    polynomials p;
    for (size_t i = 0; i < count; i++)
        total += from->weight ? from->weight[i] : 1;
    for (size_t i = 0; i < count; i++) {
        x[i] = (from->time[i] - start) / length;
        p.q[0][i] = sqrt((from->weight ? from->weight[i] : 1) / total);
    }
    find_polynomials(x, count, &p);
    TRY(tridiagonal_eigen(p.count, p.diagonal, p.beside, vectors, why));
    for (size_t n = 0; n < p.count; n++) {
        to->time[n] = start + length * p.diagonal[n];
        to->weight[n] = total * vectors[n * p.count] * vectors[n * p.count];
    }
    for (size_t c = 0; c < columns; c++) {
        const double base = from->values[count / 2 * columns + c];
        double coefficients[BLOCK_NODES];
        for (size_t i = 0; i < count; i++)
            x[i] = p.q[0][i] * (from->values[i * columns + c] - base);
        for (size_t j = 0; j < p.count; j++)
            coefficients[j] = dot(x, p.q[j], count);
        for (size_t n = 0; n < p.count; n++) {
            const double *vector = vectors + n * p.count;
            to->values[n * columns + c] =
                base + (to->weight[n] > 0 ? dot(coefficients, vector, p.count) / vector[0] : 0);
        }
    }
    to->count = p.count;
    return KOF_OK;
}

/* ---- The tree ---- */

static kof_status make_block(const sample_record *record, sample_range range, int depth,
                             sample_block **block, char *why)
{
    if (*block)
        return KOF_OK;
    *block = malloc(sizeof **block + BLOCK_NODES * (record->columns + 2) * sizeof(double));
    if (!*block)
        return OUT_OF_MEMORY(why);
    **block = (sample_block){
        .depth = depth, .range = range, .nodes = rows_in((*block)->room, BLOCK_NODES)};
    return KOF_OK;
}

static double length_of(const sample_record *record, sample_range range)
{
    return record->time[range.end - 1] - record->time[range.first];
}

/* Cuts at the middle in time, so that a long gap soon lies between two blocks. Times that crowd
 * toward one point would make the tree very deep, so at last it cuts by count. */
static kof_status halve(const sample_record *record, sample_block *block, char *why)
{
    const sample_range all = block->range;
    if (block->half[1])
        return KOF_OK;
    size_t cut =
        record_within(record, record->time[all.first] + length_of(record, all) / 2, 0).first;
    if (cut == all.first || block->depth > DEEPEST_CUT_BY_TIME)
        cut = all.first + range_count(all) / 2;
    TRY(make_block(record, (sample_range){all.first, cut}, block->depth + 1, &block->half[0], why));
    return make_block(record, (sample_range){cut, all.end}, block->depth + 1, &block->half[1], why);
}

/* Appends a whole block, and condenses it if that has not been done. */
static kof_status append_block(const sample_record *record, sample_block *block, sample_rows *rows,
                               char *why)
{
    const size_t count = range_count(block->range), columns = record->columns;
    if (count <= BLOCK_NODES) {
        rows_append(rows, record, block->range, 1);
        return KOF_OK;
    }
    if (!block->nodes.count && count <= MOST_AT_ONCE) {
        const sample_rows samples = {count, count, record->time + block->range.first, NULL,
                                     record->values + block->range.first * columns};
        TRY(condense(&samples, columns, &block->nodes, why));
    } else if (!block->nodes.count) {
        double *room = malloc((size_t)2 * BLOCK_NODES * (columns + 2) * sizeof *room);
        if (!room)
            return OUT_OF_MEMORY(why);
        sample_rows both = rows_in(room, (size_t)2 * BLOCK_NODES);
        kof_status status = halve(record, block, why);
        for (int i = 0; i < 2 && status == KOF_OK; i++)
            status = append_block(record, block->half[i], &both, why);
        if (status == KOF_OK)
            status = condense(&both, columns, &block->nodes, why);
        free(room);
        TRY(status);
    }
    append_nodes(rows, &block->nodes, columns);
    return KOF_OK;
}

static kof_status gather(const sample_record *record, sample_block *block, sample_range range,
                         sample_rows *rows, char *why)
{
    const sample_range own = block->range;
    const sample_range shared = {own.first > range.first ? own.first : range.first,
                                 own.end < range.end ? own.end : range.end};
    if (shared.end <= shared.first + BLOCK_NODES) {
        rows_append(rows, record, shared, 1);
        return KOF_OK;
    }
    /* In bursts it is the count that binds, since a fit can tell much from one short burst. */
    const bool is_small = length_of(record, own) <= length_of(record, range) / PARTS_IN_TIME &&
                          range_count(own) <= range_count(range) / PARTS_IN_COUNT;
    if (range_count(shared) == range_count(own) && is_small)
        return append_block(record, block, rows, why);
    TRY(halve(record, block, why));
    TRY(gather(record, block->half[0], range, rows, why));
    return gather(record, block->half[1], range, rows, why);
}

kof_status blocks_gather(sample_record *record, sample_range range, sample_rows *rows, char *why)
{
    TRY(make_block(record, (sample_range){0, record->count}, 0, &record->root, why));
    return gather(record, record->root, range, rows, why);
}

/* NOLINTEND(misc-no-recursion) */
