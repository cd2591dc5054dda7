/* The header of NumPy's npy format, versions 1 to 3: a Python dictionary that describes one array.
 */
#ifndef KOF_CLI_NPY_HEADER_H
#define KOF_CLI_NPY_HEADER_H

#include "tables/cells.h"

enum { MAX_NPY_HEADER = 1 << 18, MAX_NPY_ROW = 1 << 20 }; /* in bytes */
enum { MAX_NPY_COLUMNS = 8200 };

typedef struct npy_field {
    size_t offset, size; /* within a row */
    char kind;           /* NumPy's letter: f, i and u are numbers */
    bool is_big_endian;
} npy_field;

/* The array as a table. A plain array's last axis, or a structured one's fields, are the columns.
 */
typedef struct npy_shape {
    uint64_t rows;
    size_t columns, row_size;
    bool is_structured, is_by_columns; /* the latter is Fortran's order */
    npy_field field[MAX_NPY_COLUMNS];
    char names[MAX_NPY_HEADER + 1]; /* of the fields, separated by tabs */
} npy_shape;

/* Returns NULL, or what is wrong. `text` has at most MAX_NPY_HEADER bytes. */
const char *npy_parse_header(const char *text, npy_shape *shape);

#endif
