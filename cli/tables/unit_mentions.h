/* Units that a table mentions, but gives to no column. None that could matter passes in silence. */
#ifndef KOF_CLI_UNIT_MENTIONS_H
#define KOF_CLI_UNIT_MENTIONS_H

#include "header.h"

/* The quantities whose columns have no unit, and so are read in M and radians. */
quantity_set quantities_without_unit(const table_header *header);

/* Whether the numbers of one of these would mean something else in this unit. */
bool unit_would_change(unit given, quantity_set bare);

void mention_note(const table_header *header, uint64_t line, const char *unit_text);

/* Notes the first unit in a sentence that would change one of `bare`. Returns whether it has. */
bool mention_find(const table_header *header, uint64_t line, const char *text, quantity_set bare);

#endif
