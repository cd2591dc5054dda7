/* From the tokens of one expression to its node. */
#ifndef KOF_CORE_FORMULA_EXPRESSION_H
#define KOF_CORE_FORMULA_EXPRESSION_H

#include "scope.h"

enum { MAX_NESTING = 100000 };

typedef struct parser {
    lexer in;
    graph *graph;
    scope names;
    /* The operators and parentheses that wait for what is to their right. They are on the heap, so
     * that nesting takes nothing from the thread's stack. The parser's owner frees them. */
    struct pending *waiting;
    size_t depth, capacity;
    size_t open; /* how many of them are parentheses */
} parser;

/* Reads from the token after `in.now`, and stops at the one that ends the statement. */
kof_status parse_expression(parser *p, term *value);

/* Refuses a term that is not of this kind, as a mistake at `place`. */
kof_status parser_expect(const parser *p, term found, term_kind kind, const char *place);

/* Reports the graph's problem, if it has one, as that of the operation at `place`. */
kof_status parser_check(const parser *p, const char *place);

#endif
