/* A sweep over a table of orbits. A leader reads the rows and writes the results in order; any
 * helpers only compute. The text of a row does not depend on who computed it. */
#ifndef KOF_CLI_SWEEP_H
#define KOF_CLI_SWEEP_H

#include "derivatives.h"

typedef struct sweep_task {
    uint64_t row; /* counted from 1 */
    double orbit[ORBIT_NUMBERS];
    bool has_mino_start;
} sweep_task;

/* A result is one block of memory: this, and then the row's part of the output. */
typedef struct sweep_result {
    uint64_t row, size;
    int32_t status;
    char why[KOF_MESSAGE_SIZE];
} sweep_result;

typedef struct sweep_worker {
    context *run;
    derivative_source source;
    derivative_chunk chunk;
} sweep_worker;

/* Loads the functional and makes the plan. */
int sweep_prepare(sweep_worker *worker, context *run);

/* The caller frees the result; NULL without memory. */
sweep_result *sweep_compute(sweep_worker *worker, const sweep_task *task);

typedef struct sweep_team {
    size_t helpers;
    void (*assign)(size_t helper, const sweep_task *task);
    /* Takes one finished result, if there is any or if `wait`. Sets *result to NULL otherwise. */
    void (*collect)(bool wait, size_t *helper, sweep_result **result);
} sweep_team;

/* Runs the whole sweep. The helpers are idle when it returns. */
int sweep_lead(sweep_worker *worker, const sweep_team *team);

/* The command `sweep` with the given function to run it. */
#define SWEEP_COMMAND(function)                                                                    \
    {                                                                                              \
        .name = "sweep", .operands = "FILE NAME",                                                  \
        .groups = TAKES_DERIVE | TAKES_RESUME | TAKES_OUTPUT,                                      \
        .summary = "derivatives on each orbit of a table with columns a,p,e,x[,psi0,chi0,phi0]",   \
        .example = "orbits.csv mass_quadrupole --t 0:100:11 --order 4 --format csv -o out.csv",    \
        .run = (function),                                                                         \
    }

#endif
