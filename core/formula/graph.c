#include "graph.h"

#include <kof/plugin.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "bounds.h"

static uint64_t bits_of(double value)
{
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

static uint64_t stirred(uint64_t hash, uint64_t word)
{
    hash = (hash ^ word ^ word >> 32) * UINT64_C(0x9E3779B97F4A7C15);
    return hash ^ hash >> 32;
}

/* The bucket that holds this node, or the empty one where it belongs. */
static node_id *bucket_of(const graph *g, const node *n)
{
    const uint64_t hash = stirred(stirred(stirred(0, n->op), (uint64_t)n->a << 32 | n->b),
                                  bits_of(n->value) ^ (uintptr_t)n->function);
    for (size_t i = (size_t)hash;; i++) {
        node_id *bucket = &g->buckets[i & (2 * g->capacity - 1)];
        const node *held = &g->nodes[*bucket];
        if (!*bucket || (held->op == n->op && held->a == n->a && held->b == n->b &&
                         held->value == n->value && held->function == n->function))
            return bucket;
    }
}

static bool grow(graph *g)
{
    const size_t capacity = g->capacity ? 2 * g->capacity : 64;
    node *nodes = realloc(g->nodes, capacity * sizeof *nodes);
    if (!nodes)
        return false;
    g->nodes = nodes;
    node_id *buckets = calloc(2 * capacity, sizeof *buckets);
    if (!buckets)
        return false;
    free(g->buckets);
    g->buckets = buckets;
    g->capacity = capacity;
    for (node_id id = 1; id < g->count; id++)
        *bucket_of(g, &nodes[id]) = id;
    return true;
}

bool graph_init(graph *g)
{
    *g = (graph){0};
    if (!grow(g))
        return false;
    g->nodes[g->count++] = (node){.op = OP_NUMBER};
    return true;
}

void graph_release(graph *g)
{
    free(g->nodes);
    free(g->buckets);
}

static node_id give_up(graph *g, graph_problem problem)
{
    g->problem = g->problem ? g->problem : problem;
    return 0;
}

static node_id find_or_add(graph *g, node n)
{
    if (g->problem)
        return 0;
    if (g->count == g->capacity && !grow(g))
        return give_up(g, GRAPH_NO_MEMORY);
    node_id *bucket = bucket_of(g, &n);
    if (*bucket)
        return *bucket;
    if (g->count > MAX_OPERATIONS)
        return give_up(g, GRAPH_TOO_LARGE);
    g->nodes[g->count] = n;
    return *bucket = (node_id)g->count++;
}

node_id graph_number(graph *g, double value)
{
    if (!isfinite(value))
        return give_up(g, GRAPH_NOT_FINITE);
    return value == 0 ? 0 : find_or_add(g, (node){.op = OP_NUMBER, .value = value});
}

node_id graph_parameter(graph *g, size_t index)
{
    return find_or_add(g, (node){.op = OP_PARAMETER, .varies = BY_PLAN, .value = (double)index});
}

node_id graph_field(graph *g, int field)
{
    const bool is_constant = field >= KOF_SPIN && field <= KOF_INCLINATION;
    return find_or_add(
        g, (node){.op = OP_FIELD, .varies = is_constant ? BY_ORBIT : MOVING, .value = field});
}

static double raw_value(const node *n, double a, double b)
{
    switch (n->op) {
    case OP_ADD:
        return a + b;
    case OP_SUB:
        return a - b;
    case OP_MUL:
        return a * b;
    case OP_DIV:
        return a / b;
    case OP_POW:
        return b == 0.5 ? sqrt(a) : pow(a, b);
    case OP_ATAN2:
        return atan2(a, b);
    default:
        return n->function ? n->function(a) : NAN;
    }
}

double node_value(const node *n, double a, double b)
{
    if (n->op == OP_GATE)
        return condition_holds(a) ? b : 0 * a;
    const double value = isfinite(a) && isfinite(b) ? raw_value(n, a, b) : NAN;
    return isfinite(value) ? value : NAN;
}

node_id graph_node(graph *g, operation op, node_id a, node_id b, real_function *function)
{
    const node *left = &g->nodes[a], *right = &g->nodes[b];
    node n = {.op = op, .a = a, .b = b, .function = function};
    n.varies = left->varies > right->varies ? left->varies : right->varies;
    n.depth = (left->depth > right->depth ? left->depth : right->depth) + is_derivative(&n);
    if (n.varies == FIXED)
        return graph_number(g, node_value(&n, left->value, right->value));
    if (n.depth > MAX_DERIVATIVES_USED)
        return give_up(g, GRAPH_TOO_DEEP);
    /* One order for sums and products, so that a b and b a are one node. */
    const bool is_reversed = left->varies == right->varies ? a > b : left->varies > right->varies;
    if ((op == OP_ADD || op == OP_MUL) && is_reversed) {
        n.a = b;
        n.b = a;
    }
    return find_or_add(g, n);
}
