#include "row.h"

#include <stdlib.h>
#include <string.h>

static int write_row(context *run, const sweep_job *job, const sweep_task *task)
{
    memcpy(run->args.orbit, task->orbit, sizeof task->orbit);
    run->args.has_mino_start = task->has_mino_start;
    run->row = task->row;
    run->verdict = 0;
    run->table.has_rows = true; /* the ledger removes the first row's separator */
    CHECK(context_set_orbit(run));
    CHECK(job->write(run));
    return run->verdict;
}

sweep_result *row_compute(context *run, const sweep_job *job, const sweep_task *task)
{
    sweep_result head = {.row = task->row};
    char messages[CAPTURE_SIZE], *block = NULL;
    size_t size = 0;
    FILE *stream = run->table.stream = open_memstream(&block, &size);
    if (!stream)
        return NULL;
    fwrite(&head, sizeof head, 1, stream);
    report_capture(messages);
    head.is_bad = write_row(run, job, task) != 0;
    report_capture(NULL);
    head.messages_size = strlen(messages) + 1;
    fwrite(messages, head.messages_size, 1, stream);
    const bool is_whole = !ferror(stream);
    if (fclose(stream) != 0 || !is_whole || !block) {
        free(block);
        return NULL;
    }
    head.output_size = size - sizeof head - head.messages_size;
    return memcpy(block, &head, sizeof head);
}
