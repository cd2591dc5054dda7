#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "header.h"
#include "output/report.h"

/* Whether text that is no known unit only describes the column: "spin", "BH spin" or "(2)". */
static bool describes(const table_header *header, size_t column, const char *text)
{
    const quantity what = header_quantity_in(header, column);
    char *end;
    if (what == QUANTITIES || quantity_has_label(what, text, false))
        return what < QUANTITIES;
    if (strtoul(text, &end, 10) == column + 1 && !*end)
        return true;
    return isalpha((unsigned char)*text) && !strpbrk(text, "0123456789") &&
           (quantities[what].kind == PURE_NUMBER ||
            (strchr(text, ' ') && !(unit_parse(text).words & (UNIT_ANGLE | UNIT_PHYSICAL))));
}

/* A comment may say anything, so a word in the place of a unit that is none gets only a note. */
static void note_if_strange(const table_header *header, size_t column, const char *text,
                            uint64_t line)
{
    if (unit_parse(text).words & UNIT_UNKNOWN && !describes(header, column, text) &&
        header->bare & ONLY(header_quantity_in(header, column)))
        mention_note(header, line, text);
}

typedef struct {
    size_t stated, strange;
    bool changes_numbers;
} unit_census;

static unit_census census_of(const cell_list *cells, size_t first)
{
    unit_census all = {0};
    for (size_t i = first; i < cells->count; i++) {
        const unit given = unit_parse(cells->cell[i]);
        all.stated += unit_is_stated(cells->cell[i]);
        all.strange += given.words & UNIT_UNKNOWN && !strchr("[(", *cells->cell[i]);
        all.changes_numbers |= given.words & UNIT_PHYSICAL || given.scale != 1;
    }
    return all;
}

/* Among units or in brackets, a strange word is a strange unit. */
static void declare_cell(table_header *header, size_t column, const char *cell, bool is_among_units)
{
    char inner[UNIT_SIZE];
    const bool is_bracketed = unit_of_label(cell, inner) == 0 && strchr("[(", *cell);
    const char *text =
        is_bracketed || (unit_is_stated(inner) && !unit_is_stated(cell)) ? inner : cell;
    if (unit_is_stated(text) ||
        ((is_among_units || is_bracketed) && !describes(header, column, text)))
        header_declare_unit(header, column, text);
}

/* What follows "units:" at the start of the text, or NULL. */
static const char *announced_units(const char *text)
{
    const size_t word = strncasecmp(text, "unit", 4) ? 0 : 4 + strspn(text + 4, "sS ");
    return word && (text[word] == ':' || text[word] == '=') ? text + word + 1 : NULL;
}

/* "units: degrees" is about every angle that has no unit of its own. */
static void declare_angles(table_header *header, const char *text)
{
    for (quantity what = 0; what < QUANTITIES; what++)
        if (header->bare & ONLY(what) && quantities[what].kind >= ANGLE)
            header_declare_unit(header, (size_t)header->found[what].column, text);
}

/* Any line of words between the header and the first row may hold units. A comment or a title
 * does only if it fills the columns, and is all units or starts with "units:". */
static bool read_line(table_header *header, held_line *line, cell_list *cells)
{
    const held_line *own = header->own;
    const size_t columns = header->labels.count;
    const char *announced = announced_units(line->words);
    const bool fits =
        cells_split_to_fit(announced ? announced : line->words, own->separator, columns, cells);
    const unit_census census = census_of(cells, 0);
    const bool is_under = line->number > own->number && !line->is_comment;
    if (announced && !fits && census.stated == 1 && unit_parse(announced).words == UNIT_ANGLE) {
        declare_angles(header, announced + strspn(announced, BLANKS));
    } else if (is_under ||
               (fits && row_is_units(header, cells) && (announced || !census.strange))) {
        /* Between blanks, only their number shows which column a unit belongs to. */
        const size_t placed = fits || own->separator != ' ' ? columns : 0;
        const unit_census rest = census_of(cells, placed);
        if (rest.changes_numbers && !rest.strange)
            return table_fail(header, line->number,
                              ": there are %zu units for %zu columns; write - where there is none",
                              cells->count, columns);
        for (size_t i = 0; i < cells->count && i < placed; i++)
            declare_cell(header, i, cells->cell[i], census.stated || (i && census.strange == 1));
        if (is_under)
            say("note: %s, line %" PRIu64 " is taken for %s, not for a row: '%.60s'", header->name,
                line->number, census.stated ? "units" : "units or a title", line->text);
        line->is_read = cells->count <= placed;
    } else if (announced && fits) {
        for (size_t i = 0; i < cells->count; i++)
            note_if_strange(header, i, cells->cell[i], line->number);
    } else if (announced && census.strange && header->bare && !strpbrk(announced + 1, " ,")) {
        mention_note(header, line->number, cells->cell[0]);
    }
    return true;
}

/* A comment or title may give labels again with their units: "t [s], f [m]" or "psi0 in deg". */
static void read_labels(table_header *header, const held_line *line, cell_list *cells)
{
    for (const char *separator = SEPARATORS; *separator; separator++) {
        cells_split_labels(line->words, *separator, cells);
        if (*separator == ' ' && cells->count != header->labels.count)
            return;
        for (quantity what = 0; what < QUANTITIES; what++) {
            const column_match *own = &header->found[what];
            const int again =
                own->column < 0 || *own->unit ? NO_COLUMN : columns_find(cells, what).column;
            char text[UNIT_SIZE];
            if (again < 0)
                continue;
            unit_of_label(cells->cell[again], text);
            if (unit_is_stated(text))
                header_declare_unit(header, (size_t)own->column, text);
            else if (cells->count > 1 || *separator == *SEPARATORS) /* only once */
                note_if_strange(header, (size_t)own->column, text, line->number);
        }
    }
}

bool header_read_units(table_header *header, cell_list *cells)
{
    const held_line *own = header->own;
    header->bare = 0;
    for (size_t i = 0; i < header->labels.count; i++) {
        const quantity what = header_quantity_in(header, i);
        if (what < QUANTITIES)
            memcpy(header->unit[i], header->found[what].unit, UNIT_SIZE);
        else
            unit_of_label(header->labels.cell[i], header->unit[i]);
        header->bare |= unit_is_stated(header->unit[i]) ? 0 : ONLY(what) & ALL_QUANTITIES;
    }
    if (!ecsv_read(header))
        return false;
    for (held_line *line = header->lines; line; line = line->next) {
        /* Above the header, a line that starts with a number may be a row of something else. */
        const bool is_other_row = line->number < own->number && cell_starts_as_number(line->text);
        if (line == own || line->is_read || is_other_row)
            continue;
        read_labels(header, line, cells);
        if (!read_line(header, line, cells))
            return false;
    }
    for (const held_line *line = header->lines; line; line = line->next) {
        const char *remark = line == own ? strchr(line->words, '#') : line->text;
        if (remark && !line->is_read)
            mention_find(header, line->number, remark, ALL_QUANTITIES);
    }
    return true;
}
