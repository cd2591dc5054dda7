#include <ctype.h>
#include <inttypes.h>
#include <string.h>
#include <strings.h>

#include "header.h"
#include "output/report.h"

enum { MOST_COMMENT_NOTES = 5 };

/* Empty if the table has no such column. */
static const char *cell_of(const table_header *header, const cell_list *cells, quantity what)
{
    const int column = header->found[what].column;
    return column < 0 ? "" : cells_at(cells, (size_t)column);
}

bool row_is_units(const table_header *header, const cell_list *cells)
{
    unsigned words = 0;
    for (quantity what = 0; what < QUANTITIES; what++)
        words |= unit_parse(cell_of(header, cells, what)).words;
    return words && !(words & UNIT_UNKNOWN);
}

bool row_is_spoiled(const table_header *header, const cell_list *cells)
{
    const char *first = NULL;
    size_t repeats = 0;
    bool is_spoiled = false;
    for (quantity what = 0; what < QUANTITIES; what++) {
        const char *cell = cell_of(header, cells, what);
        if (!cell[strspn(cell, "-=_")])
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

/* If the first column holds numbers, #1 is the row that starts with 1, commented out. */
static bool first_column_holds_names(const table_header *header)
{
    const char *label = cells_at(&header->labels, 0);
    if (header_quantity_in(header, 0) < QUANTITIES)
        return false;
    if (header->last_row != NO_ROW_YET)
        return header->last_row == WORD_FIRST;
    return *label && (!header->layout->reads_any_columns || !strcasecmp(label, "name") ||
                      !strcasecmp(label, "id") || !strcasecmp(label, "label"));
}

bool row_only_seems_a_comment(table_header *header, const char *line, uint64_t number)
{
    cell_list *cells = &header->judged;
    line += strspn(line, BLANKS);
    cells_split(line_words(line), header->separator, header->labels.count, cells);
    if (!cells->count || !cells_fill(cells, header->labels.count))
        return false;
    const size_t numbers = cells_count_numbers(cells);
    if (line_starts_with_error(line, " "))
        return numbers || *cells_at(cells, cells->count - 1) == '#';
    /* Half of the cells will do, but not one of two, as in "# run 3". */
    const bool has_numbers = cells->count == 2 ? numbers == 2 : 2 * numbers >= cells->count;
    const bool is_name = *line == '"' || (*line == '#' && isdigit((unsigned char)line[1]));
    const bool is_row = is_name && cells->count > 1 && first_column_holds_names(header) &&
                        (has_numbers || header->separator != ' ');
    if ((is_row || has_numbers) && ++header->comment_notes <= MOST_COMMENT_NOTES)
        say("note: %s, line %" PRIu64 " is %s: '%.40s'%s", header->name, number,
            is_row ? "taken for a row (a comment would have a blank after its #)"
                   : "left out as a comment, though it looks like a row",
            line,
            header->comment_notes == MOST_COMMENT_NOTES ? "; no more such lines are noted" : "");
    return is_row;
}

/* Whether the cells are only labels of quantities and of the header, and no stray words. */
static bool row_is_labels(const table_header *header, const cell_list *cells)
{
    for (size_t i = 0; i < cells->count; i++) {
        const char *cell = cells->cell[i];
        bool is_known = strcmp(cell, header->labels.cell[i]) == 0;
        if (cell_starts_as_number(cell))
            return false;
        for (quantity what = 0; what < QUANTITIES && !is_known; what++)
            is_known = quantity_has_label(what, cell, true);
        if (!is_known && cells_find(&header->labels, cell) < 0)
            return false;
    }
    return true;
}

static bool moves_a_quantity(const table_header *header, const cell_list *labels)
{
    column_match now[QUANTITIES];
    const bool is_header = !layout_find(header->layout, labels, now).lacks;
    for (quantity what = 0; what < QUANTITIES; what++)
        if (now[what].column != header->found[what].column ||
            strcmp(now[what].unit, header->found[what].unit) != 0)
            return is_header;
    return false;
}

bool row_is_other_header(table_header *header, const char *line)
{
    cell_list *cells = &header->judged;
    if (cell_starts_as_number(line + strspn(line, BLANKS)))
        return false;
    for (const char *separator = SEPARATORS; *separator; separator++) {
        if (!strchr(line, *separator))
            continue;
        cells_split_labels(line_words(line), *separator, cells);
        if (cells->count == header->labels.count && row_is_labels(header, cells))
            return moves_a_quantity(header, cells);
    }
    return false;
}
