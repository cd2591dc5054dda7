#include "sweep/sweep.h"
#include "command.h"

static int run_sweep(context *run)
{
    static const sweep_team alone = {0};
    sweep_worker worker;
    CHECK(sweep_prepare(&worker, run));
    return sweep_lead(&worker, &alone);
}

const command sweep_command = SWEEP_COMMAND(run_sweep);
