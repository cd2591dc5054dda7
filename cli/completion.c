#include "completion.h"

#include <string.h>

#include "arguments/options.h"

/* A command's arguments, up to the one that is being typed. */
typedef struct {
    const command *command;
    char **words;
    int count; /* of those before it */
    const char *last;
    int kept; /* how much of it stands before the value, as in --format= */
    size_t operands;
    bool given[MAX_OPTIONS];
} typed_line;

static void offer(const typed_line *line, const char *word, const char *ending)
{
    printf("%.*s%s%s\n", line->kept, line->last, word, ending);
}

static void offer_functional(void *line, const char *path, const kof_descriptor *d,
                             const char *problem)
{
    (void)path;
    if (!problem)
        offer(line, d->name, "");
}

/* Only installed functionals are looked at, since loading a path would run its code. */
static void offer_parameters(void *typed, const char *path, const kof_descriptor *d,
                             const char *problem)
{
    const typed_line *line = typed;
    (void)path;
    for (int i = 0; i < line->count && !problem; i++) {
        const char *word = line->words[i], *equals = *word == '-' ? strchr(word, '=') : NULL;
        if (strcmp(equals ? equals + 1 : word, d->name) == 0)
            for (size_t j = 0; j < d->parameter_count; j++)
                offer(line, d->parameters[j].name, "=");
    }
}

/* Whether the first word of the text is this one. */
static bool starts_with(const char *text, const char *word)
{
    return strcspn(text, " .") == strlen(word) && strncmp(text, word, strlen(word)) == 0;
}

/* `shown` is what the help calls the value. */
static void offer_value(typed_line *line, const char *shown)
{
    const bool is_file = starts_with(shown, "FILE") || starts_with(shown, "PATH");
    const bool is_functional = line->command->groups & TAKES_SET &&
                               (starts_with(shown, "NAME") || starts_with(shown, "FORCE"));
    puts(is_file ? "files" : is_functional ? "functionals" : "words");
    if (is_functional)
        kof_plugins_list(NULL, offer_functional, line, NULL);
}

static void offer_option_value(typed_line *line, const option *o)
{
    const char *comma = strrchr(line->last, ',');
    if (o->kind == MOTIONS && comma)
        line->kept = (int)(comma + 1 - line->last);
    offer_value(line, o->value);
    for (int32_t i = option_first_choice(o); o->choices && o->choices[i]; i++)
        offer(line, o->choices[i], "");
    if (o->kind == SETTING)
        kof_plugins_list(NULL, offer_parameters, line, NULL);
    const kof_descriptor *own = o->kind == SETTING ? line->command->parameters : NULL;
    for (size_t i = 0; own && i < own->parameter_count; i++)
        offer(line, own->parameters[i].name, "=");
}

static void offer_options(const typed_line *line)
{
    puts("words\n--help");
    for (const option *o = option_table; o->name; o++) {
        if (!(o->group & line->command->groups) ||
            (line->given[o - option_table] && !option_is_repeatable(o)))
            continue;
        puts(o->name);
        if (o->long_name)
            puts(o->long_name);
    }
}

/* Returns the option whose value is the last word, or NULL. */
static const option *read_words(typed_line *line)
{
    for (int i = 0; i < line->count; i++) {
        const char *word = line->words[i], *value;
        const option *o = option_find(word, line->command->groups, &value);
        line->operands += word[0] != '-' || !word[1];
        if (o)
            line->given[o - option_table] = true;
        if (o && o->value && !value && ++i == line->count)
            return o;
    }
    const char *value;
    const option *o = option_find(line->last, line->command->groups, &value);
    if (!o || !o->value || !value)
        return NULL;
    line->kept = (int)(value - line->last);
    return o;
}

static void offer_arguments(const command *c, int count, char **words)
{
    typed_line line = {.command = c, .words = words, .count = count, .last = words[count]};
    const option *open = read_words(&line);
    const char *operand = c->operands;
    for (size_t i = 0; i < line.operands && !strstr(operand, "..."); i++) {
        operand += strcspn(operand, " ");
        operand += strspn(operand, " ");
    }
    if (open)
        offer_option_value(&line, open);
    else if (*operand && *line.last != '-')
        offer_value(&line, operand);
    else
        offer_options(&line);
}

bool completion_is_asked(int argc, char **argv)
{
    return argc > 2 && strcmp(argv[1], "--complete") == 0;
}

void completion_print(const command *const *commands, int argc, char **argv)
{
    const bool is_help = argc > 2 && strcmp(argv[1], "help") == 0;
    int words;
    const command *named = command_find(commands, argc - 1, argv, &words);
    if (named) {
        offer_arguments(named, argc - 2 - words, argv + 1 + words);
        return;
    }
    const int place = argc - 1 - is_help; /* of the last word, within a command's name */
    puts(argc == 2 ? "words\nhelp\n--help\n--version" : "words");
    for (const command *const *c = commands; *c; c++) {
        const char *name = (*c)->name, *blank = strchr(name, ' ');
        if (place == 1)
            printf("%.*s\n", (int)strcspn(name, " "), name);
        else if (place == 2 && blank && starts_with(name, argv[argc - 2]))
            puts(blank + 1);
    }
}
