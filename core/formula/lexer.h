/* A formula's text as tokens, and messages that point into it. */
#ifndef KOF_CORE_FORMULA_LEXER_H
#define KOF_CORE_FORMULA_LEXER_H

#include "status.h"

/* Any other token is one of the characters + - * / ^ < > & | ~ ( ) , = ; and '\n', or 0 at the
 * text's end. */
enum { TOKEN_NAME = 256, TOKEN_NUMBER, TOKEN_AT_MOST, TOKEN_AT_LEAST };

typedef struct token {
    int kind;
    const char *start;
    size_t length;
    double value;
} token;

typedef struct lexer {
    const char *text;
    token now;
    char *why;
} lexer;

/* Moves `now` to the next token. Start with an empty one at the beginning of the text. */
kof_status lexer_advance(lexer *in);

/* The first character after `now` that is not a space or a tab. */
char lexer_peek(const lexer *in);

/* Refuses the formula. The message has three lines: the place and the cause, the text around
 * `place`, and a caret. */
#define MISTAKE(in, place, ...) (lexer_explain(in, place, __VA_ARGS__), (kof_status)KOF_INVALID)
void lexer_explain(const lexer *in, const char *place, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* The arguments of "%.*s" for a token in a message. */
#define QUOTED(t) (int)((t).length < 40 ? (t).length : 40), (t).start

/* Refuses the token `now`, in place of which `expected` should stand. */
kof_status lexer_unexpected(const lexer *in, const char *expected);

#endif
