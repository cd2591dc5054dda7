/* Operator precedence with an explicit stack, as in Dijkstra's shunting yard. */
#include "expression.h"

#include <stdlib.h>

#include "algebra.h"
#include "bounds.h"

enum { NEGATION = '~' };

typedef struct pending {
    int kind;     /* a binary operator, NEGATION or '(' */
    node_id left; /* the left operand, or a function's argument before the comma */
    int commas;
    const builtin *function; /* whose arguments the '(' opens, or NULL */
    const char *place;
} pending;

static int precedence(int kind)
{
    switch (kind) {
    case '+':
    case '-':
        return 1;
    case '*':
    case '/':
        return 2;
    case NEGATION:
        return 3;
    case '^':
        return 4;
    default:
        return 0;
    }
}

kof_status parser_check(const parser *p, const char *place)
{
    switch (p->graph->problem) {
    case GRAPH_SOUND:
        return KOF_OK;
    case GRAPH_TOO_LARGE:
        return MISTAKE(&p->in, place, "the formula passes the limit of %d different operations",
                       MAX_OPERATIONS);
    case GRAPH_TOO_DEEP:
        return MISTAKE(&p->in, place,
                       "derivatives are nested too deeply; the limit is %d, and vx, vy and vz "
                       "count as one",
                       MAX_DERIVATIVES_USED);
    case GRAPH_NOT_FINITE:
        return MISTAKE(&p->in, place,
                       "the result is not finite: a constant is outside this operation's domain, "
                       "or overflows");
    default:
        return OUT_OF_MEMORY(p->in.why);
    }
}

/* Inside parentheses a line's end is only space. */
static kof_status advance(parser *p)
{
    do
        TRY(lexer_advance(&p->in));
    while (p->open && p->in.now.kind == '\n');
    return KOF_OK;
}

static kof_status push(parser *p, pending entry)
{
    if (p->depth == MAX_NESTING)
        return MISTAKE(&p->in, entry.place, "the nesting passes the limit of %d levels",
                       MAX_NESTING);
    if (p->depth == p->capacity) {
        const size_t capacity = p->capacity ? 2 * p->capacity : 16;
        pending *larger = realloc(p->waiting, capacity * sizeof *larger);
        if (!larger)
            return OUT_OF_MEMORY(p->in.why);
        p->waiting = larger;
        p->capacity = capacity;
    }
    p->waiting[p->depth++] = entry;
    p->open += entry.kind == '(';
    return KOF_OK;
}

static node_id operate(graph *g, const pending *op, node_id right)
{
    switch (op->kind) {
    case '+':
        return graph_add(g, op->left, right);
    case '-':
        return graph_sub(g, op->left, right);
    case '*':
        return graph_mul(g, op->left, right);
    case '/':
        return graph_div(g, op->left, right);
    case '^':
        return graph_pow(g, op->left, right);
    default:
        return graph_scale(g, right, -1);
    }
}

/* Applies the waiting operators that bind more tightly than `level`. */
static kof_status reduce(parser *p, int level, node_id *value)
{
    while (p->depth && precedence(p->waiting[p->depth - 1].kind) > level) {
        const pending *op = &p->waiting[--p->depth];
        *value = operate(p->graph, op, *value);
        TRY(parser_check(p, op->place));
    }
    return KOF_OK;
}

static kof_status open_call(parser *p, const builtin *function)
{
    const char *place = p->in.now.start;
    TRY(advance(p));
    if (p->in.now.kind != '(')
        return MISTAKE(&p->in, p->in.now.start, "expected '(' after the function %s%s",
                       function->name,
                       p->in.now.kind == '^' ? "; a power comes last, as in sin(theta)^2" : "");
    return push(p, (pending){.kind = '(', .function = function, .place = place});
}

