#include "arguments.h"

#include <math.h>
#include <string.h>

#include "io/number.h"
#include "report.h"

const char *const orbit_names[] = {"a", "p", "e", "x", "psi0", "chi0", "phi0"};
const char *const method_names[] = {"default", "exact", "analytic", "t-fit", "mino-fit", NULL};
const char *const clock_names[] = {"t", "lambda", "tau", NULL};
const char *const format_names[] = {"text", "csv", "json", "npy", NULL};

typedef enum {
    REAL,
    POSITIVE,
    WHOLE,
    COUNT,
    RATIO,
    SWITCH,
    CHOICE,
    TEXT,
    TIMES,
    SETTING,
    FORCE,
    STATE,
    MOTIONS
} kind;

typedef struct {
    const char *name, *value, *help;
    unsigned group;
    kind kind;
    size_t offset;
    const char *const *choices;
} option;

#define AT(member) offsetof(arguments, member)

static const option options[] = {
    {"-a", "A", "spin, -1 < A < 1", TAKES_ORBIT, REAL, AT(orbit[0]), NULL},
    {"-p", "P", "semi-latus rectum, outside the separatrix", TAKES_ORBIT, REAL, AT(orbit[1]), NULL},
    {"-e", "E", "eccentricity, 0 <= E < 1", TAKES_ORBIT, REAL, AT(orbit[2]), NULL},
    {"-x", "X", "cosine of the inclination", TAKES_ORBIT, REAL, AT(orbit[3]), NULL},
    {"-Y", "Y", "Lz / sqrt(Lz^2 + Q), in place of -x", TAKES_ORBIT, REAL, AT(orbit[3]), NULL},
    {"--resonance", "R:T", "omega_r : omega_theta, such as 2:3, in place of -p", TAKES_ORBIT, RATIO,
     AT(resonance), NULL},
    {"--psi0", "ANGLE", "radial start; 0 is periapsis", TAKES_ORBIT, REAL, AT(orbit[4]), NULL},
    {"--chi0", "ANGLE", "polar start; 0 is northernmost", TAKES_ORBIT, REAL, AT(orbit[5]), NULL},
    {"--phi0", "ANGLE", "azimuth at the start", TAKES_ORBIT, REAL, AT(orbit[6]), NULL},
    {"--qr0", "PHASE", "radial Mino phase, in place of --psi0", TAKES_ORBIT, REAL, AT(orbit[4]),
     NULL},
    {"--qtheta0", "PHASE", "polar Mino phase, in place of --chi0", TAKES_ORBIT, REAL, AT(orbit[5]),
     NULL},
    {"--qphi0", "PHASE", "azimuthal Mino phase, in place of --phi0", TAKES_ORBIT, REAL,
     AT(orbit[6]), NULL},
    {"--state", "LIST", "r,theta,phi,r_dot,theta_dot,phi_dot, with -a alone", TAKES_INSPIRAL, STATE,
     AT(state[1]), NULL},
    {"--force", "NAME", "a force, by name or as a formula; repeatable", TAKES_INSPIRAL, FORCE, 0,
     NULL},
    {"--averaged", NULL, "evolve p, e and x by their averaged rates", TAKES_INSPIRAL, SWITCH,
     AT(averaged), NULL},
    {"--tolerance", "T", "of the relative error in one step (default 1e-10)", TAKES_INSPIRAL,
     POSITIVE, AT(tolerance), NULL},
    {"--derive", "NAME", "write this functional in place of the path", TAKES_INSPIRAL, TEXT,
     AT(derived), NULL},
    {"--t", "LIST", "times: 0,1.5,-3 or START:STOP:COUNT", TAKES_TIMES, TIMES, KOF_T, NULL},
    {"--lambda", "LIST", "Mino times instead", TAKES_TIMES, TIMES, KOF_LAMBDA, NULL},
    {"--velocity", NULL, "add the derivatives of the position by t", TAKES_VELOCITY, SWITCH,
     AT(velocity), NULL},
    {"--order", "N", "the highest derivative", TAKES_ORDER, WHOLE, AT(options.order), NULL},
    {"--method", "M", "exact, analytic, t-fit or mino-fit", TAKES_METHOD, CHOICE,
     AT(options.method), method_names},
    {"--wrt", "CLOCK", "t (default), lambda or tau", TAKES_WRT, CHOICE, AT(options.wrt),
     clock_names},
    {"--set", "KEY=VALUE", "a parameter of the functional; repeatable", TAKES_SET, SETTING, 0,
     NULL},
    {"--harmonics", "N", "each mode index runs from -N to N", TAKES_SETTINGS, COUNT,
     AT(options.harmonics), NULL},
    {"--points", "N", "samples in a fit's window", TAKES_SETTINGS, COUNT, AT(options.points), NULL},
    {"--window", "F", "its full width, in shortest fundamental periods", TAKES_SETTINGS, POSITIVE,
     AT(options.window), NULL},
    {"--joint", NULL, "fit the values together with their derivatives", TAKES_SETTINGS, SWITCH,
     AT(options.joint), NULL},
    {"--fit-from", "K", "estimate from the exact K-th derivative", TAKES_FIT_FROM, WHOLE,
     AT(options.fit_from), NULL},
    {"--depends", "LIST", "which of r,theta,phi the samples depend on", TAKES_SAMPLES, MOTIONS, 0,
     NULL},
    {"--noise", "SIGMA", "standard deviation of the samples' errors", TAKES_SAMPLES, REAL,
     AT(noise), NULL},
    {"--columns", "NAMES", "name the columns of a FILE that does not: a,r,theta,...", TAKES_COLUMNS,
     TEXT, AT(columns), NULL},
    {"--errors", NULL, "add estimates of the absolute errors", TAKES_ERRORS, SWITCH, AT(errors),
     NULL},
    {"--threads", "N", "threads to use (default 1)", TAKES_THREADS, COUNT, AT(options.threads),
     NULL},
    {"--resume", NULL, "continue a killed sweep into the same -o FILE", TAKES_RESUME, SWITCH,
     AT(resume), NULL},
    {"--format", "F", "text (default), csv, json, or npy for a table of numbers", TAKES_OUTPUT,
     CHOICE, AT(format), format_names},
    {"-o", "FILE", "write to FILE, which appears only when it is whole", TAKES_OUTPUT, TEXT,
     AT(output), NULL},
};
enum { OPTIONS = sizeof options / sizeof *options };

