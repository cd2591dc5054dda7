/* What a family leaves out, by extrapolation from the modes that it has. */
#ifndef KOF_TEUKOLSKY_MISSING_H
#define KOF_TEUKOLSKY_MISSING_H

#include "search.h"

/* The weight of the last modes at an end, and its ratio to that of as many before them. */
typedef struct {
    double weight, fall;
} block_end;

block_end last_block(const open_row *one, int end, int side, int size);

/* The sum of all further blocks over the last, if each falls as it did. */
double further_blocks(double fall);

/* The weight of the lobes beyond an end. A row that ends in a zero seems to fall fast, so this
 * compares whole lobes. */
double further_lobes(const search *self, const open_row *one, int end, int side);

/* Each adds to the family's `missing`: what lies beyond a finished row and beside it, and the rows
 * that its parents would have led to. */
void miss_around_row(const search *self, const open_row *one);
void miss_children(const search *self);

#endif
