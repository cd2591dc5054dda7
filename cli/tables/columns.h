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
    bool is_alias, may_be_energy;
    char unit[UNIT_SIZE]; /* that the label gives */
} column_match;

/* The column whose label suits the quantity best. */
column_match columns_find(const cell_list *header, quantity what);

/* Whether the header has a column E that is not taken for e, since it may be the energy. */
bool columns_have_energy(const cell_list *header);

#endif
