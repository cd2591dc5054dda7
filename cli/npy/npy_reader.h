/* Streams the rows of an npy array. A table_reader holds its labels, units and messages. */
#ifndef KOF_CLI_NPY_READER_H
#define KOF_CLI_NPY_READER_H

#include <sys/types.h>

#include "npy_header.h"
#include "tables/table_reader.h"

typedef struct npy_reader {
    table_reader *table;
    FILE *stream;
    npy_shape shape;
    off_t start;             /* of the numbers; negative if the stream cannot seek */
    uint64_t rows;           /* read so far; the last is the present one */
    size_t held, present;    /* rows in the block, and the present one's place */
    char block[MAX_NPY_ROW]; /* in the file's order */
} npy_reader;

/* Takes the first bytes of the stream if they are those of an npy file. */
bool npy_take_magic(FILE *stream);

/* Goes on from there as table_start does. A plain array needs table->labels. */
bool npy_start(npy_reader *reader, table_reader *table, const table_layout *layout);

/* After table_use: refuses a column in use whose type is not a number. */
bool npy_check_types(const npy_reader *reader);

/* Never ROW_BAD. */
row_status npy_next(npy_reader *reader);

/* A quantity in use, in the library's units. It may not be finite. */
double npy_quantity(const npy_reader *reader, quantity what);

#endif
