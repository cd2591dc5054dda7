/* Other programs: the peers that live in Python, and the command line. */
#include <fcntl.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "bench.h"

#ifndef __linux__
extern char **environ;
#endif

void run_process(char *const *command, FILE *input, FILE *output)
{
    posix_spawn_file_actions_t streams;
    pid_t child;
    int how = -1;
    posix_spawn_file_actions_init(&streams);
    if (input)
        posix_spawn_file_actions_adddup2(&streams, fileno(input), STDIN_FILENO);
    if (output)
        posix_spawn_file_actions_adddup2(&streams, fileno(output), STDOUT_FILENO);
    else
        posix_spawn_file_actions_addopen(&streams, STDOUT_FILENO, "/dev/null", O_WRONLY, 0);
    if (posix_spawnp(&child, command[0], &streams, NULL, command, environ) != 0 ||
        waitpid(child, &how, 0) < 0 || how != 0) {
        fprintf(stderr, "bench: %s failed\n", command[0]);
        exit(1);
    }
    posix_spawn_file_actions_destroy(&streams);
}

python_peers python_times(char *const *command)
{
    const kof_constants *c = &work.constants;
    const double head[] = {c->a, c->p, c->e, c->x, c->E, c->Lz, c->Q, work.mass, POINTS};
    FILE *input = tmpfile(), *output = tmpfile();
    if (!input || !output)
        exit(1);
    fwrite(head, sizeof head, 1, input);
    for (int i = 0; i < POINTS; i++) {
        fwrite(work.trajectory[i], sizeof *work.trajectory, 1, input);
        fwrite(work.state[i], sizeof *work.state, 1, input);
        fwrite(work.expected[i], sizeof *work.expected, 1, input);
    }
    write_sample_modes(input);
    rewind(input);
    run_process(command, input, output);
    rewind(output);

    /* The lines are "CASE NANOSECONDS PEER". The fastest peer counts. */
    python_peers all = {{{0, "heyoka"},
                         {0, "kerrgeopy, pybhpt"},
                         {0, "kerrgeopy, pybhpt"},
                         {0, "kerrgeopy, pybhpt"}}};
    char line[128], *rest;
    while (fgets(line, sizeof line, output)) {
        const unsigned long which = strtoul(line, &rest, 10);
        const double time = strtod(rest, &rest);
        if (which < PYTHON_CASES && (all.of[which].time == 0 || time < all.of[which].time)) {
            all.of[which].time = time;
            snprintf(all.of[which].name, sizeof all.of[which].name, "%.*s",
                     (int)strcspn(rest + 1, "\n"), rest + 1);
        }
    }
    fclose(input);
    fclose(output);
    return all;
}
