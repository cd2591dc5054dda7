/* The units of a table's columns, wherever it states them, and how a line of units differs from a
 * row that is spoiled. */
#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "output/report.h"
#include "table_parts.h"

char table_split_to_fit(table_reader *reader, const char *line, char usual)
{
    const char order[] = {usual, '\0'}, *const lists[] = {order, SEPARATORS};
    for (size_t i = 0; i < 2; i++) {
        for (const char *separator = lists[i]; *separator; separator++) {
            cells_split(line, *separator, reader->header.count, &reader->row);
            if (*separator == ' ')
                cells_join_brackets(&reader->row, false);
            if (cells_fill(&reader->row, reader->header.count))
                return *separator;
        }
    }
    cells_split(line, usual, reader->header.count, &reader->row);
    return 0;
}

/* NULL if the table has no such column. */
static const char *cell_of(const table_reader *reader, quantity what)
{
    const int column = reader->found[what].column;
    return column < 0 ? NULL : cells_at(&reader->row, (size_t)column);
}

bool table_row_is_units(const table_reader *reader)
{
    unsigned words = 0;
    for (quantity what = 0; what < QUANTITIES; what++)
        words |= cell_of(reader, what) ? unit_parse(cell_of(reader, what)).words : 0;
    return words && !(words & UNIT_UNKNOWN);
}

bool table_row_is_spoiled(const table_reader *reader)
{
    const char *first = NULL;
    size_t repeats = 0;
    bool is_spoiled = false;
    for (quantity what = 0; what < QUANTITIES; what++) {
        const char *cell = cell_of(reader, what);
        if (!cell || !cell[strspn(cell, "-=_")])
            continue;
        if (unit_is_stated(cell))
            return false;
        first = first ? first : cell;
        repeats += strcmp(cell, first) == 0 && !strchr("[(", *cell) && unit_parse(cell).words;
        is_spoiled |= strchr("#=", *cell) || cell_starts_as_number(cell + strspn(cell, "$'~<>")) ||
                      cell_is_gap(cell);
    }
    return is_spoiled || repeats > 2; /* as in "failed,failed,failed,failed" */
}

/* Two statements that disagree are joined, into a unit that table_use refuses. */
static void declare(table_reader *reader, size_t column, const char *text)
{
    char *held = reader->unit[column], both[UNIT_SIZE];
    const unit old = unit_parse(held), new = unit_parse(text);
    if (!new.words || (old.words == new.words &&old.scale == new.scale))
        return;
    (void)snprintf(both, sizeof both, "%.20s%s%.38s", old.words ? held : "",
                   old.words ? " or " : "", text);
    memcpy(held, both, sizeof both);
}

/* QUANTITIES if the column holds none. */
static quantity quantity_in(const table_reader *reader, size_t column)
{
    quantity what = 0;
    while (what < QUANTITIES && reader->found[what].column != (int)column)
        what++;
    return what;
}

/* Whether text that is no known unit only describes the column: "spin", "BH spin" or "(2)". */
static bool describes(const table_reader *reader, size_t column, const char *text)
{
    const quantity what = quantity_in(reader, column);
    char *end;
    if (what == QUANTITIES || quantity_has_label(what, text))
        return what < QUANTITIES;
    if (strtoul(text, &end, 10) == column + 1 && !*end)
        return true;
    return isalpha((unsigned char)*text) && !strpbrk(text, "0123456789") &&
           (quantity_kind(what) == PURE_NUMBER ||
            (strchr(text, ' ') && !(unit_parse(text).words & (UNIT_ANGLE | UNIT_PHYSICAL))));
}

/* Among units or in brackets, a strange word is a strange unit. */
static void declare_cell(table_reader *reader, size_t column, bool is_among_units)
{
    const char *cell = reader->row.cell[column];
    char inner[UNIT_SIZE];
    const bool is_bracketed = unit_of_label(cell, inner) == 0 && strchr("[(", *cell);
    const char *text = is_bracketed ? inner : cell;
    if (unit_is_stated(inner) && !unit_is_stated(text))
        text = inner;
    if (unit_is_stated(text) ||
        ((is_among_units || is_bracketed) && !describes(reader, column, text)))
        declare(reader, column, text);
}

