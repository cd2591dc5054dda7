/* A functional as one thread uses it: its state, and the batch that its callbacks receive. */
#ifndef KOF_CORE_INSTANCE_H
#define KOF_CORE_INSTANCE_H

#include "loader/functional.h"
#include "orbit/path.h"

typedef struct instance {
    const kof_descriptor *descriptor;
    double parameters[MAX_PARAMETERS];
    const double *field[FIELDS];
    void *state;
    kof_batch batch;
} instance;

/* What the evaluator lends to an instance, as aligned doubles. */
typedef struct instance_memory {
    double *const *field; /* the worldline in the instance's clock */
    double *work;         /* for the results, and then the plugin's scratch */
    double *memo;
    size_t work_count, memo_count;
} instance_memory;

/* The KOF_READS bits of the fields that a functional's callbacks receive. */
static inline uint32_t fields_read(const kof_descriptor *descriptor)
{
    return descriptor->fields | (descriptor->derivatives_used ? KOF_READS(KOF_DT_DLAMBDA) : 0);
}

/* Calls the functional's `create`. The instance must then stay where it is. */
kof_status instance_init(instance *self, const kof_functional *functional, int clock,
                         const instance_memory *memory, char *why);

void instance_release(instance *self);

/* Starts a run of calls that differ only in their points. A pure functional's run may go on. */
void instance_begin(instance *self, const vector_path *path, const kof_constants *orbit, int order,
                    size_t stride);

/* Has the plugin fill batch.out for the `count` points that the fields now hold. */
kof_status instance_call(instance *self, size_t count, size_t draw, char *why);

#endif
