#include "command.h"

enum {
    CHUNK = 1024,
    COLUMNS = KOF_TRAJECTORY_PHI + 1,
    RATES = KOF_STATE_COLUMNS - KOF_STATE_R_DOT
};

/* With the spin, the table is one that `kof points` reads. */
static void write_velocity(context *run, const double *row, const double *state, bool *has_noted)
{
    table_numbers(&run->table, state + KOF_STATE_R_DOT, RATES);
    table_exact(&run->table, run->args.orbit[ELEMENT_A]);
    if (*has_noted || state[KOF_STATE_PHI] == row[KOF_TRAJECTORY_PHI])
        return;
    say("note: at t = %g the body is on the axis, and leaves it toward phi = %.17g; "
        "to use that row as a state, put this in place of its phi",
        row[KOF_TRAJECTORY_T], state[KOF_STATE_PHI]);
    *has_noted = true;
}

static int run_trajectory(context *run)
{
    static const char *const names[COLUMNS + RATES + 1] = {
        "t",       "lambda", "r",  "theta",  "phi",  "r_dot", "theta_dot",
        "phi_dot", "ut",     "ur", "utheta", "uphi", "a"};
    const arguments *args = &run->args;
    const uint64_t total = args->times.count;
    bool has_noted = false;
    CHECK(context_check_times(run));
    CHECK(context_reserve(run, (size_t)CHUNK * (1 + KOF_TRAJECTORY_COLUMNS + KOF_STATE_COLUMNS)));
    CHECK(context_start_output(run));
    for (size_t i = 0; i < (args->velocity ? sizeof names / sizeof *names : COLUMNS); i++)
        table_column(&run->table, names[i]);
    table_begin(&run->table, total);
    double *at = run->buffer, *rows = at + CHUNK;
    double *states = rows + (size_t)CHUNK * KOF_TRAJECTORY_COLUMNS;
    for (uint64_t done = 0; done < total; done += CHUNK) {
        const size_t count = total - done < CHUNK ? (size_t)(total - done) : CHUNK;
        times_fill(&args->times, done, count, at);
        kof_status status = kof_trajectory(run->orbit, args->where, count, at, rows, run->why);
        if (status == KOF_OK && args->velocity)
            status = kof_trajectory_states(run->orbit, args->where, count, at, states, run->why);
        CHECK(report(status, run->why));
        for (size_t i = 0; i < count; i++) {
            const double *row = rows + i * KOF_TRAJECTORY_COLUMNS;
            for (size_t j = 0; j < COLUMNS; j++)
                (j == (size_t)args->where ? table_exact : table_number)(&run->table, row[j]);
            if (args->velocity)
                write_velocity(run, row, states + i * KOF_STATE_COLUMNS, &has_noted);
        }
        CHECK(output_check(&run->out));
        output_progress(&run->out, done + count, total, "points");
    }
    table_end(&run->table);
    return 0;
}

const command trajectory_command = {
    .name = "trajectory",
    .operands = "",
    .groups = TAKES_ORBIT | TAKES_TIMES | TAKES_VELOCITY | TAKES_OUTPUT,
    .summary = "Boyer-Lindquist positions at given times, and velocities if asked",
    .example = "-a 0.9 -p 6 -e 0.5 -x 0.866 --t 0:500:11",
    .run = run_trajectory,
};
