/* Functional handles and their parameters. */
#include "functional.h"

#include <dlfcn.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

kof_status kof_functional_create(kof_functional **functional, const kof_descriptor *descriptor,
                                 char *why)
{
    KEEP_FLOATS();
    REQUIRE(functional, why);
    REQUIRE(descriptor, why);
    kof_functional *made = malloc(sizeof *made);
    if (!made)
        return OUT_OF_MEMORY(why);
    const kof_status status = functional_init(made, descriptor, why);
    if (status == KOF_OK)
        *functional = made;
    else
        free(made);
    return status;
}

void kof_functional_destroy(kof_functional *functional)
{
    KEEP_FLOATS();
    if (functional && functional->release)
        functional->release(functional->descriptor.context);
    if (functional && functional->library)
        dlclose(functional->library);
    free(functional);
}

kof_status kof_functional_describe(const kof_functional *functional,
                                   const kof_descriptor **descriptor, char *why)
{
    REQUIRE(functional, why);
    REQUIRE(descriptor, why);
    *descriptor = &functional->descriptor;
    return KOF_OK;
}

kof_status kof_functional_warning(const kof_functional *functional, const char **text, char *why)
{
    REQUIRE(functional, why);
    REQUIRE(text, why);
    *text = functional->warning;
    return KOF_OK;
}

/* Levenshtein's distance; `name` has at most MAX_NAME bytes. */
static size_t edit_distance(const char *wanted, const char *name)
{
    const size_t length = strlen(name);
    size_t row[MAX_NAME + 1];
    for (size_t j = 0; j <= length; j++)
        row[j] = j;
    for (size_t i = 0; wanted[i] && i < MAX_NAME; i++) {
        size_t diagonal = row[0]++;
        for (size_t j = 1; j <= length; j++) {
            const size_t replace = diagonal + (wanted[i] != name[j - 1]);
            const size_t skip = 1 + (row[j] < row[j - 1] ? row[j] : row[j - 1]);
            diagonal = row[j];
            row[j] = replace < skip ? replace : skip;
        }
    }
    return row[length];
}

void name_hint_offer(name_hint *hint, const char *name)
{
    const size_t distance = edit_distance(hint->wanted, name);
    if (!hint->nearest[0] || distance < hint->distance) {
        hint->distance = distance;
        memcpy(hint->nearest, name, strlen(name) + 1);
    }
}

kof_status kof_functional_set(kof_functional *functional, const char *parameter, double value,
                              char *why)
{
    KEEP_FLOATS();
    REQUIRE(functional, why);
    REQUIRE(parameter, why);
    const kof_descriptor *d = &functional->descriptor;
    name_hint hint = {.wanted = parameter};
    for (size_t i = 0; i < d->parameter_count; i++) {
        const kof_parameter *known = &d->parameters[i];
        name_hint_offer(&hint, known->name);
        if (strcmp(known->name, parameter) != 0)
            continue;
        const bool whole = known->flags & KOF_INTEGER;
        if (!(isfinite(value) && value >= known->minimum && value <= known->maximum) ||
            (whole && value != floor(value)))
            return REFUSE(why, "%s = %s is not allowed; %s takes a %s number from %g to %g",
                          parameter, shown(value), d->name, whole ? "whole" : "finite",
                          known->minimum, known->maximum);
        functional->values[i] = value;
        return KOF_OK;
    }
    if (!d->parameter_count)
        return REFUSE(why, "%s has no parameter '%s', nor any other", d->name, parameter);
    return REFUSE(why, "%s has no parameter '%s'; the nearest is '%s'", d->name, parameter,
                  hint.nearest);
}
