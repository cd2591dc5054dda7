#include <inttypes.h>
#include <math.h>

#include "command.h"
#include "output/table_writer.h"
#include "run/derivative_table.h"
#include "samples/sample_table.h"

/* A refusal may be the table's fault, as when it is too short, so it says what the table holds. */
static kof_status derive_from_samples(context *run, const void *source, size_t count,
                                      const double *at, double *out, double *errors)
{
    const sample_table *table = source;
    char why[KOF_MESSAGE_SIZE] = "";
    const kof_status status = kof_fit(run->orbit, &table->samples, &run->args.options,
                                      run->args.where, count, at, out, errors, why);
    int used = 0;
    if (status == KOF_INVALID)
        used =
            snprintf(run->why, sizeof run->why,
                     "%.100s (%" PRIu64 " samples, up to line %" PRIu64 "): ", table->reader->name,
                     table->samples.count, table->last_line);
    (void)snprintf(run->why + used, sizeof run->why - (size_t)used, "%s", why);
    return status;
}

/* A table with both clocks shows whether it belongs to the orbit that was given. */
static int check_orbit(context *run, const sample_table *table)
{
    const clock_pair *given = &table->witness;
    const int clock = table->samples.clock, other = clock == KOF_T ? KOF_LAMBDA : KOF_T;
    double point[KOF_TRAJECTORY_COLUMNS];
    CHECK(report(kof_trajectory(run->orbit, clock, 1, &given->time, point, run->why), run->why));
    const double expected = point[other == KOF_T ? KOF_TRAJECTORY_T : KOF_TRAJECTORY_LAMBDA];
    if (fabs(given->other - expected) <= 1e-4 * fabs(expected))
        return 0;
    char time[NUMBER_SIZE], other_time[NUMBER_SIZE];
    return BAD_INPUT("%s, line %" PRIu64 ": %s = %s goes with %s = %.9g on this orbit, not %s; "
                     "give the samples' own orbit and start, or remove one of the two columns",
                     table->reader->name, given->line, clock_names[clock],
                     number_format(given->time, time), clock_names[other], expected,
                     number_format(given->other, other_time));
}

static void note_omissions(const sample_table *table)
{
    const char *name = table->reader->name;
    table_note_unused(table->reader);
    if (table->gaps.count)
        say("note: %s: empty or NaN samples are left out as gaps: %" PRIu64
            ", the first on line %" PRIu64,
            name, table->gaps.count, table->gaps.first_line);
    if (table->timeless.count)
        say("note: %s: rows with an empty or NaN time are left out: %" PRIu64
            ", the first on line %" PRIu64,
            name, table->timeless.count, table->timeless.first_line);
}

/* Such a column may be a small variation that was rounded away, and nothing in it shows that. */
static void note_constants(const sample_table *table)
{
    const kof_samples *samples = &table->samples;
    for (size_t c = 0; samples->noise == 0 && c < samples->components; c++) {
        double least = INFINITY, most = -INFINITY;
        for (size_t i = 0; i < samples->count; i++) {
            least = fmin(least, samples->values[i * samples->components + c]);
            most = fmax(most, samples->values[i * samples->components + c]);
        }
        if (least == most && least != 0)
            say("note: %s: '%.60s' has one value throughout, and is taken for an exact constant; "
                "if it was rounded, give --noise",
                table->reader->name, table->labels[c]);
    }
}

static int fit_table(context *run, sample_table *table)
{
    arguments *args = &run->args;
    kof_samples *samples = &table->samples;
    if (args->options.joint && !samples->rates)
        return BAD_INPUT("%s: --joint needs a column NAME_d1 for each component NAME",
                         table->reader->name);
    args->options.joint = samples->rates != NULL;
    samples->depends = args->depends;
    samples->noise = args->noise;
    if (!args->times.count) {
        const double middle = samples->times[samples->count / 2];
        args->times = (time_list){1, NULL, middle, middle, middle, middle};
        args->where = samples->clock;
    }

    note_omissions(table);
    note_constants(table);
    if (table->witness.line)
        CHECK(check_orbit(run, table));
    /* Each call passes over all samples, so it gets enough times to make that cheap. */
    const derivative_source source = {derive_from_samples, table, samples->components,
                                      (const char *const *)table->labels,
                                      1024 + samples->count / 16};
    return derivatives_stream(run, &source);
}

static int run_fit(context *run)
{
    kof_options *options = &run->args.options;
    table_reader *reader;
    sample_table table = {0};
    if (options->method == KOF_DEFAULT_METHOD)
        options->method = KOF_MINO_FIT;
    CHECK(output_check_differs(run->args.output, run->args.operand[0]));
    int status = table_open(&reader, run->args.operand[0], &sample_layout);
    if (!status)
        status = samples_read(&table, reader, options->method == KOF_T_FIT ? KOF_T : KOF_LAMBDA,
                              options->joint)
                     ? fit_table(run, &table)
                     : BAD_INPUT("%s", reader->why);
    samples_free(&table);
    table_close(reader);
    return status;
}

const command fit_command = {
    .name = "fit",
    .operands = "FILE",
    .groups = TAKES_ORBIT | TAKES_TIMES | TAKES_ORDER | TAKES_METHOD | TAKES_WRT | TAKES_SETTINGS |
              TAKES_SAMPLES | TAKES_ERRORS | TAKES_WIDE | TAKES_OUTPUT,
    .summary = "time derivatives from a table of samples",
    .details =
        "FILE has a column t or lambda, and a column for each component. The samples must be\n"
        "from this orbit. Without times, the derivatives are taken at the middle sample.\n"
        "The method is mino-fit, which is the default, or t-fit.\n",
    .example = "samples.csv -a 0.9 -p 6 -e 0.5 -x 0.866 --order 4 --errors",
    .run = run_fit,
};
