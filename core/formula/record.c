/* A formula's callbacks: its graph as a tape of series.h.
 *
 * Each series gets only the terms that are wanted of it, and its room is used again after its last
 * reader. So even a long formula works in the nearest cache. */
#include <kof/series.h>

#include "formula.h"

/* A node's value: `weight` times `series`, or only `weight` if it is fixed in a plan. */
typedef struct {
    kof_series series; /* with one term, if it is constant on an orbit */
    double weight;
    node_id owner; /* the node whose series it is */
    double *room;  /* the owner's, until it is given back */
} recorded;

/* The state of one thread. */
typedef struct {
    const formula *formula;
    kof_frame *at;
    kof_chunk_ *heap; /* the part of the tape that the batch has no room for */
    double **spare;   /* rooms that were given back */
    size_t spare_count;
    recorded values[];
} recorder;

static const node *node_at(const recorder *self, node_id id)
{
    return &self->formula->graph.nodes[id];
}

static kof_series constant(kof_frame *at, double value, int terms)
{
    kof_step_ *out = kof_new_(at, KOF_PICK_(at, constant), terms);
    out->w[0] = value;
    return kof_series_of_(out);
}

static kof_series shortened(kof_series f, int terms)
{
    return kof_terms_(f) <= terms
               ? f
               : kof_series_of_(kof_view_(kof_frame_of_(f), kof_step_of_(f)->out, terms));
}

/* Adds u f + v g to the value of a series that has just been made, and not to its derivatives. */
static kof_series with_value(kof_series made, double u, kof_series f, double v, kof_series g)
{
    kof_frame *at = kof_frame_of_(made);
    kof_set_terms_(kof_append_(at, KOF_PICK_(at, add2), kof_step_of_(made)->out, 1), 2,
                   (const double[]){u, v}, (const kof_series[]){f, g});
    return made;
}

/* Some operations lose a failure: 1 / inf and exp(-inf) are 0, and log(-r) has a finite slope.
 * Adding 0 f + 0 g turns their value into NaN instead, which reaches the component. */
static kof_series guarded(kof_series made, kof_series f, kof_series g)
{
    return with_value(made, 0, f, 0, g);
}

/* An operand with so many terms, apart from a factor, which goes to *weight. */
static kof_series factored(const recorder *self, node_id id, int terms, double *weight)
{
    const recorded *v = &self->values[id];
    const variation varies = node_at(self, id)->varies;
    *weight = 1;
    if (varies <= BY_PLAN)
        return constant(self->at, v->weight, terms);
    if (varies == BY_ORBIT && terms > 1)
        return with_value(constant(self->at, 0, terms), v->weight, v->series, 0, v->series);
    *weight = v->weight;
    return shortened(v->series, terms);
}

static kof_series operand(const recorder *self, node_id id, int terms)
{
    double weight;
    kof_series f = factored(self, id, terms, &weight);
    return weight == 1 ? f : kof_scale(f, weight);
}

/* Weights are multiplied before their series are, so their underflow need not be the result's. */
static double weight_product(double u, double v)
{
    return u == 0 || v == 0 || u == 1 || v == 1 || isnormal(u * v) ? u * v : NAN;
}

static kof_series sum(const recorder *self, const node *n, int terms)
{
    const double sign = n->op == OP_ADD ? 1 : -1;
    if (node_at(self, n->b)->varies <= BY_PLAN)
        return kof_shift(operand(self, n->a, terms), sign * self->values[n->b].weight);
    double u, v;
    kof_series g = factored(self, n->b, terms, &v);
    if (node_at(self, n->a)->varies <= BY_PLAN)
        return kof_shift(sign * v == 1 ? g : kof_scale(g, sign * v), self->values[n->a].weight);
    kof_series f = factored(self, n->a, terms, &u);
    return kof_mix(u, f, sign * v, g);
}

