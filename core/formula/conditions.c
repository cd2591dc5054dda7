#include "conditions.h"

#include "algebra.h"

static double is_positive(double u)
{
    return u > 0;
}

static double is_zero(double u)
{
    return u == 0;
}

node_id graph_above(graph *g, node_id u, node_id v)
{
    return graph_compose(g, is_positive, graph_step_slope, graph_sub(g, u, v));
}

node_id graph_at_least(graph *g, node_id u, node_id v)
{
    return graph_not(g, graph_above(g, v, u));
}

node_id graph_equal(graph *g, node_id u, node_id v)
{
    return graph_compose(g, is_zero, graph_step_slope, graph_sub(g, u, v));
}

node_id graph_unequal(graph *g, node_id u, node_id v)
{
    return graph_not(g, graph_equal(g, u, v));
}

node_id graph_not(graph *g, node_id condition)
{
    return graph_sub(g, graph_number(g, 1), condition);
}

node_id graph_gate(graph *g, node_id condition, node_id u)
{
    if (g->nodes[condition].varies == FIXED)
        return condition ? u : 0;
    return graph_node(g, OP_GATE, condition, u, NULL);
}

node_id graph_or(graph *g, node_id condition, node_id other)
{
    return graph_add(g, condition, graph_gate(g, graph_not(g, condition), other));
}

void pieces_add(graph *g, pieces *so_far, node_id value, node_id condition)
{
    const node_id is_chosen = graph_gate(g, graph_not(g, so_far->is_taken), condition);
    so_far->sum = graph_add(g, so_far->sum, graph_gate(g, is_chosen, value));
    so_far->is_taken =
        is_number(g, condition, 1) ? condition : graph_add(g, so_far->is_taken, is_chosen);
}

node_id pieces_value(graph *g, pieces all)
{
    return graph_add(g, all.sum, graph_div(g, 0, all.is_taken));
}
