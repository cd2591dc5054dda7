/* What a command works with: its arguments, the library's handles for them, and its output. */
#ifndef KOF_CLI_CONTEXT_H
#define KOF_CLI_CONTEXT_H

#include "arguments/arguments.h"
#include "forces.h"
#include "output/output.h"
#include "output/report.h"
#include "settings.h"

typedef struct context {
    const char *command;
    const struct sweep_ranks *ranks; /* NULL unless it runs under MPI */
    arguments args;
    kof_orbit *orbit; /* set, if the command takes an orbit */
    uint64_t row;     /* its number in a table of orbits, or 0 */
    kof_functional *functional;
    char *formula; /* its text, if it is one */
    const kof_descriptor *descriptor;
    force_list forces;
    const kof_descriptor *own_parameters; /* NULL, or those that --set takes beside the above */
    kof_plan *plan;
    double *buffer;
    size_t reserved;     /* its length */
    kof_watch_fn *watch; /* for long calls of the library */
    void *watch_context;
    output out;
    table_writer table;
    bool has_begun; /* context_begin_table has written the header */
    int verdict;    /* the exit status of a command whose output is whole, yet reports a failure */
    char why[KOF_MESSAGE_SIZE];
} context;

/* ---- The library's handles, in context.c ---- */

/* Makes the orbit handle. The context is to be closed even after a failure. */
int context_open(context *run);

/* Frees everything, and completes the output if status is 0. Returns the final status. */
int context_close(context *run, int status);

/* Makes a context for one thread of a sweep. It shares the functionals, has its own orbit, plan and
 * buffer, and has no output. It is to be freed even after a failure. */
int context_copy(context *copy, const context *run);
void context_free_copy(context *copy);

/* The first sets run->orbit from args.orbit. The second sets it to an ordinary orbit, on which the
 * other arguments can be tried before a table is read. */
int context_set_orbit(context *run);
int context_set_trial_orbit(context *run);

/* Loads the functional. The second also applies --set. */
int context_open_functional(context *run, const char *name);
int context_load(context *run, const char *name);

/* Loads the forces, and NAME for --derive if that is given, and applies --set to all of them. */
int context_load_forces(context *run);

/* Whether several threads may use the functionals at once. */
bool context_is_thread_safe(const context *run);

/* Whether the work for one orbit is of a kind that the library can share among threads. */
bool context_is_costly(const context *run);

/* Makes the plan for args.options, after settling its method. */
int context_plan(context *run);

/* Sets run->buffer. */
int context_reserve(context *run, size_t count);

/* Refuses times that are out of range, so that no row is written before the refusal. */
int context_check_times(context *run);

/* ---- The output, in context_output.c ---- */

/* Refuses a format that the command or the stream cannot take. */
int context_check_format(const context *run);

/* Opens the output and writes the version and settings; the columns come next. */
int context_start_output(context *run);

/* The same in two steps, so that a long computation between them cannot be lost to a bad path. The
 * second comes after the columns, and writes the header too. */
int context_open_output(context *run);
void context_begin_table(context *run, uint64_t rows);

/* For a table whose number of rows is known only at its end, when npy's header is written again.
 * The first refuses an open output that does not allow that. */
int context_check_uncounted(const context *run);
int context_end_uncounted(context *run, uint64_t rows);

/* In a sweep, writes the orbit's number as the first cell of a line. */
void context_start_line(context *run);

/* Writes an orbit's one line, from a number for each column: a whole table, except in a sweep. */
void context_write_record(context *run, const double *numbers);

/* Refuses so many times, of so many lines each, if they are more than a sweep holds for an orbit.
 */
int context_check_held(const context *run, uint64_t times, size_t lines);

/* Whether the progress can be shown without spoiling the results on a screen. The second erases it
 * from there, before more results are written. */
bool context_shows_progress(const context *run);
void context_make_way(const context *run);

/* Reports any bad rows of the input, and makes them the verdict. */
void context_count_bad_rows(context *run, uint64_t bad, uint64_t rows);

#endif
