/* A checked descriptor with values for its parameters. */
#ifndef KOF_CORE_FUNCTIONAL_H
#define KOF_CORE_FUNCTIONAL_H

#include <string.h>

#include "bounds.h"
#include "status.h"

struct kof_functional {
    kof_descriptor descriptor;
    kof_parameter parameters[MAX_PARAMETERS];
    double values[MAX_PARAMETERS];
    void *library;                  /* NULL for a host's own functional */
    void (*release)(void *context); /* frees a `context` that the functional owns, or is NULL */
    const char *warning;            /* NULL, or text that lasts as long as the functional */
    bool is_proved;                 /* its `depends` and `max_m` need no test */
};

/* Whether a text may name a functional or a parameter. */
static inline bool is_functional_name(const char *name)
{
    static const char allowed[] =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-.";
    return name && *name && strnlen(name, MAX_NAME + 1) <= MAX_NAME && !name[strspn(name, allowed)];
}

/* Checks a descriptor of any release's layout, and copies it with its default values.
 * Fails with KOF_BAD_PLUGIN. */
kof_status functional_init(kof_functional *functional, const kof_descriptor *descriptor, char *why);

/* The known name that is most like one that was asked for. */
typedef struct name_hint {
    const char *wanted;
    size_t distance;
    char nearest[MAX_NAME + 1]; /* empty until a name has been offered */
} name_hint;

void name_hint_offer(name_hint *hint, const char *name);

#endif
