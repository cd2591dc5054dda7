/* The functionals that a command takes as forces. */
#ifndef KOF_CLI_FORCES_H
#define KOF_CLI_FORCES_H

#include "arguments/arguments.h"

/* It starts zeroed, and is to be freed even after a failure. */
typedef struct force_list {
    size_t count;
    kof_functional *functional[MAX_FORCES + 1]; /* a command may add one of its own */
    const kof_descriptor *descriptor[MAX_FORCES + 1];
    char *formula[MAX_FORCES + 1]; /* its text, if it is one */
} force_list;

/* Loads one more. `written` is NULL, or the path after -o. */
int forces_add(force_list *forces, const char *name, const char *written);

void forces_write_notes(const force_list *forces, const arguments *args, const table_writer *table);

void forces_free(force_list *forces);

#endif
