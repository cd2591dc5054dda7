#include <kof/inspiral.h>

#include "arguments/forces.h"
#include "command.h"

static int write_rates(context *run, const force_list *forces)
{
    static const char *const names[2][KOF_RATE_COLUMNS] = {
        {"E_dot", "Lz_dot", "Q_dot", "p_dot", "e_dot", "x_dot"},
        {"E_dot_err", "Lz_dot_err", "Q_dot_err", "p_dot_err", "e_dot_err", "x_dot_err"}};
    const size_t parts = run->args.errors ? 2 : 1;
    double found[2][KOF_RATE_COLUMNS];
    CHECK(report(
        kof_rates(run->orbit, forces->count, forces->functional, found[0], found[1], run->why),
        run->why));
    CHECK(context_start_output(run));
    forces_write_notes(forces, run);
    run->table.is_record = true;
    for (size_t part = 0; part < parts; part++)
        for (size_t i = 0; i < KOF_RATE_COLUMNS; i++)
            table_column(&run->table, names[part][i]);
    table_begin(&run->table, 1);
    for (size_t part = 0; part < parts; part++)
        table_numbers(&run->table, found[part], KOF_RATE_COLUMNS);
    table_end(&run->table);
    return 0;
}

static int run_rates(context *run)
{
    force_list forces = {0};
    run->args.forces[run->args.force_count++] = run->args.operand[0];
    int status = forces_load(&forces, run);
    if (!status)
        status = write_rates(run, &forces);
    forces_free(&forces);
    return status;
}

const command rates_command = {
    .name = "rates",
    .operands = "FORCE",
    .groups = TAKES_ORBIT | TAKES_SET | TAKES_ERRORS | TAKES_OUTPUT,
    .summary = "the averaged rates of E, Lz, Q, p, e and x under a force",
    .details = "FORCE is a functional with the components fx, fy and fz: a name, a plugin's path,\n"
               "a formula such as 'fx = -1e-6*vx; fy = -1e-6*vy; fz = -1e-6*vz', or a FILE.kof.\n",
    .example = "radiation_reaction -a 0.9 -p 6 -e 0.5 -x 0.866 --set q=1e-5",
    .run = run_rates,
};
