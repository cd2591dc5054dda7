/* A command's table: its format, its notes, its header and its end. */
#include "context.h"

#include <errno.h>
#include <inttypes.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "functional.h"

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

int context_check_format(const context *run)
{
    const arguments *args = &run->args;
    if (args->format == FORMAT_NPY && args->groups & TAKES_NO_NPY)
        return BAD_INPUT("npy holds only tables of numbers; use text, csv or json");
    if (args->format == FORMAT_NPY && !args->output && isatty(STDOUT_FILENO))
        return BAD_INPUT("npy is binary; give -o FILE, or redirect the output");
    note_ending(args);
    return 0;
}

static void note_if_given(const table_writer *table, const char *key, double value)
{
    if (value != 0)
        table_note_number(table, key, value);
}

static void write_radiation_notes(const context *run)
{
    const arguments *args = &run->args;
    const table_writer *table = &run->table;
    const bool is_inspiral = args->groups & TAKES_INSPIRAL;
    forces_write_notes(&run->forces, args, table);
    if (is_inspiral)
        table_note(table, "inspiral", args->averaged ? "averaged" : "osculating");
    if (args->groups & TAKES_WAVEFORM)
        table_note(table, "model", model_names[args->model]);
    if (run->own_parameters)
        settings_write_notes(args, run->own_parameters, table);
    const double usual = is_inspiral ? DEFAULT_STEP_TOLERANCE : DEFAULT_FLUX_TOLERANCE;
    if (is_inspiral || args->groups & TAKES_FLUXES)
        table_note_number(table, "tolerance", args->tolerance > 0 ? args->tolerance : usual);
    note_if_given(table, "longest-step", args->longest_step);
    note_if_given(table, "stop-p", args->stop_p);
    note_if_given(table, "stop-frequency", args->stop_frequency);
}

/* Threads change no result, so they are no setting. */
static void write_notes(const context *run)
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
    const bool has_orbit = args->groups & TAKES_ORBIT && !args->has_state && !args->orbits;
    for (int i = 0; has_orbit && i < ORBIT_NUMBERS; i++) {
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
    note_if_given(table, "harmonics", options->harmonics);
    note_if_given(table, "points", options->points);
    note_if_given(table, "window", options->window);
    note_if_given(table, "fit-from", options->fit_from);
    note_if_given(table, "joint", options->joint);
    note_if_given(table, "noise", args->noise);
    if (args->depends_text)
        table_note(table, "depends", args->depends_text);
    write_radiation_notes(run);
}

int context_open_output(context *run)
{
    CHECK(output_open(&run->out, run->args.output));
    run->table.stream = run->out.stream;
    return 0;
}

int context_start_output(context *run)
{
    CHECK(context_open_output(run));
    write_notes(run);
    return 0;
}

void context_begin_table(context *run, uint64_t rows)
{
    progress_end();
    write_notes(run);
    table_begin(&run->table, rows);
    run->has_begun = true;
}

int context_check_uncounted(const context *run)
{
    if (run->args.format == FORMAT_NPY && !*run->out.draft)
        return BAD_INPUT(
            "%s as npy needs -o with a regular file, since the header holds the number of rows",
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

void context_start_line(context *run)
{
    if (run->row)
        table_number(&run->table, (double)run->row);
}

void context_write_record(context *run, const double *numbers)
{
    if (!run->row)
        context_begin_table(run, 1);
    context_start_line(run);
    table_numbers(&run->table, numbers, run->table.columns - run->table.next);
    if (!run->row)
        table_end(&run->table);
}

/* An orbit's output is held whole, so that a failure in its middle leaves nothing in the table. */
int context_check_held(const context *run, uint64_t times, size_t lines)
{
    enum { MOST_NUMBERS = 4000000 };
    const uint64_t most = MOST_NUMBERS / (run->table.columns * lines);
    if (times > most)
        return BAD_INPUT("%" PRIu64 " times for one orbit exceed a sweep's limit, %" PRIu64 " here",
                         times, most);
    return 0;
}

/* JSON leaves its last line open, where the progress would overwrite it. */
bool context_shows_progress(const context *run)
{
    const bool has_open_line = run->args.format == FORMAT_JSON && run->has_begun;
    return !run->row && !(has_open_line && output_is_terminal(&run->out));
}

void context_make_way(const context *run)
{
    if (!run->row && output_is_terminal(&run->out))
        progress_end();
}

void context_count_bad_rows(context *run, uint64_t bad, uint64_t rows)
{
    if (bad)
        run->verdict =
            FAILURE("%" PRIu64 " of %" PRIu64 " rows are bad and were left out", bad, rows);
}
