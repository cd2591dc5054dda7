/* A job that is done for each orbit of a table. The leader reads the rows, and writes the results
 * in order. In each process a crew of workers computes them. Under MPI, rank 0 is the leader and
 * the other ranks are helpers. The text of a row does not depend on who computed it. */
#ifndef KOF_CLI_SWEEP_H
#define KOF_CLI_SWEEP_H

#include "run/context.h"

/* What a command does for one orbit. */
typedef struct sweep_job {
    /* Loads the functionals, makes any plan and buffer, and adds the columns. For a table it also
     * refuses what would fail on every orbit. */
    int (*prepare)(context *run);
    /* Writes the lines of run->orbit. Several threads may do so, each with a context of its own. */
    int (*write)(context *run);
    /* Whether orbits are quick and cost about the same. A helper then keeps a row in hand. */
    bool is_even;
} sweep_job;

/* Does the job for each row of the table run->args.orbits, or without one for run->orbit. */
int sweep_run(context *run, const sweep_job *job);

typedef struct sweep_task {
    uint64_t row; /* counted from 1; 0 tells a helper that no more will come */
    double orbit[ORBIT_NUMBERS];
    bool has_mino_start;
} sweep_task;

/* A result is one block of memory: this, the row's part of the output, and its messages as a string
 * of lines. */
typedef struct sweep_result {
    uint64_t row, is_bad, output_size, messages_size;
} sweep_result;

static inline size_t sweep_result_bytes(const sweep_result *result)
{
    return sizeof *result + result->output_size + result->messages_size;
}

enum { LEADER = 0 };

/* The other processes. Unless it may `wait`, a receive returns false if nothing has come. */
typedef struct sweep_ranks {
    size_t rank, count;
    bool allows_threads;
    /* Whether all ranks are ready. At most so many tasks will be on their way at once. */
    bool (*begin)(size_t tasks);
    void (*send_task)(size_t helper, const sweep_task *task);
    bool (*receive_task)(bool wait, sweep_task *task);
    void (*send_result)(const sweep_result *result); /* NULL ends the job for lack of memory */
    bool (*receive_result)(bool wait, size_t *helper, sweep_result **result);
} sweep_ranks;

#endif
