/* The text after an option, as each kind of option reads it. */
#include <math.h>
#include <string.h>

#include "options.h"
#include "output/report.h"
#include "tables/number.h"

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
        size_t kept = length;
        while (kept && rest[kept - 1] == ' ')
            kept--;
        (void)snprintf(number, sizeof number, "%.*s", (int)kept, rest);
        CHECK(parse_value(o->name, number, &state[i]));
        rest += length + 1;
    }
    return 0;
}

int option_parse(const option *o, const char *text, arguments *args)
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
        return parse_motions(o, text, &args->depends);
    }
}
