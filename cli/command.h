/* The commands, and the way from a command line to one of them. */
#ifndef KOF_CLI_COMMAND_H
#define KOF_CLI_COMMAND_H

#include "context.h"

typedef struct command {
    const char *name;     /* one word or two */
    const char *operands; /* as in "FILE NAME" */
    unsigned groups;      /* TAKES_* */
    const char *summary, *example;
    int (*run)(context *run);
    const char *details; /* NULL, or more lines for its help */
} command;

extern const command orbit_command, trajectory_command, derive_command, spectrum_command,
    compare_command, average_command, fit_command, sweep_command, points_command, rates_command,
    inspiral_command, plugins_list_command, plugins_check_command, plugins_new_command;

/* How many words from argv[1] on name this command: 0 if it is not the one. */
int command_words(const command *c, int argc, char **argv);

/* Whether the command line runs no command, and gets help, the version or the usage instead. */
bool command_only_prints(const command *const *commands, int argc, char **argv);

/* A whole program with these commands, which end with NULL. Returns its exit status. */
int command_main(const char *program, const command *const *commands, int argc, char **argv);

#endif
