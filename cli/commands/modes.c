#include "command.h"
#include "run/flux_options.h"

typedef struct {
    context *run;
    uint64_t written;
    int status; /* of the writing */
} mode_list;

static void write_modes(context *run, size_t count, const double *rows)
{
    context_make_way(run);
    for (size_t i = 0; i < count; i++)
        table_numbers(&run->table, rows + i * KOF_WAVE_COLUMNS, KOF_WAVE_COLUMNS);
}

static int write_asked_modes(context *run)
{
    const kof_flux_options options = flux_options(run);
    const size_t count = run->args.mode_count;
    CHECK(context_reserve(run, count * KOF_WAVE_COLUMNS));
    CHECK(report(kof_modes(run->orbit, &options, count, run->args.modes, run->buffer, run->why),
                 run->why));
    context_begin_table(run, count);
    write_modes(run, count, run->buffer);
    table_end(&run->table);
    return 0;
}

/* The header waits for the first modes, so that a refusal writes nothing. */
static int32_t visit(void *list_pointer, size_t count, const double *rows)
{
    mode_list *list = list_pointer;
    if (count && !list->written)
        context_begin_table(list->run, 0);
    write_modes(list->run, count, rows);
    list->written += count;
    list->status = output_check(&list->run->out);
    return list->status;
}

static int write_needed_modes(context *run)
{
    const kof_flux_options options = flux_options(run);
    mode_list list = {.run = run};
    CHECK(context_check_uncounted(run));
    const kof_status status = kof_modes_list(run->orbit, &options, visit, &list, run->why);
    CHECK(list.status);
    CHECK(report(status, run->why));
    if (!list.written)
        context_begin_table(run, 0);
    return context_end_uncounted(run, list.written);
}

static int run_modes(context *run)
{
    enum { INDEX_WIDTH = 5 };
    static const char *const names[KOF_WAVE_COLUMNS] = {
        "l",    "m",    "k",     "n",     "omega",      "eigenvalue",
        "Z_re", "Z_im", "ZH_re", "ZH_im", "E_infinity", "E_horizon"};
    for (size_t i = 0; i < KOF_WAVE_COLUMNS; i++)
        table_narrow_column(&run->table, names[i], i < KOF_WAVE_OMEGA ? INDEX_WIDTH : NUMBER_WIDTH);
    CHECK(context_open_output(run));
    return run->args.mode_count ? write_asked_modes(run) : write_needed_modes(run);
}

const command modes_command = {
    .name = "modes",
    .operands = "",
    .groups = TAKES_ORBIT | TAKES_MODES | TAKES_FLUXES | TAKES_THREADS | TAKES_OUTPUT,
    .summary = "Teukolsky modes: their frequencies, amplitudes and energy fluxes",
    .details = "Without --mode it lists all the modes that the fluxes need at the tolerance.\n"
               "Z is the amplitude at infinity and ZH at the horizon, for a body that starts at\n"
               "periapsis, northernmost, with phi = 0.\n",
    .example = "-a 0.9 -p 6 -e 0.5 -x 0.866 --mode 2,2,0,0 --mode 2,2,0,3",
    .run = run_modes,
};
