/* The units of a table's columns, wherever it states them. */
#ifndef KOF_CLI_HEADER_UNITS_H
#define KOF_CLI_HEADER_UNITS_H

#include "header.h"

/* Fills header->unit from the lines above the first row. The labels are those of lines[place],
 * split by `separator`. */
bool header_read_units(table_header *header, held_line *lines, size_t count, size_t place,
                       char separator);

#endif
