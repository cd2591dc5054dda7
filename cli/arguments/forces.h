/* The functionals that a command takes as forces. */
#ifndef KOF_CLI_FORCES_H
#define KOF_CLI_FORCES_H

#include "context.h"

typedef struct force_list {
    size_t count;
    kof_functional *functional[MAX_FORCES + 1]; /* then the command's own, if it has one */
    char *formula[MAX_FORCES];
} force_list;

/* Loads the forces, and NAME for --derive if that is given, and applies --set to all of them.
 * The list starts zeroed, and is to be freed even after a failure. */
int forces_load(force_list *forces, context *run);

void forces_write_notes(const force_list *forces, const context *run);

void forces_free(force_list *forces);

#endif
