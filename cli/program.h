/* The way from a command line to a command, or to its help. */
#ifndef KOF_CLI_PROGRAM_H
#define KOF_CLI_PROGRAM_H

#include "command.h"

typedef struct program {
    const char *name;
    const command *const *commands;  /* they end with NULL */
    const struct sweep_ranks *ranks; /* NULL unless it runs under MPI */
} program;

/* Whether the command line runs no command, and gets help, the version or the usage instead. */
bool program_only_prints(const program *self, int argc, char **argv);

/* Returns the exit status. */
int program_main(const program *self, int argc, char **argv);

#endif