typedef struct {
    size_t stated, strange;
    bool changes_numbers;
} unit_census;

static unit_census census_of(const cell_list *cells)
{
    unit_census all = {0};
    for (size_t i = 0; i < cells_kept(cells); i++) {
        const unit given = unit_parse(cells->cell[i]);
        all.stated += unit_is_stated(cells->cell[i]);
        all.strange += given.words & UNIT_UNKNOWN && !strchr("[(", *cells->cell[i]);
        all.changes_numbers |= given.words & UNIT_PHYSICAL || given.scale != 1;
    }
    return all;
}

/* "units: degrees" is about every angle that has no unit of its own. */
static void declare_angles(table_reader *reader, const char *text)
{
    for (quantity what = 0; what < QUANTITIES; what++) {
        const int column = reader->found[what].column;
        if (column >= 0 && quantity_kind(what) >= ANGLE && !unit_is_stated(reader->unit[column]))
            declare(reader, (size_t)column, text);
    }
}

/* Any line of words between the header and the first row may hold units. A comment or a title
 * does only if it fills the columns, and is all units or starts with "units:". */
static bool read_line(table_reader *reader, const held_line *line, const held_line *header)
{
    const bool is_under = line > header && !line->is_comment;
    const char *text = line->text + (line->is_comment ? strspn(line->text, " \t#%!") : 0);
    const size_t word = strncasecmp(text, "unit", 4) ? 0 : 4 + strspn(text + 4, "sS ");
    const bool is_announced = word && (text[word] == ':' || text[word] == '=');
    const bool fits =
        table_split_to_fit(reader, is_announced ? text + word + 1 : text, header->separator);
    const unit_census census = census_of(&reader->row);
    if (is_announced && unit_parse(text + word + 1).words == UNIT_ANGLE && census.stated == 1 &&
        !fits) {
        declare_angles(reader, text + word + 1 + strspn(text + word + 1, BLANKS));
        return true;
    }
    if (!is_under && !(fits && table_row_is_units(reader) && (is_announced || !census.strange)))
        return true;
    if (!fits && header->separator == ' ' && census.changes_numbers && !census.strange)
        return table_fail(reader, line->number,
                          ": there are %zu units for %zu columns; write - where there is none",
                          reader->row.count, reader->header.count);
    if (fits || header->separator != ' ')
        for (size_t i = 0; i < reader->row.count && i < reader->header.count; i++)
            declare_cell(reader, i, census.stated || (i && census.strange == 1));
    if (is_under)
        say("note: %s, line %" PRIu64 " is taken for %s, not for a row: '%.60s'", reader->name,
            line->number, census.stated ? "units" : "units or a title", line->text);
    return true;
}

/* A comment or title may give labels again with their units: "t [s], f [m]" or "psi0 in deg". */
static void read_labels(table_reader *reader, const held_line *line)
{
    for (const char *separator = SEPARATORS; *separator; separator++) {
        cells_split(line->text + strspn(line->text, BLANKS COMMENT_MARKS), *separator, 0,
                    &reader->row);
        if (*separator == ' ')
            cells_join_brackets(&reader->row, true);
        if (*separator == ' ' && reader->row.count != reader->header.count)
            return;
        for (quantity what = 0; what < QUANTITIES; what++) {
            const column_match match = columns_find(&reader->row, what);
            char text[UNIT_SIZE];
            if (reader->found[what].column < 0 || match.column < 0 || *reader->found[what].unit)
                continue;
            unit_of_label(reader->row.cell[match.column], text);
            if (unit_is_stated(text))
                declare(reader, (size_t)reader->found[what].column, text);
        }
    }
}

