/* Streams the rows of a table as people save it. docs/command-line.md lists the forms. */
#ifndef KOF_CLI_TABLE_READER_H
#define KOF_CLI_TABLE_READER_H

#include <kof/kof.h>
#include <stdbool.h>

#include "cells.h"

/* What makes a line the header: all of these names, or any one of them. */
typedef struct table_keys {
    const char *const *names; /* ends with NULL */
    bool needs_all;
    bool rows_stand_alone; /* a row is used even if a later one is bad */
    const char *wording;   /* as in "no header names ..." */
} table_keys;

typedef struct table_reader {
    const char *name;
    const table_keys *keys;
    line_reader lines;
    cell_list header, row;
    char separator;
    char decimal_mark; /* 0 until a number shows it */
    bool has_first_row;
    uint64_t passed_line;       /* the last line of words between header and first row, or 0 */
    char preamble[4096];        /* the start of the comments above the header */
    char why[KOF_MESSAGE_SIZE]; /* after any failure: file, line and cause */
} table_reader;

/* Opens a file, or stdin for "-", and reads up to the first row. Returns an exit status; the
 * reader is to be closed even after a failure. */
int table_open(table_reader **reader, const char *path, const table_keys *keys);
void table_close(table_reader *reader);

/* The same for an open stream, without printing. */
bool table_start(table_reader *reader, FILE *stream, const char *name, const table_keys *keys);

/* The column with this name: in the same letter case if there is one, else in any. */
int table_find(const table_reader *reader, const char *name);

typedef enum { ROW_READ, ROW_BAD, ROW_END, ROW_UNREADABLE } row_status;

/* Moves to the next row. Reading can go on after a bad one. */
row_status table_next(table_reader *reader);

/* A cell of the present row; NULL or false if it is missing, or not a finite number. */
const char *table_cell(table_reader *reader, int column);
bool table_value(table_reader *reader, int column, double *value);

#endif
