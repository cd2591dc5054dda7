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
    int other_column; /* negative unless the table has both clocks */
    double *numbers;
    size_t count, used, capacity;
    bool has_rates;
    size_t value_at[MAX_SAMPLE_COMPONENTS], rate_at[MAX_SAMPLE_COMPONENTS]; /* in a record */
} sample_records;

bool sample_is_gap(const table_reader *reader, int column);

/* Each of these leaves the reason for a failure in the reader. */

/* A cell of the present row, or NaN for a gap. */
bool sample_value(table_reader *reader, int column, double *value);

/* Takes the column `rate` as the derivative of the column `value`, if its unit allows that. */
bool sample_use_rate(table_reader *reader, int value, int rate);

bool records_start(sample_records *all, double time);
bool records_append(sample_records *all, double value);

/* Adds a component to the table. */
bool records_label(sample_records *all, const char *label, size_t value_at);

/* Counts the gaps, drops the records with no value, sorts the rest and fills table->samples. */
bool records_arrange(sample_records *all);

/* Reads a table in which each column of numbers is a component or its rate (sample_columns.c). */
bool records_read_columns(sample_records *all);

void omissions_add(omissions *left_out, uint64_t line);

#endif
