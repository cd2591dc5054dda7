#include "command.h"
#include "run/derivative_table.h"

static int run_derive(context *run)
{
    CHECK(context_load(run, run->args.operand[0]));
    CHECK(context_plan(run));
    const derivative_source source = derivatives_of_plan(run);
    return derivatives_stream(run, &source);
}

const command derive_command = {
    .name = "derive",
    .operands = "NAME",
    .groups = TAKES_ORBIT | TAKES_DERIVE | TAKES_OUTPUT,
    .summary = "time derivatives of a functional",
    .example = "mass_quadrupole -a 0.9 -p 6 -e 0.5 -x 0.866 --t 0:500:1000 --order 8",
    .run = run_derive,
};
