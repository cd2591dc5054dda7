#include <stdlib.h>
#include <string.h>

#include "header.h"

enum {
    /* A comment may mention a column's name by chance. So a plain header outranks one in a comment,
     * and of this many in comments the last that suits the first row is taken. */
    CANDIDATES = 4,
    /* A title may start with a number, but a whole file of numbers is not worth holding. */
    MOST_NUMBERED_TITLES = 20
};

typedef struct {
    table_header *header;
    held_line **end;                         /* of the header's lines */
    const held_line *candidates[CANDIDATES]; /* lines with the layout's columns, the latest first */
    cell_list cells;                         /* of the present line */
} search;

/* A line that names the columns only by aliases, or with units, may be something else. */
static bool only_seems_a_header(const search *s, const held_line *line)
{
    const held_line *last = s->candidates[0];
    const bool is_setting = cells_count_numbers(&s->cells);                  /* "time,12.5" */
    const bool is_title = s->cells.count == 1 && !strpbrk(line->text, "[("); /* "Time" */
    const bool is_description = last && last->match.is_usual &&              /* under "t,f" */
                                last->match.labels == s->cells.count &&
                                (line->is_comment || !last->is_comment);
    return is_setting || is_title || is_description;
}

/* Splits the line by each separator, until one gives the layout's columns. */
static void try_as_header(search *s, held_line *line)
{
    column_match found[QUANTITIES];
    for (const char *separator = SEPARATORS; *separator; separator++) {
        if (*separator != ' ' && !strchr(line->text, *separator))
            continue;
        cells_split_labels(line->words, *separator, &s->cells);
        const layout_match match = layout_find(s->header->layout, &s->cells, found);
        if (!match.lacks || match.names > line->match.names)
            line->match = match;
        if (match.lacks)
            continue;
        if (match.is_usual || !only_seems_a_header(s, line))
            line->separator = *separator;
        line->is_plain = !line->is_comment && (*separator != ' ' || match.names > 1);
        return;
    }
}

/* Makes a candidate the header, and returns what it lacks. "t (f)" is one label, or else two. */
static quantity_set adopt(table_header *header, const held_line *line, bool joins_brackets)
{
    if (joins_brackets)
        cells_split_labels(line->words, line->separator, &header->labels);
    else
        cells_split(line->words, line->separator, 0, &header->labels);
    header->own = line;
    header->match = layout_find(header->layout, &header->labels, header->found);
    return header->match.lacks;
}

/* Splits a line as a row of numbers; false if it is more like a title. Its separator may differ
 * from the header's, as NumPy allows. One that fills the header's columns is best, and after that
 * the one that gives the most numbers. */
static bool split_as_row(search *s, const char *line, bool header_is_certain)
{
    const size_t columns = s->header->labels.count;
    size_t most = 0;
    bool best_fills = false;
    for (const char *separator = SEPARATORS; *separator; separator++) {
        cells_split(line, *separator, columns, &s->cells);
        const size_t numbers = cells_count_numbers(&s->cells);
        const bool fills = cells_fill(&s->cells, columns);
        const bool is_row =
            numbers && (fills || header_is_certain || 2 * numbers > s->cells.count ||
                        cell_is_number(s->cells.cell[0]));
        if (is_row && (fills == best_fills ? numbers > most : fills)) {
            most = numbers;
            best_fills = fills;
            s->header->separator = *separator;
        }
    }
    if (most)
        cells_split(line, s->header->separator, columns, &s->cells);
    return most;
}

static bool fills_with_numbers(search *s, const char *line, const held_line *under, bool joins)
{
    return under && !adopt(s->header, under, joins) && split_as_row(s, line, false) &&
           cells_fill(&s->cells, s->header->labels.count);
}

/* Whether the line is the first row under one of the candidates, which becomes the header. */
static bool starts_table(search *s, const char *line)
{
    table_header *header = s->header;
    const held_line *last = s->candidates[0];
    /* First, a row that has just the columns of some candidate. */
    for (size_t i = 0; i < (last->is_plain ? 1 : CANDIDATES); i++)
        if (fills_with_numbers(s, line, s->candidates[i], true) ||
            fills_with_numbers(s, line, s->candidates[i], false))
            return !row_is_units(header, &s->cells);
    /* Next, numbers that are too few or too many for the last one. */
    adopt(header, last, true);
    if (split_as_row(s, line, last->is_plain))
        return !row_is_units(header, &s->cells);
    /* Last, a row in which every number is spoiled. */
    header->separator = cells_split_to_fit(line, last->separator, header->labels.count, &s->cells);
    if (!header->separator && last->is_plain && s->cells.count > 1)
        header->separator = last->separator;
    return header->separator && row_is_spoiled(header, &s->cells);
}

