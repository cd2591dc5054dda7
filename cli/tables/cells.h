/* One line of a table, split into cells. */
#ifndef KOF_CLI_CELLS_H
#define KOF_CLI_CELLS_H

#include <stdbool.h>

#include "line_reader.h"

#define BLANKS " \t"

/* Enough for --wide with 4096 components, 25 orders and their errors. */
enum { MAX_READ_COLUMNS = 205000, NO_COLUMN = -1, AMBIGUOUS_COLUMN = -2 };

typedef struct cell_list {
    size_t count;   /* may exceed MAX_READ_COLUMNS, but no more are kept */
    size_t written; /* the same, with the empty cells at the end */
    char *cell[MAX_READ_COLUMNS];
    char text[MAX_LINE + 8];
} cell_list;

/* The separator ' ' stands for any run of blanks. Empty cells at the end do not count. A # starts a
 * comment, unless a row of `columns` cells needs it as text, as in #REF! or "run #1". */
void cells_split(const char *line, char separator, size_t columns, cell_list *out);

/* Mends what blanks have split within brackets and, if `to_names`, before them, as in "t [M]". */
void cells_join_brackets(cell_list *cells, bool to_names);

size_t cells_kept(const cell_list *cells);
bool cells_fill(const cell_list *cells, size_t columns);

/* Empty beyond the end of the line. */
const char *cells_at(const cell_list *cells, size_t column);

/* Whether a cell is empty, NaN, or a usual mark for no value, such as NA or --. */
bool cell_is_gap(const char *cell);

/* (1.5) or 1.5-, which are refused as numbers, but are no remarks either. */
bool cell_is_accountants_negative(const char *cell);

/* True for 1.5, and also for 1/2 or 30 deg. */
bool cell_starts_as_number(const char *cell);

/* The cell with this text: in the same letter case if there is one, else in any. */
int cells_find(const cell_list *cells, const char *name);

/* NaN and infinity count as numbers here. */
bool cells_has_number(const cell_list *cells, size_t column);
size_t cells_count_numbers(const cell_list *cells);

/* The point or comma of the first number in which it cannot be a thousands separator, or 0. */
char cells_decimal_mark(const cell_list *cells);

#endif
