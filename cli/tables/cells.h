/* One line of a table, split into cells. */
#ifndef KOF_CLI_CELLS_H
#define KOF_CLI_CELLS_H

#include "line_reader.h"

/* In order of preference: a comma beside either of the first two is a decimal comma. */
#define SEPARATORS "\t;, "

enum { NO_COLUMN = -1, AMBIGUOUS_COLUMN = -2 };

/* It starts zeroed, and each split replaces its cells. */
typedef struct cell_list {
    size_t count, written; /* without and with the empty cells at the end */
    char **cell;
    bool lacked_memory; /* for some line, which then had no cells */
} cell_list;

void cells_free(cell_list *cells);

/* The separator ' ' stands for any run of blanks. Empty cells at the end do not count. A # starts a
 * comment, unless a row of `columns` cells needs it as text, as in #REF! or "run #1". */
void cells_split(const char *line, char separator, size_t columns, cell_list *out);

/* The same for labels: "t [M]" is one, even where blanks separate them. */
void cells_split_labels(const char *line, char separator, cell_list *out);

/* Splits by the first separator that fills the columns, starting with `usual`, and returns it. If
 * none does, it splits by `usual` and returns 0. Blanks within brackets do not separate. */
char cells_split_to_fit(const char *line, char usual, size_t columns, cell_list *out);

bool cells_fill(const cell_list *cells, size_t columns);

/* Empty beyond the end of the line. */
const char *cells_at(const cell_list *cells, size_t column);

/* Whether a cell is empty, NaN, or a usual mark for no value, such as NA or --. */
bool cell_is_gap(const char *cell);

/* True for 1.5, and also for 1/2 or 30 deg. */
bool cell_starts_as_number(const char *cell);

/* The cell with this text: in the same letter case if there is one, else in any. */
int cells_find(const cell_list *cells, const char *name);

/* NaN and infinity count as numbers here. */
bool cell_is_number(const char *cell);
size_t cells_count_numbers(const cell_list *cells);

#endif
