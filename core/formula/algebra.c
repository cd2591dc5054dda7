#include "algebra.h"

#include <kof/plugin.h>
#include <math.h>

enum { LONGEST_PRODUCT = 1024, HIGHEST_CHEBYSHEV = 16 };

node_id graph_add(graph *g, node_id a, node_id b)
{
    return !a ? b : !b ? a : graph_node(g, OP_ADD, a, b, NULL);
}

node_id graph_sub(graph *g, node_id a, node_id b)
{
    return !b ? a : graph_node(g, OP_SUB, a, b, NULL);
}

static node_id product(graph *g, node_id a, node_id b)
{
    return is_number(g, a, 1) ? b : is_number(g, b, 1) ? a : graph_node(g, OP_MUL, a, b, NULL);
}

static bool is_wave(const graph *g, node_id id, operation op, int angle)
{
    return g->nodes[id].op == op && is_field(g, g->nodes[id].a, angle);
}

/* If sin(angle) or cos(angle) is the last factor of *id, divides by it and returns true. */
static bool take_wave(graph *g, node_id *id, operation op, int angle)
{
    const node n = g->nodes[*id];
    if (is_wave(g, *id, op, angle))
        *id = graph_number(g, 1);
    else if (n.op == OP_MUL && is_wave(g, n.a, op, angle))
        *id = n.b;
    else if (n.op == OP_MUL && is_wave(g, n.b, op, angle))
        *id = n.a;
    else
        return false;
    return true;
}

/* sin(theta) has no derivatives on the axis. It is kept as a product's last factor, until it meets
 * another sin(theta), or cos(phi) or sin(phi), which make it regular. */
static node_id times_sine(graph *g, node_id a)
{
    if (take_wave(g, &a, OP_COS, KOF_PHI))
        return product(g, a, graph_field(g, KOF_NX));
    if (take_wave(g, &a, OP_SIN, KOF_PHI))
        return product(g, a, graph_field(g, KOF_NY));
    return product(g, a, graph_sin(g, graph_field(g, KOF_THETA)));
}

node_id graph_mul(graph *g, node_id a, node_id b)
{
    int sines = take_wave(g, &a, OP_SIN, KOF_THETA);
    sines += take_wave(g, &b, OP_SIN, KOF_THETA);
    const node_id rest = product(g, a, b);
    if (sines == 2)
        return product(g, rest, graph_node(g, OP_SINE_SQUARED, graph_field(g, KOF_NZ), 0, NULL));
    return sines ? times_sine(g, rest) : rest;
}

node_id graph_div(graph *g, node_id a, node_id b)
{
    if (is_number(g, b, 1))
        return a;
    const bool has_sine = take_wave(g, &a, OP_SIN, KOF_THETA);
    const node_id rest = graph_node(g, OP_DIV, a, b, NULL);
    return has_sine ? times_sine(g, rest) : rest;
}

/* By squaring, so that r^6 and r^4 share r^2. */
static node_id whole_power(graph *g, node_id a, int exponent)
{
    node_id out = graph_number(g, 1);
    for (; exponent; exponent /= 2) {
        if (exponent % 2)
            out = graph_mul(g, out, a);
        if (exponent > 1)
            a = graph_mul(g, a, a);
    }
    return out;
}

node_id graph_pow(graph *g, node_id a, node_id b)
{
    const node exponent = g->nodes[b];
    if (exponent.varies > BY_PLAN)
        return graph_exp(g, graph_mul(g, b, graph_log(g, a)));
    if (exponent.varies == FIXED && g->nodes[a].varies > BY_PLAN) {
        const double n = exponent.value;
        if (n >= 1 && n <= LONGEST_PRODUCT && n == floor(n))
            return whole_power(g, a, (int)n);
        node_id rest = a;
        if (fmod(n, 2) == 0 && take_wave(g, &rest, OP_SIN, KOF_THETA))
            return graph_node(g, OP_POW, graph_mul(g, a, a), graph_number(g, n / 2), NULL);
    }
    return graph_node(g, OP_POW, a, b, NULL);
}

node_id graph_exp(graph *g, node_id a)
{
    return graph_node(g, OP_EXP, a, 0, exp);
}

node_id graph_log(graph *g, node_id a)
{
    return graph_node(g, OP_LOG, a, 0, log);
}

node_id graph_sin(graph *g, node_id a)
{
    return graph_node(g, OP_SIN, a, 0, sin);
}

/* cos(n theta) = 2 nz cos((n - 1) theta) - cos((n - 2) theta) */
static node_id polar_cosine(graph *g, int n)
{
    const node_id nz = graph_field(g, KOF_NZ);
    node_id before = graph_number(g, 1), now = nz;
    for (int k = 1; k < n; k++) {
        const node_id next = graph_sub(g, graph_scale(g, graph_mul(g, nz, now), 2), before);
        before = now;
        now = next;
    }
    return now;
}

node_id graph_cos(graph *g, node_id a)
{
    const node angle = g->nodes[a];
    if (is_field(g, a, KOF_THETA))
        return polar_cosine(g, 1);
    if (angle.op == OP_MUL && is_field(g, angle.b, KOF_THETA))
        for (int n = 2; n <= HIGHEST_CHEBYSHEV; n++)
            if (is_number(g, angle.a, n))
                return polar_cosine(g, n);
    return graph_node(g, OP_COS, a, 0, cos);
}

node_id graph_compose(graph *g, real_function *function, node_id (*slope)(graph *, node_id),
                      node_id u)
{
    /* Where u stays constant the slope may be infinite, as for acos(xI) on the equator. */
    const node_id rate = g->nodes[u].varies == MOVING ? slope(g, u) : 0;
    return graph_node(g, OP_COMPOSE, u, rate, function);
}

node_id graph_step_slope(graph *g, node_id u)
{
    return graph_div(g, 0, u);
}

node_id graph_derivative(graph *g, node_id a, int clock)
{
    if (g->nodes[a].varies != MOVING)
        return graph_scale(g, a, 0);
    const node_id rate = graph_node(g, clock == KOF_LAMBDA ? OP_D_DLAMBDA : OP_D_DT, a, 0, NULL);
    return clock == KOF_TAU ? graph_mul(g, rate, graph_field(g, KOF_UT)) : rate;
}
