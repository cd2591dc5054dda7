/* kof-mpi: the sweep, with rank 0 as its leader and the other ranks as helpers.
 * MPI's default error handler ends the job, so its calls need no checks. All ranks are assumed to
 * lay out structs alike. */
#include <mpi.h>
#include <stdlib.h>

#include "command.h"
#include "completion.h"
#include "sweep/sweep.h"

enum { LEADER = 0, TAG = 1 };

static int rank, ranks, thread_level;

/* Row 0 tells a helper to stop. A helper posts its next receive before it sends, so this send
 * cannot deadlock even where MPI buffers nothing. */
static void assign(size_t helper, const sweep_task *task)
{
    MPI_Send(task, sizeof *task, MPI_BYTE, (int)helper + 1, TAG, MPI_COMM_WORLD);
}

/* An empty message says that the helper ran out of memory. */
static void collect(bool wait, size_t *helper, sweep_result **result)
{
    MPI_Status from;
    int has_message = 1, size;
    if (wait)
        MPI_Probe(MPI_ANY_SOURCE, TAG, MPI_COMM_WORLD, &from);
    else
        MPI_Iprobe(MPI_ANY_SOURCE, TAG, MPI_COMM_WORLD, &has_message, &from);
    *result = NULL;
    if (!has_message)
        return;
    MPI_Get_count(&from, MPI_BYTE, &size);
    *result = size ? malloc((size_t)size) : NULL;
    if (!*result) {
        MPI_Abort(MPI_COMM_WORLD, NO_MEMORY());
        exit(EXIT_FAILED); /* the standard promises only an attempt to abort */
    }
    MPI_Recv(*result, size, MPI_BYTE, from.MPI_SOURCE, TAG, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    *helper = (size_t)from.MPI_SOURCE - 1;
}

/* The send blocks: a large result that was left in flight during the next row would hold the
 * leader in its receive, and every other helper with it, until that row was done. */
static void help(sweep_worker *worker)
{
    sweep_task task, next;
    MPI_Recv(&next, sizeof next, MPI_BYTE, LEADER, TAG, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    while (next.row) {
        MPI_Request receiving;
        task = next;
        MPI_Irecv(&next, sizeof next, MPI_BYTE, LEADER, TAG, MPI_COMM_WORLD, &receiving);
        sweep_result *result = sweep_compute(worker, &task);
        const bool is_whole = result && result->size <= INT_MAX - sizeof *result;
        MPI_Send(result, is_whole ? (int)(sizeof *result + result->size) : 0, MPI_BYTE, LEADER, TAG,
                 MPI_COMM_WORLD);
        free(result);
        MPI_Wait(&receiving, MPI_STATUS_IGNORE);
    }
}

/* Every rank calls this once, ready or not: a plugin may be missing on one node only. */
static bool all_are_ready(bool is_ready)
{
    static bool has_asked;
    static int failed;
    if (!has_asked) {
        const int mine = is_ready ? ranks : rank;
        has_asked = true;
        MPI_Allreduce(&mine, &failed, 1, MPI_INT, MPI_MIN, MPI_COMM_WORLD);
        if (rank == failed)
            report_what_was_withheld();
    }
    return failed == ranks;
}

static int run_sweep(context *run)
{
    const sweep_team team = {(size_t)ranks - 1, assign, collect};
    const sweep_task stop = {0};
    sweep_worker worker;
    if (run->args.options.threads > 1 && thread_level < MPI_THREAD_FUNNELED)
        return BAD_INPUT("this MPI library allows no threads; drop --threads");
    CHECK(sweep_prepare(&worker, run));
    if (!all_are_ready(true))
        return EXIT_FAILED;
    if (rank != LEADER) {
        help(&worker);
        return 0;
    }
    const int status = sweep_lead(&worker, &team);
    for (size_t helper = 0; helper < team.helpers; helper++)
        assign(helper, &stop);
    return status;
}

int main(int argc, char **argv)
{
    static const command sweep = SWEEP_COMMAND(run_sweep);
    static const command *const commands[] = {&sweep, NULL};
    int worst;
    if (completion_is_asked(argc, argv))
        return command_main("kof-mpi", commands, argc, argv);
    /* With --threads there are other threads, but only this one calls MPI. */
    MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &thread_level);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &ranks);
    report_quietly(rank != LEADER);
    const bool only_prints = command_only_prints(commands, argc, argv);
    const int status =
        only_prints && rank != LEADER ? 0 : command_main("kof-mpi", commands, argc, argv);
    all_are_ready(false);
    /* mpirun ends the job with the status of the first rank that fails. So none may leave before
     * the output is whole, and all leave with the same status. */
    MPI_Allreduce(&status, &worst, 1, MPI_INT, MPI_MAX, MPI_COMM_WORLD);
    MPI_Finalize();
    return worst;
}