/* Reads signs and opening parentheses, up to and with the first number or name of a value. */
static kof_status read_operand(parser *p, node_id *value)
{
    const token *now = &p->in.now;
    for (;;) {
        TRY(advance(p));
        if (now->kind == TOKEN_NUMBER) {
            *value = graph_number(p->graph, now->value);
            return parser_check(p, now->start);
        }
        if (now->kind == TOKEN_NAME) {
            const definition *own = scope_find(&p->names, now);
            const builtin *known = own ? NULL : scope_builtin(now);
            if (!own && !known)
                return scope_unknown(&p->names, &p->in);
            if (own || !known->arguments) {
                *value = own ? own->value : builtin_apply(p->graph, known, 0, 0);
                return parser_check(p, now->start);
            }
            TRY(open_call(p, known));
        } else if (now->kind == '(' || now->kind == '-') {
            TRY(push(p, (pending){.kind = now->kind == '(' ? '(' : NEGATION, .place = now->start}));
        } else if (now->kind != '+') {
            return lexer_unexpected(&p->in, "a number, a name or '('");
        }
    }
}

static kof_status wrong_count(const parser *p, const builtin *function)
{
    return MISTAKE(&p->in, p->in.now.start, "%s takes %s", function->name,
                   function->arguments == 1 ? "one argument" : "two arguments");
}

static kof_status close_parenthesis(parser *p, node_id *value)
{
    if (!p->open)
        return MISTAKE(&p->in, p->in.now.start, "this ')' has no '(' before it");
    TRY(reduce(p, 0, value));
    const pending *group = &p->waiting[--p->depth];
    p->open--;
    if (!group->function)
        return KOF_OK;
    if (group->commas + 1 != group->function->arguments)
        return wrong_count(p, group->function);
    *value = builtin_apply(p->graph, group->function, group->commas ? group->left : *value, *value);
    return parser_check(p, group->place);
}

static kof_status take_comma(parser *p, node_id value)
{
    TRY(reduce(p, 0, &value));
    pending *group = p->depth ? &p->waiting[p->depth - 1] : NULL;
    if (!group || !group->function)
        return MISTAKE(&p->in, p->in.now.start,
                       "expected an operator, but found ','; statements end at ';', and decimals "
                       "have a point");
    if (group->commas && group->function->takes_more)
        value = builtin_apply(p->graph, group->function, group->left, value);
    else if (++group->commas == group->function->arguments)
        return wrong_count(p, group->function);
    group->left = value;
    return parser_check(p, group->place);
}

/* Refuses what follows a complete value, whose last token was `last`. */
static kof_status no_operator(const parser *p, const token *last)
{
    const token *now = &p->in.now;
    const bool is_on_later_line = last->start + strcspn(last->start, "\r\n") < now->start;
    if (p->open && (is_on_later_line || now->kind == 0 || now->kind == ';')) {
        const pending *group = &p->waiting[p->depth - 1];
        while (group->kind != '(')
            group--;
        return MISTAKE(&p->in, strchr(group->place, '('), "expected a ')' to close this '('");
    }
    if (now->kind == '=')
        return MISTAKE(
            &p->in, now->start,
            "expected an operator, but found '='; statements end at ';' or a line's end");
    if (now->kind == '(' && last->kind == TOKEN_NAME)
        return MISTAKE(&p->in, now->start,
                       "%.*s is a value, not a function; a product needs *, as in %.*s*(...)",
                       QUOTED(*last), QUOTED(*last));
    if (now->kind == TOKEN_NAME && lexer_peek(&p->in) == '=')
        return MISTAKE(&p->in, now->start, "expected ';' or a new line before this statement");
    return MISTAKE(&p->in, now->start, "expected an operator before '%.*s'; a product needs *",
                   QUOTED(*now));
}

kof_status parse_expression(parser *p, node_id *value)
{
    const token *now = &p->in.now;
    for (;;) {
        TRY(read_operand(p, value));
        token last = *now;
        TRY(advance(p));
        while (now->kind == ')') {
            TRY(close_parenthesis(p, value));
            last = *now;
            TRY(advance(p));
        }
        if (precedence(now->kind)) {
            /* Only powers group to the right. */
            TRY(reduce(p, precedence(now->kind) - (now->kind != '^'), value));
            TRY(push(p, (pending){.kind = now->kind, .left = *value, .place = now->start}));
        } else if (now->kind == ',') {
            TRY(take_comma(p, *value));
        } else if (!p->open && (now->kind == 0 || now->kind == ';' || now->kind == '\n')) {
            return reduce(p, 0, value);
        } else {
            return no_operator(p, &last);
        }
    }
}