static kof_series product(const recorder *self, const node *n, int terms)
{
    const bool is_constant = node_at(self, n->a)->varies == BY_ORBIT;
    double u, v;
    kof_series f = factored(self, n->a, is_constant ? 1 : terms, &u);
    kof_series g = factored(self, n->b, terms, &v);
    const double weight = weight_product(u, v);
    if (is_constant) {
        kof_step_ *out = KOF_APPLY_(stretch, g, terms);
        out->in[1] = kof_step_of_(f)->out;
        out->w[0] = weight;
        return kof_series_of_(out);
    }
    g = n->a == n->b ? f : g;
    return weight == 1 ? kof_mul(f, g) : kof_dot(1, &weight, &f, &g);
}

/* 1 - nz^2. Near the axis its value cancels, where nx^2 + ny^2 does not, but costs more. */
static kof_series sine_squared(const recorder *self, kof_series nz)
{
    kof_frame *at = self->at;
    kof_series out = kof_dot(1, (const double[]){-1}, &nz, &nz);
    if (!self->formula->divides_by_sine)
        return kof_shift(out, 1);
    const kof_series n[2] = {shortened(kof_field(at, KOF_NX), 1),
                             shortened(kof_field(at, KOF_NY), 1)};
    kof_series value = kof_dot(2, (const double[]){1, 1}, n, n);
    kof_set_terms_(kof_append_(at, KOF_PICK_(at, sum1), kof_step_of_(out)->out, 1), 1,
                   (const double[]){1}, &value);
    return out;
}

static kof_series composition(const recorder *self, const node *n, kof_series f, int terms)
{
    kof_series slope = terms > 1 ? operand(self, n->b, terms - 1) : f;
    kof_step_ *out = KOF_APPLY_(compose, f, terms);
    out->in[1] = (const void *)&n->function;
    out->in[2] = kof_step_of_(slope)->out;
    return kof_series_of_(out);
}

/* The condition's other terms are 0, or NaN on its boundary, which must reach the result. */
static void run_gate(const kof_step_ *step)
{
    const size_t lanes = (size_t)step->w[0];
    const double *condition = step->in[0], *f = step->in[1];
    double *out = step->out;
    for (size_t i = 0; i < lanes; i++) {
        const bool is_open = condition_holds(condition[i]);
        for (size_t j = i; j < (size_t)step->terms * lanes; j += lanes)
            out[j] = (is_open ? f[j] : 0) + 0 * condition[j];
    }
}

static kof_series gate(kof_frame *at, kof_series condition, kof_series f, int terms)
{
    kof_step_ *out = kof_new_(at, run_gate, terms);
    out->in[0] = kof_step_of_(condition)->out;
    out->in[1] = kof_step_of_(f)->out;
    out->w[0] = at->lanes;
    return kof_series_of_(out);
}

static kof_series function_of(const recorder *self, const node *n, kof_series f, int terms)
{
    const double exponent = self->values[n->b].weight;
    kof_series g;
    switch (n->op) {
    case OP_DIV:
        g = operand(self, n->b, terms);
        return guarded(kof_div(f, g), g, g);
    case OP_ATAN2:
        g = operand(self, n->b, terms);
        return guarded(kof_atan2(f, g), f, g);
    case OP_POW:
        return isnan(exponent) ? constant(self->at, NAN, terms)
                               : guarded(kof_pow(f, exponent), f, f);
    case OP_EXP:
        return guarded(kof_exp(f), f, f);
    case OP_LOG:
        return kof_log(f);
    case OP_SIN:
        return kof_sin(f);
    case OP_COS:
        return kof_cos(f);
    case OP_GATE:
        return gate(self->at, f, operand(self, n->b, terms), terms);
    case OP_D_DT:
        return guarded(kof_d_dt(f), f, f);
    case OP_D_DLAMBDA:
        return guarded(kof_d_dlambda(f), f, f);
    case OP_SINE_SQUARED:
        return sine_squared(self, f);
    default:
        return guarded(composition(self, n, f, terms), f, f);
    }
}

