#include "derivative_table.h"

#include <string.h>

#include "samples/wide_names.h"

static kof_status derive_by_plan(context *run, const void *source, size_t count, const double *at,
                                 double *out, double *errors)
{
    (void)source;
    return kof_derive(run->plan, run->orbit, run->args.where, count, at, out, errors, run->why);
}

derivative_source derivatives_of_plan(const context *run)
{
    return (derivative_source){derive_by_plan, NULL, run->descriptor->components,
                               run->descriptor->labels, 0};
}

static size_t terms_of(const context *run)
{
    return (size_t)run->args.options.order + 1;
}

size_t derivatives_capacity(const context *run, const derivative_source *from)
{
    /* Enough for every thread to have work, and little enough to stay in the cache. A power of
     * two keeps each point in the same vector lane. */
    const size_t size = from->components * terms_of(run);
    /* Over a table of orbits, each thread has chunks of its own. */
    const size_t threads = run->args.orbits ? 1 : (size_t)run->args.options.threads;
    size_t capacity = run->args.options.method == KOF_EXACT ? 1024 : 64;
    for (size_t left = threads > 1 ? 8 * threads : 1; left > 1; left /= 2)
        capacity *= 2;
    while (capacity < from->batch)
        capacity *= 2;
    while (capacity > 8 && capacity * size > (size_t)1 << 20)
        capacity /= 2;
    return capacity;
}

/* A time, its place on the orbit, its derivatives and their errors. */
static size_t numbers_for_each_time(const context *run, const derivative_source *from)
{
    return 1 + KOF_TRAJECTORY_COLUMNS + 2 * from->components * terms_of(run);
}

int derivatives_reserve(context *run, const derivative_source *from)
{
    return context_reserve(run, derivatives_capacity(run, from) * numbers_for_each_time(run, from));
}

derivative_chunk derivatives_chunk(const context *run, const derivative_source *from)
{
    const size_t capacity = run->reserved / numbers_for_each_time(run, from);
    derivative_chunk chunk = {.capacity = capacity, .at = run->buffer};
    chunk.trajectory = chunk.at + capacity;
    chunk.values = chunk.trajectory + capacity * KOF_TRAJECTORY_COLUMNS;
    if (run->args.errors)
        chunk.errors = chunk.values + capacity * from->components * terms_of(run);
    return chunk;
}

kof_status derivatives_compute(context *run, const derivative_source *from, uint64_t first,
                               bool with_clocks, derivative_chunk *chunk)
{
    const uint64_t left = run->args.times.count - first;
    chunk->count = left < chunk->capacity ? (size_t)left : chunk->capacity;
    times_fill(&run->args.times, first, chunk->count, chunk->at);
    const kof_status status = with_clocks
                                  ? kof_trajectory(run->orbit, run->args.where, chunk->count,
                                                   chunk->at, chunk->trajectory, run->why)
                                  : KOF_OK;
    return status ? status
                  : from->derive(run, from->source, chunk->count, chunk->at, chunk->values,
                                 chunk->errors);
}

size_t derivatives_lines(const context *run, const derivative_source *from)
{
    return run->args.wide ? 1 : from->components;
}

static void add_wide_columns(context *run, const derivative_source *from)
{
    const kof_options *options = &run->args.options;
    const size_t first = run->table.columns;
    char name[WIDE_NAME_SIZE];
    for (int k = 0; k <= options->order; k++)
        table_column(&run->table, wide_name(options->wrt, k, name));
    if (run->args.errors)
        table_order_columns(&run->table, "err", options->order);
    table_repeat_columns(&run->table, first, from->components, from->labels);
}

void derivatives_result_columns(context *run, const derivative_source *from)
{
    if (run->args.wide) {
        add_wide_columns(run, from);
        return;
    }
    size_t width = 0;
    for (size_t c = 0; c < from->components; c++)
        width = strlen(from->labels[c]) > width ? strlen(from->labels[c]) : width;
    table_narrow_column(&run->table, "component", width < 40 ? (int)width : 40);
    table_order_columns(&run->table, "d", run->args.options.order);
    if (run->args.errors)
        table_order_columns(&run->table, "err", run->args.options.order);
}

