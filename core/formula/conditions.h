/* Conditions, and the values that they choose between. A condition is a node that is 1 where it
 * holds and 0 where it does not. Exactly on its boundary it has a value but no derivatives. */
#ifndef KOF_CORE_FORMULA_CONDITIONS_H
#define KOF_CORE_FORMULA_CONDITIONS_H

#include "graph.h"

node_id graph_above(graph *g, node_id u, node_id v);
node_id graph_at_least(graph *g, node_id u, node_id v);
node_id graph_equal(graph *g, node_id u, node_id v);
node_id graph_unequal(graph *g, node_id u, node_id v);

node_id graph_not(graph *g, node_id condition);
node_id graph_or(graph *g, node_id condition, node_id other);

/* u where the condition holds, and elsewhere 0, even if u is outside its domain there. If u is a
 * condition too, this says that both hold. */
node_id graph_gate(graph *g, node_id condition, node_id u);

/* A Piecewise, of which the first piece whose condition holds gives the value. */
typedef struct pieces {
    node_id sum;
    node_id is_taken; /* the condition that an earlier piece holds. Both are 0 at first. */
} pieces;

void pieces_add(graph *g, pieces *so_far, node_id value, node_id condition);

/* The value, which is not finite where no piece holds. */
node_id pieces_value(graph *g, pieces all);

#endif
