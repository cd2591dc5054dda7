/* A table's header: its labels, the quantities that they name, and their units. */
#ifndef KOF_CLI_HEADER_H
#define KOF_CLI_HEADER_H

#include "layout.h"

typedef struct table_header {
    const char *name; /* of the file */
    char *why;        /* where table_fail writes */
    const table_layout *layout;

    cell_list labels;
    size_t set;                     /* which of the layout's the labels have */
    column_match found[QUANTITIES]; /* NO_COLUMN beyond that set and the optional ones */
    char unit[MAX_READ_COLUMNS][UNIT_SIZE];
    char separator;      /* of the rows */
    bool is_padded;      /* there is a column t of just the width that kof's own text gives it */
    char preamble[4096]; /* the start of the comments above the first row */
} table_header;

/* The quantities that are looked for. */
static inline quantity_set header_wanted(const table_header *header)
{
    return header->layout->sets[header->set] | header->layout->optional;
}

/* QUANTITIES if the column holds none. */
static inline quantity header_quantity_in(const table_header *header, size_t column)
{
    quantity what = 0;
    while (what < QUANTITIES && header->found[what].column != (int)column)
        what++;
    return what;
}

#endif
