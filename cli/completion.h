/* `kof --complete WORD...`, which completion.sh calls: what the last of the words could become.
 * The first line is "words", "functionals" or "files". With the last two the shell adds the names
 * of files. Each further line is one candidate, which the shell matches against the word. */
#ifndef KOF_CLI_COMPLETION_H
#define KOF_CLI_COMPLETION_H

#include "command.h"

bool completion_is_asked(int argc, char **argv);

/* The words start at argv[1], and there is at least one. */
void completion_print(const command *const *commands, int argc, char **argv);

#endif
