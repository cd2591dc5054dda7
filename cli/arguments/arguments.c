#include "arguments.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "options.h"
#include "output/report.h"

const char *const orbit_names[] = {"a", "p", "e", "x", "psi0", "chi0", "phi0"};
const char *const state_names[] = {"a", "r", "theta", "phi", "r_dot", "theta_dot", "phi_dot"};
const char *const method_names[] = {"default", "exact", "analytic", "t-fit", "mino-fit", NULL};
const char *const clock_names[] = {"t", "lambda", "tau", NULL};
const char *const format_names[] = {"text", "csv", "json", "npy", NULL};
const char *const model_names[] = {"teukolsky", "kludge", NULL};

/* A command line on its way: which options of the table it has had. */
typedef struct {
    arguments *args;
    bool given[MAX_OPTIONS];
} parser;

static bool was_given(const parser *line, const char *name)
{
    const char *unused;
    const option *o = name ? option_find(name, line->args->groups, &unused) : NULL;
    return o && line->given[o - option_table];
}

static int check_pairs(const parser *line)
{
    /* The first of each has a meaning only with the second, if the command takes that. */
    static const char *const partners[][2] = {{"--order", "--derive"},  {"--wrt", "--derive"},
                                              {"--wide", "--derive"},   {"--phases", "--averaged"},
                                              {"--resume", "--orbits"}, {"--pad", "--t"}};
    static const char *const rivals[][2] = {{"-p", "--resonance"},
                                            {"-p", "--end-at"},
                                            {"--resonance", "--end-at"},
                                            {"-x", "-Y"},
                                            {"-Y", "--end-at"},
                                            {"--state", "--end-at"},
                                            {"--state", "--orbits"},
                                            {"--end-at", "--orbits"},
                                            {"--t", "--dt"},
                                            {"--velocity", "--derive"},
                                            {"--phases", "--derive"}};
    for (size_t i = 0; i < sizeof partners / sizeof *partners; i++) {
        const char *unused;
        const option *partner = option_find(partners[i][1], line->args->groups, &unused);
        if (partner && was_given(line, partners[i][0]) && !was_given(line, partner->name))
            return BAD_INPUT("%s goes with %s%s%s", partners[i][0], partner->name,
                             partner->value ? " " : "", partner->value ? partner->value : "");
    }
    for (size_t i = 0; i < sizeof rivals / sizeof *rivals; i++)
        if (was_given(line, rivals[i][0]) && was_given(line, rivals[i][1]))
            return BAD_INPUT("give %s or %s, not both", rivals[i][0], rivals[i][1]);
    return 0;
}

/* Checks --state or --orbits, which take the place of the orbit's options. */
static int check_other_start(const parser *line)
{
    arguments *args = line->args;
    for (const option *o = option_table; o->name; o++)
        if (o->group == TAKES_ORBIT && line->given[o - option_table] &&
            (args->orbits || strcmp(o->name, "-a") != 0))
            return BAD_INPUT("give %s or %s, not both", o->name,
                             args->orbits ? "--orbits" : "--state");
    if (args->has_state && !was_given(line, "-a"))
        return BAD_INPUT("-a A is missing (the spin, which --state needs too)");
    args->state[0] = args->orbit[ELEMENT_A];
    return 0;
}

static int check_required(const parser *line, unsigned needed)
{
    /* Each with any options that can take its place. */
    static const char *const required[][3] = {
        {"-a"}, {"-p", "--resonance", "--end-at"}, {"-e"}, {"-x", "-Y"}, {"--order"}};
    for (size_t i = 0; i < sizeof required / sizeof *required; i++) {
        const char *unused, *const *names = required[i];
        const option *o = option_find(names[0], needed, &unused);
        if (o && !was_given(line, names[0]) && !was_given(line, names[1]) &&
            !was_given(line, names[2]))
            return BAD_INPUT("%s %s is missing (%s)", o->name, o->value, o->help);
    }
    return 0;
}

