#include <kof/inspiral.h>

#include "command.h"
#include "run/course.h"
#include "sweep/sweep.h"

static int prepare(context *run)
{
    static const char *const names[KOF_RATE_COLUMNS] = {"E_dot", "Lz_dot", "Q_dot",
                                                        "p_dot", "e_dot",  "x_dot"};
    if (!run->args.force_count)
        return BAD_INPUT("this command needs FORCE; see --help");
    CHECK(context_load_forces(run));
    run->table.is_record = !run->args.orbits;
    table_columns(&run->table, names, KOF_RATE_COLUMNS, "");
    table_columns(&run->table, names, run->args.errors ? KOF_RATE_COLUMNS : 0, "_err");
    return run->args.orbits ? course_check_forces(run, KOF_AVERAGED) : 0;
}

static int write_rates(context *run)
{
    const kof_rates_options options = {.size = sizeof options,
                                       .threads = run->args.options.threads,
                                       .watch = run->watch,
                                       .watch_context = run->watch_context};
    double found[2 * KOF_RATE_COLUMNS];
    CHECK(report(kof_rates_with(run->orbit, run->forces.count, run->forces.functional, &options,
                                found, found + KOF_RATE_COLUMNS, run->why),
                 run->why));
    context_write_record(run, found);
    return 0;
}

static int run_rates(context *run)
{
    static const sweep_job job = {prepare, write_rates, .is_even = false};
    return sweep_run(run, &job);
}

const command rates_command = {
    .name = "rates",
    .operands = "FORCE...",
    .groups = TAKES_ORBIT | TAKES_GRID | TAKES_FORCES | TAKES_SET | TAKES_ERRORS | TAKES_THREADS |
              TAKES_OUTPUT,
    .summary = "the averaged rates of E, Lz, Q, p, e and x under the sum of some forces",
    .details =
        "FORCE is a name, a plugin's path, a FILE.kof, or a formula such as\n"
        "'fx = -1e-6*vx; fy = -1e-6*vy; fz = -1e-6*vz'. Its components are fx, fy and fz; or the\n"
        "rates p_dot, e_dot and x_dot; or E_dot, Lz_dot and Q_dot. teukolsky gives the true rates\n"
        "of radiation, and has the parameters q, tolerance and most_modes.\n",
    .example = "radiation_reaction -a 0.9 -p 6 -e 0.5 -x 0.866 --set q=1e-5",
    .run = run_rates,
};