/* A series that is either the library's own field, or can be moved to where it is to stay. */
static kof_series series_for(const recorder *self, node_id id)
{
    const node *n = node_at(self, id);
    const int extra_terms = self->formula->uses[id].extra_terms;
    const int terms = n->varies == MOVING ? (int)self->at->batch->order + 1 + extra_terms : 1;
    if (n->op == OP_FIELD)
        return kof_field(self->at, (int)n->value);
    if (n->op == OP_ADD || n->op == OP_SUB)
        return sum(self, n, terms);
    if (n->op == OP_MUL)
        return product(self, n, terms);
    kof_series f = function_of(self, n, operand(self, n->a, terms + is_derivative(n)), terms);
    return kof_step_of_(f)->is_movable ? f : kof_scale(f, 1);
}

static recorded value_of(const recorder *self, node_id id)
{
    const node *n = node_at(self, id);
    const recorded *a = &self->values[n->a], *b = &self->values[n->b];
    if (n->op == OP_NUMBER)
        return (recorded){.weight = n->value};
    if (n->op == OP_PARAMETER)
        return (recorded){.weight = kof_parameter_value(self->at, (int)n->value)};
    if (n->varies == BY_PLAN)
        return (recorded){.weight = node_value(n, a->weight, b->weight)};
    if (!is_multiple(&self->formula->graph, n))
        return (recorded){.series = series_for(self, id), .weight = 1, .owner = id};
    if (n->op == OP_MUL)
        return (recorded){b->series, weight_product(a->weight, b->weight), b->owner, NULL};
    return (recorded){a->series, weight_product(a->weight, 1 / b->weight), a->owner, NULL};
}

static void give_back(recorder *self, node_id id, node_id reader)
{
    const node_id owner = self->values[id].owner;
    recorded *v = &self->values[owner];
    if (v->room && self->formula->uses[owner].last_reader == reader) {
        self->spare[self->spare_count++] = v->room;
        v->room = NULL;
    }
}

/* The node's steps work in scratch, which the next node uses again. Its result moves out of that,
 * to a component's place in the batch or to a room of its own. */
static void record_node(recorder *self, node_id id)
{
    const formula *f = self->formula;
    kof_frame *at = self->at;
    if (!self->spare_count)
        self->spare[self->spare_count++] = kof_room_(at, (int)at->batch->terms);
    const kof_arena_ scratch = at->series;
    recorded *v = &self->values[id];
    *v = value_of(self, id);
    for (uint32_t c = f->uses[id].first_component; c; c = f->components[c - 1].next)
        kof_put(at, (int)c - 1, operand(self, id, (int)at->batch->order + 1));
    kof_step_ *made = (kof_step_ *)kof_step_of_(v->series);
    if (made && made->is_movable && !at->problem) {
        v->room = self->spare[--self->spare_count];
        made->is_movable = 0;
        kof_move_(made, made->out, v->room);
    }
    if (at->series.end == scratch.end)
        at->series = scratch;
    give_back(self, node_at(self, id)->a, id);
    give_back(self, node_at(self, id)->b, id);
    give_back(self, id, id);
}

static void record(kof_frame *at, const void *state)
{
    recorder *self = (recorder *)state;
    kof_free_chunks_(&self->heap);
    self->at = at;
    self->spare_count = 0;
    for (node_id id = 0; id < self->formula->graph.count && !at->problem; id++)
        if (self->formula->uses[id].is_needed)
            record_node(self, id);
    /* The state keeps a long tape, which series.h would free, and record again in every call. */
    self->heap = at->heap;
    at->heap = NULL;
}
KOF_FORMULA(evaluate, record)

static void destroy(void *state)
{
    recorder *self = state;
    kof_free_chunks_(&self->heap);
    free((void *)self->spare);
    free(self);
}

static int32_t create(void *context, const double *parameters, void **state, char *why)
{
    (void)parameters;
    const formula *f = context;
    recorder *self = calloc(1, sizeof *self + f->graph.count * sizeof(recorded));
    double **spare = self ? (double **)calloc(f->graph.count, sizeof *spare) : NULL;
    if (!spare) {
        free(self);
        explain(why, "out of memory");
        return KOF_PLUGIN_NO_MEMORY;
    }
    self->formula = f;
    self->spare = spare;
    *state = self;
    return 0;
}

void formula_attach(kof_descriptor *descriptor)
{
    descriptor->value = descriptor->derivatives = evaluate;
    descriptor->create = create;
    descriptor->destroy = destroy;
}
