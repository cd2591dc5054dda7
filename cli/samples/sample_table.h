/* Samples of a functional, read from a table with a column for each component, or from the
 * output of `kof derive`, with or without --wide. */
#ifndef KOF_CLI_SAMPLE_TABLE_H
#define KOF_CLI_SAMPLE_TABLE_H

#include "tables/table_reader.h"

typedef struct clock_pair {
    uint64_t line; /* 0 unless the table has both t and lambda */
    double time, other;
} clock_pair;

typedef struct omissions {
    uint64_t count, first_line;
} omissions;

typedef struct sample_table {
    kof_samples samples; /* sorted by time, with NaN for a gap; `rates` may be NULL */
    table_reader *reader;
    char **labels;
    double *memory;
    uint64_t last_line;
    clock_pair witness; /* both clocks, where the samples' own is farthest from 0 */
    omissions gaps;     /* cells without a value */
    omissions timeless; /* rows without a time */
} sample_table;

extern const table_layout sample_layout;

/* Reads all rows, and keeps those with a time and a value.
 * Of two time columns it takes the one for `clock`. The rates in the output of
 * `kof derive` are read only if `wants_rates`. A failure leaves its reason in reader->why.
 * The table is to be freed either way. */
bool samples_read(sample_table *table, table_reader *reader, int clock, bool wants_rates);

void samples_free(sample_table *table);

#endif
