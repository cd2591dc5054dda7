/* Operator precedence with an explicit stack, as in Dijkstra's shunting yard. */
#include "expression.h"

#include <stdlib.h>

#include "algebra.h"
#include "bounds.h"
#include "conditions.h"

enum { NEGATION = TOKEN_AT_LEAST + 1 };

typedef struct pending {
    int kind;     /* an operator, NEGATION or '(' */
    node_id left; /* the left operand, or a function's argument before the comma */
    int commas;
    pieces pieces;           /* of a Piecewise, so far */
    const builtin *function; /* whose arguments the '(' opens, or NULL */
    const char *place;
} pending;

/* From the loosest to the tightest. Those up to NEGATED work on conditions. */
enum { NO_OPERATOR, EITHER, BOTH, NEGATED, COMPARISON, SUM, PRODUCT, SIGN, POWER };

static int precedence(int kind)
{
    switch (kind) {
    case '|':
        return EITHER;
    case '&':
        return BOTH;
    case '~':
        return NEGATED;
    case '<':
    case '>':
    case TOKEN_AT_MOST:
    case TOKEN_AT_LEAST:
        return COMPARISON;
    case '+':
    case '-':
        return SUM;
    case '*':
    case '/':
        return PRODUCT;
    case NEGATION:
        return SIGN;
    case '^':
        return POWER;
    default:
        return NO_OPERATOR;
    }
}

static term_kind operands_of(int kind)
{
    return precedence(kind) <= NEGATED ? A_CONDITION : A_VALUE;
}

kof_status parser_expect(const parser *p, term found, term_kind kind, const char *place)
{
    if (found.kind == kind)
        return KOF_OK;
    if (found.kind == A_PIECE || kind == A_PIECE)
        return MISTAKE(&p->in, place,
                       "Piecewise takes only pairs (value, condition), as in "
                       "Piecewise((u, r > 3), (v, True))");
    if (kind == A_CONDITION)
        return MISTAKE(&p->in, place, "expected a condition such as r > 3, but found a value");
    return MISTAKE(
        &p->in, place,
        "expected a value, but found a condition; write Piecewise((1, r > 3), (0, True)) "
        "for a value, and (3 < r) & (r < 5) for a range");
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
    case '<':
        return graph_above(g, right, op->left);
    case '>':
        return graph_above(g, op->left, right);
    case TOKEN_AT_MOST:
        return graph_at_least(g, right, op->left);
    case TOKEN_AT_LEAST:
        return graph_at_least(g, op->left, right);
    case '&':
        return graph_gate(g, op->left, right);
    case '|':
        return graph_or(g, op->left, right);
    case '~':
        return graph_not(g, right);
    default:
        return graph_scale(g, right, -1);
    }
}

