/* Sets up the crew of this process, and takes its part as the leader or a helper. */
#include <math.h>
#include <stdlib.h>

#include "leader.h"

/* Passes tasks from the leader to the crew, and their results back. */
static void help(const sweep_ranks *ranks, sweep_crew *crew, size_t seats)
{
    double last_news = seconds();
    size_t pending = 0;
    for (bool is_open = true; is_open || pending;) {
        sweep_task task;
        sweep_result *result;
        /* With every seat taken, only the word that no more will come can arrive. */
        const bool listens = is_open && (pending < seats || crew_can_regroup(crew));
        if (listens && ranks->receive_task(!pending, &task)) {
            is_open = task.row != 0;
            pending += is_open;
            crew_assign(crew, &task);
        } else if (crew_collect(crew, listens ? crew_patience(last_news) : INFINITY, &result)) {
            ranks->send_result(result);
            free(result);
            pending--;
        } else {
            continue;
        }
        last_news = seconds();
    }
}

static int run_table(context *run, const sweep_job *job)
{
    static const sweep_ranks alone = {.count = 1, .allows_threads = true};
    const sweep_ranks *ranks = run->ranks ? run->ranks : &alone;
    const size_t threads = run->args.options.threads > 1 ? (size_t)run->args.options.threads : 1;
    if (threads > 1 && !ranks->allows_threads)
        return BAD_INPUT("this MPI library allows no threads; drop --threads");
    if (threads > MOST_WORKERS)
        return BAD_INPUT("--threads %zu is above the limit of %d", threads, MOST_WORKERS);
    const size_t workers = context_is_thread_safe(run) ? threads : 1;
    /* A row in hand saves the wait for the next one. But it may be stuck behind a slow row while
     * other ranks have nothing to do. */
    const bool has_spare_rows = ranks->count > 1 ? job->is_even : workers > 1;
    const size_t seats = has_spare_rows ? 2 * workers : workers;
    /* A leader with helpers must stay free to answer them, so it computes in another thread. */
    const bool is_needed = ranks->rank == LEADER && ranks->count > 1;
    sweep_crew *crew;
    int status = crew_start(&crew, run, job, workers, seats,
                            workers > 1 || (is_needed && ranks->allows_threads));
    if (!status && ranks->begin && !ranks->begin(ranks->count * (seats + 1)))
        status = EXIT_FAILED;
    if (!status && ranks->rank == LEADER)
        status = sweep_lead(run, ranks, crew, seats);
    else if (!status)
        help(ranks, crew, seats);
    crew_stop(crew);
    return status;
}

int sweep_run(context *run, const sweep_job *job)
{
    if (run->ranks && !run->args.orbits)
        return BAD_INPUT("kof-mpi shares out the rows of a table; give --orbits FILE, or use kof");
    if (run->args.orbits)
        table_narrow_column(&run->table, "row", 7);
    CHECK(job->prepare(run));
    if (run->args.orbits)
        return run_table(run, job);
    CHECK(context_open_output(run));
    return job->write(run);
}
