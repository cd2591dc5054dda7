/* --set KEY=VALUE */
#ifndef KOF_CLI_SETTINGS_H
#define KOF_CLI_SETTINGS_H

#include "arguments/arguments.h"

/* Each setting reaches every functional that has the parameter, and is refused if none has. `own`
 * is NULL, or names parameters of the command itself, which reads them with settings_value. Those
 * that have a minimum are the ones that must be positive. */
int settings_apply(const arguments *args, const kof_descriptor *own, size_t count,
                   kof_functional *const *functionals);

/* What the settings leave a parameter at. */
double settings_value(const arguments *args, const kof_parameter *parameter);

void settings_write_notes(const arguments *args, const kof_descriptor *descriptor,
                          const table_writer *table);

#endif
