/* What a formula needs and how it behaves, for its descriptor. Only what can be proved is claimed.
 */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "formula.h"

/* ---- From the components back to the fields ---- */

static void require(node_use *use, int extra_terms, node_id reader)
{
    use->is_needed = true;
    use->extra_terms = use->extra_terms > extra_terms ? use->extra_terms : extra_terms;
    use->last_reader = use->last_reader > reader ? use->last_reader : reader;
}

static void find_uses(formula *f)
{
    for (uint32_t c = 0; c < f->component_count; c++) {
        node_use *use = &f->uses[f->components[c].value];
        require(use, 0, f->components[c].value);
        f->components[c].next = use->first_component;
        use->first_component = c + 1;
    }
    for (node_id id = (node_id)f->graph.count - 1; id > 0; id--) {
        const node *n = &f->graph.nodes[id];
        const node_use use = f->uses[id];
        if (!use.is_needed)
            continue;
        /* A multiple has no room of its own, so its readers read its operand. */
        const node_id reader = is_multiple(&f->graph, n) ? use.last_reader : id;
        require(&f->uses[n->a], use.extra_terms + is_derivative(n), reader);
        require(&f->uses[n->b], use.extra_terms, reader);
    }
}

/* ---- From the fields on to the components ---- */

enum { ANY_M = MAX_M + 1 };

/* A value is turns * phi, plus terms exp(i m phi) with |m| <= max_m. */
typedef struct {
    double turns;
    int max_m;
    uint8_t depends;       /* KOF_ON_R and KOF_ON_THETA, apart from what phi brings */
    bool is_nil_on_axis;   /* as a multiple of sin(theta)^2 */
    bool reads_x, reads_y; /* the coordinates themselves, and not only their derivatives */
} behaviour;

static int harmonics(const behaviour *b)
{
    return b->turns != 0 ? ANY_M : b->max_m;
}

static int greater(int a, int b)
{
    return a > b ? a : b;
}

static behaviour field_behaviour(int field)
{
    const uint8_t both = KOF_ON_R | KOF_ON_THETA;
    switch (field) {
    case KOF_R:
        return (behaviour){.depends = KOF_ON_R};
    case KOF_THETA:
    case KOF_NZ:
        return (behaviour){.depends = KOF_ON_THETA};
    case KOF_PHI:
        return (behaviour){.depends = both, .turns = 1};
    case KOF_X:
    case KOF_Y:
        return (behaviour){
            .depends = both, .max_m = 1, .reads_x = field == KOF_X, .reads_y = field == KOF_Y};
    case KOF_Z:
    case KOF_U_Z:
    case KOF_SIGMA:
    case KOF_UT:
        return (behaviour){.depends = both};
    default:
        return field >= KOF_SPIN ? (behaviour){0} : (behaviour){.depends = both, .max_m = 1};
    }
}

/* Whether these are the x and the y component of n, x or u, or of one derivative of them. */
static bool is_vector(const graph *g, node_id x, node_id y)
{
    while (is_derivative(&g->nodes[x]) && g->nodes[x].op == g->nodes[y].op) {
        x = g->nodes[x].a;
        y = g->nodes[y].a;
    }
    return (is_field(g, x, KOF_NX) && is_field(g, y, KOF_NY)) ||
           (is_field(g, x, KOF_X) && is_field(g, y, KOF_Y)) ||
           (is_field(g, x, KOF_U_X) && is_field(g, y, KOF_U_Y));
}

/* Whether `first op second` is A_x B_x + A_y B_y or A_x B_y - A_y B_x, which turning leaves alone.
 */
static bool is_scalar(const graph *g, operation op, node_id first, node_id second)
{
    const node *u = &g->nodes[first], *v = &g->nodes[second];
    for (int i = 0; i < 4 && u->op == OP_MUL && v->op == OP_MUL; i++) {
        const node *one = i / 2 ? u : v, *other = i / 2 ? v : u;
        const node_id with_a = i % 2 ? other->a : other->b, with_b = i % 2 ? other->b : other->a;
        if (is_vector(g, one->a, with_a) &&
            (op == OP_ADD ? is_vector(g, one->b, with_b) : is_vector(g, with_b, one->b)))
            return true;
    }
    return false;
}

static int sum_max_m(const graph *g, const node *n, const behaviour *of)
{
    if (is_scalar(g, n->op, n->a, n->b))
        return 0;
    /* The pair may come after another term, as in z^2 + x^2 + y^2. */
    for (int i = 0; i < (n->op == OP_ADD ? 4 : 2); i++) {
        const node *sum = &g->nodes[i / 2 ? n->b : n->a];
        if (sum->op == OP_ADD && is_scalar(g, n->op, i % 2 ? sum->a : sum->b, i / 2 ? n->a : n->b))
            return of[i % 2 ? sum->b : sum->a].max_m;
    }
    return greater(of[n->a].max_m, of[n->b].max_m);
}

