/* Many samples condensed into a few weighted ones, so that a window's cost does not grow with them.
 *
 * The samples of a short block are replaced by the nodes and weights of their own Gauss quadrature,
 * with the values that their least-squares polynomial has there. A fit to these is the fit to all
 * the samples, noise averaged and gaps respected, for any function that is a polynomial of degree
 * BLOCK_NODES over the block. The blocks form a binary tree in time, in which each is condensed
 * from its halves when a window first needs it. So no sample is read more than a few times. */
#ifndef KOF_CORE_BLOCKS_H
#define KOF_CORE_BLOCKS_H

#include "record.h"

enum { BLOCK_NODES = 8 };

/* Weighted samples, in order of time. */
typedef struct sample_rows {
    size_t count, capacity;
    double *time, *weight; /* [count]; a weight is the number of samples that a row stands for */
    double *values;        /* [count][the record's columns] */
} sample_rows;

/* Lays rows over capacity x (columns + 2) doubles. */
static inline sample_rows rows_in(double *room, size_t capacity)
{
    return (sample_rows){0, capacity, room, room + capacity, room + 2 * capacity};
}

/* Appends every step-th sample of a range as it is, while there is room. */
void rows_append(sample_rows *rows, const sample_record *record, sample_range range, size_t step);

/* Appends the samples of a range, condensed in blocks that are small parts of it. */
kof_status blocks_gather(sample_record *record, sample_range range, sample_rows *rows, char *why);

void blocks_release(struct sample_block *block);

#endif
