/* The quantities that a table's columns can hold: their names, other names and kinds of unit.
 * A command that reads another one adds it here and to the table in columns.c. */
#ifndef KOF_CLI_COLUMNS_H
#define KOF_CLI_COLUMNS_H

#include "cells.h"
#include "units.h"

typedef enum {
    COLUMN_T,
    COLUMN_LAMBDA,
    COLUMN_A,
    COLUMN_P,
    COLUMN_E,
    COLUMN_X,
    COLUMN_PSI0,
    COLUMN_CHI0,
    COLUMN_PHI0,
    COLUMN_QR0,
    COLUMN_QTHETA0,
    COLUMN_QPHI0,
    COLUMN_R,
    COLUMN_THETA,
    COLUMN_PSI,
    COLUMN_CHI,
    COLUMN_PHI,
    COLUMN_R_DOT,
    COLUMN_THETA_DOT,
    COLUMN_PHI_DOT,
    COLUMN_W_R,
    COLUMN_W_THETA,
    COLUMN_W_PHI,
    QUANTITIES
} quantity;

typedef uint64_t quantity_set;
#define ONLY(quantity) ((quantity_set)1 << (quantity))
#define ALL_QUANTITIES (ONLY(QUANTITIES) - 1)
#define FROM_TO(first, last) (2 * ONLY(last) - ONLY(first))

const char *quantity_name(quantity what);
unit_kind quantity_kind(quantity what);

/* Writes "a, p, e and x" at the end of `text`. */
void quantities_list(quantity_set set, char *text, size_t size);

/* Whether the label is one of the quantity's names, with or without a unit. */
bool quantity_has_label(quantity what, const char *label);

/* The same, even if the unit does not suit. */
bool columns_could_hold(quantity what, const char *label);

typedef struct column_match {
    int column;    /* or NO_COLUMN or AMBIGUOUS_COLUMN */
    bool is_usual; /* the label is the quantity's own name and no more, in any letter case */
    bool is_alias;
    bool may_be_energy;   /* the label is E; with NO_COLUMN, it was passed over for that reason */
    char unit[UNIT_SIZE]; /* that the label gives */
} column_match;

/* The column whose label suits the quantity best. */
column_match columns_find(const cell_list *header, quantity what);

enum { MAX_COLUMN_SETS = 4, LAYOUT_TEXT = 200 };

/* The sets of columns that a command can read. */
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
