/* The columns that astropy's ECSV declares, as YAML within comments:
 *
 *     # datatype:
 *     # - {name: "\u03C8", unit: deg, datatype: float64}
 *     # - name: t
 *     #   unit: s
 */
#ifndef KOF_CLI_ECSV_H
#define KOF_CLI_ECSV_H

#include "line_reader.h"

typedef struct ecsv_column {
    uint64_t line;
    const char *name, *unit, *description; /* empty if it is not given */
} ecsv_column;

typedef void ecsv_visitor(void *context, const ecsv_column *column);

/* Shows each declaration to `visit`, and marks its lines as read. Fails only without memory. */
bool ecsv_read(held_line *lines, size_t count, ecsv_visitor *visit, void *context);

#endif
