/* kof-mpi: the commands that take a table of orbits, with rank 0 as the leader.
 * MPI's default error handler ends the job, so its calls need no checks. All ranks are assumed to
 * lay out structs alike. */
#include <mpi.h>
#include <stdlib.h>

#include "completion.h"
#include "program.h"
#include "sweep/sweep.h"

enum { TAG = 1 };

static int rank, ranks;
static void *outbox; /* the leader's tasks on their way */

static _Noreturn void abort_without_memory(void)
{
    report_quietly(false);
    MPI_Abort(MPI_COMM_WORLD, NO_MEMORY());
    exit(EXIT_FAILED); /* the standard promises only an attempt to abort */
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

static bool begin(size_t tasks)
{
    const size_t size = tasks * (sizeof(sweep_task) + MPI_BSEND_OVERHEAD);
    if (rank == LEADER) {
        outbox = size <= INT_MAX ? malloc(size) : NULL;
        if (!outbox)
            abort_without_memory();
        MPI_Buffer_attach(outbox, (int)size);
    }
    return all_are_ready(true);
}

/* The send is buffered, so the leader never waits for a helper that is itself sending. */
static void send_task(size_t helper, const sweep_task *task)
{
    MPI_Bsend(task, sizeof *task, MPI_BYTE, (int)helper, TAG, MPI_COMM_WORLD);
}

static bool has_message(bool wait, MPI_Status *from)
{
    int has_one = 1;
    if (wait)
        MPI_Probe(MPI_ANY_SOURCE, TAG, MPI_COMM_WORLD, from);
    /* A probe may take a message in only after it has looked for one, so it looks twice. */
    for (int look = 0; !wait && look < 2 && (!look || !has_one); look++)
        MPI_Iprobe(MPI_ANY_SOURCE, TAG, MPI_COMM_WORLD, &has_one, from);
    return has_one;
}

static bool receive_task(bool wait, sweep_task *task)
{
    MPI_Status from;
    if (!has_message(wait, &from))
        return false;
    MPI_Recv(task, sizeof *task, MPI_BYTE, LEADER, TAG, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    return true;
}

/* The send blocks: a large result that was left in flight during the next row would hold the
 * leader in its receive, and every other helper with it, until that row was done. */
static void send_result(const sweep_result *result)
{
    if (!result || sweep_result_bytes(result) > INT_MAX)
        abort_without_memory();
    MPI_Send(result, (int)sweep_result_bytes(result), MPI_BYTE, LEADER, TAG, MPI_COMM_WORLD);
}

static bool receive_result(bool wait, size_t *helper, sweep_result **result)
{
    MPI_Status from;
    int size;
    if (!has_message(wait, &from))
        return false;
    MPI_Get_count(&from, MPI_BYTE, &size);
    *result = malloc((size_t)size);
    if (!*result)
        abort_without_memory();
    MPI_Recv(*result, size, MPI_BYTE, from.MPI_SOURCE, TAG, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    *helper = (size_t)from.MPI_SOURCE;
    return true;
}

int main(int argc, char **argv)
{
    static const command *const commands[] = {&sweep_command, &fluxes_command, &rates_command,
                                              &inspiral_command, NULL};
    sweep_ranks world = {.begin = begin,
                         .send_task = send_task,
                         .receive_task = receive_task,
                         .send_result = send_result,
                         .receive_result = receive_result};
    const program self = {"kof-mpi", commands, &world};
    int thread_level, worst, unused;
    if (completion_is_asked(argc, argv))
        return program_main(&self, argc, argv);
    /* There are other threads, but only this one calls MPI. */
    MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &thread_level);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &ranks);
    world.rank = (size_t)rank;
    world.count = (size_t)ranks;
    world.allows_threads = thread_level >= MPI_THREAD_FUNNELED;
    report_quietly(rank != LEADER);
    const bool is_silent = rank != LEADER && program_only_prints(&self, argc, argv);
    const int status = is_silent ? 0 : program_main(&self, argc, argv);
    all_are_ready(false);
    /* mpirun ends the job with the status of the first rank that fails. So none may leave before
     * the output is whole, and all leave with the same status. */
    MPI_Allreduce(&status, &worst, 1, MPI_INT, MPI_MAX, MPI_COMM_WORLD);
    if (outbox)
        MPI_Buffer_detach((void *)&outbox, &unused);
    free(outbox);
    MPI_Finalize();
    return worst;
}
