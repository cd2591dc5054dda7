#include "command.h"

#include <dlfcn.h>
#include <string.h>

#include "arguments/options.h"
#include "completion.h"

static void print_usage(FILE *stream, const char *program, const command *const *commands)
{
    fprintf(stream,
            "High-order time derivatives of functions of a Kerr geodesic.\n\n"
            "usage: %s COMMAND ARGUMENTS\n\n",
            program);
    for (const command *const *c = commands; *c; c++)
        fprintf(stream, "  %-14s %s\n", (*c)->name, (*c)->summary);
    fprintf(stream, "\n'%s help COMMAND' gives a command's options and an example.\n", program);
}

static void print_help(const char *program, const command *c)
{
    const unsigned groups = c->groups;
    printf("usage: %s %s%s%s%s%s%s%s\n\n%s\n\n", program, c->name, *c->operands ? " " : "",
           c->operands, groups & TAKES_ORBIT ? " -a A -p P -e E -x X" : "",
           groups & TAKES_TIMES && !(groups & TAKES_SAMPLES) ? " --t LIST" : "",
           groups & TAKES_ORDER && !(groups & TAKES_INSPIRAL) ? " --order N" : "",
           groups ? " [OPTIONS]" : "", c->summary);
    if (c->details)
        puts(c->details);
    if (groups & TAKES_SET && strstr(c->operands, "NAME"))
        printf(
            "NAME is a functional that 'kof plugins list' shows, a plugin's path, a formula such "
            "as\n'f = r*cos(theta)', or a FILE.kof that holds one.\n\n");
    options_help(stdout, groups);
    printf("%sexample:\n  %s %s %s\n", groups ? "\n" : "", program, c->name, c->example);
}

static bool has_word(int argc, char **argv, const char *word)
{
    for (int i = 1; i < argc; i++)
        if (strcmp(argv[i], word) == 0)
            return true;
    return false;
}

int command_words(const command *c, int argc, char **argv)
{
    const size_t first = strcspn(c->name, " ");
    if (argc < 2 || strlen(argv[1]) != first || strncmp(argv[1], c->name, first) != 0)
        return 0;
    if (!c->name[first])
        return 1;
    return argc > 2 && strcmp(argv[2], c->name + first + 1) == 0 ? 2 : 0;
}

/* OpenBLAS would use every core unasked, and round differently for each number of them. */
static void keep_blas_to_one_thread(void)
{
    void (*set_threads)(int);
    void *symbol = dlsym(RTLD_DEFAULT, "openblas_set_num_threads");
    memcpy(&set_threads, &symbol, sizeof set_threads);
    if (symbol)
        set_threads(1);
}

static int run_command(const command *c, int argc, char **argv)
{
    static context run;
    run.command = c->name;
    keep_blas_to_one_thread();
    int status = arguments_parse(&run.args, c->groups, c->operands, argc, argv);
    if (!status)
        status = context_open(&run);
    if (!status)
        status = c->run(&run);
    status = context_close(&run, status);
    return status ? status : run.verdict;
}

static int finish_printing(void)
{
    output out;
    CHECK(output_open(&out, NULL));
    return output_close(&out, 0);
}

static bool asks_for_help(int argc, char **argv)
{
    return has_word(argc, argv, "--help") || has_word(argc, argv, "-h");
}

bool command_only_prints(const command *const *commands, int argc, char **argv)
{
    while (*commands && !command_words(*commands, argc, argv))
        commands++;
    return !*commands || asks_for_help(argc, argv);
}

int command_main(const char *program, const command *const *commands, int argc, char **argv)
{
    const bool starts_with_help = argc > 1 && strcmp(argv[1], "help") == 0;
    const bool wants_help = starts_with_help || asks_for_help(argc, argv);
    output_handle_signals();
    if (completion_is_asked(argc, argv)) {
        completion_print(commands, argc - 1, argv + 1);
        return finish_printing();
    }
    for (const command *const *c = commands; *c; c++) {
        const int words = command_words(*c, argc - starts_with_help, argv + starts_with_help);
        if (words && !wants_help)
            return run_command(*c, argc - 1 - words, argv + 1 + words);
        if (words) {
            print_help(program, *c);
            return finish_printing();
        }
    }
    if (wants_help) {
        print_usage(stdout, program, commands);
        return finish_printing();
    }
    if (argc == 2 && strcmp(argv[1], "--version") == 0) {
        char why[KOF_MESSAGE_SIZE];
        const char *path;
        CHECK(report(kof_simd(&path, why), why));
        printf("%s %s (plugin ABI %d.%d, vector path %s)\n", program, kof_version(), KOF_ABI_MAJOR,
               KOF_ABI_MINOR, path);
        return finish_printing();
    }
    if (argc > 1)
        say("'%s' is none of the commands below", argv[1]);
    print_usage(stderr, program, commands);
    return EXIT_BAD_INPUT;
}
