#include "context.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "arguments/elements.h"
#include "arguments/functional.h"

kof_status set_orbit(kof_orbit *orbit, const double numbers[ORBIT_NUMBERS], bool is_mino, char *why)
{
    const double *start = numbers + START_ANGLES;
    const kof_status status = kof_orbit_set_elements(orbit, numbers[ELEMENT_A], numbers[ELEMENT_P],
                                                     numbers[ELEMENT_E], numbers[ELEMENT_X], why);
    return status ? status
                  : (is_mino ? kof_orbit_set_mino_start
                             : kof_orbit_set_start)(orbit, start[0], start[1], start[2], why);
}

/* The name of a file never chooses the format, since scripts rely on the default. */
static void note_ending(const arguments *args)
{
    const char *dot = args->output ? strrchr(args->output, '.') : NULL;
    for (int format = FORMAT_CSV; dot && format_names[format]; format++) {
        if (format == args->format || strcasecmp(dot + 1, format_names[format]) != 0)
            continue;
        if (format == FORMAT_NPY && args->groups & TAKES_NO_NPY)
            say("note: %s is written as %s; this command has no --format npy", args->output,
                format_names[args->format]);
        else
            say("note: %s is written as %s; for what its name says, use --format %s", args->output,
                format_names[args->format], format_names[format]);
    }
}

int context_open(context *run)
{
    const arguments *args = &run->args;
    run->table.format = (table_format)args->format;
    if (args->format == FORMAT_NPY && args->groups & TAKES_NO_NPY)
        return BAD_INPUT("npy holds only tables of numbers; use text, csv or json");
    if (args->format == FORMAT_NPY && !args->output && isatty(STDOUT_FILENO))
        return BAD_INPUT("npy is binary; give -o FILE, or redirect the output");
    note_ending(args);
    CHECK(report(kof_orbit_create(&run->orbit, run->why), run->why));
    if (args->groups & TAKES_ORBIT && !args->has_state) {
        CHECK(elements_complete(&run->args));
        CHECK(report(set_orbit(run->orbit, args->orbit, args->has_mino_start, run->why), run->why));
    }
    return 0;
}

int context_close(context *run, int status)
{
    if (run->out.stream)
        status = output_close(&run->out, status);
    free(run->buffer);
    kof_plan_destroy(run->plan);
    kof_functional_destroy(run->functional);
    free(run->formula);
    kof_orbit_destroy(run->orbit);
    times_free(&run->args.times);
    return status;
}

int context_open_functional(context *run, const char *name)
{
    CHECK(functional_open(name, run->args.output, &run->functional, &run->formula));
    return report(kof_functional_describe(run->functional, &run->descriptor, run->why), run->why);
}

int context_load(context *run, const char *name)
{
    CHECK(context_open_functional(run, name));
    return settings_apply(&run->args, 1, &run->functional);
}

int context_plan(context *run)
{
    kof_options *options = &run->args.options;
    if (options->method == KOF_DEFAULT_METHOD)
        options->method = run->descriptor->derivatives ? KOF_EXACT : KOF_MINO_FIT;
    return report(kof_plan_create(&run->plan, 1, &run->functional, options, run->why), run->why);
}

int context_reserve(context *run, size_t count)
{
    free(run->buffer);
    run->buffer = malloc(count * sizeof(double));
    return run->buffer ? 0 : NO_MEMORY();
}

int context_check_times(context *run)
{
    const time_list *times = &run->args.times;
    const double ends[] = {times->least, times->greatest};
    double unused[2 * KOF_TRAJECTORY_COLUMNS];
    return report(kof_trajectory(run->orbit, run->args.where, times->count > 1 ? 2 : 1, ends,
                                 unused, run->why),
                  run->why);
}

/* Threads change no result, so they are no setting. */
void context_write_notes(const context *run)
{
    static const char *const mino_names[] = {"qr0", "qtheta0", "qphi0"};
    const arguments *args = &run->args;
    const kof_options *options = &args->options;
    const table_writer *table = &run->table;
    table_note(table, "kof", kof_version());
    table_note(table, "command", run->command);
    if (args->wide) /* early, since a reader keeps only the first comments */
        table_note(table, "wide", "1");
    for (int i = 0; args->has_state && i < KOF_POINT_COLUMNS; i++)
        table_note_number(table, state_names[i], args->state[i]);
    for (int i = 0; args->groups & TAKES_ORBIT && !args->has_state && i < ORBIT_NUMBERS; i++) {
        const bool is_mino = i >= START_ANGLES && args->has_mino_start;
        table_note_number(table, is_mino ? mino_names[i - START_ANGLES] : orbit_names[i],
                          args->orbit[i]);
    }
    if (run->descriptor) {
        table_note(table, "functional", run->descriptor->name);
        functional_note_formula(table, run->formula);
        settings_write_notes(args, run->descriptor, table);
    }
    if (args->groups & TAKES_METHOD)
        table_note(table, "method", method_names[options->method]);
    if (args->groups & TAKES_WRT)
        table_note(table, "wrt", clock_names[options->wrt]);
    const struct {
        const char *key;
        double value;
    } settings[] = {{"harmonics", options->harmonics}, {"points", options->points},
                    {"window", options->window},       {"fit-from", options->fit_from},
                    {"joint", options->joint},         {"noise", args->noise}};
    for (size_t i = 0; i < sizeof settings / sizeof *settings; i++)
        if (settings[i].value != 0)
            table_note_number(table, settings[i].key, settings[i].value);
    if (args->depends_text)
        table_note(table, "depends", args->depends_text);
}

int context_start_output(context *run)
{
    CHECK(output_open(&run->out, run->args.output));
    run->table.stream = run->out.stream;
    context_write_notes(run);
    return 0;
}

int context_check_uncounted(const context *run)
{
    if (run->args.format == FORMAT_NPY && !*run->out.draft)
        return BAD_INPUT(
            "kof %s as npy needs -o with a regular file, since the header holds the number of rows",
            run->command);
    return 0;
}

int context_end_uncounted(context *run, uint64_t rows)
{
    table_end(&run->table);
    if (run->args.format != FORMAT_NPY)
        return 0;
    if (fseeko(run->out.stream, 0, SEEK_SET) != 0)
        return FAILURE("cannot write %s: %s", run->out.name, strerror(errno));
    table_begin(&run->table, rows);
    return 0;
}

void context_count_bad_rows(context *run, uint64_t bad, uint64_t rows)
{
    if (bad)
        run->verdict =
            FAILURE("%" PRIu64 " of %" PRIu64 " rows are bad and were left out", bad, rows);
}
