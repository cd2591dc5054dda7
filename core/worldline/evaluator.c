#include "evaluator.h"

#include <kof/detail/shake.h>
#include <math.h>
#include <stdlib.h>

#include "clock.h"
#include "instance.h"

/* Room for a long formula of series.h. Pages that it does not reach are never touched. */
enum { WORK_SERIES = 512, MEMO_COUNT = 1 << 13 };

/* The series that all instances of one clock share. */
typedef struct {
    bool is_needed;
    int extra_terms;
    worldline_request request;
} shared_worldline;

struct evaluator {
    int wrt;
    size_t components, most_components; /* of all the instances, and of any one */
    shared_worldline worldline[2];      /* by KOF_T and by KOF_LAMBDA */

    bool takes_many_orbits; /* every instance does */
    bool prefers_vectors;   /* for values too */
    size_t draw;            /* as in kof_batch */

    orbit_states *states;
    double *memory;
    double *motions; /* of a mixed block */
    double *matrix;
    double *factorials; /* k! for each row of one instance's output, at `order` */
    int order;
    double *memos;
    /* The recursion, then each plugin's output and scratch, take turns in the same cache lines. */
    double *work;
    size_t work_count;

    size_t count; /* of the instances that have been created */
    instance instances[];
};

/* Values go in whole blocks, which suits slow callbacks. Derivatives, and values that take several
 * of them, go one vector at a time, so that all the series of a formula stay in the nearest cache.
 */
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
    size_t used = 0;
    for (int clock = KOF_T; clock <= KOF_LAMBDA; clock++) {
        shared_worldline *line = &self->worldline[clock];
        /* The extra vector keeps the fields from competing for the same cache sets. */
        for (int F = 0; F < FIELDS; F++)
            if (line->request.wanted & KOF_READS(F))
                line->request.field[F] =
                    take(memory, &used, room_for(highest_order, line->extra_terms) + MAX_LANES);
    }
    self->states =
        (orbit_states *)(void *)take(memory, &used, sizeof(orbit_states) / sizeof(double));
    self->motions = take(memory, &used, (size_t)MOTION_MEMBERS * MIXED_BLOCK);
    self->matrix = take(memory, &used, terms * terms * MAX_LANES);
    self->factorials = take(memory, &used, self->most_components * terms);
    self->work_count = self->most_components * room_for(highest_order, 0) +
                       WORK_SERIES * (terms + 1 + MAX_DERIVATIVES_USED) * MAX_LANES;
    self->work = take(memory, &used, self->work_count);
    self->memos = take(memory, &used, count * MEMO_COUNT);
    return used;
}

static int clock_for(const kof_descriptor *descriptor, int wrt)
{
    return wrt != KOF_LAMBDA && descriptor->flags & KOF_ACCEPTS_T ? KOF_T : KOF_LAMBDA;
}

static void add_needs(evaluator *self, const kof_descriptor *descriptor)
{
    const int clock = clock_for(descriptor, self->wrt);
    shared_worldline *line = &self->worldline[clock];
    line->is_needed = true;
    line->request.clock = clock;
    line->request.wanted |=
        worldline_companions(fields_read(descriptor)) | clock_fields(clock, self->wrt);
    self->takes_many_orbits &= (descriptor->flags & KOF_MANY_ORBITS) != 0;
    self->prefers_vectors &= descriptor->derivatives != NULL;
    if (line->extra_terms < (int)descriptor->derivatives_used)
        line->extra_terms = (int)descriptor->derivatives_used;
    self->components += descriptor->components;
    if (self->most_components < descriptor->components)
        self->most_components = descriptor->components;
}

static kof_status add_instance(evaluator *self, const kof_functional *functional, char *why)
{
    const int clock = clock_for(&functional->descriptor, self->wrt);
    const instance_memory memory = {.field = self->worldline[clock].request.field,
                                    .work = self->work,
                                    .work_count = self->work_count,
                                    .memo = self->memos + self->count * MEMO_COUNT,
                                    .memo_count = MEMO_COUNT};
    TRY(instance_init(&self->instances[self->count], functional, clock, &memory, why));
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
    self->order = -1;
    self->takes_many_orbits = self->prefers_vectors = true;
    for (size_t i = 0; i < count; i++)
        add_needs(self, &functionals[i]->descriptor);
    self->prefers_vectors &= evaluator_extra_terms(self) > 1;
    const size_t size = lay_out(self, count, highest_order, NULL);
    self->memory = aligned_alloc(MAX_LANES * sizeof(double), size * sizeof(double));
    kof_status status = self->memory ? KOF_OK : OUT_OF_MEMORY(why);
    lay_out(self, count, highest_order, self->memory);
    for (size_t i = 0; i < count && status == KOF_OK; i++)
        status = add_instance(self, functionals[i], why);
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
    for (size_t i = 0; i < self->count; i++)
        instance_release(&self->instances[i]);
    free(self->memory);
    free(self);
}

int evaluator_extra_terms(const evaluator *self)
{
    const int in_t = self->worldline[KOF_T].extra_terms;
    const int in_lambda = self->worldline[KOF_LAMBDA].extra_terms;
    return in_t > in_lambda ? in_t : in_lambda;
}

void evaluator_name(const evaluator *self, size_t component, char name[KOF_MESSAGE_SIZE])
{
    const instance *f = self->instances;
    for (; component >= f->descriptor->components; f++)
        component -= f->descriptor->components;
    explain(name, "%s.%s", f->descriptor->name, f->descriptor->labels[component]);
}

