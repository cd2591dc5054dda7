/* One row of a sweep, from its orbit to its text. */
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "sweep.h"

/* A row is held whole, so that a failure in its middle leaves nothing in the output. */
enum { MOST_NUMBERS = 4000000 };

int sweep_prepare(sweep_worker *worker, context *run)
{
    CHECK(context_load(run, run->args.operand[1]));
    CHECK(context_plan(run));
    worker->run = run;
    worker->source = derivatives_of_plan(run);
    table_narrow_column(&run->table, "row", 7);
    derivatives_columns(run, &worker->source);
    const uint64_t most =
        MOST_NUMBERS / (run->table.columns * derivatives_lines(run, &worker->source));
    if (run->args.times.count > most)
        return BAD_INPUT("%" PRIu64 " times for each orbit exceed a sweep's limit, %" PRIu64
                         " here",
                         run->args.times.count, most);
    return derivatives_reserve(run, &worker->source, &worker->chunk);
}

static kof_status write_row(sweep_worker *worker, const sweep_task *task, char *why)
{
    context *run = worker->run;
    kof_status worst = set_orbit(run->orbit, task->orbit, task->has_mino_start, why);
    for (uint64_t done = 0; done < run->args.times.count && worst <= KOF_UNTRUSTED;
         done += worker->chunk.count) {
        const kof_status status =
            derivatives_compute(run, &worker->source, done, true, &worker->chunk);
        if (status > worst) {
            worst = status;
            (void)snprintf(why, KOF_MESSAGE_SIZE, "%s", run->why);
        }
        if (status <= KOF_UNTRUSTED)
            derivatives_write(run, &worker->source, &worker->chunk, task->row);
    }
    return worst;
}

sweep_result *sweep_compute(sweep_worker *worker, const sweep_task *task)
{
    table_writer *table = &worker->run->table;
    FILE *const leaders = table->stream;
    sweep_result head;
    char *block = NULL;
    size_t size = 0;
    FILE *stream = open_memstream(&block, &size);
    if (!stream)
        return NULL;
    memset(&head, 0, sizeof head);
    fwrite(&head, sizeof head, 1, stream);
    table->stream = stream;
    table->has_rows = true; /* the leader removes the first row's separator */
    head.status = write_row(worker, task, head.why);
    table->stream = leaders;
    const bool is_whole = !ferror(stream);
    if (fclose(stream) != 0 || !is_whole || !block) {
        free(block);
        return NULL;
    }
    head.row = task->row;
    head.size = head.status <= KOF_UNTRUSTED ? size - sizeof head : 0;
    return memcpy(block, &head, sizeof head);
}
