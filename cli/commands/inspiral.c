#include <errno.h>
#include <kof/inspiral.h>
#include <math.h>
#include <string.h>

#include "command.h"
#include "derivatives.h"
#include "forces.h"

typedef struct {
    context *run;
    kof_inspiral *inspiral;
    kof_progress reached;
    derivative_source source; /* for --derive */
    derivative_chunk chunk;   /* `trajectory` holds the rows */
    uint64_t written;
} inspiral_job;

static int check_arguments(const arguments *args)
{
    const time_list *times = &args->times;
    if (args->where != KOF_T)
        return BAD_INPUT("an inspiral takes its times by --t; Mino time belongs to one geodesic");
    if (times->least < 0)
        return BAD_INPUT("--t: an inspiral starts at t = 0, so %.15g is too early", times->least);
    for (size_t i = 1; i < (times->values ? times->count : 2); i++)
        if (times->values ? times->values[i] < times->values[i - 1] : times->stop < times->start)
            return BAD_INPUT("--t: the times of an inspiral must not decrease");
    if (args->derived && args->velocity)
        return BAD_INPUT(
            "--velocity adds to the table of positions, so it does not go with --derive");
    return 0;
}

static int start(inspiral_job *job, const force_list *forces)
{
    context *run = job->run;
    const arguments *args = &run->args;
    const kof_inspiral_options options = {
        sizeof options, args->averaged ? KOF_AVERAGED : KOF_OSCULATING, args->tolerance};
    size_t capacity = 1024, size = KOF_INSPIRAL_COLUMNS;
    if (args->derived) {
        CHECK(context_plan(run));
        job->source = derivatives_of_plan(run);
        capacity = derivatives_capacity(run, &job->source);
        size = job->source.components * ((size_t)args->options.order + 1);
    }
    CHECK(context_reserve(run, capacity * (1 + size)));
    job->chunk = (derivative_chunk){.capacity = capacity, .at = run->buffer};
    *(args->derived ? &job->chunk.values : &job->chunk.trajectory) = run->buffer + capacity;
    return report(args->has_state
                      ? kof_inspiral_create_at(&job->inspiral, args->state, forces->count,
                                               forces->functional, &options, run->why)
                      : kof_inspiral_create(&job->inspiral, run->orbit, forces->count,
                                            forces->functional, &options, run->why),
                  run->why);
}

static void write_header(const inspiral_job *job, uint64_t times)
{
    context *run = job->run;
    if (run->args.derived && run->args.format == FORMAT_NPY)
        npy_header(run->out.stream, 3,
                   (const uint64_t[]){times, job->source.components,
                                      (uint64_t)run->args.options.order + 1});
    else
        table_begin(&run->table, times);
}

static int start_output(inspiral_job *job, const force_list *forces)
{
    static const char *const names[] = {"t", "p",     "e",   "x",     "E",         "Lz",     "Q",
                                        "r", "theta", "phi", "r_dot", "theta_dot", "phi_dot"};
    context *run = job->run;
    const arguments *args = &run->args;
    CHECK(context_start_output(run));
    /* The header holds the number of rows, which an early end changes. */
    if (args->format == FORMAT_NPY && !*run->out.draft)
        return BAD_INPUT("an inspiral as npy needs -o with a regular file");
    forces_write_notes(forces, run);
    table_note(&run->table, "inspiral", args->averaged ? "averaged" : "osculating");
    table_note_number(&run->table, "tolerance", job->reached.tolerance);
    const size_t columns =
        args->derived ? 1 : 1 + (args->velocity ? KOF_INSPIRAL_PHI_DOT : KOF_INSPIRAL_PHI);
    for (size_t i = 0; i < columns; i++)
        table_column(&run->table, names[i]);
    if (args->derived)
        derivatives_result_columns(run, &job->source);
    write_header(job, 0);
    return 0;
}

