/* The text after an option, as each kind of option reads it. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "options.h"
#include "output/report.h"
#include "tables/number.h"

int parse_value(const char *option_name, const char *text, double *value)
{
    const char *problem =
        strchr(text, ',') ? NOT_A_NUMBER : number_parse(text, strlen(text), value);
    return problem ? BAD_INPUT("%s: '%s' %s", option_name, text, problem) : 0;
}

static int parse_whole(const option *o, const char *text, double most, double *value)
{
    const int least = o->kind != WHOLE;
    CHECK(parse_value(o->name, text, value));
    if (*value != floor(*value) || *value < least)
        return BAD_INPUT("%s: '%s' is not a whole number from %d upward", o->name, text, least);
    return *value > most ? BAD_INPUT("%s: %s is far beyond the limit", o->name, text) : 0;
}

static int parse_ratio(const option *o, const char *text, double ratio[2])
{
    const char *colon = strchr(text, ':');
    const bool is_ratio =
        colon && !strchr(text, ',') && !number_parse(text, (size_t)(colon - text), &ratio[0]) &&
        !number_parse(colon + 1, strlen(colon + 1), &ratio[1]) && ratio[0] > 0 && ratio[1] > 0;
    return is_ratio ? 0 : BAD_INPUT("%s: '%s' is not a ratio such as 2:3", o->name, text);
}

static int parse_choice(const option *o, const char *text, int32_t *out)
{
    char known[128] = "";
    for (int32_t i = option_first_choice(o); o->choices[i]; i++) {
        if (strcmp(text, o->choices[i]) == 0) {
            *out = i;
            return 0;
        }
        const size_t used = strlen(known);
        (void)snprintf(known + used, sizeof known - used, "%s%s", used ? ", " : "", o->choices[i]);
    }
    return BAD_INPUT("%s: '%s' is none of %s", o->name, text, known);
}

static int parse_motions(const option *o, const char *text, uint32_t *depends)
{
    for (const char *rest = text;; rest++) {
        char name[16];
        int32_t index;
        const size_t length = strcspn(rest, ",");
        (void)snprintf(name, sizeof name, "%.*s", (int)length, rest);
        CHECK(parse_choice(o, name, &index));
        *depends |= 1U << index;
        rest += length;
        if (!*rest)
            return 0;
    }
}

/* `what` says what the `count` numbers are, for a message. */
static int parse_list(const option *o, const char *text, int count, const char *what, double *out)
{
    const char *rest = text;
    for (int i = 0; i < count; i++) {
        char number[KOF_MESSAGE_SIZE];
        rest += strspn(rest, " ");
        const size_t length = strcspn(rest, ",");
        if ((rest[length] == ',') != (i + 1 < count))
            return BAD_INPUT("%s: '%s' is not %s", o->name, text, what);
        size_t kept = length;
        while (kept && rest[kept - 1] == ' ')
            kept--;
        (void)snprintf(number, sizeof number, "%.*s", (int)kept, rest);
        CHECK(parse_value(o->name, number, &out[i]));
        rest += length + 1;
    }
    return 0;
}

static int parse_mode(const option *o, const char *text, arguments *args)
{
    enum { INDICES = 4 };
    static const char what[] = "four whole numbers l,m,k,n";
    double index[INDICES];
    CHECK(parse_list(o, text, INDICES, what, index));
    int32_t *modes = realloc(args->modes, (args->mode_count + 1) * INDICES * sizeof *modes);
    if (!modes)
        return NO_MEMORY();
    args->modes = modes;
    for (size_t i = 0; i < INDICES; i++) {
        if (index[i] != floor(index[i]))
            return BAD_INPUT("%s: '%s' is not %s", o->name, text, what);
        if (fabs(index[i]) > INT32_MAX)
            return BAD_INPUT("%s: %s is far beyond the limit", o->name, text);
        modes[args->mode_count * INDICES + i] = (int32_t)index[i];
    }
    args->mode_count++;
    return 0;
}

int option_parse(const option *o, const char *text, arguments *args)
{
    void *target = (char *)args + o->offset;
    char why[KOF_MESSAGE_SIZE];
    double whole;
    switch (o->kind) {
    case REAL:
        return parse_value(o->name, text, target);
    case POSITIVE:
        CHECK(parse_value(o->name, text, target));
        return *(double *)target > 0 ? 0 : BAD_INPUT("%s: %s must be above 0", o->name, text);
    case WHOLE:
    case COUNT:
        CHECK(parse_whole(o, text, INT32_MAX, &whole));
        *(int32_t *)target = (int32_t)whole;
        return 0;
    case LARGE_COUNT:
        return parse_whole(o, text, 0x1p63, target);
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
            return BAD_INPUT("more than %d forces are given", MAX_FORCES);
        args->forces[args->force_count++] = text;
        return 0;
    case STATE:
        args->has_state = true;
        return parse_list(o, text, KOF_POINT_COLUMNS - 1,
                          "six numbers r,theta,phi,r_dot,theta_dot,phi_dot", target);
    case MODE:
        return parse_mode(o, text, args);
    default:
        args->depends_text = text;
        return parse_motions(o, text, &args->depends);
    }
}
