/* The sets of columns that a command can read. */
#ifndef KOF_CLI_LAYOUT_H
#define KOF_CLI_LAYOUT_H

#include "columns.h"

enum { MAX_COLUMN_SETS = 4, LAYOUT_TEXT = 200 };

typedef struct table_layout {
    quantity_set sets[MAX_COLUMN_SETS]; /* a header has all of one of these; the first is taken */
    quantity_set optional;
    bool rows_stand_alone;  /* a row is used even if a later one is bad */
    bool reads_any_columns; /* those of other names are data too */
} table_layout;

static inline int quantities_count(quantity_set set)
{
    return __builtin_popcountll(set);
}

typedef struct layout_match {
    size_t set; /* the first that the labels have whole, or else the one that they lack least of */
    quantity_set lacks;
    bool is_usual; /* they have some set whole, with no alias and no unit */
} layout_match;

layout_match layout_find(const table_layout *layout, const cell_list *labels);

/* Writes all the sets as text, and returns that. */
const char *layout_list(const table_layout *layout, char text[LAYOUT_TEXT]);

#endif
