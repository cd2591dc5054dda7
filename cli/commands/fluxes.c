#include "command.h"
#include "run/flux_options.h"
#include "sweep/sweep.h"

enum { WITH_ERRORS = KOF_FLUX_L_MAX }; /* the columns before this one have them */

static int prepare(context *run)
{
    static const char *const names[KOF_FLUX_COLUMNS] = {
        "E_infinity", "E_horizon", "Lz_infinity", "Lz_horizon", "Q_infinity", "Q_horizon",
        "p_dot",      "e_dot",     "x_dot",       "l_max",      "modes"};
    run->table.is_record = !run->args.orbits;
    table_columns(&run->table, names, KOF_FLUX_COLUMNS, "");
    table_columns(&run->table, names, run->args.errors ? WITH_ERRORS : 0, "_err");
    if (!run->args.orbits)
        return 0;
    /* A call for no modes checks the options. */
    const kof_flux_options options = flux_options(run);
    const int32_t no_indices[4] = {0};
    double unused[KOF_WAVE_COLUMNS];
    CHECK(context_set_trial_orbit(run));
    return report(kof_modes(run->orbit, &options, 0, no_indices, unused, run->why), run->why);
}

static int write_fluxes(context *run)
{
    const kof_flux_options options = flux_options(run);
    double found[2 * KOF_FLUX_COLUMNS];
    CHECK(report(kof_fluxes(run->orbit, &options, found, found + KOF_FLUX_COLUMNS, run->why),
                 run->why));
    context_write_record(run, found);
    return 0;
}

static int run_fluxes(context *run)
{
    static const sweep_job job = {prepare, write_fluxes, .is_even = false};
    return sweep_run(run, &job);
}

const command fluxes_command = {
    .name = "fluxes",
    .operands = "",
    .groups = TAKES_ORBIT | TAKES_GRID | TAKES_FLUXES | TAKES_ERRORS | TAKES_THREADS | TAKES_OUTPUT,
    .summary = "the true fluxes of E, Lz and Q, from the Teukolsky equation",
    .details = "The fluxes are divided by q^2, and are positive when they are carried off.\n"
               "p_dot, e_dot and x_dot are divided by nu = q / (1 + q).\n",
    .example = "-a 0.9 -p 10 -e 0.2 -x 0.866 --tolerance 1e-5 --errors",
    .run = run_fluxes,
};
