/* The operations as a formula writes them, rewritten into those that are regular on the axis.
 * No rule drops an operand, as 0 f = 0 would: that could hide a value outside its domain. */
#ifndef KOF_CORE_FORMULA_ALGEBRA_H
#define KOF_CORE_FORMULA_ALGEBRA_H

#include "graph.h"

node_id graph_add(graph *g, node_id a, node_id b);
node_id graph_sub(graph *g, node_id a, node_id b);
node_id graph_mul(graph *g, node_id a, node_id b);
node_id graph_div(graph *g, node_id a, node_id b);
node_id graph_pow(graph *g, node_id a, node_id b);

node_id graph_exp(graph *g, node_id a);
node_id graph_log(graph *g, node_id a);
node_id graph_sin(graph *g, node_id a);
node_id graph_cos(graph *g, node_id a);

/* A function that libm gives the value of, and the chain rule the rest, from its slope at u. */
node_id graph_compose(graph *g, real_function *function, node_id (*slope)(graph *, node_id),
                      node_id u);

/* The slope of a function with a step at u = 0: zero, but NaN at the step itself. */
node_id graph_step_slope(graph *g, node_id u);

/* By the clock KOF_T, KOF_LAMBDA or KOF_TAU. */
node_id graph_derivative(graph *g, node_id a, int clock);

static inline node_id graph_scale(graph *g, node_id a, double factor)
{
    return graph_mul(g, graph_number(g, factor), a);
}

static inline node_id graph_shift(graph *g, node_id a, double offset)
{
    return graph_add(g, graph_number(g, offset), a);
}

static inline node_id graph_raise(graph *g, node_id a, double exponent)
{
    return graph_pow(g, a, graph_number(g, exponent));
}

#endif
