#include "command.h"

#include <string.h>

/* How many words from argv[1] on name this command: 0 if it is not the one. */
static int words_of(const command *c, int argc, char **argv)
{
    const size_t first = strcspn(c->name, " ");
    if (argc < 2 || strlen(argv[1]) != first || strncmp(argv[1], c->name, first) != 0)
        return 0;
    if (!c->name[first])
        return 1;
    return argc > 2 && strcmp(argv[2], c->name + first + 1) == 0 ? 2 : 0;
}

const command *command_find(const command *const *commands, int argc, char **argv, int *words)
{
    for (; *commands; commands++) {
        *words = words_of(*commands, argc, argv);
        if (*words)
            break;
    }
    return *commands;
}
