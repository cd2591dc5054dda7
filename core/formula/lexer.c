#include "lexer.h"

#include <errno.h>
#include <locale.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#ifdef __APPLE__
#include <xlocale.h>
#endif

#include "bounds.h"

#define DIGITS "0123456789"

enum { NOT_UTF8 = -1, INVISIBLE = -2 };

/* The code point at *text, which moves past it. */
static int32_t decode(const char **text)
{
    const unsigned char *bytes = (const unsigned char *)(*text)++;
    if (bytes[0] < 0x80)
        return bytes[0];
    if (bytes[0] < 0xC2 || bytes[0] > 0xF4)
        return NOT_UTF8;
    const int more = 1 + (bytes[0] >= 0xE0) + (bytes[0] >= 0xF0);
    int32_t code = bytes[0] & 0x3F >> more;
    for (int i = 1; i <= more; i++) {
        if ((bytes[i] & 0xC0) != 0x80)
            return NOT_UTF8;
        code = code << 6 | (bytes[i] & 0x3F);
    }
    static const int32_t least[] = {0, 0x80, 0x800, 0x10000};
    if (code < least[more] || code > 0x10FFFF || (code >= 0xD800 && code <= 0xDFFF))
        return NOT_UTF8;
    *text += more;
    return code;
}

/* The same, with the characters of typeset text read as those that they look like. */
static int32_t next_character(const char **text)
{
    const int32_t code = decode(text);
    if (code == '\r' && **text == '\n')
        ++*text;
    if (code == '\r')
        return '\n';
    if (code == '\t' || code == '\f' || code == 0xA0 || code == 0x202F || code == 0x205F ||
        code == 0x3000 || (code >= 0x2000 && code <= 0x200A))
        return ' ';
    if (code == 0xFEFF || code == 0x200B || code == 0x2060)
        return INVISIBLE;
    if (code == 0x2212 || (code >= 0x2010 && code <= 0x2013))
        return '-';
    return code == 0xB7 || code == 0xD7 || code == 0x2217 || code == 0x22C5 ? '*' : code;
}

/* ---- Messages ---- */

enum { BEFORE = 48, AFTER = 24 }; /* characters of a long line that are shown */

/* Writes up to `most` characters of a line as ASCII, so that each takes one column. */
static void excerpt(char *out, const char **text, size_t most)
{
    for (const char *next = *text; most; *text = next) {
        const int32_t code = next_character(&next);
        if (code == 0 || code == '\n')
            break;
        if (code != INVISIBLE) {
            *out++ = (char)(code >= ' ' && code <= '~' ? code : '?');
            most--;
        }
    }
    *out = '\0';
}

void lexer_explain(const lexer *in, const char *place, const char *format, ...)
{
    char cause[320], line[BEFORE + AFTER + 1];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);

    size_t number = 1, column = 0;
    const char *from = in->text;
    for (const char *next = from; next < place;) {
        const int32_t code = next_character(&next);
        column += code != INVISIBLE;
        if (code == '\n') {
            number++;
            column = 0;
            from = next;
        }
    }
    const size_t indent = column < BEFORE ? column : BEFORE;
    for (size_t skipped = indent; skipped < column;)
        skipped += next_character(&from) != INVISIBLE;
    excerpt(line, &from, BEFORE + AFTER);
    const char *lead = indent < column ? "..." : "";
    explain(in->why, "line %zu, column %zu: %s\n  %s%s%s\n  %*s^", number, column + 1, cause, lead,
            line, *from && *from != '\n' && *from != '\r' ? "..." : "",
            (int)(strlen(lead) + indent), "");
}

kof_status lexer_unexpected(const lexer *in, const char *expected)
{
    const token *found = &in->now;
    if (found->kind == 0 || found->kind == '\n')
        return MISTAKE(in, found->start, "expected %s, but the %s ends", expected,
                       found->kind ? "line" : "formula");
    return MISTAKE(in, found->start, "expected %s, but found '%.*s'", expected, QUOTED(*found));
}

