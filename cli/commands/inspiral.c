#include <kof/inspiral.h>
#include <math.h>

#include "arguments/forces.h"
#include "command.h"
#include "derivatives.h"

typedef struct {
    context *run;
    kof_inspiral *inspiral;
    kof_progress reached;
    derivative_source source; /* for --derive */
    derivative_chunk chunk;   /* `trajectory` holds the rows */
    bool is_array;
    uint64_t written;
    kof_status status; /* of the last call; its message is in run->why */
} inspiral_job;

static int check_arguments(const arguments *args)
{
    const time_list *times = &args->times;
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
    const kof_inspiral_options options = {.size = sizeof options,
                                          .kind = args->averaged ? KOF_AVERAGED : KOF_OSCULATING,
                                          .tolerance = args->tolerance};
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

/* With the spin, the table is one that `kof points` reads. */
static void add_path_columns(context *run)
{
    static const char *const names[] = {"t", "p",     "e",   "x",     "E",         "Lz",      "Q",
                                        "r", "theta", "phi", "r_dot", "theta_dot", "phi_dot", "a"};
    const size_t count = run->args.velocity ? sizeof names / sizeof *names : KOF_INSPIRAL_PHI + 1;
    for (size_t i = 0; i < count; i++)
        table_column(&run->table, names[i]);
}

static int start_output(inspiral_job *job, const force_list *forces)
{
    context *run = job->run;
    CHECK(context_start_output(run));
    CHECK(context_check_uncounted(run));
    forces_write_notes(forces, run);
    table_note(&run->table, "inspiral", run->args.averaged ? "averaged" : "osculating");
    table_note_number(&run->table, "tolerance", job->reached.tolerance);
    if (run->args.derived) {
        job->is_array = derivatives_shape_array(run, &job->source);
        table_column(&run->table, "t");
        derivatives_result_columns(run, &job->source);
    } else {
        add_path_columns(run);
    }
    table_begin(&run->table, 0);
    return 0;
}

static void write_chunk(const inspiral_job *job)
{
    context *run = job->run;
    const derivative_chunk *chunk = &job->chunk;
    if (job->is_array) {
        derivatives_write_array(run, &job->source, chunk);
    } else if (run->args.derived) {
        const size_t lines = derivatives_lines(run, &job->source);
        for (size_t line = 0; line < chunk->count * lines; line++) {
            table_exact(&run->table, chunk->at[line / lines]);
            derivatives_write_result(run, &job->source, chunk, line);
        }
    } else {
        for (size_t i = 0; i < chunk->count; i++) {
            table_exact(&run->table, chunk->at[i]);
            table_numbers(&run->table, chunk->trajectory + i * KOF_INSPIRAL_COLUMNS + 1,
                          run->args.velocity ? KOF_INSPIRAL_PHI_DOT : KOF_INSPIRAL_PHI);
            if (run->args.velocity)
                table_exact(&run->table, run->args.orbit[ELEMENT_A]);
        }
    }
}

/* Rows may be far apart, so each goes out at once, and a screen shows the progress under them.
 * JSON leaves its last line open, where the progress would overwrite it. */
static int show_chunk(const inspiral_job *job, double t)
{
    context *run = job->run;
    const bool is_screen = output_is_terminal(&run->out);
    if (is_screen && job->chunk.count)
        progress_end();
    write_chunk(job);
    (void)fflush(run->out.stream);
    if (!is_screen || run->args.format != FORMAT_JSON)
        progress((uint64_t)fmin(t, 1e19), (uint64_t)fmin(run->args.times.greatest, 1e19), "M");
    return output_check(&run->out);
}

/* Goes on until the times, the inspiral or a force give out. */
static int stream(inspiral_job *job)
{
    enum { MOST_STEPS = 64 };
    const double patience = 0.02; /* seconds for one call, whatever a step costs */
    context *run = job->run;
    derivative_chunk *chunk = &job->chunk;
    const time_list *times = &run->args.times;
    char why[KOF_MESSAGE_SIZE];
    size_t steps = 1;
    while (job->written < times->count && !job->reached.ending && job->status <= KOF_UNTRUSTED) {
        const uint64_t left = times->count - job->written;
        const size_t count = left < chunk->capacity ? (size_t)left : chunk->capacity;
        times_fill(times, job->written, count, chunk->at);
        const double began = seconds();
        job->status =
            kof_inspiral_advance(job->inspiral, count, chunk->at, steps, chunk->trajectory,
                                 run->plan, chunk->values, &chunk->count, run->why);
        steps = seconds() - began > patience ? 1 : steps < MOST_STEPS ? 2 * steps : steps;
        job->written += chunk->count;
        if (job->status == KOF_UNTRUSTED)
            CHECK(report(job->status, run->why));
        CHECK(report(kof_inspiral_progress(job->inspiral, &job->reached, why), why));
        CHECK(show_chunk(job, chunk->count == count ? chunk->at[count - 1] : job->reached.t));
    }
    return 0;
}

/* A failure is only the verdict if there are rows before it, so that they are kept. */
static int finish(const inspiral_job *job, double tolerance)
{
    context *run = job->run;
    const size_t lines =
        run->args.derived && !job->is_array ? derivatives_lines(run, &job->source) : 1;
    progress_end();
    CHECK(context_end_uncounted(run, job->written * lines));
    (void)fflush(run->out.stream);
    if (job->reached.tolerance > 10 * tolerance)
        say("warning: the force is too rough or too noisy for the tolerance; its effects may be "
            "off by "
            "%.1g of their size",
            job->reached.tolerance);
    if (job->reached.ending)
        say("the inspiral stops at t = %.10g: %s", job->reached.t, job->reached.reason);
    if (job->status > KOF_UNTRUSTED)
        run->verdict = FAILURE("%s", run->why);
    return job->written ? 0 : run->verdict;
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
    return finish(job, tolerance);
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
    .groups = TAKES_ORBIT | TAKES_T | TAKES_INSPIRAL | TAKES_ORDER | TAKES_WRT | TAKES_SET |
              TAKES_VELOCITY | TAKES_WIDE | TAKES_OUTPUT,
    .summary = "the path under any forces, or a functional along it, such as the strain",
    .details =
        "A force is a functional with the components fx, fy and fz. radiation_reaction gives 0.66\n"
        "to 1.01 of the true fluxes, so its waveforms serve to study effects, not to analyse "
        "data.\n"
        "--order (0 by default), --wrt and --wide go with --derive.\n",
    .example = "-a 0.9 -p 8.5 -e 0.5 -x 0.8 --force radiation_reaction --averaged --t 0:6.4e6:11",
    .run = run_inspiral,
};
