#include "sweep/sweep.h"
#include "command.h"
#include "run/derivative_table.h"

static int prepare(context *run)
{
    CHECK(context_load(run, run->args.operand[1]));
    CHECK(context_plan(run));
    const derivative_source source = derivatives_of_plan(run);
    derivatives_columns(run, &source);
    CHECK(context_check_held(run, run->args.times.count, derivatives_lines(run, &source)));
    return derivatives_reserve(run, &source);
}

static int write_derivatives(context *run)
{
    const derivative_source source = derivatives_of_plan(run);
    derivative_chunk chunk = derivatives_chunk(run, &source);
    for (uint64_t done = 0; done < run->args.times.count; done += chunk.count) {
        CHECK(report(derivatives_compute(run, &source, done, true, &chunk), run->why));
        derivatives_write(run, &source, &chunk);
    }
    return 0;
}

static int run_sweep(context *run)
{
    static const sweep_job job = {prepare, write_derivatives, .is_even = true};
    run->args.orbits = run->args.operand[0];
    return sweep_run(run, &job);
}

const command sweep_command = {
    .name = "sweep",
    .operands = "FILE NAME",
    .groups = TAKES_DERIVE | TAKES_RESUME | TAKES_OUTPUT,
    .summary = "time derivatives on each orbit of a table",
    .details = "FILE has the columns a, p, e and x. It may give the start as psi0, chi0 and phi0.\n"
               "A bad row is reported and left out, and the other rows still come out.\n",
    .example = "orbits.csv mass_quadrupole --t 0:100:11 --order 4 --format csv -o out.csv",
    .run = run_sweep,
};
