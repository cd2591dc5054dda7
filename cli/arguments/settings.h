/* --set KEY=VALUE */
#ifndef KOF_CLI_SETTINGS_H
#define KOF_CLI_SETTINGS_H

#include "arguments.h"

/* Each setting reaches every functional that has the parameter, and is refused if none has. */
int settings_apply(const arguments *args, size_t count, kof_functional *const *functionals);

/* What the settings leave a parameter at. */
double settings_value(const arguments *args, const kof_parameter *parameter);

void settings_write_notes(const arguments *args, const kof_descriptor *descriptor,
                          const table_writer *table);

#endif
