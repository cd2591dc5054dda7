/* What the names in a formula stand for. Its own names hide the built-in ones. */
#ifndef KOF_CORE_FORMULA_SCOPE_H
#define KOF_CORE_FORMULA_SCOPE_H

#include <string.h>

#include "builtins.h"
#include "lexer.h"

/* What a part of an expression stands for. A piece is a pair (value, condition) of a Piecewise. */
typedef enum { A_VALUE, A_CONDITION, A_PIECE } term_kind;

typedef struct term {
    node_id node;
    term_kind kind;
} term;

typedef struct definition {
    const char *name; /* in the text; NULL in an empty entry */
    uint32_t length;
    term value;
} definition;

/* A hash table. All zero is an empty one. */
typedef struct scope {
    definition *entries;
    size_t count, capacity;
} scope;

/* Each gives NULL if there is none. */
const definition *scope_find(const scope *names, const token *name);
const builtin *scope_builtin(const token *name);

/* Adds a name that is not there yet. Returns false if memory runs out. */
bool scope_define(scope *names, const token *name, term value);

/* Refuses the name at which the lexer stands, with a guess at what was meant. */
kof_status scope_unknown(const scope *names, const lexer *in);

static inline bool token_is(const token *t, const char *word)
{
    return t->start[0] == word[0] && strlen(word) == t->length &&
           memcmp(t->start, word, t->length) == 0;
}

#endif
