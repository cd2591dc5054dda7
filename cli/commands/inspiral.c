#include "command.h"
#include "run/course.h"
#include "run/follower.h"
#include "sweep/sweep.h"

enum { RATES = 3, PHASES = 3 };

static int kind_of(const context *run)
{
    return run->args.averaged ? KOF_AVERAGED : KOF_OSCULATING;
}

static void add_path_columns(context *run)
{
    static const char *const names[KOF_INSPIRAL_COLUMNS] = {
        "t",     "p",   "e",     "x",         "E",       "Lz",  "Q",       "r",
        "theta", "phi", "r_dot", "theta_dot", "phi_dot", "w_r", "w_theta", "w_phi"};
    table_columns(&run->table, names, KOF_INSPIRAL_R_DOT, "");
    if (run->args.velocity) {
        table_columns(&run->table, names + KOF_INSPIRAL_R_DOT, RATES, "");
        table_column(&run->table, "a"); /* with it, the table is one that `kof points` reads */
    }
    if (run->args.phases)
        table_columns(&run->table, names + KOF_INSPIRAL_W_R, PHASES, "");
}

static size_t write_path(context *run, const derivative_chunk *chunk)
{
    for (size_t i = 0; i < chunk->count; i++) {
        const double *row = chunk->trajectory + i * KOF_INSPIRAL_COLUMNS;
        context_start_line(run);
        table_exact(&run->table, chunk->at[i]);
        table_numbers(&run->table, row + KOF_INSPIRAL_P, KOF_INSPIRAL_R_DOT - KOF_INSPIRAL_P);
        if (run->args.velocity) {
            table_numbers(&run->table, row + KOF_INSPIRAL_R_DOT, RATES);
            table_exact(&run->table, run->args.orbit[ELEMENT_A]);
        }
        if (run->args.phases)
            table_numbers(&run->table, row + KOF_INSPIRAL_W_R, PHASES);
    }
    return 1;
}

static size_t write_derived(context *run, const derivative_chunk *chunk)
{
    const derivative_source source = derivatives_of_plan(run);
    const size_t lines = derivatives_lines(run, &source);
    if (run->table.plane[0]) {
        derivatives_write_array(run, &source, chunk);
        return 1;
    }
    for (size_t line = 0; line < chunk->count * lines; line++) {
        context_start_line(run);
        table_exact(&run->table, chunk->at[line / lines]);
        derivatives_write_result(run, &source, chunk, line);
    }
    return lines;
}

static int prepare(context *run)
{
    const arguments *args = &run->args;
    size_t lines = 1;
    CHECK(context_load_forces(run));
    if (args->derived) {
        CHECK(context_plan(run));
        const derivative_source source = derivatives_of_plan(run);
        lines = derivatives_lines(run, &source);
        if (!args->orbits)
            derivatives_shape_array(run, &source);
        table_column(&run->table, "t");
        derivatives_result_columns(run, &source);
    } else {
        add_path_columns(run);
    }
    if (args->orbits && !args->is_open_ended)
        CHECK(context_check_held(run, args->times.count, lines));
    if (args->orbits)
        CHECK(course_check_forces(run, kind_of(run)));
    return follower_reserve(run);
}

static int write_inspiral(context *run)
{
    return follower_run(run, kind_of(run), run->args.derived ? write_derived : write_path);
}

static int run_inspiral(context *run)
{
    static const sweep_job job = {prepare, write_inspiral, .is_even = false};
    return sweep_run(run, &job);
}

const command inspiral_command = {
    .name = "inspiral",
    .operands = "",
    .groups = TAKES_ORBIT | TAKES_GRID | TAKES_T | TAKES_FORCES | TAKES_COURSE | TAKES_INSPIRAL |
              TAKES_ORDER | TAKES_WRT | TAKES_SET | TAKES_VELOCITY | TAKES_WIDE | TAKES_THREADS |
              TAKES_OUTPUT,
    .summary = "the trajectory under any forces, or a functional along it",
    .details =
        "A force is a functional with the components fx, fy and fz. --averaged also takes rates.\n"
        "--averaged --force teukolsky gives the true adiabatic inspiral. Its parameters are q,\n"
        "tolerance and most_modes. The force radiation_reaction is faster, but only approximate.\n"
        "The inspiral starts at t = 0. Times that fall from 0 run it backward.\n"
        "--order (0 by default), --wrt and --wide go with --derive.\n",
    .example = "-a 0.9 -p 8.5 -e 0.5 -x 0.8 --force radiation_reaction --averaged --t 0:6.4e6:11",
    .run = run_inspiral,
};
