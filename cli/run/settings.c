#include "settings.h"

#include <string.h>

#include "output/report.h"

static int parse_setting(const char *setting, char key[KOF_MESSAGE_SIZE], double *value)
{
    const char *equals = strchr(setting, '=');
    if (!equals)
        return BAD_INPUT("--set: '%s' is not of the form KEY=VALUE", setting);
    (void)snprintf(key, KOF_MESSAGE_SIZE, "%.*s", (int)(equals - setting), setting);
    return parse_value(key, equals + 1, value);
}

static const kof_parameter *find_parameter(const kof_descriptor *d, const char *key)
{
    for (size_t i = 0; d && i < d->parameter_count; i++)
        if (strcmp(d->parameters[i].name, key) == 0)
            return &d->parameters[i];
    return NULL;
}

static bool has_parameter(const kof_functional *functional, const char *key)
{
    const kof_descriptor *d = NULL;
    kof_functional_describe(functional, &d, NULL);
    return find_parameter(d, key) != NULL;
}

static int refuse_key(const kof_descriptor *own, const char *key)
{
    char known[KOF_MESSAGE_SIZE] = "";
    for (size_t i = 0; i < own->parameter_count; i++) {
        const size_t used = strlen(known);
        (void)snprintf(known + used, sizeof known - used, "%s%s", i ? ", " : "",
                       own->parameters[i].name);
    }
    return BAD_INPUT("--set: %s has no parameter '%s', and nor has any force; it has %s", own->name,
                     key, known);
}

static int apply_setting(const char *setting, const kof_descriptor *own, size_t count,
                         kof_functional *const *functionals)
{
    char key[KOF_MESSAGE_SIZE], why[KOF_MESSAGE_SIZE];
    double value;
    size_t takers = 0;
    CHECK(parse_setting(setting, key, &value));
    for (size_t i = 0; i < count; i++)
        takers += has_parameter(functionals[i], key);
    const kof_parameter *parameter = find_parameter(own, key);
    if (parameter && value < parameter->minimum)
        return BAD_INPUT("--set: %s = %g must be above 0", key, value);
    if (own && !takers)
        return parameter ? 0 : refuse_key(own, key);
    if (!count)
        return BAD_INPUT("--set: there is no functional to have the parameter '%s'", key);
    /* If none has it, each says which of its own is nearest. */
    int status = 0;
    for (size_t i = 0; i < count && !(takers && status); i++)
        if (!takers || has_parameter(functionals[i], key))
            status = report(kof_functional_set(functionals[i], key, value, why), why);
    return status;
}

int settings_apply(const arguments *args, const kof_descriptor *own, size_t count,
                   kof_functional *const *functionals)
{
    for (size_t i = 0; i < args->setting_count; i++)
        CHECK(apply_setting(args->settings[i], own, count, functionals));
    return 0;
}

double settings_value(const arguments *args, const kof_parameter *parameter)
{
    double value = parameter->default_value, given;
    char key[KOF_MESSAGE_SIZE];
    for (size_t i = 0; i < args->setting_count; i++)
        if (!parse_setting(args->settings[i], key, &given) && !strcmp(key, parameter->name))
            value = given;
    return value;
}

void settings_write_notes(const arguments *args, const kof_descriptor *descriptor,
                          const table_writer *table)
{
    for (size_t i = 0; i < descriptor->parameter_count; i++) {
        char key[KOF_MESSAGE_SIZE];
        (void)snprintf(key, sizeof key, "set %s", descriptor->parameters[i].name);
        table_note_number(table, key, settings_value(args, &descriptor->parameters[i]));
    }
}
