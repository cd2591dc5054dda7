#include "scope.h"

#include <stdlib.h>

#include "loader/functional.h"

/* The entry that holds this name, or the empty one where it belongs. The hash is FNV-1a. */
static definition *entry_of(const scope *names, const char *name, size_t length)
{
    uint64_t hash = UINT64_C(0xCBF29CE484222325);
    for (size_t i = 0; i < length; i++)
        hash = (hash ^ (unsigned char)name[i]) * UINT64_C(0x100000001B3);
    for (size_t i = (size_t)(hash ^ hash >> 32);; i++) {
        definition *entry = &names->entries[i & (names->capacity - 1)];
        if (!entry->name || (entry->length == length && memcmp(entry->name, name, length) == 0))
            return entry;
    }
}

const definition *scope_find(const scope *names, const token *name)
{
    const definition *entry = names->count ? entry_of(names, name->start, name->length) : NULL;
    return entry && entry->name ? entry : NULL;
}

const builtin *scope_builtin(const token *name)
{
    for (const builtin *known = formula_builtins; known->name; known++)
        if (token_is(name, known->name))
            return known;
    return NULL;
}

static bool grow(scope *names)
{
    const size_t capacity = names->capacity ? 2 * names->capacity : 32;
    const scope larger = {calloc(capacity, sizeof(definition)), names->count, capacity};
    if (!larger.entries)
        return false;
    for (size_t i = 0; i < names->capacity; i++) {
        const definition *entry = &names->entries[i];
        if (entry->name)
            *entry_of(&larger, entry->name, entry->length) = *entry;
    }
    free(names->entries);
    *names = larger;
    return true;
}

bool scope_define(scope *names, const token *name, term value)
{
    if (2 * names->count >= names->capacity && !grow(names))
        return false;
    *entry_of(names, name->start, name->length) =
        (definition){name->start, (uint32_t)name->length, value};
    names->count++;
    return true;
}

/* ---- Guesses ---- */

static const char *terminated(char out[MAX_NAME + 1], const char *name, size_t length)
{
    memcpy(out, name, length);
    out[length] = '\0';
    return out;
}

static const char *lowered(char out[MAX_NAME + 1], const char *name)
{
    char *end = out;
    for (const char *c = name; *c; c++)
        if (*c != '_')
            *end++ = (char)(*c >= 'A' && *c <= 'Z' ? *c - 'A' + 'a' : *c);
    *end = '\0';
    return out;
}

/* A name that differs only in case and underscores is nearer than any other. */
static void offer(name_hint *hint, const char *name)
{
    char wanted[MAX_NAME + 1], offered[MAX_NAME + 1];
    if (strcmp(lowered(wanted, hint->wanted), lowered(offered, name)) != 0) {
        name_hint_offer(hint, name);
    } else if (!hint->nearest[0] || hint->distance) {
        terminated(hint->nearest, name, strlen(name));
        hint->distance = 0;
    }
}

static const char *advice_on(const token *name)
{
    if (token_is(name, "t") || token_is(name, "tau") || token_is(name, "lambda"))
        return "; a formula depends on the body's state, and cannot read a clock";
    if (token_is(name, "M") || token_is(name, "G") || token_is(name, "c"))
        return "; units are G = c = M = 1";
    if (token_is(name, "np") || token_is(name, "numpy") || token_is(name, "math"))
        return "; functions take no prefix, as in cos(theta)";
    if (token_is(name, "DiracDelta"))
        return "; a spike has no values, so drop it or give it a width";
    if (token_is(name, "Derivative") || token_is(name, "Subs"))
        return "; let SymPy work it out, with symbols that have real=True";
    if (token_is(name, "I") || token_is(name, "oo") || token_is(name, "zoo"))
        return "; every value in a formula is real and finite";
    if (token_is(name, "ITE"))
        return "; SymPy's to_nnf writes such a condition with & and |";
    if (token_is(name, "where") || token_is(name, "if"))
        return "; a choice is written Piecewise((u, r > 3), (v, True))";
    if (name->length > 3 && memcmp(name->start + name->length - 3, "dot", 3) == 0)
        return "; a rate is written as d_dt(r)";
    return "";
}

kof_status scope_unknown(const scope *names, const lexer *in)
{
    const token *name = &in->now;
    const char next = lexer_peek(in);
    const bool is_call = next == '(' || next == '[';
    char wanted[MAX_NAME + 1], other[MAX_NAME + 1];
    name_hint hint = {.wanted = terminated(wanted, name->start, name->length)};
    if (is_call && strncmp(lowered(other, wanted), "arc", 3) == 0) {
        wanted[2] = 'a'; /* arcsin is asin */
        hint.wanted = wanted + 2;
    }
    for (size_t i = 0; i < names->capacity && !is_call; i++)
        if (names->entries[i].name)
            offer(&hint, terminated(other, names->entries[i].name, names->entries[i].length));
    for (const builtin *known = formula_builtins; known->name; known++)
        if ((known->arguments > 0) == is_call)
            offer(&hint, known->name);
    if (next == '[')
        return MISTAKE(in, name->start,
                       "unknown function '%.*s'; functions have lower-case names and round "
                       "brackets, as in %s(...)",
                       QUOTED(*name), hint.nearest);
    return MISTAKE(in, name->start, "unknown %s '%.*s'; the nearest is '%s'%s",
                   is_call ? "function" : "name", QUOTED(*name), hint.nearest, advice_on(name));
}
