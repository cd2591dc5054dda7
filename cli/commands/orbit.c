#include "command.h"

static int run_orbit(context *run)
{
    kof_constants c = {.size = sizeof c};
    kof_frequencies f = {.size = sizeof f};
    kof_proper_frequencies proper = {.size = sizeof proper};
    double separatrix, Y;
    CHECK(report(kof_orbit_constants(run->orbit, &c, run->why), run->why));
    CHECK(report(kof_orbit_frequencies(run->orbit, &f, run->why), run->why));
    CHECK(report(kof_separatrix(c.a, c.e, c.x, &separatrix, run->why), run->why));
    CHECK(report(kof_x_to_y(c.a, c.p, c.e, c.x, &Y, run->why), run->why));
    CHECK(report(kof_orbit_proper_frequencies(run->orbit, &proper, run->why), run->why));
    const struct {
        const char *name;
        double value;
    } facts[] = {
        {"a", c.a},
        {"p", c.p},
        {"e", c.e},
        {"x", c.x},
        {"E", c.E},
        {"Lz", c.Lz},
        {"Q", c.Q},
        {"separatrix", separatrix},
        {"upsilon_r", f.upsilon_r},
        {"upsilon_theta", f.upsilon_theta},
        {"upsilon_phi", f.upsilon_phi},
        {"gamma", f.gamma},
        {"omega_r", f.omega_r},
        {"omega_theta", f.omega_theta},
        {"omega_phi", f.omega_phi},
        {"Y", Y},
        {"proper_r", proper.proper_r},
        {"proper_theta", proper.proper_theta},
        {"proper_phi", proper.proper_phi},
        {"mean_sigma", proper.mean_sigma},
    };
    enum { FACTS = sizeof facts / sizeof *facts };
    CHECK(context_start_output(run));
    run->table.is_record = true;
    for (size_t i = 0; i < FACTS; i++)
        table_column(&run->table, facts[i].name);
    table_begin(&run->table, 1);
    for (size_t i = 0; i < FACTS; i++)
        table_exact(&run->table, facts[i].value);
    table_end(&run->table);
    return 0;
}

const command orbit_command = {
    .name = "orbit",
    .operands = "",
    .groups = TAKES_ORBIT | TAKES_OUTPUT | TAKES_NO_NPY,
    .summary = "constants of motion, separatrix and frequencies",
    .example = "-a 0.9 -p 6 -e 0.5 -x 0.866 --format json",
    .run = run_orbit,
};
