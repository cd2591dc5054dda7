/* A formula on its way from text to a descriptor:
 *
 *     text -> lexer -> statements, expressions -> graph -> infer -> record -> a tape of series.h
 *
 * It is the descriptor's `context`, and never changes once the functional is made. */
#ifndef KOF_CORE_FORMULA_H
#define KOF_CORE_FORMULA_H

#include "bounds.h"
#include "graph.h"
#include "status.h"

enum { MAX_FORMULA_BYTES = 4000000 };

typedef struct formula_component {
    node_id value;
    uint32_t next; /* 1 + the next component with the same value, or 0 */
} formula_component;

/* What the components ask of a node. */
typedef struct node_use {
    bool is_needed;
    int extra_terms;          /* that derivatives of it will use up */
    node_id last_reader;      /* after which its room is free */
    uint32_t first_component; /* 1 + a component that it is, or 0 */
} node_use;

typedef struct formula {
    graph graph;
    char *names; /* the labels and the parameters' names, each with its closing zero */
    const char **labels;
    formula_component *components;
    uint32_t component_count;
    kof_parameter parameters[MAX_PARAMETERS];
    size_t parameter_count;
    char name[MAX_NAME + 1];

    node_use *uses;
    bool divides_by_sine; /* so sin(theta)^2 must keep its digits near the axis */
    const char *warning;  /* NULL, or static text for kof_functional_warning */
} formula;

/* Fills a formula that is all zero, up to `parameter_count`. */
kof_status formula_parse(formula *f, const char *text, char *why);

/* Fills the rest, and the descriptor's `fields`, `depends`, `max_m` and `derivatives_used`. */
kof_status formula_infer(formula *f, kof_descriptor *descriptor, char *why);

/* Sets the descriptor's callbacks. */
void formula_attach(kof_descriptor *descriptor);

#endif
