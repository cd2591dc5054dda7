#include "evaluator.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { WORK_SERIES = 512 };

/* A functional as one thread uses it. */
typedef struct {
    const kof_descriptor *descriptor;
    double parameters[MAX_PARAMETERS];
    void *state;
    size_t first_component;
    int clock;
    const double *field[PUBLIC_FIELDS];
} instance;

/* The series that all instances of one clock share. */
typedef struct {
    bool is_needed;
    int extra_terms;
    double *field[FIELDS];
} shared_worldline;

struct evaluator {
    int wrt;
    uint32_t fields;
    size_t components;
    shared_worldline worldline[2]; /* by KOF_T and by KOF_LAMBDA */
    double *matrix;
    double *factorials; /* k! for each row of output at factorials_order */
    int factorials_order;
    double *memory;
    /* The recursion, then each plugin's output and scratch, take turns in the same cache lines. */
    double *work;
    size_t work_count;
    size_t count; /* of the instances that have been created */
    instance instances[];
};

static uint32_t fields_read(const kof_descriptor *descriptor)
{
    return descriptor->fields | (descriptor->derivatives_used ? KOF_READS(KOF_DT_DLAMBDA) : 0);
}

/* The worldline kernel makes some fields only together. */
static uint32_t with_companions(uint32_t fields)
{
    static const uint32_t groups[] = {KOF_READS_XYZ, KOF_READS(KOF_NX) | KOF_READS(KOF_NY),
                                      KOF_READS(KOF_THETA) | KOF_READS(KOF_PHI)};
    for (size_t i = 0; i < sizeof groups / sizeof *groups; i++)
        if (fields & groups[i])
            fields |= groups[i];
    return fields;
}

/* Values go in whole blocks, which suits slow callbacks. Derivatives go one vector at a time, so
 * that all the series of a formula stay in the nearest cache. */
static size_t room_for(int highest_order, int extra_terms)
{
    const size_t values = (size_t)(1 + extra_terms) * BLOCK;
    const size_t derivatives = (size_t)(highest_order + 1 + extra_terms) * MAX_LANES;
    return values > derivatives ? values : derivatives;
}

static double *take(double *memory, size_t *used, size_t count)
{
    const size_t start = *used;
    *used += whole_vectors(count);
    return memory ? memory + start : NULL;
}

/* Shares out `memory` and returns the number of doubles used; with NULL it only counts. */
static size_t lay_out(evaluator *self, size_t count, int highest_order, double *memory)
{
    const size_t terms = (size_t)highest_order + 1;
    uint32_t fields[2] = {0};
    size_t used = 0, widest = 0;
    for (size_t i = 0; i < count; i++) {
        instance *f = &self->instances[i];
        fields[f->clock] |= with_companions(fields_read(f->descriptor));
        widest = f->descriptor->components > widest ? f->descriptor->components : widest;
    }
    for (int clock = KOF_T; clock <= KOF_LAMBDA; clock++) {
        shared_worldline *line = &self->worldline[clock];
        if (clock != self->wrt)
            fields[clock] |= KOF_READS(KOF_DT_DLAMBDA) | KOF_READS(FIELD_SIGMA);
        /* The extra vector keeps the fields from competing for the same cache sets. */
        for (int F = 0; F < FIELDS && line->is_needed; F++)
            if (fields[clock] & KOF_READS(F))
                line->field[F] =
                    take(memory, &used, room_for(highest_order, line->extra_terms) + MAX_LANES);
    }
    self->matrix = take(memory, &used, terms * terms * MAX_LANES);
    self->factorials = take(memory, &used, self->components * terms);
    /* Room for a long formula. Pages that it does not reach are never touched. */
    self->work_count = widest * room_for(highest_order, 0) +
                       WORK_SERIES * (terms + 1 + MAX_DERIVATIVES_USED) * MAX_LANES;
    self->work = take(memory, &used, self->work_count);
    return used;
}

static kof_status plugin_failure(const instance *f, const char *what, char *message, char *why)
{
    message[KOF_MESSAGE_SIZE - 1] = '\0';
    return FAIL(KOF_FAILED, why, "%s failed in `%s`: %s", f->descriptor->name, what,
                *message ? message : "it gave no reason");
}

static kof_status start_instance(evaluator *self, instance *f, char *why)
{
    const kof_descriptor *descriptor = f->descriptor;
    char message[KOF_MESSAGE_SIZE] = "";
    for (int F = 0; F < PUBLIC_FIELDS; F++)
        if (fields_read(descriptor) & KOF_READS(F))
            f->field[F] = self->worldline[f->clock].field[F];
    f->state = descriptor->context;
    const int32_t code = descriptor->create ? descriptor->create(descriptor->context, f->parameters,
                                                                 &f->state, message)
                                            : 0;
    if (code) {
        const kof_status status = plugin_failure(f, "create", message, why);
        return code == KOF_BAD_PARAMETER ? KOF_INVALID : status;
    }
    self->count++;
    return KOF_OK;
}