void arguments_help(FILE *stream, unsigned groups)
{
    for (const option *o = options; o < options + OPTIONS; o++)
        if (o->group & groups)
            fprintf(stream, "  %s %-*s %s\n", o->name, 18 - (int)strlen(o->name),
                    o->value ? o->value : "", o->help);
}

int parse_value(const char *option_name, const char *text, double *value)
{
    const number_status status =
        strchr(text, ',') ? NUMBER_INVALID : number_parse(text, strlen(text), value);
    return status == NUMBER_OK
               ? 0
               : BAD_INPUT("%s: '%s' %s", option_name, text, number_problem(status));
}

static int parse_whole(const option *o, const char *text, int32_t *out)
{
    const int least = o->kind == COUNT;
    double value;
    CHECK(parse_value(o->name, text, &value));
    if (value != floor(value) || value < least)
        return BAD_INPUT("%s: '%s' is not a whole number from %d upward", o->name, text, least);
    if (value > INT32_MAX)
        return BAD_INPUT("%s: %s is far beyond the limit", o->name, text);
    *out = (int32_t)value;
    return 0;
}

static int parse_ratio(const option *o, const char *text, double ratio[2])
{
    const char *colon = strchr(text, ':');
    const bool is_ratio = colon && !strchr(text, ',') &&
                          number_parse(text, (size_t)(colon - text), &ratio[0]) == NUMBER_OK &&
                          number_parse(colon + 1, strlen(colon + 1), &ratio[1]) == NUMBER_OK &&
                          ratio[0] > 0 && ratio[1] > 0;
    return is_ratio ? 0 : BAD_INPUT("%s: '%s' is not a ratio such as 2:3", o->name, text);
}

static int parse_choice(const option *o, const char *text, int32_t *out)
{
    char known[128] = "";
    for (int32_t i = o->choices == method_names; o->choices[i]; i++) {
        if (strcmp(text, o->choices[i]) == 0) {
            *out = i;
            return 0;
        }
        const size_t used = strlen(known);
        (void)snprintf(known + used, sizeof known - used, "%s%s", used ? ", " : "", o->choices[i]);
    }
    return BAD_INPUT("%s: '%s' is none of %s", o->name, text, known);
}

static int parse_motions(const char *text, uint32_t *depends)
{
    static const char *const names[] = {"r", "theta", "phi", NULL};
    static const option motion = {.name = "--depends", .choices = names};
    for (const char *rest = text;; rest++) {
        char name[16];
        int32_t index;
        const size_t length = strcspn(rest, ",");
        (void)snprintf(name, sizeof name, "%.*s", (int)length, rest);
        CHECK(parse_choice(&motion, name, &index));
        *depends |= 1U << index;
        rest += length;
        if (!*rest)
            return 0;
    }
}

