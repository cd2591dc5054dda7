#include "ledger.h"

#include <errno.h>
#include <inttypes.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define CHECKPOINT_SECONDS 0.25
#define START_AGAIN "remove %s.progress to start again"

static uint64_t hash_text(uint64_t hash, const char *text)
{
    return hash_bytes(hash, text, strlen(text) + 1);
}

/* All that shapes the output, except the table. A setting that a later release adds must leave
 * this hash as it is while it has its default value. */
static uint64_t hash_settings(const context *run)
{
    const arguments *args = &run->args;
    const kof_options *o = &args->options;
    const time_list *times = &args->times;
    const double numbers[] = {args->format, args->errors, args->where,  o->order,
                              o->method,    o->wrt,       o->harmonics, o->points,
                              o->window,    o->fit_from,  o->joint,     (double)times->count};
    uint64_t hash = hash_text(HASH_START, run->descriptor->name);
    if (run->formula)
        hash = hash_text(hash, run->formula);
    if (args->wide)
        hash = hash_text(hash, "--wide");
    for (size_t c = 0; c < run->descriptor->components; c++)
        hash = hash_text(hash, run->descriptor->labels[c]);
    for (size_t i = 0; i < run->descriptor->parameter_count; i++)
        hash = hash_number(hash, settings_value(args, &run->descriptor->parameters[i]));
    for (size_t i = 0; i < sizeof numbers / sizeof *numbers; i++)
        hash = hash_number(hash, numbers[i]);
    for (size_t i = 0; times->values && i < times->count; i++)
        hash = hash_number(hash, times->values[i]);
    return times->values ? hash : hash_number(hash_number(hash, times->start), times->stop);
}

static int skip_finished_rows(const sweep_ledger *ledger, orbit_table *table)
{
    const output *out = &ledger->run->out;
    const sweep_journal *done = &ledger->done;
    struct stat draft;
    sweep_task unused;
    if (done->settings != hash_settings(ledger->run))
        return BAD_INPUT("%s was started with other arguments%s; repeat them, or " START_AGAIN,
                         out->draft, ledger->run->formula ? " or another formula" : "", out->path);
    if (fstat(fileno(out->stream), &draft) != 0 || (uint64_t)draft.st_size < done->bytes)
        return BAD_INPUT("%s is shorter than its record of progress; " START_AGAIN, out->draft,
                         out->path);
    while (table->rows < done->rows && orbits_next(table, &unused) <= ROW_BAD)
        continue;
    if (table->rows < done->rows || table->hash != done->input)
        return BAD_INPUT("the first %" PRIu64
                         " rows of %s have changed since %s was started; " START_AGAIN,
                         done->rows, table->reader->name, out->draft, out->path);
    say("resuming after row %" PRIu64, done->rows);
    return 0;
}

int ledger_open(sweep_ledger *ledger, context *run, orbit_table *table)
{
    output *out = &run->out;
    *ledger = (sweep_ledger){run, {.settings = hash_settings(run), .input = HASH_START}, seconds()};
    CHECK(output_open_lasting(out, run->args.output));
    run->table.stream = out->stream;
    if (!*out->draft && run->args.resume)
        return BAD_INPUT("--resume needs -o with a regular file");
    CHECK(context_check_uncounted(run));
    if (*out->draft && journal_exists(out)) {
        if (!run->args.resume)
            return BAD_INPUT("%s holds an unfinished sweep; add --resume, or " START_AGAIN,
                             out->draft, out->path);
        CHECK(journal_read(out, &ledger->done));
        CHECK(skip_finished_rows(ledger, table));
    }
    const off_t kept = (off_t)ledger->done.bytes;
    if (*out->draft &&
        (ftruncate(fileno(out->stream), kept) || fseeko(out->stream, kept, SEEK_SET)))
        return FAILURE("cannot write %s: %s", out->draft, strerror(errno));
    if (!kept) {
        context_write_notes(run);
        table_begin(&run->table, 0);
    }
    return 0;
}

int ledger_add(sweep_ledger *ledger, const sweep_result *result, uint64_t input)
{
    context *run = ledger->run;
    sweep_journal *done = &ledger->done;
    if (result) {
        const size_t comma = run->args.format == FORMAT_JSON && done->rows == done->bad;
        fwrite((const char *)(result + 1) + comma, 1, result->size - comma, run->out.stream);
    }
    done->rows++;
    done->bad += !result;
    done->input = input;
    CHECK(output_check(&run->out));
    if (seconds() - ledger->last_checkpoint < CHECKPOINT_SECONDS)
        return 0;
    if (*run->out.draft)
        CHECK(journal_write(&run->out, done));
    output_progress(&run->out, done->rows, 0, "rows");
    ledger->last_checkpoint = seconds();
    return 0;
}

int ledger_close(sweep_ledger *ledger)
{
    context *run = ledger->run;
    const sweep_journal *done = &ledger->done;
    const derivative_source source = derivatives_of_plan(run);
    const uint64_t points = (done->rows - done->bad) * run->args.times.count;
    CHECK(context_end_uncounted(run, points * derivatives_lines(run, &source)));
    /* The record goes first: a draft without one starts again, which is always safe. */
    const int status = fflush(run->out.stream) ? output_check(&run->out) : 0;
    if (!status && *run->out.draft)
        journal_remove(&run->out);
    if (!status)
        context_count_bad_rows(run, done->bad, done->rows);
    return status;
}
