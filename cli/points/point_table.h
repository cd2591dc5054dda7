/* Points that bring their own geodesics, one row at a time, from text or from npy. */
#ifndef KOF_CLI_POINT_TABLE_H
#define KOF_CLI_POINT_TABLE_H

#include "npy/npy_reader.h"

typedef struct point_table {
    table_reader *reader;
    npy_reader *array; /* NULL for text */
    int32_t form;      /* KOF_BY_* */
    uint64_t rows;     /* read so far, bad ones included */
} point_table;

/* Reads the header and chooses the columns. A failure leaves its reason in reader->why.
 * table->array is to be freed even then. */
bool points_start(point_table *table, table_reader *reader);

/* The reason for a bad row is in reader->why. The library judges the numbers of an array. */
row_status points_next(point_table *table, double point[KOF_POINT_COLUMNS]);

#endif
