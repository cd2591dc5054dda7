/* The statements of a formula: `LABEL = ...`, `let NAME = ...` and `parameter NAME = ...`. */
#include <float.h>
#include <stdlib.h>

#include "expression.h"
#include "formula.h"

typedef struct {
    parser p;
    formula *made;
    char *free_name; /* in made->names */
} reader;

static const char *keep_name(reader *self, const token *name)
{
    char *kept = memcpy(self->free_name, name->start, name->length);
    kept[name->length] = '\0';
    self->free_name += name->length + 1;
    return kept;
}

static kof_status add_component(reader *self, const token *name, node_id value)
{
    formula *f = self->made;
    if (f->component_count == MAX_COMPONENTS)
        return MISTAKE(&self->p.in, name->start,
                       "the formula passes the limit of %d components; `let` names a value "
                       "without making it one",
                       MAX_COMPONENTS);
    f->labels[f->component_count] = keep_name(self, name);
    f->components[f->component_count++].value = value;
    return KOF_OK;
}

/* Replaces the default `value` by the parameter itself. */
static kof_status add_parameter(reader *self, const token *name, node_id *value)
{
    formula *f = self->made;
    const node fixed = f->graph.nodes[*value];
    if (fixed.varies != FIXED)
        return MISTAKE(&self->p.in, name->start,
                       "the default of a parameter must be a number; `let` names any other value");
    if (f->parameter_count == MAX_PARAMETERS)
        return MISTAKE(&self->p.in, name->start, "the formula passes the limit of %d parameters",
                       MAX_PARAMETERS);
    f->parameters[f->parameter_count] = (kof_parameter){.size = sizeof(kof_parameter),
                                                        .name = keep_name(self, name),
                                                        .default_value = fixed.value,
                                                        .minimum = -DBL_MAX,
                                                        .maximum = DBL_MAX};
    *value = graph_parameter(&f->graph, f->parameter_count++);
    return parser_check(&self->p, name->start);
}

static bool is_keyword(const token *word)
{
    return token_is(word, "let") || token_is(word, "parameter");
}

/* Reads `NAME =`. */
static kof_status read_target(parser *p, bool follows_keyword, token *name)
{
    lexer *in = &p->in;
    *name = in->now;
    if (!follows_keyword && (name->kind == '+' || name->kind == '-'))
        return MISTAKE(
            in, name->start,
            "expected a statement; one goes on to the next line only inside parentheses");
    if (name->kind != TOKEN_NAME || is_keyword(name))
        return lexer_unexpected(in, follows_keyword ? "a new name" : "a statement such as f = r^2");
    if (scope_find(&p->names, name))
        return MISTAKE(in, name->start, "'%.*s' is already defined", QUOTED(*name));
    TRY(lexer_advance(in));
    if (in->now.kind == '=')
        return KOF_OK;
    return lexer_unexpected(in, follows_keyword ? "'=' and a value"
                                                : "'=' (a statement is LABEL = ..., let NAME = ... "
                                                  "or parameter NAME = ...)");
}

static kof_status read_statement(reader *self)
{
    parser *p = &self->p;
    const token first = p->in.now;
    token name;
    term value = {0};
    if (is_keyword(&first))
        TRY(lexer_advance(&p->in));
    TRY(read_target(p, is_keyword(&first), &name));
    TRY(parse_expression(p, &value));
    if (!token_is(&first, "let"))
        TRY(parser_expect(p, value, A_VALUE, name.start));
    if (token_is(&first, "parameter"))
        TRY(add_parameter(self, &name, &value.node));
    else if (!is_keyword(&first))
        TRY(add_component(self, &name, value.node));
    return scope_define(&p->names, &name, value) ? KOF_OK : OUT_OF_MEMORY(p->in.why);
}

static kof_status read_statements(reader *self)
{
    lexer *in = &self->p.in;
    do {
        TRY(lexer_advance(in));
        if (in->now.kind && in->now.kind != ';' && in->now.kind != '\n')
            TRY(read_statement(self));
    } while (in->now.kind);
    if (!self->made->component_count)
        return REFUSE(in->why,
                      "the formula has no component; it needs a statement such as f = r^2");
    return KOF_OK;
}

kof_status formula_parse(formula *f, const char *text, char *why)
{
    const size_t length = strnlen(text, MAX_FORMULA_BYTES + 1);
    if (length > MAX_FORMULA_BYTES)
        return REFUSE(why, "the formula is longer than the limit of %d bytes", MAX_FORMULA_BYTES);
    /* A component takes at least the three bytes of f=1, and its label fewer than its statement. */
    const size_t most = length / 3 < MAX_COMPONENTS ? length / 3 + 1 : MAX_COMPONENTS;
    f->names = malloc(length + 1);
    f->labels = calloc(most, sizeof(const char *));
    f->components = calloc(most, sizeof *f->components);
    if (!f->names || !f->labels || !f->components || !graph_init(&f->graph))
        return OUT_OF_MEMORY(why);
    reader self = {.p = {.in = {.text = text, .now.start = text, .why = why}, .graph = &f->graph},
                   .made = f,
                   .free_name = f->names};
    const kof_status status = read_statements(&self);
    free(self.p.waiting);
    free(self.p.names.entries);
    return status;
}
