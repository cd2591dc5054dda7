#include "ledger.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define CHECKPOINT_SECONDS 0.25

/* Hashes the settings as CSV records them, less the version, so that a later release can go on. */
static int hash_settings(context *run, uint64_t *hash)
{
    const arguments *args = &run->args;
    const table_writer real = run->table;
    char *text = NULL;
    size_t size = 0;
    run->table.format = FORMAT_CSV;
    run->table.stream = open_memstream(&text, &size);
    if (!run->table.stream)
        return NO_MEMORY();
    context_write_notes(run);
    table_begin(&run->table, 0);
    fprintf(run->table.stream, "%d %d %" PRIu64 " %a %a", args->format, args->where,
            args->times.count, args->times.start, args->times.stop);
    for (size_t i = 0; args->times.values && i < args->times.count; i++)
        fprintf(run->table.stream, " %a", args->times.values[i]);
    const bool is_whole = fclose(run->table.stream) == 0 && text;
    run->table = real;
    if (is_whole)
        *hash = hash_bytes(HASH_START, strchr(text, '\n'), strlen(strchr(text, '\n')));
    free(text);
    return is_whole ? 0 : NO_MEMORY();
}

static int skip_finished_rows(const sweep_ledger *ledger, uint64_t settings, orbit_table *table)
{
    const output *out = &ledger->run->out;
    const sweep_journal *done = &ledger->done;
    struct stat draft;
    sweep_task unused;
    if (done->settings != settings)
        return BAD_INPUT("%s was started with other arguments; repeat them, or drop --resume",
                         out->draft);
    if (fstat(fileno(out->stream), &draft) != 0 || (uint64_t)draft.st_size < done->bytes)
        return BAD_INPUT("%s is shorter than its record of progress; drop --resume", out->draft);
    while (table->rows < done->rows && orbits_next(table, &unused) <= ROW_BAD)
        continue;
    if (table->rows < done->rows || table->hash != done->input)
        return BAD_INPUT("the first %" PRIu64 " rows of %s have changed since %s was started; drop "
                         "--resume",
                         done->rows, table->reader->name, out->draft);
    say("resuming after row %" PRIu64, done->rows);
    return 0;
}

int ledger_open(sweep_ledger *ledger, context *run, orbit_table *table)
{
    output *out = &run->out;
    const bool needs_file = run->args.resume || run->args.format == FORMAT_NPY;
    uint64_t settings;
    CHECK(hash_settings(run, &settings));
    *ledger = (sweep_ledger){run, {.settings = settings, .input = HASH_START}, seconds()};
    CHECK(output_open_lasting(out, run->args.output));
    run->table.stream = out->stream;
    if (!*out->draft && needs_file)
        return BAD_INPUT("%s needs -o with a regular file",
                         run->args.resume ? "--resume" : "a sweep as npy");
    if (run->args.resume)
        CHECK(journal_read(out, &ledger->done));
    if (ledger->done.rows)
        CHECK(skip_finished_rows(ledger, settings, table));
    else if (*out->draft)
        journal_remove(out);
    const off_t kept = ledger->done.rows ? (off_t)ledger->done.bytes : 0;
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
    if (!output_is_terminal(&run->out))
        progress(done->rows, 0, "rows");
    ledger->last_checkpoint = seconds();
    return 0;
}

int ledger_close(sweep_ledger *ledger)
{
    context *run = ledger->run;
    const sweep_journal *done = &ledger->done;
    table_end(&run->table);
    if (run->args.format == FORMAT_NPY) {
        if (fseeko(run->out.stream, 0, SEEK_SET) != 0)
            return FAILURE("cannot write %s: %s", run->out.draft, strerror(errno));
        table_begin(&run->table,
                    (done->rows - done->bad) * run->args.times.count * run->descriptor->components);
    }
    /* The record goes first: a draft without one starts again, which is always safe. */
    const int status = fflush(run->out.stream) ? output_check(&run->out) : 0;
    if (!status && *run->out.draft)
        journal_remove(&run->out);
    if (!status && done->bad)
        run->verdict = FAILURE("%" PRIu64 " of %" PRIu64 " rows are bad and were left out",
                               done->bad, done->rows);
    return status;
}
