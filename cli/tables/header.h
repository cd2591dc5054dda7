/* A table's header: its labels, the quantities that they name, and their units.
 * Each source file below uses only those before it. */
#ifndef KOF_CLI_HEADER_H
#define KOF_CLI_HEADER_H

#include "columns.h"

/* A line above the first row. It is kept, since only that row shows which line is the header. */
typedef struct held_line {
    struct held_line *next;
    const char *text, *words; /* see line_words */
    uint64_t number;
    bool is_comment, is_read; /* the latter once its units have been taken */
    layout_match match;       /* how near it comes to being the header */
    char separator;           /* with which it could be that, or 0 */
    bool is_plain;            /* it is more than a comment, or a title that mentions one name */
} held_line;

typedef struct table_header {
    const char *name; /* of the file */
    char *why;        /* where table_fail writes */
    const table_layout *layout;

    held_line *lines;
    const held_line *own; /* the one that has the labels */
    cell_list labels;
    layout_match match;
    quantity_set bare; /* the quantities with no unit, which are read in M and radians */
    column_match found[QUANTITIES]; /* NO_COLUMN if it is not present */
    char separator;                 /* of the rows */

    /* For row_kinds.c. */
    enum { NO_ROW_YET, NUMBER_FIRST, WORD_FIRST } last_row; /* by its first cell */
    unsigned comment_notes;
    cell_list judged; /* the cells of a doubtful line */

    char unit[MAX_READ_COLUMNS][UNIT_SIZE];
} table_header;

/* QUANTITIES if the column holds none. */
static inline quantity header_quantity_in(const table_header *header, size_t column)
{
    quantity what = 0;
    while (what < QUANTITIES && header->found[what].column != (int)column)
        what++;
    return what;
}

/* ---- row_kinds.c: what a line under a header is, if it is no plain row of numbers ---- */

/* Whether the cells have units, and nothing else, in the columns of quantities. */
bool row_is_units(const table_header *header, const cell_list *cells);

/* Whether the cells, though none is a number, are meant as data: errors, fractions, gaps. */
bool row_is_spoiled(const table_header *header, const cell_list *cells);

/* Whether a line that starts as a comment is a row, such as one named #1. Notes any doubt. */
bool row_only_seems_a_comment(table_header *header, const char *line, uint64_t number);

/* Whether the line is a header that moves a quantity, or gives it another unit. */
bool row_is_other_header(table_header *header, const char *line);

/* ---- column_units.c: a unit reaches its column, or gets a note if it could matter ---- */

/* Two units that disagree are joined, into one that table_use refuses. */
void header_declare_unit(table_header *header, size_t column, const char *text);

/* Notes a unit in a sentence that would change one of `among`. Returns whether it has. */
bool mention_find(const table_header *header, uint64_t line, const char *text, quantity_set among);
void mention_note(const table_header *header, uint64_t line, const char *unit_text);

/* ---- ecsv.c, header_units.c: the places where a table states units ---- */

/* Takes the units that ECSV declares, and marks those lines as read. */
bool ecsv_read(table_header *header);

/* Fills header->unit from all the lines, which it splits into `cells`. */
bool header_read_units(table_header *header, cell_list *cells);

/* ---- header_search.c: the header and the first row, among titles, comments and units ---- */

/* Fills in a header that has its name and why. `labels` is NULL, or stands for a header that the
 * table lacks. `lines`, unless it is NULL, is left at the first row. */
bool header_find(table_header *header, const table_layout *layout, const char *labels,
                 char separator, line_reader *lines);
void header_free(table_header *header);

#endif
