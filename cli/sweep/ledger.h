/* A sweep's output: rows in order, with checkpoints from which a killed sweep can go on. */
#ifndef KOF_CLI_LEDGER_H
#define KOF_CLI_LEDGER_H

#include "journal.h"
#include "orbit_table.h"

typedef struct sweep_ledger {
    context *run;
    sweep_journal done;
    double last_checkpoint;
    uint64_t recorded_rows;
} sweep_ledger;

/* Opens the output. With --resume, it moves the table past the rows that are done. */
int ledger_open(sweep_ledger *ledger, context *run, orbit_table *table);

/* Enters the next row: its result, or NULL if it is bad. `input` is the table's hash after it. */
int ledger_add(sweep_ledger *ledger, const sweep_result *result, uint64_t input);

/* Records the progress, unless it has just done so. */
int ledger_record(sweep_ledger *ledger);

/* Completes the output, and sets the verdict if any row was bad. */
int ledger_close(sweep_ledger *ledger);

#endif
