/* How many digits a column of samples was written with, which its numbers still show as doubles. */
#ifndef KOF_CORE_DIGITS_H
#define KOF_CORE_DIGITS_H

#include <stdbool.h>
#include <stddef.h>

/* All zero for a column with full digits, or with only one value. */
typedef struct column_digits {
    double last_place; /* the value of the finest decimal place in use */
    int most;          /* significant decimal digits */
    bool is_single;    /* they are all floats instead */
} column_digits;

column_digits digits_of(const double *values, size_t count, size_t step);

/* The distance between the numbers of this size that the column can hold. */
double digits_spacing(column_digits digits, double size);

#endif
