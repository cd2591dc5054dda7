/* What a command is, and the list of them. Each has its file in commands/. */
#ifndef KOF_CLI_COMMAND_H
#define KOF_CLI_COMMAND_H

#include "run/context.h"

typedef struct command {
    const char *name;     /* one word or two */
    const char *operands; /* as in "FILE NAME" */
    unsigned groups;      /* TAKES_* */
    const char *summary, *example;
    int (*run)(context *run);
    const char *details;              /* NULL, or more lines for its help */
    const kof_descriptor *parameters; /* NULL, or those that --set takes beside the functionals' */
} command;

extern const command orbit_command, trajectory_command, derive_command, spectrum_command,
    compare_command, average_command, fit_command, sweep_command, points_command, modes_command,
    fluxes_command, rates_command, inspiral_command, waveform_command, plugins_list_command,
    plugins_check_command, plugins_new_command;

/* The one of `commands`, which end with NULL, that the words from argv[1] on name; or NULL.
 * *words receives how many words its name has. */
const command *command_find(const command *const *commands, int argc, char **argv, int *words);

#endif
