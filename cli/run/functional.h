/* What a NAME on the command line stands for: a plugin, a formula, or a file of one. */
#ifndef KOF_CLI_FUNCTIONAL_H
#define KOF_CLI_FUNCTIONAL_H

#include "output/report.h"
#include "output/table_writer.h"

/* Makes the functional. *formula becomes its text, which the caller frees even after a failure, or
 * NULL for a plugin. `written` is NULL, or the path after -o, which must not be the formula's file.
 */
int functional_open(const char *name, const char *written, kof_functional **functional,
                    char **formula);

/* Writes a note for each statement of a formula, which may be NULL. */
void functional_note_formula(const table_writer *table, const char *formula);

#endif