/* Keeps a copy of the line, also among the candidates if it is one. */
static bool hold(search *s, held_line line)
{
    const size_t size = strlen(line.text) + 1;
    held_line *copy = *s->end = malloc(sizeof *copy + size);
    if (!copy)
        return table_fail(s->header, 0, ": out of memory");
    *copy = line;
    copy->text = memcpy(copy + 1, line.text, size);
    copy->words = copy->text + (line.words - line.text);
    s->end = &copy->next;
    if (line.separator) {
        for (size_t i = CANDIDATES - 1; i > 0; i--)
            s->candidates[i] = s->candidates[i - 1];
        s->candidates[0] = copy;
    }
    return true;
}

/* Shows the line that has the most of the names. Among equals that is the last one above the
 * numbers, but a comment does not displace a plain line. */
static bool explain_no_header(const table_header *header)
{
    const held_line *lines = header->lines, *near = lines;
    const name_list wanted = layout_list(header->layout);
    const char *columns =
        quantities_count(header->layout->sets[0]) > 1 ? "the columns" : "a column";
    if (!lines)
        return table_fail(header, 0, ": it is empty, so no header names %s %s", columns,
                          wanted.text);
    if (lines->next && strcmp(lines->text, "[") == 0)
        return table_fail(header, 0, ": it is JSON, which is not read; use text or CSV");
    bool is_above_numbers = true;
    for (const held_line *line = lines; line; line = line->next) {
        is_above_numbers &= !cell_starts_as_number(line->text);
        const bool wins_a_tie = is_above_numbers && (!line->is_comment || near->is_comment);
        if (line->match.names == near->match.names ? wins_a_tie
                                                   : line->match.names > near->match.names)
            near = line;
    }
    const char *energy =
        near->match.has_energy ? " (E is the energy; write the eccentricity as e)" : "";
    return table_fail(header, near->number, ": no header names %s %s; found '%.150s'%s%s%s",
                      columns, wanted.text, near->text, near->match.lacks ? ", which lacks " : "",
                      quantities_list(near->match.lacks).text, energy);
}

static bool find_first_row(search *s, line_reader *lines, bool is_imposed)
{
    table_header *header = s->header;
    size_t numbered_lines = 0;
    for (const char *text; (text = lines_next(lines));) {
        const held_line *last = s->candidates[0];
        held_line line = {NULL, text, line_words(text), lines->number,
                          .is_comment = line_is_comment(text)};
        if (line_is_empty(line.words))
            continue;
        const bool is_outranked = line.is_comment && last && last->is_plain && !is_imposed;
        if (!is_outranked)
            try_as_header(s, &line);
        if (line.separator && is_imposed)
            return table_fail(header, line.number, ": this is a header, so leave out --columns");
        if (!line.separator && last && starts_table(s, text) &&
            (!line.is_comment || row_only_seems_a_comment(header, text, line.number)))
            return true;
        const bool is_numbered = !last && !line.separator && cell_starts_as_number(text);
        if ((!is_numbered || ++numbered_lines <= MOST_NUMBERED_TITLES) && !hold(s, line))
            return false;
    }
    if (lines->problem)
        return table_fail(header, lines->number, ": %s", lines->problem);
    if (!s->candidates[0])
        return explain_no_header(header);
    return table_fail(header, lines->number,
                      ": the file ends with no rows of numbers under its header");
}

/* Makes labels from outside the file the header. */
static bool impose(search *s, const char *labels, char separator)
{
    if (!hold(s, (held_line){NULL, labels, labels, .separator = separator, .is_plain = true}))
        return false;
    const quantity_set lacks = adopt(s->header, s->header->lines, true);
    return !lacks ||
           table_fail(s->header, 0, ": the names of the columns lack %s; they must include %s",
                      quantities_list(lacks).text, layout_list(s->header->layout).text);
}

void header_free(table_header *header)
{
    while (header->lines) {
        held_line *next = header->lines->next;
        free(header->lines);
        header->lines = next;
    }
    cells_free(&header->labels);
    cells_free(&header->judged);
}

bool header_find(table_header *header, const table_layout *layout, const char *labels,
                 char separator, line_reader *lines)
{
    search s = {.header = header, .end = &header->lines};
    header_free(header);
    header->layout = layout;
    bool is_found =
        (!labels || impose(&s, labels, separator)) && (!lines || find_first_row(&s, lines, labels));
    if (is_found && header->labels.count > MAX_READ_COLUMNS)
        is_found =
            table_fail(header, header->own->number, ": there are %zu columns; the limit is %d",
                       header->labels.count, MAX_READ_COLUMNS);
    is_found = is_found && header_read_units(header, &s.cells);
    if (s.cells.lacked_memory || header->labels.lacked_memory)
        is_found = table_fail(header, 0, ": out of memory");
    cells_free(&s.cells);
    return is_found;
}
