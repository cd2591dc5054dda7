/* Checking a descriptor that other code has filled in. */
#include <inttypes.h>
#include <string.h>

#include "functional.h"
#include "orbit/path.h"
#include "versioning.h"

static kof_status check_labels(const kof_descriptor *d, char *why)
{
    if (d->components < 1 || d->components > MAX_COMPONENTS)
        return BROKEN(why, "%s has %" PRIu32 " components; 1 to %d are allowed", d->name,
                      d->components, MAX_COMPONENTS);
    if (!d->labels)
        return BROKEN(why, "%s has NULL for its component `labels`", d->name);
    for (uint32_t i = 0; i < d->components; i++) {
        if (!d->labels[i] || !*d->labels[i])
            return BROKEN(why, "%s has no label for component %" PRIu32, d->name, i);
        for (uint32_t j = 0; j < i; j++)
            if (strcmp(d->labels[i], d->labels[j]) == 0)
                return BROKEN(why, "%s has the duplicate label '%s'", d->name, d->labels[i]);
    }
    return KOF_OK;
}

static kof_status copy_parameters(kof_functional *functional, char *why)
{
    kof_descriptor *d = &functional->descriptor;
    if (d->parameter_count > MAX_PARAMETERS)
        return BROKEN(why, "%s has %" PRIu64 " parameters; the limit is %d", d->name,
                      d->parameter_count, MAX_PARAMETERS);
    if (d->parameter_count && !d->parameters)
        return BROKEN(why, "%s counts %" PRIu64 " parameters, but `parameters` is NULL", d->name,
                      d->parameter_count);
    const char *next = (const char *)d->parameters;
    for (size_t i = 0; i < d->parameter_count; i++) {
        kof_parameter *parameter = &functional->parameters[i];
        if (!struct_size_is_sound(next, offsetof(kof_parameter, flags)))
            return BROKEN(why, "parameter %zu of %s does not start with its size", i, d->name);
        adopt_struct(parameter, sizeof *parameter, next);
        next += struct_size(next);
        if (!is_functional_name(parameter->name))
            return BROKEN(why, "parameter %zu of %s has no valid name", i, d->name);
        for (size_t j = 0; j < i; j++)
            if (strcmp(parameter->name, functional->parameters[j].name) == 0)
                return BROKEN(why, "%s has the duplicate parameter %s", d->name, parameter->name);
        if (!(parameter->default_value >= parameter->minimum &&
              parameter->default_value <= parameter->maximum))
            return BROKEN(why, "parameter %s of %s has a default of %g, outside its range %g to %g",
                          parameter->name, d->name, parameter->default_value, parameter->minimum,
                          parameter->maximum);
        if (!parameter->help)
            parameter->help = "";
        functional->values[i] = parameter->default_value;
    }
    d->parameters = functional->parameters;
    return KOF_OK;
}

kof_status functional_init(kof_functional *functional, const kof_descriptor *descriptor, char *why)
{
    kof_descriptor *d = &functional->descriptor;
    if (!descriptor)
        return BROKEN(why, "a descriptor is NULL");
    if (!struct_size_is_sound(descriptor, offsetof(kof_descriptor, derivatives)))
        return BROKEN(why, "a descriptor's size is %" PRIu64 "; set it to sizeof(kof_descriptor)",
                      descriptor->size);
    memset(functional, 0, sizeof *functional);
    adopt_struct(d, sizeof *d, descriptor);
    if (!is_functional_name(d->name))
        return BROKEN(why, "a descriptor's name must be 1 to %d letters, digits, '_', '-' or '.'",
                      MAX_NAME);
    if (!d->value)
        return BROKEN(why, "%s has a NULL `value` callback, which is required", d->name);
    if (d->fields >> FIELDS)
        return BROKEN(why, "%s reads `fields` (0x%" PRIx32 ") that kof %s does not have", d->name,
                      d->fields, kof_version());
    if (d->depends > KOF_ON_ALL)
        return BROKEN(why, "%s has `depends` = %" PRIu32 ", which is not made of KOF_ON_* bits",
                      d->name, d->depends);
    if (d->derivatives_used > MAX_DERIVATIVES_USED)
        return BROKEN(why, "%s has `derivatives_used` = %" PRIu32 "; the limit is %d", d->name,
                      d->derivatives_used, MAX_DERIVATIVES_USED);
    if (d->max_m > MAX_M)
        return BROKEN(why, "%s has `max_m` = %" PRIu32 "; the limit is %d, and 0 means unknown",
                      d->name, d->max_m, MAX_M);
    if (!d->summary)
        d->summary = "";
    if (!d->depends)
        d->depends = KOF_ON_ALL;
    TRY(check_labels(d, why));
    return copy_parameters(functional, why);
}
