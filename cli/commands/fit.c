#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "command.h"
#include "derivatives.h"
#include "io/sample_table.h"

static kof_status derive_from_samples(context *run, const void *samples, size_t count,
                                      const double *at, double *out, double *errors)
{
    return kof_fit(run->orbit, samples, &run->args.options, run->args.where, count, at, out, errors,
                   run->why);
}

/* A table with both clocks shows whether it belongs to the orbit that was given. */
static int check_orbit(context *run, const table_reader *reader, const sample_table *table)
{
    const clock_pair *given = &table->witness;
    const int clock = table->samples.clock, other = clock == KOF_T ? KOF_LAMBDA : KOF_T;
    double point[KOF_TRAJECTORY_COLUMNS];
    CHECK(report(kof_trajectory(run->orbit, clock, 1, &given->time, point, run->why), run->why));
    const double expected = point[other == KOF_T ? KOF_TRAJECTORY_T : KOF_TRAJECTORY_LAMBDA];
    if (fabs(given->other - expected) <= 1e-4 * fabs(expected))
        return 0;
    return BAD_INPUT("%s, line %" PRIu64 ": %s = %.9g goes with %s = %.9g on this orbit, not %.9g; "
                     "give the samples' own orbit and start, or remove one of the two columns",
                     reader->name, given->line, clock_names[clock], given->time, clock_names[other],
                     expected, given->other);
}

/* With no points, the library checks only the samples and the settings. */
static int check_samples(context *run, const table_reader *reader, const sample_table *table)
{
    const kof_status status = derive_from_samples(run, &table->samples, 0, NULL, NULL, NULL);
    if (status == KOF_INVALID && !run->args.options.points && strstr(run->why, "too few"))
        return BAD_INPUT("%s, line %" PRIu64 ", column %d: the samples end here, and %s",
                         reader->name, table->last_line, table->time_column + 1, run->why);
    CHECK(report(status, run->why));
    if (table->remark_columns)
        say("note: %s: columns that hold no number are left out: '%.60s'%s", reader->name,
            table->first_remark, table->remark_columns > 1 ? " and others" : "");
    return table->witness.line ? check_orbit(run, reader, table) : 0;
}

static int fit_table(context *run, const table_reader *reader, sample_table *table)
{
    arguments *args = &run->args;
    kof_samples *samples = &table->samples;
    if (args->options.joint && !samples->rates)
        return BAD_INPUT("%s: --joint needs a column NAME_d1 for each component NAME",
                         reader->name);
    args->options.joint = samples->rates != NULL;
    samples->depends = args->depends;
    samples->noise = args->noise;
    if (!args->times.count) {
        const double middle = samples->times[samples->count / 2];
        args->times = (time_list){1, NULL, middle, middle, middle, middle};
        args->where = samples->clock;
    }

    CHECK(check_samples(run, reader, table));
    if (args->times.count > 1) {
        const double ends[] = {args->times.least, args->times.greatest};
        CHECK(context_reserve(run, 2 * samples->components * ((size_t)args->options.order + 1)));
        CHECK(report(derive_from_samples(run, samples, 2, ends, run->buffer, NULL), run->why));
    }
    const derivative_source source = {derive_from_samples, samples, samples->components,
                                      (const char *const *)table->labels};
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
    int status = table_open(&reader, run->args.operand[0], &sample_keys);
    if (!status)
        status = samples_read(&table, reader, options->method == KOF_T_FIT ? KOF_T : KOF_LAMBDA,
                              options->joint)
                     ? fit_table(run, reader, &table)
                     : BAD_INPUT("%s", reader->why);
    samples_free(&table);
    table_close(reader);
    return status;
}

const command fit_command = {
    .name = "fit",
    .operands = "FILE",
    .groups = TAKES_ORBIT | TAKES_TIMES | TAKES_ORDER | TAKES_METHOD | TAKES_WRT | TAKES_SETTINGS |
              TAKES_SAMPLES | TAKES_ERRORS | TAKES_OUTPUT,
    .summary = "time derivatives from a table of samples (at the middle one by default)",
    .example = "samples.csv -a 0.9 -p 6 -e 0.5 -x 0.866 --order 4 --errors",
    .run = run_fit,
};
