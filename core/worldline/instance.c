#include "instance.h"

#include <math.h>
#include <string.h>

static kof_status plugin_failure(const instance *self, const char *what, int32_t code,
                                 char *message, char *why)
{
    message[KOF_MESSAGE_SIZE - 1] = '\0';
    /* From any other plugin this code is an ordinary failure, as it was before ABI 1.2. */
    if (code == KOF_PLUGIN_INTERRUPTED && self->descriptor->flags & KOF_COSTLY)
        return FAIL(KOF_INTERRUPTED, why, "%s was interrupted", self->descriptor->name);
    return FAIL(code == KOF_PLUGIN_NO_MEMORY ? KOF_NO_MEMORY : KOF_FAILED, why,
                "%s failed in `%s`: %s", self->descriptor->name, what,
                *message ? message : "it gave no reason");
}

kof_status instance_init(instance *self, const kof_functional *functional, int clock,
                         const instance_memory *memory, char *why)
{
    const kof_descriptor *descriptor = self->descriptor = &functional->descriptor;
    memcpy(self->parameters, functional->values, sizeof self->parameters);
    for (int F = 0; F < FIELDS; F++)
        self->field[F] = fields_read(descriptor) & KOF_READS(F) ? memory->field[F] : NULL;
    self->batch = (kof_batch){.size = sizeof(kof_batch),
                              .components = descriptor->components,
                              .clock = (uint32_t)clock,
                              .field_count = FIELDS,
                              .field = self->field,
                              .parameters = self->parameters,
                              .parameter_count = descriptor->parameter_count,
                              .out = memory->work,
                              .work = memory->work,
                              .work_count = memory->work_count,
                              .memo = memory->memo,
                              .memo_size = memory->memo_count * sizeof(double)};
    self->state = descriptor->context;
    if (!descriptor->create)
        return KOF_OK;
    char message[KOF_MESSAGE_SIZE] = "";
    const int32_t code =
        descriptor->create(descriptor->context, self->parameters, &self->state, message);
    if (!code)
        return KOF_OK;
    const kof_status status = plugin_failure(self, "create", code, message, why);
    return code == KOF_BAD_PARAMETER ? KOF_INVALID : status;
}

void instance_release(instance *self)
{
    if (self->descriptor->create && self->descriptor->destroy)
        self->descriptor->destroy(self->state);
}

void instance_begin(instance *self, const vector_path *path, const kof_constants *orbit, int order,
                    size_t stride)
{
    kof_batch *batch = &self->batch;
    const bool is_alike = !batch->orbit == !orbit;
    batch->orbit = orbit;
    if (self->descriptor->flags & KOF_PURE && is_alike && batch->stride == stride &&
        batch->order == (uint32_t)order && batch->simd == path->simd)
        return;
    const double *end = batch->work + batch->work_count;
    batch->stride = stride;
    batch->order = (uint32_t)order;
    batch->terms = batch->order + 1 + self->descriptor->derivatives_used;
    batch->simd = path->simd;
    batch->work = batch->out + batch->components * ((size_t)order + 1) * stride;
    batch->work_count = (size_t)(end - batch->work);
    batch->repeats = 0;
    batch->callback = order ? self->descriptor->derivatives : self->descriptor->value;
}

kof_status instance_call(instance *self, size_t count, size_t draw, char *why)
{
    kof_batch *batch = &self->batch;
    const size_t size = (batch->order + 1) * batch->stride;
    char message[KOF_MESSAGE_SIZE];
    /* A component that the plugin does not finish then shows as not finite. */
    for (double *last = batch->out + size - batch->stride; last < batch->work; last += size)
        *last = NAN;
    message[0] = '\0';
    batch->count = count;
    batch->draw = draw;
    const int32_t code = batch->callback(self->state, batch, message);
    batch->repeats++;
    return code ? plugin_failure(self, batch->order ? "derivatives" : "value", code, message, why)
                : KOF_OK;
}
