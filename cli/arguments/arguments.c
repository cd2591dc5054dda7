#include "arguments.h"

#include <string.h>

#include "options.h"
#include "output/report.h"

const char *const orbit_names[] = {"a", "p", "e", "x", "psi0", "chi0", "phi0"};
const char *const state_names[] = {"a", "r", "theta", "phi", "r_dot", "theta_dot", "phi_dot"};
const char *const method_names[] = {"default", "exact", "analytic", "t-fit", "mino-fit", NULL};
const char *const clock_names[] = {"t", "lambda", "tau", NULL};
const char *const format_names[] = {"text", "csv", "json", "npy", NULL};

static bool was_given(const bool *given, const char *name)
{
    const char *unused;
    return given[option_find(name, &unused) - option_table];
}

/* Takes out of *needed the groups of options that an inspiral can do without. */
static int check_inspiral(arguments *args, const bool *given, unsigned *needed)
{
    static const char *const for_derive[] = {"--order", "--wrt", "--wide"};
    for (size_t i = 0; i < sizeof for_derive / sizeof *for_derive; i++)
        if (!args->derived && was_given(given, for_derive[i]))
            return BAD_INPUT("%s goes with --derive NAME", for_derive[i]);
    for (const option *o = option_table; args->has_state && o->name; o++)
        if (o->group == TAKES_ORBIT && strcmp(o->name, "-a") != 0 && given[o - option_table])
            return BAD_INPUT("give %s or --state, not both", o->name);
    if (args->has_state && !was_given(given, "-a"))
        return BAD_INPUT("-a A is missing (the spin, which --state needs too)");
    args->state[0] = args->orbit[ELEMENT_A];
    *needed &= ~(unsigned)(TAKES_ORDER | (args->has_state ? TAKES_ORBIT : 0));
    return 0;
}

static int check_complete(arguments *args, const bool *given)
{
    unsigned needed = args->groups;
    if (args->groups & TAKES_INSPIRAL)
        CHECK(check_inspiral(args, given, &needed));
    /* Each with any option that can take its place. */
    static const char *const required[][2] = {
        {"-a"}, {"-p", "--resonance"}, {"-e"}, {"-x", "-Y"}, {"--order"}};
    for (size_t i = 0; i < sizeof required / sizeof *required; i++) {
        const char *unused, *other = required[i][1];
        const option *o = option_find(required[i][0], &unused);
        const bool is_replaced = other && was_given(given, other);
        if (is_replaced && given[o - option_table])
            return BAD_INPUT("give %s or %s, not both", o->name, other);
        if (o->group & needed && !given[o - option_table] && !is_replaced)
            return BAD_INPUT("%s %s is missing (%s)", o->name, o->value, o->help);
    }
    if (args->groups & TAKES_TIMES && !(args->groups & TAKES_SAMPLES) && !args->times.count)
        return BAD_INPUT("the times are missing; give --t LIST%s",
                         args->groups & TAKES_LAMBDA ? " or --lambda LIST" : "");
    args->has_Y = was_given(given, "-Y");
    args->has_mino_start =
        was_given(given, "--qr0") || was_given(given, "--qtheta0") || was_given(given, "--qphi0");
    if (args->has_mino_start &&
        (was_given(given, "--psi0") || was_given(given, "--chi0") || was_given(given, "--phi0")))
        return BAD_INPUT("give the start by --psi0 --chi0 --phi0 or by Mino phases, not both");
    return 0;
}

int arguments_parse(arguments *args, unsigned groups, const char *operands, int argc, char **argv)
{
    const size_t wanted = !*operands ? 0 : strchr(operands, ' ') ? 2 : 1;
    bool given[MAX_OPTIONS] = {false};
    size_t count = 0;
    *args = (arguments){.groups = groups, .options.size = sizeof(kof_options)};
    for (int i = 0; i < argc; i++) {
        const char *word = argv[i], *value;
        if (word[0] != '-' || !word[1]) {
            if (count == wanted)
                return BAD_INPUT("'%s' is one argument too many; see --help", word);
            args->operand[count++] = word;
            continue;
        }
        const option *o = option_find(word, &value);
        if (!o || !(o->group & groups))
            return BAD_INPUT("this command has no option %s; see --help", word);
        if (given[o - option_table] && !option_is_repeatable(o))
            return BAD_INPUT("%s is given twice", o->name);
        given[o - option_table] = true;
        if (!o->value && value)
            return BAD_INPUT("%s takes no value", o->name);
        if (o->value && !value && i + 1 == argc)
            return BAD_INPUT("%s needs a value: %s %s", o->name, o->name, o->value);
        CHECK(option_parse(o, value ? value : o->value ? argv[++i] : "", args));
    }
    if (count < wanted)
        return BAD_INPUT("this command needs %s; see --help", operands);
    return check_complete(args, given);
}