static behaviour behaviour_of(const graph *g, const node *n, const behaviour *of)
{
    const behaviour *a = &of[n->a], *b = &of[n->b];
    behaviour out = {.depends = a->depends | b->depends,
                     .max_m = harmonics(a) || harmonics(b) ? ANY_M : 0,
                     .is_nil_on_axis = a->is_nil_on_axis,
                     .reads_x = a->reads_x || b->reads_x,
                     .reads_y = a->reads_y || b->reads_y};
    switch (n->op) {
    case OP_FIELD:
        return field_behaviour((int)n->value);
    case OP_SINE_SQUARED:
        out.is_nil_on_axis = true;
        break;
    case OP_ADD:
    case OP_SUB:
        out.turns = n->op == OP_ADD ? a->turns + b->turns : a->turns - b->turns;
        out.max_m = sum_max_m(g, n, of);
        out.is_nil_on_axis &= b->is_nil_on_axis;
        break;
    case OP_MUL:
        if (g->nodes[n->a].varies == FIXED) {
            out.turns = g->nodes[n->a].value * b->turns;
            out.max_m = b->max_m;
        } else {
            out.max_m = harmonics(a) + harmonics(b);
        }
        out.is_nil_on_axis |= b->is_nil_on_axis;
        break;
    case OP_DIV:
        out.max_m = harmonics(b) ? ANY_M : harmonics(a);
        break;
    case OP_GATE:
        out.max_m = harmonics(a) ? ANY_M : harmonics(b);
        out.is_nil_on_axis = b->is_nil_on_axis;
        break;
    case OP_SIN:
    case OP_COS:
        if (!a->max_m && fabs(a->turns) <= MAX_M && a->turns == floor(a->turns))
            out.max_m = (int)fabs(a->turns);
        break;
    case OP_D_DT:
    case OP_D_DLAMBDA:
        out.depends |= n->op == OP_D_DT ? KOF_ON_R | KOF_ON_THETA : 0;
        out.max_m = a->max_m;
        out.reads_x = out.reads_y = false;
        break;
    default:
        break;
    }
    out.max_m = out.max_m > MAX_M ? ANY_M : out.max_m;
    return out;
}

static bool is_singular_on_axis(const node *n, const behaviour *of)
{
    if (n->op == OP_DIV)
        return of[n->b].is_nil_on_axis;
    return (n->op == OP_POW || n->op == OP_LOG || n->op == OP_ATAN2) && of[n->a].is_nil_on_axis;
}

static void describe(formula *f, behaviour *of, kof_descriptor *d)
{
    const graph *g = &f->graph;
    for (node_id id = 1; id < g->count; id++) {
        const node *n = &g->nodes[id];
        if (!f->uses[id].is_needed)
            continue;
        of[id] = behaviour_of(g, n, of);
        f->divides_by_sine |= is_singular_on_axis(n, of);
        if (n->op == OP_FIELD)
            d->fields |= KOF_READS((int)n->value);
    }
    if (f->divides_by_sine)
        d->fields |= KOF_READS_N;
    int max_m = 0, depth = 0;
    for (uint32_t c = 0; c < f->component_count; c++) {
        const node_id id = f->components[c].value;
        d->depends |= of[id].depends;
        max_m = greater(max_m, harmonics(&of[id]));
        depth = greater(depth, g->nodes[id].depth);
    }
    /* A descriptor cannot say that it depends on nothing. */
    d->depends = max_m ? KOF_ON_ALL : d->depends ? d->depends : KOF_ON_R;
    d->max_m = max_m == ANY_M ? 0 : (uint32_t)max_m;
    d->derivatives_used = (uint32_t)depth;
}

/* Elsewhere in kof, x is the inclination. A rate that meant the coordinate would also read y. */
static const char *find_warning(const formula *f, const behaviour *of)
{
    static const char *const rates[] = {"p_dot", "e_dot", "x_dot", "E_dot", "Lz_dot", "Q_dot"};
    for (uint32_t c = 0; c < f->component_count; c++) {
        const behaviour *its = &of[f->components[c].value];
        for (size_t i = 0; i < sizeof rates / sizeof *rates; i++)
            if (its->reads_x && !its->reads_y && strcmp(f->labels[c], rates[i]) == 0)
                return "a rate in this formula reads x, which is the body's harmonic coordinate "
                       "and averages to zero; for the orbit's inclination, write xI";
    }
    return NULL;
}

kof_status formula_infer(formula *f, kof_descriptor *descriptor, char *why)
{
    f->uses = calloc(f->graph.count, sizeof *f->uses);
    behaviour *of = f->uses ? calloc(f->graph.count, sizeof *of) : NULL;
    if (!of)
        return OUT_OF_MEMORY(why);
    find_uses(f);
    describe(f, of, descriptor);
    f->warning = find_warning(f, of);
    free(of);
    return KOF_OK;
}
