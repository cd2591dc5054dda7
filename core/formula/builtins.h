/* The names that every formula knows. docs/formulas.md lists them, and none may ever change. */
#ifndef KOF_CORE_FORMULA_BUILTINS_H
#define KOF_CORE_FORMULA_BUILTINS_H

#include "graph.h"

typedef struct builtin {
    const char *name; /* NULL at the end of the table */
    int arguments;
    int field;
    /* Makes the node. Where this is NULL, the name stands for `field`, `unary` or `binary`. */
    node_id (*make)(graph *g, const struct builtin *self, node_id u);
    node_id (*unary)(graph *g, node_id u); /* with `function`, its derivative */
    node_id (*binary)(graph *g, node_id u, node_id v);
    real_function *function;
    node_id (*with_second)(graph *g, node_id u, node_id v); /* if a second argument is optional */
    bool takes_more;   /* further arguments, which `binary` takes in one by one */
    bool takes_pieces; /* pairs (value, condition), which the parser puts together */
    bool is_condition; /* its result */
} builtin;

extern const builtin formula_builtins[];

/* The arguments that it does not take are ignored. */
node_id builtin_apply(graph *g, const builtin *self, node_id u, node_id v);

#endif