kof_status evaluator_create(evaluator **made, size_t count, kof_functional *const *functionals,
                            int highest_order, int wrt, char *why)
{
    evaluator *self = calloc(1, sizeof *self + count * sizeof(instance));
    if (!self)
        return OUT_OF_MEMORY(why);
    self->wrt = wrt;
    self->factorials_order = -1;
    for (size_t i = 0; i < count; i++) {
        instance *f = &self->instances[i];
        f->descriptor = &functionals[i]->descriptor;
        memcpy(f->parameters, functionals[i]->values, sizeof f->parameters);
        f->clock = wrt != KOF_LAMBDA && f->descriptor->flags & KOF_ACCEPTS_T ? KOF_T : KOF_LAMBDA;
        self->fields |= with_companions(f->descriptor->fields);
        f->first_component = self->components;
        self->components += f->descriptor->components;
        shared_worldline *line = &self->worldline[f->clock];
        line->is_needed = true;
        if (line->extra_terms < (int)f->descriptor->derivatives_used)
            line->extra_terms = (int)f->descriptor->derivatives_used;
    }
    const size_t size = lay_out(self, count, highest_order, NULL);
    self->memory = aligned_alloc(MAX_LANES * sizeof(double), size * sizeof(double));
    kof_status status = self->memory ? KOF_OK : OUT_OF_MEMORY(why);
    lay_out(self, count, highest_order, self->memory);
    for (size_t i = 0; i < count && status == KOF_OK; i++)
        status = start_instance(self, &self->instances[i], why);
    if (status == KOF_OK)
        *made = self;
    else
        evaluator_destroy(self);
    return status;
}

void evaluator_destroy(evaluator *self)
{
    if (!self)
        return;
    for (size_t i = 0; i < self->count; i++) {
        const instance *f = &self->instances[i];
        if (f->descriptor->create && f->descriptor->destroy)
            f->descriptor->destroy(f->state);
    }
    free(self->memory);
    free(self);
}

void evaluator_name(const evaluator *self, size_t component, char name[KOF_MESSAGE_SIZE])
{
    const instance *f = &self->instances[self->count - 1];
    while (f->first_component > component)
        f--;
    explain(name, "%s.%s", f->descriptor->name,
            f->descriptor->labels[component - f->first_component]);
}

/* Says which of an instance's results for points first, first + 1, ... is not finite. */
static kof_status not_finite(const evaluator *self, const instance *f, const orbit_points *points,
                             size_t first, size_t terms, const double *out, char *why)
{
    const size_t rows = f->descriptor->components * terms;
    size_t i = 0;
    while (isfinite(out[i / rows * self->components * terms + i % rows]))
        i++;
    char name[KOF_MESSAGE_SIZE];
    evaluator_name(self, f->first_component + i % rows / terms, name);
    return FAIL(KOF_FAILED, why,
                "derivative %zu of %s is not finite (NaN or infinite) at psi = %.9g, chi = %.9g%s",
                i % terms, name, points->psi[first + i / rows], points->chi[first + i / rows],
                f->field[KOF_THETA] || f->field[KOF_PHI]
                    ? "; theta and phi have no derivatives on the axis"
                    : "");
}

static void set_factorials(evaluator *self, int order)
{
    const size_t terms = (size_t)order + 1;
    for (size_t row = 0; row < self->components * terms; row++)
        self->factorials[row] = row % terms ? self->factorials[row - 1] * (double)(row % terms) : 1;
    self->factorials_order = order;
}

/* Has one plugin fill batch->out, which starts the work space. */
static kof_status call_plugin(const evaluator *self, const instance *f, kof_batch *batch, char *why)
{
    const kof_descriptor *descriptor = f->descriptor;
    const size_t size = (batch->order + 1) * batch->stride;
    char message[KOF_MESSAGE_SIZE];
    batch->terms = batch->order + 1 + descriptor->derivatives_used;
    batch->components = descriptor->components;
    batch->clock = (uint32_t)f->clock;
    batch->field = f->field;
    batch->parameters = f->parameters;
    batch->parameter_count = descriptor->parameter_count;
    batch->work = self->work + batch->components * size;
    batch->work_count = self->work_count - batch->components * size;
    /* A component that the plugin does not finish then shows as not finite. */
    for (size_t c = 1; c <= batch->components; c++)
        batch->out[c * size - batch->stride] = NAN;
    message[0] = '\0';
    if ((batch->order ? descriptor->derivatives : descriptor->value)(f->state, batch, message))
        return plugin_failure(f, batch->order ? "derivatives" : "value", message, why);
    return KOF_OK;
}

kof_status evaluator_run(evaluator *self, const vector_path *path, const geodesic *shape,
                         const orbit_points *points, int order, double *out, char *why)
{
    const size_t stride = order || points->count <= path->lanes ? path->lanes : BLOCK;
    const size_t terms = (size_t)order + 1, point_size = self->components * terms;
    kof_batch batch = {.size = sizeof batch,
                       .stride = stride,
                       .order = (uint32_t)order,
                       .simd = path->simd,
                       .field_count = PUBLIC_FIELDS,
                       .orbit = &shape->constants,
                       .out = self->work};
    if (self->factorials_order != order)
        set_factorials(self, order);
    orbit_states states;
    path->states(shape, points, self->fields, &states);

    for (size_t first = 0; first < points->count; first += stride) {
        batch.count = points->count - first < stride ? points->count - first : stride;
        for (int clock = KOF_T; clock <= KOF_LAMBDA; clock++) {
            const shared_worldline *line = &self->worldline[clock];
            if (!line->is_needed)
                continue;
            const bool reclock = order && clock != self->wrt;
            path->worldline(shape, &states, first, batch.count, clock,
                            order + 1 + line->extra_terms, line->field, stride, self->work);
            if (reclock)
                path->clock_matrix(line->field, clock, self->wrt, order + 1, self->matrix);

            for (const instance *f = self->instances; f < self->instances + self->count; f++) {
                if (f->clock != clock)
                    continue;
                TRY(call_plugin(self, f, &batch, why));
                if (reclock)
                    path->reclock(self->matrix, order + 1, batch.components, batch.out);
                double *to = out + first * point_size + f->first_component * terms;
                if (!path->emit(batch.out, stride, self->factorials, batch.components * terms,
                                batch.count, to, point_size))
                    return not_finite(self, f, points, first, terms, to, why);
            }
        }
    }
    return KOF_OK;
}