static void name_point(const orbit_states *states, size_t i, size_t lanes, char *text)
{
    const double r = states->y[i] + *states_member(states, lanes, i, MEMBER_OF_MOTION(origin));
    if (states->angles)
        explain(text, "psi = %.9g, chi = %.9g (r = %.9g, theta = %.9g)", states->angles->psi[i],
                states->angles->chi[i], r, acos(states->z[i]));
    else
        explain(text, "r = %.9g, theta = %.9g", r, acos(states->z[i]));
}

/* Says which of an instance's results for points first, first + 1, ... is not finite. */
static kof_status not_finite(const evaluator *self, const instance *f, const vector_path *path,
                             size_t first, const double *out, char *why)
{
    const size_t terms = (size_t)self->order + 1, rows = f->descriptor->components * terms;
    char point[KOF_MESSAGE_SIZE];
    size_t i = 0;
    while (isfinite(out[i / rows * self->components * terms + i % rows]))
        i++;
    name_point(self->states, first + i / rows, path->lanes, point);
    const bool lacks_elements =
        (f->descriptor->fields & ELEMENT_FIELDS || !(f->descriptor->flags & KOF_MANY_ORBITS)) &&
        isnan(*states_member(self->states, path->lanes, first + i / rows, MEMBER_OF_MOTION(p)));
    return FAIL(KOF_FAILED, why, "derivative %zu of %s.%s is not finite (NaN or infinite) at %s%s",
                i % terms, f->descriptor->name, f->descriptor->labels[i % rows / terms], point,
                lacks_elements ? "; this geodesic is not stable and bound, so it has no p, e and x"
                : f->field[KOF_THETA] || f->field[KOF_PHI]
                    ? "; theta and phi have no derivatives on the axis"
                    : "");
}

/* The spin and the elements are as they were given. */
static void shake_fields(const worldline_request *request, size_t count, size_t draw)
{
    const uint32_t rounded = request->wanted & ~(KOF_READS(KOF_SPIN) | ELEMENT_FIELDS);
    for (size_t F = 0; F < FIELDS; F++)
        if (rounded & KOF_READS(F))
            kof_shake_(request->field[F], (size_t)request->terms, request->stride, count, F, draw);
}

/* Runs the instances of one clock on all the points. */
static kof_status run_clock(evaluator *self, const vector_path *path, int clock, double *out,
                            char *why)
{
    worldline_request *request = &self->worldline[clock].request;
    const size_t total = self->states->count, stride = self->instances[0].batch.stride;
    const int terms = self->order + 1;
    const size_t point_size = self->components * (size_t)terms;
    const bool reclock = terms > 1 && clock != self->wrt;
    const instance *end = self->instances + self->count;
    request->terms = terms + self->worldline[clock].extra_terms;
    request->stride = stride;
    request->work = self->work;
    for (size_t first = 0; first < total; first += stride, out += stride * point_size) {
        const bool is_last = first + stride >= total;
        const size_t count = is_last ? total - first : stride;
        path->worldline(self->states, first, count, request);
        if (reclock)
            path->clock_matrix(request->field, clock, self->wrt, terms, self->matrix);
        const size_t draw = self->draw ? self->draw + first : 0;
        if (draw)
            shake_fields(request, count, draw);
        size_t done = 0;
        for (instance *f = self->instances; f < end; f++) {
            const size_t rows = f->batch.components * (size_t)terms;
            if (f->batch.clock == (uint32_t)clock) {
                TRY(instance_call(f, count, draw, why));
                if (reclock)
                    path->reclock(self->matrix, terms, f->batch.components, f->batch.out);
                if (!path->emit(f->batch.out, stride, self->factorials, rows, count, out + done,
                                point_size, is_last ? SIZE_MAX : point_size - done) &&
                    !draw)
                    return not_finite(self, f, path, first, out + done, why);
            }
            done += rows;
        }
    }
    return KOF_OK;
}

static void set_order(evaluator *self, int order)
{
    const size_t terms = (size_t)order + 1;
    for (size_t row = 0; row < self->most_components * terms; row++)
        self->factorials[row] = row % terms ? self->factorials[row - 1] * (double)(row % terms) : 1;
    self->order = order;
}

uint32_t evaluator_fields(const evaluator *self)
{
    return self->worldline[KOF_T].request.wanted | self->worldline[KOF_LAMBDA].request.wanted;
}

bool evaluator_takes_many_orbits(const evaluator *self)
{
    return self->takes_many_orbits;
}

orbit_states *evaluator_states(evaluator *self)
{
    self->states->motions = self->motions;
    self->states->orbit = NULL;
    return self->states;
}

void evaluator_shake(evaluator *self, size_t draw)
{
    self->draw = draw;
}

void evaluator_set_effort(evaluator *self, const kof_effort *effort)
{
    for (size_t i = 0; i < self->count; i++)
        self->instances[i].batch.effort = effort;
}

kof_status evaluator_apply(evaluator *self, const vector_path *path, int order, double *out,
                           char *why)
{
    const bool in_vectors = order || self->prefers_vectors || self->states->count <= path->lanes;
    if (self->order != order)
        set_order(self, order);
    for (size_t i = 0; i < self->count; i++)
        instance_begin(&self->instances[i], path, self->states->orbit, order,
                       in_vectors ? path->lanes : BLOCK);
    for (int clock = KOF_T; clock <= KOF_LAMBDA; clock++)
        if (self->worldline[clock].is_needed)
            TRY(run_clock(self, path, clock, out, why));
    return KOF_OK;
}

kof_status evaluator_run(evaluator *self, const vector_path *path, const geodesic *shape,
                         const orbit_points *points, int order, double *out, char *why)
{
    path->states(shape, points, false, evaluator_fields(self), self->states);
    return evaluator_apply(self, path, order, out, why);
}
