#include "command.h"

static int run_spectrum(context *run)
{
    static const char *const names[KOF_MODE_COLUMNS] = {"component", "m",  "k", "n",
                                                        "omega",     "re", "im"};
    static const char caveat[] =
        "these are the coefficients of a fit; they reproduce its window but are not the true "
        "harmonic content, which --method analytic gives";
    kof_options *options = &run->args.options;
    size_t count;
    if (options->method == KOF_DEFAULT_METHOD)
        options->method = KOF_ANALYTIC;
    CHECK(context_load(run, run->args.operand[0]));
    CHECK(context_plan(run));
    CHECK(report(kof_spectrum(run->plan, run->orbit, 0, NULL, &count, run->why), run->why));
    CHECK(context_reserve(run, count * KOF_MODE_COLUMNS));
    CHECK(report(kof_spectrum(run->plan, run->orbit, count, run->buffer, &count, run->why),
                 run->why));

    CHECK(context_start_output(run));
    if (options->method != KOF_ANALYTIC) {
        say("note: %s", caveat);
        table_note(&run->table, "note", caveat);
    }
    for (size_t i = 0; i < KOF_MODE_COLUMNS; i++)
        table_narrow_column(&run->table, names[i], i < KOF_MODE_OMEGA ? 5 : 24);
    table_begin(&run->table, count);
    for (const double *row = run->buffer; count--; row += KOF_MODE_COLUMNS) {
        const size_t component = (size_t)row[KOF_MODE_COMPONENT];
        table_text(&run->table, run->descriptor->labels[component], component);
        for (size_t i = KOF_MODE_M; i < KOF_MODE_COLUMNS; i++)
            table_number(&run->table, row[i]);
    }
    table_end(&run->table);
    return 0;
}

const command spectrum_command = {
    .name = "spectrum",
    .operands = "NAME",
    .groups = TAKES_ORBIT | TAKES_METHOD | TAKES_SET | TAKES_SETTINGS | TAKES_OUTPUT,
    .summary = "Fourier coefficients of a functional",
    .details =
        "The method is analytic, which is the default, or one of the fits. The coefficients of\n"
        "a fit reproduce its window, but are not the true harmonic content.\n",
    .example = "r_cos_theta -a 0.9 -p 6 -e 0.5 -x 0.866 --harmonics 3",
    .run = run_spectrum,
};
