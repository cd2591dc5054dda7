/* What a line under a header is, if it is no plain row of numbers. */
#ifndef KOF_CLI_ROW_KINDS_H
#define KOF_CLI_ROW_KINDS_H

#include "header.h"

/* Whether the cells have units, and nothing else, in the columns of quantities. */
bool row_is_units(const table_header *header, const cell_list *cells);

/* Whether the cells, though none is a number, are meant as data: errors, fractions, gaps. */
bool row_is_spoiled(const table_header *header, const cell_list *cells);

typedef struct row_judge {
    const table_header *header;
    enum { NO_ROW_YET, NUMBER_FIRST, WORD_FIRST } last_row; /* by its first cell */
    unsigned notes;
    cell_list cells; /* of the line that is being judged */
} row_judge;

/* Whether a line that starts as a comment is a row, such as one named #1. Notes any doubt. */
bool judge_comment_is_row(row_judge *judge, const char *line, uint64_t number);

/* Whether the line is a header that moves a quantity, or gives it another unit. */
bool judge_is_other_header(row_judge *judge, const char *line);

#endif
