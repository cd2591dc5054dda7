/* Samples as they are read, a record for each time, and their arrangement as kof_samples. */
#ifndef KOF_CLI_SAMPLE_RECORDS_H
#define KOF_CLI_SAMPLE_RECORDS_H

#include "sample_table.h"

enum { MAX_SAMPLE_COMPONENTS = 4096, MAX_SAMPLE_CELLS = 40000000 };

/* A record is a time, the line that it was on, and the same number of cells as every other. */
enum { RECORD_TIME, RECORD_LINE, RECORD_CELLS };

typedef struct sample_records {
    sample_table *table;
    int time_column;
    double *numbers;
    size_t count, used, capacity;
    bool has_rates;
    size_t value_at[MAX_SAMPLE_COMPONENTS], rate_at[MAX_SAMPLE_COMPONENTS]; /* in a record */
} sample_records;

/* Each of these leaves the reason for a failure in the reader. */

bool records_start(sample_records *all, double time);
bool records_append(sample_records *all, double value);

/* Adds a component to the table. */
bool records_label(sample_records *all, const char *label, size_t value_at);

/* Counts the gaps, drops the records with no value, sorts the rest and fills table->samples. */
bool records_arrange(sample_records *all);

void omissions_add(omissions *left_out, uint64_t line);

#endif
