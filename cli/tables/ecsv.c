/* The units that astropy's ECSV declares, as YAML within comments:
 *
 *     # datatype:
 *     # - {name: "\u03C8", unit: deg, datatype: float64}
 *     # - name: t
 *     #   unit: s
 *     # meta: !!omap
 *     # - __serialized_columns__:
 *     #     t:
 *     #       __class__: astropy.time.core.TimeDelta
 *     #       format: sec
 *
 * A declaration is a line with those that are indented under it, so a stray remark hides none. It
 * is cut into fields such as "unit: deg". An object in the meta section has only a format. */
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "header.h"
#include "output/report.h"

enum { FIELD_SIZE = 1024, INDENT = 2 }; /* far more than any label needs; the width of "- " */

typedef struct {
    bool is_object, is_in_braces, is_within_scalar;
    char quote; /* that is open, or 0 */
    int brackets;
    size_t length;
    char field[FIELD_SIZE + 4]; /* with room for one more character; a longer one is cut */
    char name[FIELD_SIZE], unit[UNIT_SIZE], description[FIELD_SIZE];
} declaration;

/* A unit that is nested, as in "meta: {unit: deg}", counts if the column has none of its own. */
static void end_field(declaration *d)
{
    while (d->length && d->field[d->length - 1] == ' ')
        d->length--;
    d->field[d->length] = '\0';
    const char *nested =
        *d->unit || d->is_object || !d->length ? NULL : strstr(d->field + 1, "unit:");
    const bool is_known =
        sscanf(d->field, " name : %1023[^\n]", d->name) == 1 ||
        sscanf(d->field, " description : %1023[^\n]", d->description) == 1 ||
        sscanf(d->field, d->is_object ? " format : %63[^\n]" : " unit : %63[^\n]", d->unit) == 1 ||
        sscanf(d->field, " units : %63[^\n]", d->unit) == 1;
    if (!is_known && nested && strchr(" ,{", nested[-1]))
        (void)sscanf(nested, "unit: %63[^,}]", d->unit);
    d->is_within_scalar = false;
    d->quote = '\0';
    d->length = 0;
}

/* Adds the character that follows a backslash or a doubled quote, and returns where it ends. */
static const char *unescape(declaration *d, const char *at)
{
    const size_t digits = *at == 'x' ? 2 : *at == 'u' ? 4 : *at == 'U' ? 8 : 0;
    char hex[9] = "";
    strncat(hex, at + 1, digits);
    const long code = digits ? strtol(hex, NULL, 16) : (unsigned char)*at;
    d->length += utf8_encode(code & 0x1FFFFF, d->field + d->length);
    return at + strlen(hex);
}

static void read_yaml(declaration *d, const char *text)
{
    for (const char *at = text; *at; at++) {
        d->length = d->length < FIELD_SIZE ? d->length : FIELD_SIZE - 1;
        if (d->quote == '"' && strcmp(at, "\\") == 0) /* the line was wrapped within a word */
            return;
        if ((d->quote == '"' && *at == '\\') || (d->quote == '\'' && !strncmp(at, "''", 2))) {
            at = unescape(d, at + 1);
        } else if (d->quote == *at) {
            d->quote = 0;
        } else if (d->quote) {
            d->field[d->length++] = *at;
        } else if (strncmp(at, " #", 2) == 0) {
            break;
        } else if (!d->is_within_scalar && strchr("\"'", *at)) {
            d->quote = *at;
        } else if (!d->is_within_scalar && strchr("!&|>", *at)) { /* a tag, anchor or block */
            at += strcspn(at, " ") - 1;
        } else if (d->is_in_braces && !d->brackets && strchr(",}", *at)) {
            end_field(d);
        } else {
            d->brackets += (*at == '{' || *at == '[') - (d->brackets && strchr("}]", *at));
            d->is_within_scalar = *at == ' ' ? d->is_within_scalar : !strchr(":,[{", *at);
            d->field[d->length++] = *at;
        }
    }
    d->field[d->length++] = ' ';
}

/* Reads the declaration that starts on a line, and returns its last line. */
static held_line *read_declaration(declaration *d, held_line *line)
{
    const ptrdiff_t field_margin = line->words - line->text + INDENT;
    const char *start = d->is_object ? line->words : line->words + strspn(line->words, "- ");
    d->is_in_braces = *start == '{';
    read_yaml(d, start + d->is_in_braces);
    if (d->is_object)
        (void)sscanf(d->field, "%1023[^:]", d->name);
    for (line->is_read = true; line->next && line->next->is_comment; line = line->next) {
        const ptrdiff_t margin = line->next->words - line->next->text;
        if (margin < field_margin && strncmp(line->next->words, "unit:", 5) != 0)
            break;
        if (margin <= field_margin && !d->is_in_braces)
            end_field(d);
        read_yaml(d, line->next->words);
        line->next->is_read = true;
    }
    end_field(d);
    return line;
}

/* Returns whether the unit would change numbers, but has no column to go to. */
static bool declare(table_header *header, const declaration *d, uint64_t line, quantity_set *seen)
{
    const int column = cells_find(&header->labels, d->name);
    const quantity_set own = column < 0 ? 0 : ONLY(header_quantity_in(header, (size_t)column));
    const unit given = unit_parse(!strcmp(d->unit, "null") || !strcmp(d->unit, "~") ? "" : d->unit);
    *seen |= d->is_object ? 0 : own;
    if (!given.words)
        mention_find(header, line, d->description, own);
    else if (column >= 0)
        header_declare_unit(header, (size_t)column, d->unit);
    else
        say("note: %s, line %" PRIu64 ": the unit '%s' is for '%.60s', which matches no column",
            header->name, line, d->unit, d->name);
    return column < 0 && (given.scale != 1 || given.words & (UNIT_PHYSICAL | UNIT_UNKNOWN));
}

bool ecsv_read(table_header *header)
{
    bool is_ecsv = false, is_in_meta = false;
    quantity_set seen = 0;
    uint64_t orphan = 0; /* the line of a unit with no column */
    for (held_line *line = header->lines; line; line = line->next) {
        const bool is_object = line->next && strncmp(line->next->words, "__class__:", 10) == 0;
        const bool is_item = line->is_comment && *line->words == '-' && strchr(line->words, ':');
        is_ecsv |= line->is_comment && strstr(line->text, "%ECSV");
        is_in_meta |= strncmp(line->words, "meta:", 5) == 0;
        line->is_read = is_in_meta && strstr(line->words, "!astropy."); /* it repeats a unit */
        if (!is_ecsv || !(is_in_meta ? is_object : is_item))
            continue;
        const uint64_t number = line->number;
        declaration d = {.is_object = is_in_meta};
        line = read_declaration(&d, line);
        orphan = declare(header, &d, number, &seen) ? number : orphan;
    }
    /* Such a unit is harmless if its column was removed, but not if it was renamed. */
    if (!orphan || !(header->bare & ~seen))
        return true;
    return table_fail(header, orphan,
                      ": this unit has no column, and nothing is declared for %s; give the "
                      "declarations the names that the columns have",
                      quantities_list(header->bare & ~seen).text);
}