/* Applies the waiting operators that bind more tightly than `level`. */
static kof_status reduce(parser *p, int level, term *value)
{
    while (p->depth && precedence(p->waiting[p->depth - 1].kind) > level) {
        const pending *op = &p->waiting[--p->depth];
        TRY(parser_expect(p, *value, operands_of(op->kind), op->place));
        *value = (term){operate(p->graph, op, value->node),
                        precedence(op->kind) <= COMPARISON ? A_CONDITION : A_VALUE};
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

static term result_of(const builtin *known, node_id id)
{
    return (term){id, known->is_condition ? A_CONDITION : A_VALUE};
}

/* Reads signs and opening parentheses, up to and with the first number or name of a value. */
static kof_status read_operand(parser *p, term *value)
{
    const token *now = &p->in.now;
    for (;;) {
        TRY(advance(p));
        if (now->kind == TOKEN_NUMBER) {
            *value = (term){graph_number(p->graph, now->value), A_VALUE};
            return parser_check(p, now->start);
        }
        if (now->kind == TOKEN_NAME) {
            const definition *own = scope_find(&p->names, now);
            const builtin *known = own ? NULL : scope_builtin(now);
            if (!own && !known)
                return scope_unknown(&p->names, &p->in);
            if (own || !known->arguments) {
                *value = own ? own->value : result_of(known, builtin_apply(p->graph, known, 0, 0));
                return parser_check(p, now->start);
            }
            TRY(open_call(p, known));
        } else if (now->kind == '(' || now->kind == '-' || now->kind == '~') {
            TRY(push(p, (pending){.kind = now->kind == '-' ? NEGATION : now->kind,
                                  .place = now->start}));
        } else if (now->kind != '+') {
            return lexer_unexpected(&p->in, "a number, a name or '('");
        }
    }
}

static kof_status wrong_count(const parser *p, const builtin *function)
{
    return MISTAKE(&p->in, p->in.now.start, "%s takes %s", function->name,
                   function->with_second      ? "one or two arguments"
                   : function->arguments == 1 ? "one argument"
                                              : "two arguments");
}

static term_kind arguments_of(const builtin *function)
{
    return function->takes_pieces ? A_PIECE : A_VALUE;
}

static kof_status close_call(parser *p, const pending *group, term *value)
{
    const builtin *function = group->function;
    node_id id = value->node;
    TRY(parser_expect(p, *value, arguments_of(function), group->place));
    if (function->takes_pieces)
        id = pieces_value(p->graph, group->pieces);
    else if (group->commas && function->with_second)
        id = function->with_second(p->graph, group->left, id);
    else if (group->commas + 1 == function->arguments)
        id = builtin_apply(p->graph, function, group->commas ? group->left : id, id);
    else
        return wrong_count(p, function);
    *value = result_of(function, id);
    return KOF_OK;
}

static kof_status close_parenthesis(parser *p, term *value)
{
    if (!p->open)
        return MISTAKE(&p->in, p->in.now.start, "this ')' has no '(' before it");
    TRY(reduce(p, NO_OPERATOR, value));
    pending *group = &p->waiting[--p->depth];
    p->open--;
    if (group->function) {
        TRY(close_call(p, group, value));
    } else if (group->commas) {
        TRY(parser_expect(p, *value, A_CONDITION, p->in.now.start));
        pieces_add(p->graph, &group[-1].pieces, group->left, value->node);
        *value = (term){0, A_PIECE};
    }
    return parser_check(p, group->place);
}

/* Whether the innermost parentheses stand directly within those of a Piecewise. */
static bool is_in_piece(const parser *p)
{
    const builtin *outer = p->depth > 1 ? p->waiting[p->depth - 2].function : NULL;
    return outer && outer->takes_pieces;
}

static kof_status take_comma(parser *p, term value)
{
    TRY(reduce(p, NO_OPERATOR, &value));
    pending *group = p->depth ? &p->waiting[p->depth - 1] : NULL;
    if (!group || !(group->function || is_in_piece(p)))
        return MISTAKE(&p->in, p->in.now.start,
                       "expected an operator, but found ','; statements end at ';', and decimals "
                       "have a point");
    const builtin *function = group->function;
    if (!function && group->commas++)
        return parser_expect(p, value, A_PIECE, p->in.now.start);
    TRY(parser_expect(p, value, function ? arguments_of(function) : A_VALUE, group->place));
    if (function && function->takes_more && group->commas)
        value.node = builtin_apply(p->graph, function, group->left, value.node);
    else if (function && !function->takes_pieces &&
             ++group->commas == function->arguments + (function->with_second != NULL))
        return wrong_count(p, function);
    group->left = value.node;
    return parser_check(p, group->place);
}

/* Refuses what follows a complete value, whose last token was `last`. */
static kof_status no_operator(const parser *p, const token *last)
{
    const token *now = &p->in.now;
    const bool is_on_later_line = last->start + strcspn(last->start, "\r\n") < now->start;
    if (now->kind == '=' && now->start[1] == '=')
        return MISTAKE(&p->in, now->start, "write Eq(u, v) for a condition that u equals v");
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

kof_status parse_expression(parser *p, term *value)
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
        if (now->kind == '&' && !p->open && strchr("\r\n", lexer_peek(&p->in)))
            return MISTAKE(&p->in, now->start,
                           "a statement goes on to the next line only inside parentheses");
        if (precedence(now->kind) && now->kind != '~') {
            /* Only powers group to the right. */
            TRY(reduce(p, precedence(now->kind) - (now->kind != '^'), value));
            TRY(parser_expect(p, *value, operands_of(now->kind), now->start));
            TRY(push(p, (pending){.kind = now->kind, .left = value->node, .place = now->start}));
        } else if (now->kind == ',') {
            TRY(take_comma(p, *value));
        } else if (!p->open && (now->kind == 0 || now->kind == ';' || now->kind == '\n')) {
            return reduce(p, NO_OPERATOR, value);
        } else {
            return no_operator(p, &last);
        }
    }
}
