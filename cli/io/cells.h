/* One line of a table, split into cells. */
#ifndef KOF_CLI_CELLS_H
#define KOF_CLI_CELLS_H

#include <stdbool.h>

#include "line_reader.h"

#define BLANKS " \t"

enum { MAX_READ_COLUMNS = 8200, NO_COLUMN = -1, AMBIGUOUS_COLUMN = -2 };

typedef struct cell_list {
    size_t count; /* may exceed MAX_READ_COLUMNS, but no more are kept */
    char *cell[MAX_READ_COLUMNS];
    char text[MAX_LINE + 8];
} cell_list;

/* The separator ' ' stands for any run of blanks. Empty cells at the end do not count. */
void cells_split(const char *line, char separator, cell_list *out);

/* The cell with this text: in the same letter case if there is one, else in any. */
int cells_find(const cell_list *cells, const char *name);

/* NaN and infinity count as numbers here. */
bool cells_has_number(const cell_list *cells, size_t column);
size_t cells_count_numbers(const cell_list *cells);

/* The point or comma of the first number in which it cannot be a thousands separator, or 0. */
char cells_decimal_mark(const cell_list *cells);

#endif