static void write_chunk(const inspiral_job *job)
{
    context *run = job->run;
    const derivative_chunk *chunk = &job->chunk;
    const size_t components = job->source.components;
    if (chunk->values && run->args.format == FORMAT_NPY) {
        fwrite(chunk->values, sizeof(double),
               chunk->count * components * ((size_t)run->args.options.order + 1), run->out.stream);
        return;
    }
    for (size_t line = 0; line < chunk->count * components; line++) {
        table_exact(&run->table, chunk->at[line / components]);
        derivatives_write_result(run, &job->source, chunk, line);
    }
    for (size_t i = 0; chunk->trajectory && i < chunk->count; i++) {
        table_exact(&run->table, chunk->at[i]);
        table_numbers(&run->table, chunk->trajectory + i * KOF_INSPIRAL_COLUMNS + 1,
                      run->table.columns - 1);
    }
}

/* A failure of the inspiral becomes the verdict, so that the rows before it are kept. */
static int stream(inspiral_job *job)
{
    context *run = job->run;
    derivative_chunk *chunk = &job->chunk;
    const time_list *times = &run->args.times;
    const size_t most_steps = run->args.averaged ? 1 : 256; /* between two looks at the progress */
    while (job->written < times->count && !job->reached.ending && !run->verdict) {
        const uint64_t left = times->count - job->written;
        const size_t count = left < chunk->capacity ? (size_t)left : chunk->capacity;
        times_fill(times, job->written, count, chunk->at);
        const kof_status status =
            kof_inspiral_advance(job->inspiral, count, chunk->at, most_steps, chunk->trajectory,
                                 run->plan, chunk->values, &chunk->count, run->why);
        write_chunk(job);
        job->written += chunk->count;
        run->verdict = report(status, run->why) ? EXIT_FAILED : 0;
        CHECK(output_check(&run->out));
        CHECK(report(kof_inspiral_progress(job->inspiral, &job->reached, run->why), run->why));
        if (!output_is_terminal(&run->out))
            progress(
                (uint64_t)fmin(chunk->count == count ? chunk->at[count - 1] : job->reached.t, 1e19),
                (uint64_t)fmin(times->greatest, 1e19), "M");
    }
    return 0;
}

static int follow(inspiral_job *job, force_list *forces)
{
    context *run = job->run;
    CHECK(check_arguments(&run->args));
    CHECK(forces_load(forces, run));
    CHECK(start(job, forces));
    CHECK(report(kof_inspiral_progress(job->inspiral, &job->reached, run->why), run->why));
    const double tolerance = job->reached.tolerance;
    CHECK(start_output(job, forces));
    CHECK(stream(job));
    table_end(&run->table);
    if (run->args.format == FORMAT_NPY) {
        if (fseeko(run->out.stream, 0, SEEK_SET) != 0)
            return FAILURE("cannot write %s: %s", run->out.name, strerror(errno));
        write_header(job, job->written);
    }
    if (job->reached.tolerance > 10 * tolerance)
        say("warning: the force is too rough to average to the tolerance; its rates may be off by "
            "%.1g of their size",
            job->reached.tolerance);
    if (job->reached.ending)
        say("the inspiral stops at t = %.10g: %s", job->reached.t, job->reached.reason);
    return 0;
}

static int run_inspiral(context *run)
{
    inspiral_job job = {.run = run, .reached.size = sizeof(kof_progress)};
    force_list forces = {0};
    const int status = follow(&job, &forces);
    kof_inspiral_destroy(job.inspiral);
    forces_free(&forces);
    return status;
}

const command inspiral_command = {
    .name = "inspiral",
    .operands = "",
    .groups = TAKES_ORBIT | TAKES_TIMES | TAKES_INSPIRAL | TAKES_ORDER | TAKES_WRT | TAKES_SET |
              TAKES_VELOCITY | TAKES_OUTPUT,
    .summary = "the path under any forces, or a functional along it, such as the strain",
    .details =
        "A force is a functional with the components fx, fy and fz. radiation_reaction gives 0.66\n"
        "to 1.01 of the true fluxes, so its waveforms serve to study effects, not to analyse "
        "data.\n"
        "--order goes with --derive, and is 0 by default.\n",
    .example = "-a 0.9 -p 8.5 -e 0.5 -x 0.8 --force radiation_reaction --averaged --t 0:6.4e6:11",
    .run = run_inspiral,
};