static int parse_state(const option *o, const char *text, double *state)
{
    enum { NUMBERS = KOF_POINT_COLUMNS - 1 };
    const char *rest = text;
    for (int i = 0; i < NUMBERS; i++) {
        char number[KOF_MESSAGE_SIZE];
        rest += strspn(rest, " ");
        const size_t length = strcspn(rest, ",");
        if ((rest[length] == ',') != (i + 1 < NUMBERS))
            return BAD_INPUT("%s: '%s' is not six numbers r,theta,phi,r_dot,theta_dot,phi_dot",
                             o->name, text);
        (void)snprintf(number, sizeof number, "%.*s", (int)length, rest);
        CHECK(parse_value(o->name, number, &state[i]));
        rest += length + 1;
    }
    return 0;
}

static int parse_option(arguments *args, const option *o, const char *text)
{
    void *target = (char *)args + o->offset;
    char why[KOF_MESSAGE_SIZE];
    switch (o->kind) {
    case REAL:
        return parse_value(o->name, text, target);
    case POSITIVE:
        CHECK(parse_value(o->name, text, target));
        return *(double *)target > 0 ? 0 : BAD_INPUT("%s: %s must be above 0", o->name, text);
    case WHOLE:
    case COUNT:
        return parse_whole(o, text, target);
    case RATIO:
        return parse_ratio(o, text, target);
    case SWITCH:
        *(int32_t *)target = 1;
        return 0;
    case CHOICE:
        return parse_choice(o, text, target);
    case TEXT:
        *(const char **)target = text;
        return 0;
    case TIMES:
        if (args->times.count)
            return BAD_INPUT("give the times by --t or by --lambda, not both");
        args->where = (int32_t)o->offset;
        return times_parse(&args->times, text, why) ? 0 : BAD_INPUT("%s: %s", o->name, why);
    case SETTING:
        if (args->setting_count == MAX_SETTINGS)
            return BAD_INPUT("--set is given more than %d times", MAX_SETTINGS);
        args->settings[args->setting_count++] = text;
        return 0;
    case FORCE:
        if (args->force_count == MAX_FORCES)
            return BAD_INPUT("--force is given more than %d times", MAX_FORCES);
        args->forces[args->force_count++] = text;
        return 0;
    case STATE:
        args->has_state = true;
        return parse_state(o, text, target);
    default:
        args->depends_text = text;
        return parse_motions(text, &args->depends);
    }
}

/* The option that a word names, as --name, --name=VALUE or -xVALUE; *value is NULL without one. */
static const option *find_option(const char *word, const char **value)
{
    for (const option *o = options; o < options + OPTIONS; o++) {
        const size_t length = strlen(o->name);
        if (strncmp(word, o->name, length) != 0)
            continue;
        const char *rest = word + length;
        const bool is_attached = o->kind == REAL && length == 2 && strchr("0123456789.-", *rest);
        *value = *rest == '=' ? rest + 1 : *rest ? rest : NULL;
        if (!*rest || *rest == '=' || is_attached)
            return o;
    }
    return NULL;
}

static bool was_given(const bool *given, const char *name)
{
    const char *unused;
    return given[find_option(name, &unused) - options];
}

/* Takes out of *needed the groups of options that an inspiral can do without. */
static int check_inspiral(arguments *args, const bool *given, unsigned *needed)
{
    if (!args->derived && (was_given(given, "--order") || was_given(given, "--wrt")))
        return BAD_INPUT("--order and --wrt go with --derive NAME");
    for (const option *o = options + 1; args->has_state && o < options + OPTIONS; o++)
        if (o->group == TAKES_ORBIT && given[o - options])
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
        const option *o = find_option(required[i][0], &unused);
        const bool is_replaced = other && was_given(given, other);
        if (is_replaced && given[o - options])
            return BAD_INPUT("give %s or %s, not both", o->name, other);
        if (o->group & needed && !given[o - options] && !is_replaced)
            return BAD_INPUT("%s %s is missing (%s)", o->name, o->value, o->help);
    }
    if (args->groups & TAKES_TIMES && !(args->groups & TAKES_SAMPLES) && !args->times.count)
        return BAD_INPUT("the times are missing; give --t LIST or --lambda LIST");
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
    bool given[OPTIONS] = {false};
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
        const option *o = find_option(word, &value);
        if (!o || !(o->group & groups))
            return BAD_INPUT("this command has no option %s; see --help", word);
        if (given[o - options] && o->kind != SETTING && o->kind != FORCE)
            return BAD_INPUT("%s is given twice", o->name);
        given[o - options] = true;
        if (!o->value && value)
            return BAD_INPUT("%s takes no value", o->name);
        if (o->value && !value && i + 1 == argc)
            return BAD_INPUT("%s needs a value: %s %s", o->name, o->name, o->value);
        CHECK(parse_option(args, o, value ? value : o->value ? argv[++i] : ""));
    }
    if (count < wanted)
        return BAD_INPUT("this command needs %s; see --help", operands);
    return check_complete(args, given);
}