/* Whether the unit would change a quantity that is being read as if it had none. */
static bool would_change(const table_reader *reader, unit given)
{
    for (quantity what = 0; what < QUANTITIES && !(given.words & UNIT_UNKNOWN); what++) {
        const int column = reader->found[what].column;
        const bool suits = quantity_kind(what) >= ANGLE
                               ? given.words == UNIT_ANGLE && given.scale != 1
                               : quantity_kind(what) == IN_M && given.words & UNIT_PHYSICAL;
        if (column >= 0 && suits && !unit_is_stated(reader->unit[column]))
            return true;
    }
    return false;
}

/* Which column a sentence means cannot be told, so a unit in one gets a note. It counts as one
 * after "in" or a bracket, or in a line that speaks of units. */
static void note_sentence(const table_reader *reader, const held_line *line)
{
    static const char marks[] = BLANKS COMMENT_MARKS "[]():=,;.\"";
    const bool is_about_units =
        strstr(line->text, " unit") || strstr(line->text, "Unit") || strstr(line->text, "#unit");
    for (const char *at = line->text; *(at += strspn(at, marks));) {
        const size_t length = strcspn(at, marks), before = (size_t)(at - line->text);
        const bool is_marked = (before > 3 && !strncasecmp(at - 4, " in ", 4)) ||
                               (before > 1 && strchr(" [", at[-2]) && strchr("[(", at[-1])) ||
                               (before > 0 && at[-1] == '[');
        char word[UNIT_SIZE];
        (void)snprintf(word, sizeof word, "%.*s", length < UNIT_SIZE ? (int)length : 0, at);
        if ((is_marked || is_about_units) && would_change(reader, unit_parse(word))) {
            say("note: %s, line %" PRIu64 " mentions the unit '%s', but columns with no unit of "
                "their own are read in M and radians; put a unit in the label, as in 'psi0 [deg]'",
                reader->name, line->number, word);
            return;
        }
        at += length;
    }
}

/* Copies the value after "KEY:" in a line of YAML, if it has that key. */
static void copy_field(const char *line, const char *key, char *value, size_t size)
{
    const char *at = strstr(line, key);
    if (!at || at == line || !strchr("{, ", at[-1]))
        return;
    at += strlen(key);
    at += strspn(at, " ");
    const bool is_quoted = *at == '"' || *at == '\'';
    const char quote[] = {*at, '\0'};
    at += is_quoted;
    (void)snprintf(value, size, "%.*s", (int)strcspn(at, is_quoted ? quote : ",}"), at);
}

/* ECSV declares a column as "# - {name: t, unit: s, ...}", which may go on over several lines. */
static void read_ecsv(table_reader *reader, const held_line *lines, size_t count)
{
    char name[256] = "", text[UNIT_SIZE] = "";
    for (size_t i = 0; i < count && strncmp(lines[i].text, "# meta:", 7) != 0; i++) {
        const char *line = lines[i].text;
        if (strncmp(line + strspn(line, "# "), "- ", 2) == 0)
            *name = *text = '\0';
        if (!*name)
            copy_field(line, "name:", name, sizeof name);
        if (!*text)
            copy_field(line, "unit:", text, sizeof text);
        const int column = *name && *text ? cells_find(&reader->header, name) : NO_COLUMN;
        if (column >= 0 && strcmp(text, "null") != 0)
            declare(reader, (size_t)column, text);
    }
}

bool table_gather_units(table_reader *reader, const held_line *lines, size_t count, size_t header)
{
    for (size_t i = 0; i < reader->header.count; i++) {
        const quantity what = quantity_in(reader, i);
        if (what < QUANTITIES)
            memcpy(reader->unit[i], reader->found[what].unit, UNIT_SIZE);
        else
            unit_of_label(reader->header.cell[i], reader->unit[i]);
    }
    const bool is_ecsv = strstr(reader->preamble, "%ECSV");
    if (is_ecsv)
        read_ecsv(reader, lines, header);
    for (size_t i = 0; i < count; i++) {
        if (i == header)
            continue;
        read_labels(reader, &lines[i]);
        if (!read_line(reader, &lines[i], &lines[header]))
            return false;
    }
    for (size_t i = 0; i < count && !is_ecsv; i++)
        if (i < header || (i > header && lines[i].is_comment))
            note_sentence(reader, &lines[i]);
    return true;
}
