#include "yaml.h"

#include <stdlib.h>
#include <string.h>

#include "line_reader.h"

#define SPACE " \t\n"

static const char *skip(const char *at, const char *end, const char *set)
{
    while (at < end && strchr(set, *at))
        at++;
    return at;
}

/* Without the space around it, a tag such as !!str, or an anchor such as &id001. */
static yaml_node bare(yaml_node node)
{
    while ((node.at = skip(node.at, node.end, SPACE)) < node.end && strchr("!&", *node.at))
        while (node.at < node.end && !strchr(SPACE, *node.at))
            node.at++;
    while (node.end > node.at && strchr(SPACE, node.end[-1]))
        node.end--;
    return node;
}

/* The quote that closes the one at `at`, or `end`. */
static const char *closing_quote(const char *at, const char *end)
{
    const char quote = *at++;
    for (; at < end; at++) {
        if (quote == '"' ? *at == '\\' : *at == quote && at[1] == quote)
            at++;
        else if (*at == quote)
            return at;
    }
    return end;
}

/* The first of `stops` that is outside all quotes and brackets, or the end. */
static const char *find_outside(yaml_node text, const char *stops)
{
    int depth = 0;
    bool may_open_quote = true; /* not so in the middle of a word, as in it's */
    for (const char *at = text.at; at < text.end; at++) {
        if (!depth && strchr(stops, *at))
            return at;
        if (may_open_quote && strchr("\"'", *at))
            at = closing_quote(at, text.end);
        depth += (*at == '[' || *at == '{') - (depth && (*at == ']' || *at == '}'));
        may_open_quote = strchr(SPACE, *at) ? may_open_quote : strchr(",:[{", *at) != NULL;
    }
    return text.end;
}

static const char *end_by_indentation(yaml_node text, bool only_at_dash)
{
    size_t indentation = 0;
    while (*(text.at - indentation - 1) != '\n')
        indentation++;
    for (const char *at = text.at; (at = strchr(at, '\n')) < text.end; at++) {
        const size_t own = strspn(at + 1, " ");
        if (own <= indentation && (only_at_dash ? at[1 + own] == '-' : at[1 + own] != '\n'))
            return at;
    }
    return text.end;
}

const char *yaml_block_end(yaml_node text)
{
    return end_by_indentation(text, false);
}

const char *yaml_item_end(yaml_node text)
{
    const char *first = skip(text.at + 1, text.end, " ");
    if (*first != '{')
        return yaml_block_end(text);
    return find_outside((yaml_node){first + 1, end_by_indentation(text, true)}, "}");
}

yaml_entries yaml_open(yaml_node collection)
{
    yaml_node rest = bare(collection);
    const bool is_bracketed = rest.at < rest.end && strchr("[{", *rest.at);
    if (is_bracketed) {
        rest.at++;
        rest.end = find_outside(rest, "]}");
    }
    return (yaml_entries){rest, is_bracketed};
}

bool yaml_next(yaml_entries *entries, yaml_node *entry)
{
    yaml_node *rest = &entries->rest;
    entry->at = rest->at = skip(rest->at, rest->end, SPACE ",");
    if (rest->at == rest->end)
        return false;
    entry->end = rest->at =
        entries->is_bracketed ? find_outside(*rest, ",") : yaml_block_end(*rest);
    return true;
}

yaml_node yaml_split(yaml_node entry, yaml_node *key)
{
    const char *colon = find_outside(entry, ":");
    *key = bare((yaml_node){entry.at, colon});
    return (yaml_node){colon + (colon < entry.end), entry.end};
}

yaml_node yaml_find(yaml_node mapping, const char *key)
{
    yaml_entries entries = yaml_open(mapping);
    for (yaml_node entry, own; yaml_next(&entries, &entry);) {
        const yaml_node value = yaml_split(entry, &own);
        const size_t quotes = strchr("\"'", *own.at) != NULL;
        if ((size_t)(own.end - own.at) == strlen(key) + 2 * quotes &&
            strncmp(own.at + quotes, key, strlen(key)) == 0)
            return value;
    }
    return (yaml_node){mapping.end, mapping.end};
}

/* Writes what the escape after a backslash stands for, and returns its end. */
static const char *unescape(const char *at, const char *end, char **out)
{
    static const char letters[] = "0abtnvfreN_LP";
    static const long meanings[] = {0, 7, 8, 9, 10, 11, 12, 13, 27, 0x85, 0xA0, 0x2028, 0x2029};
    if (*at == '\n') /* the line was wrapped here */
        return skip(at, end, SPACE);
    const size_t digits = *at == 'x' ? 2 : *at == 'u' ? 4 : *at == 'U' ? 8 : 0;
    const char *letter = strchr(letters, *at);
    if (digits && skip(at + 1, end, "0123456789abcdefABCDEF") > at + digits) {
        char number[9] = "";
        memcpy(number, at + 1, digits);
        *out += utf8_encode(strtol(number, NULL, 16) & 0x1FFFFF, *out);
        return at + 1 + digits;
    }
    if (letter)
        *out += utf8_encode(meanings[letter - letters], *out);
    else
        *(*out)++ = *at;
    return at + 1;
}

char *yaml_scalar(yaml_node scalar, char *out)
{
    scalar = bare(scalar);
    const char *at = scalar.at, *end = scalar.end;
    const int style = at < end && strchr("\"'|>", *at) ? *at : 0;
    if (style == '"' || style == '\'')
        end = closing_quote(at++, end);
    else if (style) /* a block of lines, under a mark such as >- */
        at = skip(at + 1, end, "+-" SPACE);
    while (at < end) {
        const char *next = skip(at, end, SPACE);
        const size_t blanks = (size_t)(next - at);
        if (blanks && !style && *next == '#')
            break;
        if (blanks) { /* a line break, with the blanks around it, is one blank */
            out = memchr(at, '\n', blanks) ? stpcpy(out, " ") : stpncpy(out, at, blanks);
            at = next;
        } else if (style == '"' && *at == '\\' && at + 1 < end) {
            at = unescape(at + 1, end, &out);
        } else {
            *out++ = *at;
            at += style == '\'' && *at == '\'' ? 2 : 1;
        }
    }
    *out = '\0';
    return out + 1;
}
