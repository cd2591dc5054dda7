/* The table of options, from which the parser, the help and the completion all work. */
#ifndef KOF_CLI_OPTIONS_H
#define KOF_CLI_OPTIONS_H

#include "arguments.h"

typedef enum {
    REAL,
    POSITIVE,
    WHOLE,
    COUNT,
    LARGE_COUNT, /* kept as a double */
    RATIO,
    SWITCH,
    CHOICE,
    TEXT,
    TIMES,
    SETTING,
    FORCE,
    STATE,
    MODE,
    MOTIONS
} option_kind;

typedef struct option {
    const char *name;
    const char *long_name; /* NULL unless the name is one letter */
    const char *value;     /* as the help shows it; NAME is a functional, and FILE a file */
    const char *help;
    unsigned group;
    option_kind kind;
    size_t offset;              /* of its member of `arguments`; for TIMES, the clock */
    const char *const *choices; /* they end with NULL */
} option;

enum { MAX_OPTIONS = 64 };

/* It ends with an option that has no name. */
extern const option option_table[];

/* The option of these groups that a word names, as --name, --name=VALUE or -xVALUE; *value is NULL
 * without one. Options of different commands may have the same name. */
const option *option_find(const char *word, unsigned groups, const char **value);

/* The index of the first choice that a user can give. */
int32_t option_first_choice(const option *o);

bool option_is_repeatable(const option *o);

void options_help(FILE *stream, unsigned groups);

/* Reads the option's value into `args`. It is in option_values.c. */
int option_parse(const option *o, const char *text, arguments *args);

#endif
