/* A formula's operations. Each one exists once, and comes after its operands. */
#ifndef KOF_CORE_FORMULA_GRAPH_H
#define KOF_CORE_FORMULA_GRAPH_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { MAX_OPERATIONS = 1000000 };

/* An index into graph.nodes. The first node is the number 0, and fills unused operands. */
typedef uint32_t node_id;

typedef enum {
    OP_NUMBER,
    OP_PARAMETER,    /* `value` is its index */
    OP_FIELD,        /* `value` is KOF_R or its like */
    OP_SINE_SQUARED, /* of theta, from a = nz */
    OP_ADD,
    OP_SUB,
    OP_MUL, /* a varies no more than b */
    OP_DIV,
    OP_POW, /* b is fixed in a plan */
    OP_ATAN2,
    OP_EXP,
    OP_LOG,
    OP_SIN,
    OP_COS,
    OP_COMPOSE, /* function(a); if a moves, b is function'(a) */
    OP_GATE,    /* b where the condition a holds, and else 0 whatever b is */
    OP_D_DT,
    OP_D_DLAMBDA
} operation;

/* What a value changes with. Each includes those before it. */
typedef enum { FIXED, BY_PLAN, BY_ORBIT, MOVING } variation;

typedef double real_function(double);

typedef struct node {
    operation op;
    variation varies;
    node_id a, b;
    double value;
    real_function *function; /* of OP_EXP to OP_COMPOSE */
    int depth;               /* the longest chain of derivatives in it */
} node;

typedef enum {
    GRAPH_SOUND,
    GRAPH_NO_MEMORY,
    GRAPH_TOO_LARGE,
    GRAPH_TOO_DEEP,
    GRAPH_NOT_FINITE
} graph_problem;

/* After a problem every operation gives node 0, so callers need to look only now and then. */
typedef struct graph {
    node *nodes;
    size_t count, capacity;
    node_id *buckets; /* a hash table with 2 * capacity entries, where 0 is empty */
    graph_problem problem;
} graph;

/* Returns false if memory runs out. Either way the graph is then released. */
bool graph_init(graph *g);
void graph_release(graph *g);

/* The node for an operation as it stands, or for its value if the operands are FIXED. */
node_id graph_node(graph *g, operation op, node_id a, node_id b, real_function *function);
node_id graph_number(graph *g, double value);
node_id graph_parameter(graph *g, size_t index);
node_id graph_field(graph *g, int field);

/* A condition is 0 or 1, but for the rounding that an error estimate adds. */
static inline bool condition_holds(double condition)
{
    return condition > 0.5;
}

/* An operation's value from plain numbers. It is NaN unless they and the result are finite. */
double node_value(const node *n, double a, double b);

static inline bool is_number(const graph *g, node_id id, double value)
{
    return g->nodes[id].op == OP_NUMBER && g->nodes[id].value == value;
}

static inline bool is_field(const graph *g, node_id id, int field)
{
    return g->nodes[id].op == OP_FIELD && g->nodes[id].value == field;
}

static inline bool is_derivative(const node *n)
{
    return n->op == OP_D_DT || n->op == OP_D_DLAMBDA;
}

/* Whether a node is a series times, or over, a plain number. */
static inline bool is_multiple(const graph *g, const node *n)
{
    return n->varies > BY_PLAN && (n->op == OP_MUL || n->op == OP_DIV) &&
           g->nodes[n->op == OP_MUL ? n->a : n->b].varies <= BY_PLAN;
}

#endif