void derivatives_columns(context *run, const derivative_source *from)
{
    table_column(&run->table, "t");
    table_column(&run->table, "lambda");
    derivatives_result_columns(run, from);
}

void derivatives_write_result(context *run, const derivative_source *from,
                              const derivative_chunk *chunk, size_t line)
{
    const size_t terms = terms_of(run), span = run->args.wide ? from->components : 1;
    if (!run->args.wide)
        table_text(&run->table, from->labels[line % from->components], line % from->components);
    for (size_t i = line * span; i < (line + 1) * span; i++) {
        table_numbers(&run->table, chunk->values + i * terms, terms);
        if (chunk->errors)
            table_numbers(&run->table, chunk->errors + i * terms, terms);
    }
}

void derivatives_write(context *run, const derivative_source *from, const derivative_chunk *chunk)
{
    table_writer *table = &run->table;
    const size_t lines = derivatives_lines(run, from);
    for (size_t line = 0; line < chunk->count * lines; line++) {
        const double *point = chunk->trajectory + line / lines * KOF_TRAJECTORY_COLUMNS;
        context_start_line(run);
        (run->args.where == KOF_T ? table_exact : table_number)(table, point[KOF_TRAJECTORY_T]);
        (run->args.where == KOF_T ? table_number : table_exact)(table,
                                                                point[KOF_TRAJECTORY_LAMBDA]);
        derivatives_write_result(run, from, chunk, line);
    }
}

bool derivatives_shape_array(context *run, const derivative_source *from)
{
    if (run->args.format != FORMAT_NPY || run->args.wide)
        return false;
    run->table.plane[0] = from->components;
    run->table.plane[1] = terms_of(run) * (run->args.errors ? 2 : 1);
    return true;
}

void derivatives_write_array(const context *run, const derivative_source *from,
                             const derivative_chunk *chunk)
{
    const size_t terms = terms_of(run), lines = chunk->count * from->components;
    if (!chunk->errors)
        fwrite(chunk->values, sizeof(double), lines * terms, run->out.stream);
    for (size_t line = 0; chunk->errors && line < lines; line++) {
        fwrite(chunk->values + line * terms, sizeof(double), terms, run->out.stream);
        fwrite(chunk->errors + line * terms, sizeof(double), terms, run->out.stream);
    }
}

int derivatives_stream(context *run, const derivative_source *from)
{
    const uint64_t total = run->args.times.count;
    const bool is_array = derivatives_shape_array(run, from);
    CHECK(context_check_times(run));
    CHECK(derivatives_reserve(run, from));
    derivative_chunk chunk = derivatives_chunk(run, from);
    if (from->batch && total > chunk.capacity) {
        /* Such a source has a range of its own, which a later chunk might leave. */
        const double ends[] = {run->args.times.least, run->args.times.greatest};
        CHECK(report(from->derive(run, from->source, 2, ends, chunk.values, NULL), run->why));
    }
    /* The first chunk meets any refusal that is left, before a byte is written. */
    CHECK(report(derivatives_compute(run, from, 0, !is_array, &chunk), run->why));
    CHECK(context_start_output(run));
    derivatives_columns(run, from);
    table_begin(&run->table, total);
    for (uint64_t done = 0; done < total; done += chunk.count) {
        if (done && report(derivatives_compute(run, from, done, !is_array, &chunk), run->why))
            return EXIT_FAILED; /* even for a refusal, now that rows are out */
        if (is_array)
            derivatives_write_array(run, from, &chunk);
        else
            derivatives_write(run, from, &chunk);
        CHECK(output_check(&run->out));
        output_progress(&run->out, done + chunk.count, total, "points");
    }
    table_end(&run->table);
    return 0;
}