static const char *advice_on(int32_t code)
{
    static const struct {
        int32_t code, other;
        const char *advice;
    } table[] = {{'[', ']', "; brackets are round, as in sin(theta)"},
                 {'{', '}', "; brackets are round, as in r^(3/2)"},
                 {'!', 0x2260, "; write Ne(u, v) for a condition that u is not v"},
                 {0x2264, 0x2265, "; write <= or >="},
                 {'?', ':', "; a choice is written Piecewise((u, r > 3), (v, True))"},
                 {'\'', 0x2032, "; a derivative is written d_dt(...)"},
                 {'\\', '\\', "; a statement goes on to the next line only inside parentheses"},
                 {0xB2, 0xB3, "; a power is written r^2"},
                 {0x3B8, 0x3D1, "; write theta"},
                 {0x3C6, 0x3D5, "; write phi"},
                 {0x3C0, 0x3C0, "; write pi"},
                 {0x3A3, 0x2211, "; write Sigma"},
                 {0x394, 0x2206, "; write Delta"},
                 {0x221A, 0x221A, "; write sqrt(...)"}};
    for (size_t i = 0; i < sizeof table / sizeof *table; i++)
        if (code == table[i].code || code == table[i].other)
            return table[i].advice;
    return code > '~' ? "; names are made of ASCII letters, digits and '_'" : "";
}

static kof_status stray_character(const lexer *in, int32_t code)
{
    const char *place = in->now.start;
    if (code == NOT_UTF8)
        return MISTAKE(in, place, "the byte 0x%02X is not UTF-8 text", (unsigned char)*place);
    if (code > ' ' && code <= '~')
        return MISTAKE(in, place, "unexpected character '%c'%s", code, advice_on(code));
    return MISTAKE(in, place, "unexpected character U+%04X%s", (unsigned)code, advice_on(code));
}

/* ---- Tokens ---- */

static bool is_digit(int32_t c)
{
    return c >= '0' && c <= '9';
}

static bool is_letter(int32_t c)
{
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_';
}

static size_t name_length(const char *text)
{
    size_t length = 0;
    while (is_letter(text[length]) || is_digit(text[length]))
        length++;
    return length;
}

static kof_status read_number(lexer *in)
{
    token *number = &in->now;
    const char *end = number->start + strspn(number->start, DIGITS);
    if (*end == '.')
        end += 1 + strspn(end + 1, DIGITS);
    if (*end == 'e' || *end == 'E') {
        const char *digits = end + 1 + (end[1] == '+' || end[1] == '-');
        end = is_digit(*digits) ? digits + strspn(digits, DIGITS) : end;
    }
    number->kind = TOKEN_NUMBER;
    number->length = (size_t)(end - number->start);
    if (is_letter(*end)) {
        const token name = {.start = end, .length = name_length(end)};
        if ((*end == 'd' || *end == 'D') && (is_digit(end[1]) || end[1] == '-'))
            return MISTAKE(in, end, "an exponent is written with e, as in 1e-3; a product needs *");
        return MISTAKE(in, end, "expected an operator; a product needs *, as in %.*s*%.*s",
                       QUOTED(*number), QUOTED(name));
    }
    if (*end == '.')
        return MISTAKE(in, end, "expected an operator, but found a further decimal point");
    const locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    if (!plain)
        return OUT_OF_MEMORY(in->why);
    errno = 0;
    number->value = strtod_l(number->start, NULL, plain);
    const bool is_lost = errno == ERANGE && (number->value == 0 || isinf(number->value));
    freelocale(plain);
    return is_lost ? MISTAKE(in, number->start, "this number is beyond the range of a double")
                   : KOF_OK;
}

kof_status lexer_advance(lexer *in)
{
    token *now = &in->now;
    const char *next = now->start + now->length;
    int32_t code;
    do {
        now->start = next;
        code = next_character(&next);
        if (code == '#')
            next += strcspn(next, "\r\n");
    } while (code == ' ' || code == '#' || code == INVISIBLE);

    if (is_digit(code) || (code == '.' && is_digit(*next)))
        return read_number(in);
    if (is_letter(code)) {
        now->kind = TOKEN_NAME;
        now->length = name_length(now->start);
        if (now->length > MAX_NAME)
            return MISTAKE(in, now->start, "this name has %zu characters; the limit is %d",
                           now->length, MAX_NAME);
        return KOF_OK;
    }
    if (code < 0 || code > '~' || !strchr("+-*/^<>&|~(),=;\n", code))
        return stray_character(in, code);
    if (code == '*' && *next == '*') {
        code = '^';
        next++;
    } else if ((code == '<' || code == '>') && *next == '=') {
        code = code == '<' ? TOKEN_AT_MOST : TOKEN_AT_LEAST;
        next++;
    }
    now->kind = code;
    now->length = code ? (size_t)(next - now->start) : 0;
    return KOF_OK;
}

char lexer_peek(const lexer *in)
{
    const char *next = in->now.start + in->now.length;
    return next[strspn(next, " \t")];
}
