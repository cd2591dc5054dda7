#include "header_units.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "ecsv.h"
#include "output/report.h"
#include "row_kinds.h"
#include "unit_mentions.h"

/* Two statements that disagree are joined, into a unit that table_use refuses. */
static void declare(table_header *header, size_t column, const char *text)
{
    char *held = header->unit[column], both[UNIT_SIZE];
    const unit before = unit_parse(held), now = unit_parse(text);
    if (!now.words || (before.words == now.words && before.scale == now.scale))
        return;
    (void)snprintf(both, sizeof both, "%.20s%s%.38s", before.words ? held : "",
                   before.words ? " or " : "", text);
    memcpy(held, both, sizeof both);
}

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

/* ---- Lines with a unit for each column ---- */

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
            declare(header, i, text);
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
    const char *text = line->is_comment ? line_without_marks(line->text) : line->text;
    const char *announced = announced_units(text);
    const bool fits = cells_split_to_fit(announced ? announced : text, separator, columns, cells);
    const unit_census census = census_of(cells, 0);

    /* "units: degrees" is about every angle that has no unit of its own. */
    if (announced && !fits && census.stated == 1 && unit_parse(announced).words == UNIT_ANGLE) {
        const quantity_set bare = quantities_without_unit(header);
        for (quantity what = 0; what < QUANTITIES; what++)
            if (bare & ONLY(what) && quantity_kind(what) >= ANGLE)
                declare(header, (size_t)header->found[what].column,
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
        if (unit_would_change(unit_parse(cells->cell[i]), quantities_without_unit(header)))
            mention_note(header, line->number, cells->cell[i]);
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
                declare(header, (size_t)own->column, text);
            else
                memcpy(strange[what], text, UNIT_SIZE);
        }
    }
    for (quantity what = 0; what < QUANTITIES; what++)
        if (*strange[what])
            note_if_strange(header, (size_t)header->found[what].column, strange[what],
                            line->number);
}

/* ---- ECSV ---- */

typedef struct {
    table_header *header;
    quantity_set undeclared;
    uint64_t orphan_line; /* of the first unit that has no column, and would change numbers */
    char orphan[2 * UNIT_SIZE + 32];
} ecsv_progress;

static void take_declaration(void *context, const ecsv_column *declared)
{
    ecsv_progress *p = context;
    table_header *header = p->header;
    const int column = cells_find(&header->labels, declared->name);
    const quantity_set own = column < 0 ? 0 : ONLY(header_quantity_in(header, (size_t)column));
    const unit given = unit_parse(declared->unit);
    p->undeclared &= ~own;
    if (!given.words) {
        mention_find(header, declared->line, declared->description,
                     own & quantities_without_unit(header));
    } else if (column >= 0) {
        declare(header, (size_t)column, declared->unit);
    } else if (!p->orphan_line &&
               (given.scale != 1 || given.words & (UNIT_PHYSICAL | UNIT_UNKNOWN))) {
        p->orphan_line = declared->line;
        (void)snprintf(p->orphan, sizeof p->orphan, "the unit '%.60s' is for '%.60s'",
                       declared->unit, declared->name);
    } else {
        say("note: %s, line %" PRIu64 ": the unit '%.60s' is for '%.60s', which matches no column",
            header->name, declared->line, declared->unit, declared->name);
    }
}

/* A unit with no column is harmless if that column was removed, but not if it was renamed. */
static bool read_ecsv(table_header *header, held_line *lines, size_t count)
{
    ecsv_progress p = {.header = header, .undeclared = quantities_without_unit(header)};
    char names[200] = "";
    if (!ecsv_read(lines, count, take_declaration, &p))
        return table_fail(header, 0, ": out of memory");
    quantities_list(p.undeclared, names, sizeof names);
    if (p.orphan_line && p.undeclared)
        return table_fail(header, p.orphan_line,
                          ": %s, which matches no column, while nothing is declared for %s; give "
                          "the declarations the names that the columns have",
                          p.orphan, names);
    if (p.orphan_line)
        say("note: %s, line %" PRIu64 ": %s, which matches no column", header->name, p.orphan_line,
            p.orphan);
    return true;
}

bool header_read_units(table_header *header, held_line *lines, size_t count, size_t place,
                       char separator)
{
    for (size_t i = 0; i < header->labels.count; i++) {
        const quantity what = header_quantity_in(header, i);
        if (what < QUANTITIES)
            memcpy(header->unit[i], header->found[what].unit, UNIT_SIZE);
        else
            unit_of_label(header->labels.cell[i], header->unit[i]);
    }
    cell_list cells = {0};
    bool is_sound = !strstr(header->preamble, "%ECSV") || read_ecsv(header, lines, count);
    for (size_t i = 0; i < count && is_sound; i++) {
        /* Above the header, a line that starts with a number may be a row of something else. */
        if (i == place || lines[i].is_read || (i < place && cell_starts_as_number(lines[i].text)))
            continue;
        read_labels(header, &lines[i], &cells);
        is_sound =
            read_line(header, &lines[i], i > place && !lines[i].is_comment, separator, &cells);
    }
    if (cells.lacked_memory)
        is_sound = table_fail(header, 0, ": out of memory");
    cells_free(&cells);
    const quantity_set bare = quantities_without_unit(header);
    for (size_t i = 0; i < count && is_sound; i++) {
        const char *remark =
            i == place ? strchr(line_without_marks(lines[i].text), '#') : lines[i].text;
        if (remark && !lines[i].is_read)
            mention_find(header, lines[i].number, remark, bare);
    }
    return is_sound;
}
