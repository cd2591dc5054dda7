/* What a command works with: its arguments, the library's handles for them, and its output. */
#ifndef KOF_CLI_CONTEXT_H
#define KOF_CLI_CONTEXT_H

#include "arguments/arguments.h"
#include "arguments/settings.h"
#include "output/output.h"
#include "output/report.h"

typedef struct context {
    const char *command;
    arguments args;
    kof_orbit *orbit; /* set, if the command takes an orbit */
    kof_functional *functional;
    char *formula; /* its text, if it is one */
    const kof_descriptor *descriptor;
    kof_plan *plan;
    double *buffer;
    output out;
    table_writer table;
    int verdict; /* the exit status of a command whose output is whole, yet reports a failure */
    char why[KOF_MESSAGE_SIZE];
} context;

/* Makes the orbit handle. The context is to be closed even after a failure. */
int context_open(context *run);

/* Frees everything, and completes the output if status is 0. Returns the final status. */
int context_close(context *run, int status);

/* From the numbers that orbit_names lists; the last three may be Mino phases. */
kof_status set_orbit(kof_orbit *orbit, const double numbers[ORBIT_NUMBERS], bool is_mino,
                     char *why);

/* Loads the functional. The second also applies --set. */
int context_open_functional(context *run, const char *name);
int context_load(context *run, const char *name);

/* Makes the plan for args.options, after settling its method. */
int context_plan(context *run);

/* Sets run->buffer. */
int context_reserve(context *run, size_t count);

/* Refuses times that are out of range, so that no row is written before the refusal. */
int context_check_times(context *run);

/* Opens the output and writes the version and settings; the columns come next. */
int context_start_output(context *run);

/* Writes the version and the settings to run->table. */
void context_write_notes(const context *run);

/* For a table whose number of rows is known only at its end, when npy's header is written again.
 * The first refuses an open output that does not allow that. */
int context_check_uncounted(const context *run);
int context_end_uncounted(context *run, uint64_t rows);

/* Reports any bad rows of the input, and makes them the verdict. */
void context_count_bad_rows(context *run, uint64_t bad, uint64_t rows);

#endif
