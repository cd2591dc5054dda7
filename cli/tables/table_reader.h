/* Streams the rows of a table as people save it. docs/file-formats.md lists the forms.
 * A command opens a table for its layout, says which columns it uses, has the others noted, and
 * then reads quantities, which come in the library's units.
 *
 * Each part uses only those above it:
 *     lines              line_reader
 *     cells              number, cells
 *     labels and units   units, columns
 *     the header         the files that header.h lists
 *     the reader         table_reader */
#ifndef KOF_CLI_TABLE_READER_H
#define KOF_CLI_TABLE_READER_H

#include <kof/kof.h>

#include "header.h"

typedef struct table_reader {
    const char *name;
    const char *labels; /* NULL, or the user's header for a table that has none; set it first */
    line_reader lines;
    table_header header;
    cell_list row;
    double scale[QUANTITIES]; /* set by table_use */
    bool is_used[MAX_READ_COLUMNS];
    char decimal_mark; /* 0 until a number shows it */
    bool has_noted_unit;
    char why[KOF_MESSAGE_SIZE]; /* after any failure: file, line and cause; see table_fail */
} table_reader;

/* Opens a file, or stdin for "-", and reads up to the first row. Returns an exit status; the
 * reader is to be closed even after a failure. */
int table_open(table_reader **reader, const char *path, const table_layout *layout);
void table_close(table_reader *reader);

/* The two halves of table_open. The second prints notes, but leaves a failure in reader->why. */
int table_attach(table_reader **reader, const char *path);
bool table_start(table_reader *reader, const table_layout *layout);

/* Takes the columns that the header has of these. Fails if one is repeated, or is in a unit that
 * cannot be converted. */
bool table_use(table_reader *reader, quantity_set wanted);

/* Names on stderr each column that neither table_use nor the caller has marked in is_used. */
void table_note_unused(const table_reader *reader);

typedef enum { ROW_READ, ROW_BAD, ROW_END, ROW_UNREADABLE } row_status;

/* Moves to the next row. Reading can go on after a bad one. */
row_status table_next(table_reader *reader);

/* A cell of the present row; NULL or false if it is missing, or not a finite number. */
const char *table_cell(table_reader *reader, int column);
bool table_value(table_reader *reader, int column, double *value);

/* The same for a quantity that is in use. One that the table does not have is 0. */
bool table_quantity(table_reader *reader, quantity what, double *value);

#endif
