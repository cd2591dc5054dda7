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

static uint64_t hash_numbers(uint64_t hash, const double *numbers, size_t count)
{
    for (size_t i = 0; i < count; i++)
        hash = hash_number(hash, numbers[i]);
    return hash;
}

static uint64_t hash_functional(uint64_t hash, const arguments *args, const kof_descriptor *d,
                                const char *formula)
{
    hash = hash_text(hash, d->name);
    if (formula)
        hash = hash_text(hash, formula);
    if (args->wide)
        hash = hash_text(hash, "--wide");
    for (size_t c = 0; c < d->components; c++)
        hash = hash_text(hash, d->labels[c]);
    for (size_t i = 0; i < d->parameter_count; i++)
        hash = hash_number(hash, settings_value(args, &d->parameters[i]));
    return hash;
}

/* What the commands with --orbits have beyond `sweep`. */
static uint64_t hash_grid(uint64_t hash, const context *run)
{
    const arguments *args = &run->args;
    const force_list *forces = &run->forces;
    const double numbers[] = {args->tolerance, args->most_modes,   args->averaged,
                              args->velocity,  args->phases,       args->last,
                              args->stop_p,    args->longest_step, args->stop_frequency};
    hash = hash_numbers(hash_text(hash, run->command), numbers, sizeof numbers / sizeof *numbers);
    for (size_t i = 0; i < forces->count; i++)
        hash = hash_functional(hash, args, forces->descriptor[i], forces->formula[i]);
    return hash;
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
    uint64_t hash = args->groups & TAKES_ORBITS ? hash_grid(HASH_START, run) : HASH_START;
    if (run->descriptor)
        hash = hash_functional(hash, args, run->descriptor, run->formula);
    hash = hash_numbers(hash, numbers, sizeof numbers / sizeof *numbers);
    return times->values ? hash_numbers(hash, times->values, times->count)
                         : hash_number(hash_number(hash, times->start), times->stop);
}

static int skip_finished_rows(const sweep_ledger *ledger, orbit_table *table)
{
    const output *out = &ledger->run->out;
    const sweep_journal *done = &ledger->done;
    struct stat draft;
    sweep_task unused;
    if (done->settings != hash_settings(ledger->run))
        return BAD_INPUT(
            "%s was started with other arguments%s; repeat them, or " START_AGAIN, out->draft,
            ledger->run->formula || ledger->run->forces.count ? " or another formula" : "",
            out->path);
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
    *ledger = (sweep_ledger){.run = run,
                             .done = {.settings = hash_settings(run), .input = HASH_START},
                             .last_checkpoint = seconds()};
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
    if (!kept)
        context_begin_table(run, 0);
    run->table.has_rows = kept > (off_t)strlen("["); /* only JSON asks */
    return 0;
}

int ledger_add(sweep_ledger *ledger, const sweep_result *result, uint64_t input)
{
    context *run = ledger->run;
    sweep_journal *done = &ledger->done;
    if (result)
        table_put_rows(&run->table, (const char *)(result + 1), result->output_size);
    done->rows++;
    done->bad += !result;
    done->input = input;
    return output_check(&run->out);
}

int ledger_record(sweep_ledger *ledger)
{
    context *run = ledger->run;
    sweep_journal *done = &ledger->done;
    if (done->rows == ledger->recorded_rows ||
        seconds() - ledger->last_checkpoint < CHECKPOINT_SECONDS)
        return 0;
    if (*run->out.draft)
        CHECK(journal_write(&run->out, done));
    else if (fflush(run->out.stream) != 0) /* rows may be far apart, and a reader may wait */
        return output_check(&run->out);
    output_progress(&run->out, done->rows, 0, "rows");
    ledger->last_checkpoint = seconds();
    ledger->recorded_rows = done->rows;
    return 0;
}

int ledger_close(sweep_ledger *ledger)
{
    context *run = ledger->run;
    const sweep_journal *done = &ledger->done;
    /* Only npy counts its lines, and they all have the same length. */
    const off_t size =
        run->args.format == FORMAT_NPY ? ftello(run->out.stream) - NPY_HEADER_SIZE : 0;
    CHECK(context_end_uncounted(run, (uint64_t)size / (run->table.columns * sizeof(double))));
    /* The record goes first: a draft without one starts again, which is always safe. */
    const int status = fflush(run->out.stream) ? output_check(&run->out) : 0;
    if (!status && *run->out.draft)
        journal_remove(&run->out);
    if (!status)
        context_count_bad_rows(run, done->bad, done->rows);
    return status;
}
