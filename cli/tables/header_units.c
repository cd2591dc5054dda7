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
    if (what == QUANTITIES || quantity_has_label(what, text))
        return what < QUANTITIES;
    if (strtoul(text, &end, 10) == column + 1 && !*end)
        return true;
    return isalpha((unsigned char)*text) && !strpbrk(text, "0123456789") &&
           (quantity_kind(what) == PURE_NUMBER ||
            (strchr(text, ' ') && !(unit_parse(text).words & (UNIT_ANGLE | UNIT_PHYSICAL))));
}

/* A comment may say anything, so a word in the place of a unit that is none gets only a note. */
static void note_if_strange(const table_header *header, size_t column, const char *text,
                            uint64_t line)
{
    if (unit_parse(text).words & UNIT_UNKNOWN && !describes(header, column, text) &&
        quantities_without_unit(header) & ONLY(header_quantity_in(header, column)))
        mention_note(header, line, text);
}

typedef struct {
    size_t stated, strange;
    bool changes_numbers;
} unit_census;

static unit_census census_of(const cell_list *cells, size_t first)
{
    unit_census all = {0};
    for (size_t i = first; i < cells_kept(cells); i++) {
        const unit given = unit_parse(cells->cell[i]);
        all.stated += unit_is_stated(cells->cell[i]);
        all.strange += given.words & UNIT_UNKNOWN && !strchr("[(", *cells->cell[i]);
        all.changes_numbers |= given.words & UNIT_PHYSICAL || given.scale != 1;
    }
    return all;
}

/* Among units or in brackets, a strange word is a strange unit. */
static void declare_cells(table_header *header, const cell_list *cells, unit_census census)
{
    for (size_t i = 0; i < cells->count && i < header->labels.count; i++) {
        const char *cell = cells->cell[i];
        char inner[UNIT_SIZE];
        const bool is_bracketed = unit_of_label(cell, inner) == 0 && strchr("[(", *cell);
        const bool is_among_units = census.stated || (i && census.strange == 1);
        const char *text =
            is_bracketed || (unit_is_stated(inner) && !unit_is_stated(cell)) ? inner : cell;
        if (unit_is_stated(text) ||
            ((is_among_units || is_bracketed) && !describes(header, i, text)))
            header_declare_unit(header, i, text);
    }
}

/* What follows "units:" at the start of the text, or NULL. */
static const char *announced_units(const char *text)
{
    const size_t word = strncasecmp(text, "unit", 4) ? 0 : 4 + strspn(text + 4, "sS ");
    return word && (text[word] == ':' || text[word] == '=') ? text + word + 1 : NULL;
}

/* Any line of words between the header and the first row may hold units. A comment or a title
 * does only if it fills the columns, and is all units or starts with "units:". */
static bool read_line(table_header *header, held_line *line, bool is_under, char separator,
                      cell_list *cells)
{
    const size_t columns = header->labels.count;
    const char *announced = announced_units(line->words);
    const bool fits =
        cells_split_to_fit(announced ? announced : line->words, separator, columns, cells);
    const unit_census census = census_of(cells, 0);

    /* "units: degrees" is about every angle that has no unit of its own. */
    if (announced && !fits && census.stated == 1 && unit_parse(announced).words == UNIT_ANGLE) {
        const quantity_set bare = quantities_without_unit(header);
        for (quantity what = 0; what < QUANTITIES; what++)
            if (bare & ONLY(what) && quantity_kind(what) >= ANGLE)
                header_declare_unit(header, (size_t)header->found[what].column,
                                    announced + strspn(announced, BLANKS));
        return true;
    }
    if (!is_under && !(fits && row_is_units(header, cells) && (announced || !census.strange))) {
        if (announced && !fits && cells->count == 1 && !strpbrk(cells->cell[0], " ,") &&
            census.strange && quantities_without_unit(header))
            mention_note(header, line->number, cells->cell[0]);
        for (size_t i = 0; announced && fits && i < cells->count; i++)
            note_if_strange(header, i, cells->cell[i], line->number);
        return true;
    }
    /* Between blanks, only their number shows which column a unit belongs to. */
    line->is_read = fits || separator != ' ';
    const unit_census unplaced = census_of(cells, line->is_read ? columns : 0);
    if (unplaced.changes_numbers && !unplaced.strange)
        return table_fail(header, line->number,
                          ": there are %zu units for %zu columns; write - where there is none",
                          cells->count, columns);
    if (line->is_read)
        declare_cells(header, cells, census);
    if (is_under)
        say("note: %s, line %" PRIu64 " is taken for %s, not for a row: '%.60s'", header->name,
            line->number, census.stated ? "units" : "units or a title", line->text);
    for (size_t i = line->is_read ? columns : 0; i < cells_kept(cells); i++)
        mention_find(header, line->number, cells->cell[i], ALL_QUANTITIES);
    line->is_read = true;
    return true;
}

/* A comment or title may give labels again with their units: "t [s], f [m]" or "psi0 in deg". */
static void read_labels(table_header *header, const held_line *line, cell_list *cells)
{
    char text[UNIT_SIZE], strange[QUANTITIES][UNIT_SIZE] = {""};
    for (const char *separator = SEPARATORS; *separator; separator++) {
        cells_split_labels(line_without_marks(line->text), *separator, cells);
        if (*separator == ' ' && cells->count != header->labels.count)
            break;
        for (quantity what = 0; what < QUANTITIES; what++) {
            const column_match *own = &header->found[what];
            const int again =
                own->column < 0 || *own->unit ? NO_COLUMN : columns_find(cells, what).column;
            if (again < 0)
                continue;
            unit_of_label(cells->cell[again], text);
            if (unit_is_stated(text))
                header_declare_unit(header, (size_t)own->column, text);
            else
                memcpy(strange[what], text, UNIT_SIZE);
        }
    }
    for (quantity what = 0; what < QUANTITIES; what++)
        if (*strange[what])
            note_if_strange(header, (size_t)header->found[what].column, strange[what],
                            line->number);
}

bool header_read_units(table_header *header, held_line *lines, const held_line *own, char separator)
{
    for (size_t i = 0; i < header->labels.count; i++) {
        const quantity what = header_quantity_in(header, i);
        if (what < QUANTITIES)
            memcpy(header->unit[i], header->found[what].unit, UNIT_SIZE);
        else
            unit_of_label(header->labels.cell[i], header->unit[i]);
    }
    cell_list cells = {0};
    bool is_sound = !strstr(header->preamble, "%ECSV") || ecsv_read(header, lines);
    for (held_line *line = lines; line && is_sound; line = line->next) {
        const bool is_above = line->number < own->number;
        /* Above the header, a line that starts with a number may be a row of something else. */
        if (line == own || line->is_read || (is_above && cell_starts_as_number(line->text)))
            continue;
        read_labels(header, line, &cells);
        is_sound = read_line(header, line, !is_above && !line->is_comment, separator, &cells);
    }
    if (cells.lacked_memory)
        is_sound = table_fail(header, 0, ": out of memory");
    cells_free(&cells);
    for (const held_line *line = lines; line && is_sound; line = line->next) {
        const char *remark = line == own ? strchr(line_without_marks(line->text), '#') : line->text;
        if (remark && !line->is_read)
            mention_find(header, line->number, remark, ALL_QUANTITIES);
    }
    return is_sound;
}
