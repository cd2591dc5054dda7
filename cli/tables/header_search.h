/* Finds a table's header and its first row among titles, comments and lines of units. */
#ifndef KOF_CLI_HEADER_SEARCH_H
#define KOF_CLI_HEADER_SEARCH_H

#include "row_kinds.h"

/* Both fill in a header that has its name, why and layout. */

/* Reads up to the first row, which stays in `lines`. `labels` is NULL, or the header of a table
 * that has none, with commas. */
bool header_find(table_header *header, const char *labels, line_reader *lines, row_judge *judge);

bool header_from_labels(table_header *header, const char *labels, char separator);

#endif
