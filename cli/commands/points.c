/* Derivatives at the points of a table. Consecutive rows go to the library as one chunk. */
#include <inttypes.h>
#include <stdlib.h>

#include "command.h"
#include "points/point_table.h"
#include "run/derivative_table.h"

typedef struct {
    context *run;
    point_table table;
    derivative_source source;
    derivative_chunk chunk; /* `at` holds the points, and the results are those of one call */
    uint64_t first_row, bad;
    uint64_t *places; /* of the chunk's points: lines of text, or rows of an array */
} point_job;

static int reserve(point_job *job)
{
    context *run = job->run;
    const size_t capacity = derivatives_capacity(run, &job->source);
    const size_t size = capacity * job->source.components * ((size_t)run->args.options.order + 1);
    CHECK(context_reserve(run, capacity * KOF_POINT_COLUMNS + 2 * size));
    job->chunk = (derivative_chunk){.capacity = capacity,
                                    .at = run->buffer + 2 * size,
                                    .values = run->buffer,
                                    .errors = run->args.errors ? run->buffer + size : NULL};
    job->places = malloc(capacity * sizeof *job->places);
    return job->places ? 0 : NO_MEMORY();
}

/* Stops at a row that cannot be read, so that the messages come in the order of the table. */
static row_status read_chunk(point_job *job)
{
    derivative_chunk *chunk = &job->chunk;
    point_table *table = &job->table;
    job->first_row = table->rows + 1;
    for (chunk->count = 0; chunk->count < chunk->capacity; chunk->count++) {
        const row_status status = points_next(table, chunk->at + chunk->count * KOF_POINT_COLUMNS);
        if (status != ROW_READ)
            return status;
        job->places[chunk->count] = table->array ? table->rows : table->reader->lines.number;
    }
    return ROW_READ;
}

static void say_of_point(const point_job *job, const char *opening, size_t i)
{
    say("%s%s, %s %" PRIu64 ": %s", opening, job->table.reader->name,
        job->table.array ? "row" : "line", job->places[i], job->run->why);
}

static void write_results(const point_job *job, size_t first, size_t count)
{
    const size_t lines = derivatives_lines(job->run, &job->source);
    for (size_t line = 0; line < count * lines; line++) {
        const uint64_t row = job->first_row + first + line / lines;
        table_number(&job->run->table, (double)row);
        derivatives_write_result(job->run, &job->source, &job->chunk, line);
    }
}

/* A call ends at its first bad point, so the points before that go again without it. Calls then
 * start short and double, which keeps the work in proportion however many points are bad. */
static int derive_chunk(point_job *job)
{
    context *run = job->run;
    const derivative_chunk *chunk = &job->chunk;
    /* An estimate gains nothing from a batch, and each may need its own warning. */
    const bool is_estimated = run->args.options.method != KOF_EXACT && run->args.options.order > 0;
    for (size_t first = 0, span = chunk->count, index; first < chunk->count;) {
        const size_t left = chunk->count - first;
        const size_t count = is_estimated ? 1 : span < left ? span : left;
        const kof_status status = kof_derive_points(run->plan, job->table.form, count,
                                                    chunk->at + first * KOF_POINT_COLUMNS,
                                                    chunk->values, chunk->errors, &index, run->why);
        if (status == KOF_NO_MEMORY || (status != KOF_OK && index == count))
            return FAILURE("%s", run->why);
        if (status == KOF_UNTRUSTED)
            say_of_point(job, "warning: ", first + index);
        if (status <= KOF_UNTRUSTED) {
            write_results(job, first, count);
            first += count;
            span = 2 * count;
        } else if (index > 0) {
            span = index;
        } else {
            say_of_point(job, "", first++);
            job->bad++;
            span = 1;
        }
    }
    return output_check(&run->out);
}

static int start_output(point_job *job)
{
    context *run = job->run;
    CHECK(context_start_output(run));
    CHECK(context_check_uncounted(run));
    table_narrow_column(&run->table, "row", 7);
    derivatives_result_columns(run, &job->source);
    table_begin(&run->table, 0);
    return 0;
}

static int finish_output(const point_job *job)
{
    context *run = job->run;
    const uint64_t good = job->table.rows - job->bad;
    CHECK(context_end_uncounted(run, good * derivatives_lines(run, &job->source)));
    context_count_bad_rows(run, job->bad, job->table.rows);
    return 0;
}

static int stream_points(point_job *job, table_reader *reader)
{
    const point_table *table = &job->table;
    reader->labels = job->run->args.columns;
    if (!points_start(&job->table, reader))
        return BAD_INPUT("%s", reader->why);
    table_note_unused(reader);
    CHECK(reserve(job));
    CHECK(start_output(job));
    for (row_status status = ROW_READ; status != ROW_END;) {
        status = read_chunk(job);
        CHECK(derive_chunk(job));
        if (status == ROW_UNREADABLE)
            return FAILURE("%s", reader->why);
        if (status == ROW_BAD)
            say("%s", reader->why);
        job->bad += status == ROW_BAD;
        output_progress(&job->run->out, table->rows, table->array ? table->array->shape.rows : 0,
                        "rows");
    }
    return finish_output(job);
}

static int run_points(context *run)
{
    CHECK(context_load(run, run->args.operand[1]));
    CHECK(context_plan(run));
    CHECK(output_check_differs(run->args.output, run->args.operand[0]));
    point_job job = {.run = run, .source = derivatives_of_plan(run)};
    table_reader *reader;
    int status = table_attach(&reader, run->args.operand[0]);
    if (!status)
        status = stream_points(&job, reader);
    free(job.places);
    free(job.table.array);
    table_close(reader);
    return status;
}

const command points_command = {
    .name = "points",
    .operands = "FILE NAME",
    .groups = (TAKES_DERIVE & ~TAKES_TIMES) | TAKES_COLUMNS | TAKES_OUTPUT,
    .summary = "derivatives at a table's points, each on its own geodesic, bound or not",
    .details = "FILE is text or npy, with one of these sets of columns:\n"
               "  a,r,theta,phi,r_dot,theta_dot,phi_dot   a position and its derivatives by t\n"
               "  a,p,e,x,psi,chi,phi                     elements and angles\n"
               "  a,p,e,x,w_r,w_theta,w_phi               elements and phases uniform in t\n",
    .example = "states.csv mass_quadrupole --order 8 --format csv -o out.csv",
    .run = run_points,
};
