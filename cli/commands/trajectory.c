#include "command.h"

static int run_trajectory(context *run)
{
    enum { CHUNK = 1024, COLUMNS = KOF_TRAJECTORY_PHI + 1 };
    static const char *const names[COLUMNS] = {"t", "lambda", "r", "theta", "phi"};
    const uint64_t total = run->args.times.count;
    CHECK(context_check_times(run));
    CHECK(context_reserve(run, (size_t)CHUNK * (1 + KOF_TRAJECTORY_COLUMNS)));
    CHECK(context_start_output(run));
    for (size_t i = 0; i < COLUMNS; i++)
        table_column(&run->table, names[i]);
    table_begin(&run->table, total);
    double *at = run->buffer, *rows = at + CHUNK;
    for (uint64_t done = 0; done < total; done += CHUNK) {
        const size_t count = total - done < CHUNK ? (size_t)(total - done) : CHUNK;
        times_fill(&run->args.times, done, count, at);
        CHECK(report(kof_trajectory(run->orbit, run->args.where, count, at, rows, run->why),
                     run->why));
        for (size_t i = 0; i < count; i++)
            for (size_t j = 0; j < COLUMNS; j++)
                (j == (size_t)run->args.where ? table_exact : table_number)(
                    &run->table, rows[i * KOF_TRAJECTORY_COLUMNS + j]);
        CHECK(output_check(&run->out));
        if (!output_is_terminal(&run->out))
            progress(done + count, total, "points");
    }
    table_end(&run->table);
    return 0;
}

const command trajectory_command = {
    .name = "trajectory",
    .operands = "",
    .groups = TAKES_ORBIT | TAKES_TIMES | TAKES_OUTPUT,
    .summary = "Boyer-Lindquist positions at given times",
    .example = "-a 0.9 -p 6 -e 0.5 -x 0.866 --t 0:500:11",
    .run = run_trajectory,
};
