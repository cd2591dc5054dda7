/* A checked descriptor with values for its parameters. */
#ifndef KOF_CORE_FUNCTIONAL_H
#define KOF_CORE_FUNCTIONAL_H

#include "bounds.h"
#include "status.h"

struct kof_functional {
    kof_descriptor descriptor;
    kof_parameter parameters[MAX_PARAMETERS];
    double values[MAX_PARAMETERS];
    void *library; /* NULL for a host's own functional */
};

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
