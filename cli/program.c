#include "program.h"

#include <dlfcn.h>
#include <string.h>

#include "arguments/options.h"
#include "completion.h"

static void print_usage(FILE *stream, const program *self)
{
    fprintf(
        stream,
        "High-order time derivatives of functions of a Kerr geodesic, and its fluxes and waves.\n\n"
        "usage: %s COMMAND ARGUMENTS\n\n",
        self->name);
    for (const command *const *c = self->commands; *c; c++)
        fprintf(stream, "  %-14s %s\n", (*c)->name, (*c)->summary);
    fprintf(stream, "\n'%s help COMMAND' gives a command's options and an example.\n", self->name);
}

static void print_help(const program *self, const command *c)
{
    const unsigned groups = c->groups;
    /* The examples are for one orbit, which needs no ranks. */
    const bool needs_table = self->ranks && groups & TAKES_ORBITS;
    printf("usage: %s %s%s%s%s%s%s%s\n\n%s\n\n", self->name, c->name, *c->operands ? " " : "",
           c->operands,
           needs_table            ? " --orbits FILE"
           : groups & TAKES_ORBIT ? " -a A -p P -e E -x X"
                                  : "",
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
    printf("%sexample:\n  %s %s %s\n", groups ? "\n" : "", needs_table ? "kof" : self->name,
           c->name, c->example);
}

static bool has_word(int argc, char **argv, const char *word)
{
    for (int i = 1; i < argc; i++)
        if (strcmp(argv[i], word) == 0)
            return true;
    return false;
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

static int run_command(const program *self, const command *c, int argc, char **argv)
{
    static context run;
    run.command = c->name;
    run.ranks = self->ranks;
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

bool program_only_prints(const program *self, int argc, char **argv)
{
    int words;
    return !command_find(self->commands, argc, argv, &words) || asks_for_help(argc, argv);
}

int program_main(const program *self, int argc, char **argv)
{
    const bool starts_with_help = argc > 1 && strcmp(argv[1], "help") == 0;
    const bool wants_help = starts_with_help || asks_for_help(argc, argv);
    int words;
    output_handle_signals();
    if (completion_is_asked(argc, argv)) {
        completion_print(self->commands, argc - 1, argv + 1);
        return finish_printing();
    }
    const command *c =
        command_find(self->commands, argc - starts_with_help, argv + starts_with_help, &words);
    if (c && !wants_help)
        return run_command(self, c, argc - 1 - words, argv + 1 + words);
    if (wants_help) {
        if (c)
            print_help(self, c);
        else
            print_usage(stdout, self);
        return finish_printing();
    }
    if (argc == 2 && strcmp(argv[1], "--version") == 0) {
        char why[KOF_MESSAGE_SIZE];
        const char *path;
        CHECK(report(kof_simd(&path, why), why));
        printf("%s %s (plugin ABI %d.%d, vector path %s)\n", self->name, kof_version(),
               KOF_ABI_MAJOR, KOF_ABI_MINOR, path);
        return finish_printing();
    }
    if (argc > 1)
        say("'%s' is none of the commands below", argv[1]);
    print_usage(stderr, self);
    return EXIT_BAD_INPUT;
}