/* Sets the times of an inspiral that runs to its end, and checks any others. */
static int check_course(const parser *line)
{
    arguments *args = line->args;
    time_list *times = &args->times;
    if (was_given(line, "--dt") && !(fabs(args->dt) > 0 && fabs(args->dt) <= LONGEST_STEP))
        return BAD_INPUT("--dt: the step must not be 0, or longer than %g", LONGEST_STEP);
    args->is_open_ended = args->dt != 0 || (args->last && !times->count);
    if (args->is_open_ended)
        *times = times_without_end(args->dt);
    if (args->is_open_ended && args->groups & TAKES_INSPIRAL && !args->force_count &&
        (args->averaged || !args->has_state))
        return BAD_INPUT("without a force this orbit never ends; give --t LIST");
    if (times->least < 0 && times->greatest > 0)
        return BAD_INPUT("--t: an inspiral starts at t = 0, and runs one way; these times lie on "
                         "both sides");
    if (times->least < 0 && !times_are_ordered(times, -1))
        return BAD_INPUT("--t: an inspiral starts at t = 0, so times before that must fall, as in "
                         "0,-10,-20");
    if (times->least >= 0 && !times_are_ordered(times, 1))
        return BAD_INPUT(
            "--t: the times of an inspiral must not decrease, unless they fall from 0");
    return 0;
}

static int check_complete(const parser *line)
{
    arguments *args = line->args;
    unsigned needed =
        args->groups & TAKES_INSPIRAL ? args->groups & ~(unsigned)TAKES_ORDER : args->groups;
    CHECK(check_pairs(line));
    if (args->has_state || args->orbits) {
        CHECK(check_other_start(line));
        needed &= ~(unsigned)TAKES_ORBIT;
    }
    CHECK(check_required(line, needed));
    if (args->groups & TAKES_COURSE)
        CHECK(check_course(line));
    if (args->groups & TAKES_TIMES && !(args->groups & TAKES_SAMPLES) && !args->times.count)
        return BAD_INPUT("the times are missing; give --t LIST%s",
                         args->groups & TAKES_LAMBDA ? " or --lambda LIST" : " or --dt STEP");
    args->has_Y = was_given(line, "-Y");
    args->has_mino_start =
        was_given(line, "--qr0") || was_given(line, "--qtheta0") || was_given(line, "--qphi0");
    if (args->has_mino_start &&
        (was_given(line, "--psi0") || was_given(line, "--chi0") || was_given(line, "--phi0")))
        return BAD_INPUT("give the start by --psi0 --chi0 --phi0 or by Mino phases, not both");
    return 0;
}

int arguments_parse(arguments *args, unsigned groups, const char *operands, int argc, char **argv)
{
    const bool are_forces = strcmp(operands, "FORCE...") == 0;
    const size_t wanted = !*operands || are_forces ? 0 : strchr(operands, ' ') ? 2 : 1;
    parser line = {.args = args};
    size_t count = 0;
    *args = (arguments){.groups = groups, .options.size = sizeof(kof_options)};
    for (int i = 0; i < argc; i++) {
        const char *word = argv[i], *value;
        const bool is_operand = word[0] != '-' || !word[1];
        if (is_operand && are_forces) {
            CHECK(option_parse(option_find("--force", groups, &value), word, args));
            continue;
        }
        if (is_operand) {
            if (count == wanted)
                return BAD_INPUT("'%s' is one argument too many; see --help", word);
            args->operand[count++] = word;
            continue;
        }
        const option *o = option_find(word, groups, &value);
        if (!o)
            return BAD_INPUT(
                "this command has no option %s; see --help%s", word,
                groups & TAKES_FORCES
                    ? ". Parameters such as q and tolerance are given by --set KEY=VALUE"
                    : "");
        if (line.given[o - option_table] && !option_is_repeatable(o))
            return BAD_INPUT("%s is given twice", o->name);
        line.given[o - option_table] = true;
        if (!o->value && value)
            return BAD_INPUT("%s takes no value", o->name);
        if (o->value && !value && i + 1 == argc)
            return BAD_INPUT("%s needs a value: %s %s", o->name, o->name, o->value);
        CHECK(option_parse(o, value ? value : o->value ? argv[++i] : "", args));
    }
    if (count < wanted)
        return BAD_INPUT("this command needs %s; see --help", operands);
    return check_complete(&line);
}

void arguments_free(arguments *args)
{
    times_free(&args->times);
    free(args->modes);
}
