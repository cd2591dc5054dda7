/* The quantities that a table's columns can hold: their names, other names and kinds of unit.
 * A command that reads another one adds it here and to the table in columns.c. */
#ifndef KOF_CLI_COLUMNS_H
#define KOF_CLI_COLUMNS_H

#include "cells.h"
#include "units.h"

/* Enough for --wide with 4096 components, 25 orders and their errors. */
enum { MAX_READ_COLUMNS = 205000 };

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

static inline size_t quantities_count(quantity_set set)
{
    return (size_t)__builtin_popcountll(set);
}

typedef struct quantity_facts {
    const char *name, *aliases;
    unit_kind kind;
} quantity_facts;
extern const quantity_facts quantities[QUANTITIES];

/* Such as "a, p, e and x". */
typedef struct {
    char text[200];
} name_list;
name_list quantities_list(quantity_set set);

/* Whether the label is one of the quantity's names: alone, or with a unit that suits it. */
bool quantity_has_label(quantity what, const char *label, bool in_any_unit);

typedef struct column_match {
    int column;    /* or NO_COLUMN or AMBIGUOUS_COLUMN */
    bool is_usual; /* the label is the quantity's own name and no more, in any letter case */
    bool is_alias;
    bool may_be_energy;   /* the label is E; with NO_COLUMN, it was passed over for that reason */
    char unit[UNIT_SIZE]; /* that the label gives */
} column_match;

/* The column whose label suits the quantity best. */
column_match columns_find(const cell_list *header, quantity what);

enum { MAX_COLUMN_SETS = 4 };

/* The sets of columns that a command can read. */
typedef struct table_layout {
    quantity_set sets[MAX_COLUMN_SETS]; /* a header has all of one of these; the first is taken */
    quantity_set optional;
    bool rows_stand_alone;  /* a row is used even if a later one is bad */
    bool reads_any_columns; /* those of other names are data too */
} table_layout;

typedef struct layout_match {
    size_t set; /* the first that the labels have whole, or else the one that they lack least of */
    quantity_set present, lacks; /* of that set; the former with the optional ones */
    size_t labels, names;        /* how many labels there are, and how many of the set's names */
    bool is_usual;               /* they have some set whole, with no alias and no unit */
    bool has_energy;             /* they lack e, since their E is the energy */
} layout_match;

/* Fills `found`, in which a quantity that is not present has NO_COLUMN. */
layout_match layout_find(const table_layout *layout, const cell_list *labels,
                         column_match found[QUANTITIES]);

name_list layout_list(const table_layout *layout);

#endif
