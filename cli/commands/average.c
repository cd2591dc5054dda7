#include "command.h"

static int run_average(context *run)
{
    CHECK(context_load(run, run->args.operand[0]));
    CHECK(context_plan(run));
    const size_t components = run->descriptor->components;
    CHECK(context_reserve(run, 2 * components));
    double *means = run->buffer, *errors = means + components;
    CHECK(report(kof_average(run->plan, run->orbit, means, errors, run->why), run->why));

    CHECK(context_start_output(run));
    table_narrow_column(&run->table, "component", 0);
    table_column(&run->table, "average");
    table_column(&run->table, "error");
    table_begin(&run->table, components);
    for (size_t c = 0; c < components; c++) {
        table_text(&run->table, run->descriptor->labels[c], c);
        table_number(&run->table, means[c]);
        table_number(&run->table, errors[c]);
    }
    table_end(&run->table);
    return 0;
}

const command average_command = {
    .name = "average",
    .operands = "NAME",
    .groups = TAKES_ORBIT | TAKES_WRT | TAKES_SET | TAKES_OUTPUT,
    .summary = "the average of a functional over all phases of the orbit",
    .example = "flux -a 0.9 -p 6 -e 0.5 -x 0.866 --set q=1e-5",
    .run = run_average,
};
