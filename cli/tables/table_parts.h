/* What the parts of the table reader share. Commands need only table_reader.h. */
#ifndef KOF_CLI_TABLE_PARTS_H
#define KOF_CLI_TABLE_PARTS_H

#include "table_reader.h"

#define COMMENT_MARKS "#%!"

/* In order of preference: a comma beside either of the first two is a decimal comma. */
#define SEPARATORS "\t;, "

/* A line above the first row. */
typedef struct held_line {
    char *text;
    uint64_t number;
    bool is_comment;
    char separator; /* with which it could be the header, or 0 */
    bool is_plain;  /* it is more than a comment or a title that mentions a name */
    bool is_usual;  /* it needs no alias or unit to be a header */
    size_t cells;
} held_line;

/* table_reader.c */

void table_reset(table_reader *reader, const char *name, const table_layout *layout);
bool line_is_empty(const char *line);
bool line_is_comment(const char *line);

/* Whether a line that starts as a comment is a row, such as one named #1. Notes any doubt. */
bool table_comment_is_row(table_reader *reader, const char *line);

/* table_header.c */

/* Reads up to the first row, which stays in reader->lines. */
bool table_find_header(table_reader *reader);

/* Whether a line below the first row is a header that moves a quantity, or gives it another unit.
 */
bool table_is_other_header(table_reader *reader, const char *line);

/* table_units.c */

/* Splits a line into reader->row so that it fills the header's columns, and returns the separator.
 * If none does that, it splits by `usual` and returns 0. */
char table_split_to_fit(table_reader *reader, const char *line, char usual);

/* Whether reader->row has units, and nothing else, in the columns of quantities. */
bool table_row_is_units(const table_reader *reader);

/* Whether reader->row, though it has no number, is meant as data: errors, fractions, gaps. */
bool table_row_is_spoiled(const table_reader *reader);

/* Fills reader->unit from the labels, from lines of units and from ECSV's declarations. */
bool table_gather_units(table_reader *reader, const held_line *lines, size_t count, size_t header);

#endif
