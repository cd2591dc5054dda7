/* Finds a table's header and its first row among titles, comments and lines of units. */
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "output/table_writer.h"
#include "table_parts.h"

/* A comment may mention a column's name by chance. So a plain header outranks one in a comment,
 * and of several in comments the last that suits the first row is taken. */
enum { CANDIDATES = 4 };

typedef struct {
    table_reader *reader;
    held_line *lines;
    size_t count, capacity;
    size_t candidate[CANDIDATES], candidates; /* places in `lines`, the latest first */
    size_t header;                            /* the place of the one in reader->header */
    bool has_passed_numbers;
    struct {
        uint64_t line;
        int score;
        quantity_set lacks;
        bool has_energy;
        char text[160];
    } nearest; /* to a header, for the message if there is none */
} search;

static const char *without_marks(const char *line)
{
    return line + strspn(line, BLANKS COMMENT_MARKS);
}

/* If `joins`, "t [M]" is one label even where blanks separate the labels. */
static void split_labels(const held_line *line, char separator, bool joins, cell_list *out)
{
    cells_split(line->is_comment ? without_marks(line->text) : line->text, separator, 0, out);
    if (joins && separator == ' ')
        cells_join_brackets(out, true);
}

static void consider_nearest(search *s, const held_line *line, size_t set, quantity_set lacks)
{
    const table_reader *reader = s->reader;
    const int found = quantities_count(reader->layout->sets[set]) - quantities_count(lacks);
    const int score = 2 * found + !line->is_comment;
    const bool is_late = s->has_passed_numbers || cell_starts_as_number(line->text);
    if (s->nearest.line && score < s->nearest.score + is_late + (is_late && !found))
        return;
    s->nearest.line = line->number;
    s->nearest.score = score;
    s->nearest.lacks = found ? lacks : 0;
    s->nearest.has_energy = lacks & ONLY(COLUMN_E) && columns_have_energy(&reader->row);
    (void)snprintf(s->nearest.text, sizeof s->nearest.text, "%.150s", line->text);
}

/* Under a header with the usual names, a line such as "time,signal" only describes the columns.
 * One such as "time,12.5" is a setting, and "Time" is a title. */
static bool is_description(const search *s, const held_line *line)
{
    const held_line *last = s->candidates ? &s->lines[s->candidate[0]] : NULL;
    const bool is_one_word = line->cells == 1 && !strpbrk(line->text, "[(");
    return !line->is_usual && (cells_count_numbers(&s->reader->row) || is_one_word ||
                               (last && last->is_usual && last->cells == line->cells &&
                                (line->is_comment || !last->is_comment)));
}

/* Sets line->separator if the line could be the header. Uses reader->row. */
static void try_as_header(search *s, held_line *line)
{
    table_reader *reader = s->reader;
    for (const char *separator = SEPARATORS; *separator; separator++) {
        quantity_set lacks = 0;
        if (*separator != ' ' && !strchr(line->text, *separator))
            continue;
        split_labels(line, *separator, true, &reader->row);
        const size_t set = layout_best_set(reader->layout, &reader->row, &lacks, &line->is_usual);
        line->cells = reader->row.count;
        if (lacks) {
            consider_nearest(s, line, set, lacks);
            continue;
        }
        if (is_description(s, line)) {
            consider_nearest(s, line, set, lacks);
            return;
        }
        /* A title that only mentions one name has no more claim than a comment. */
        line->is_plain = !line->is_comment &&
                         (*separator != ' ' || quantities_count(reader->layout->sets[set]) > 1);
        line->separator = *separator;
        return;
    }
}

static bool is_padded(const char *header)
{
    for (const char *t = header; (t = strchr(t, 't')); t++)
        if ((t == header || t[-1] == ' ') && strspn(t + 1, " ") == NUMBER_WIDTH)
            return true;
    return false;
}

/* Makes a held line the header. Returns whether it has the columns, as it always does if `joins`.
 */
static bool adopt(search *s, size_t place, bool joins)
{
    table_reader *reader = s->reader;
    const held_line *line = &s->lines[place];
    quantity_set lacks = 0;
    bool is_usual = false;
    s->header = place;
    reader->is_padded = is_padded(line->text);
    split_labels(line, line->separator, joins, &reader->header);
    reader->set = layout_best_set(reader->layout, &reader->header, &lacks, &is_usual);
    const quantity_set wanted = reader->layout->sets[reader->set] | reader->layout->optional;
    for (quantity what = 0; what < QUANTITIES; what++)
        reader->found[what] = wanted & ONLY(what) ? columns_find(&reader->header, what)
                                                  : (column_match){.column = NO_COLUMN};
    return !lacks;
}

/* Splits a line as the first row; false if it is more like a title. Its separator may differ from
 * the header's, as numpy allows, so the one that gives the most numbers wins, and among those the
 * one that fills the header's columns. */
static bool take_first_row(table_reader *reader, const char *line, bool header_is_certain)
{
    size_t best = 0;
    for (const char *separator = SEPARATORS; *separator; separator++) {
        cells_split(line, *separator, reader->header.count, &reader->row);
        const size_t numbers = cells_count_numbers(&reader->row);
        const bool fills = cells_fill(&reader->row, reader->header.count);
        const bool is_row = fills || header_is_certain || 2 * numbers > reader->row.count ||
                            (numbers && cells_has_number(&reader->row, 0));
        const size_t score = numbers + (fills ? MAX_READ_COLUMNS : 0);
        if (numbers && is_row && score > best && (fills || strchr(line, *separator) || !best)) {
            best = score;
            reader->separator = *separator;
        }
    }
    if (best)
        cells_split(line, reader->separator, reader->header.count, &reader->row);
    return best > 0;
}

/* Whether the line is the first row under one of the candidates, which becomes the header. */
static bool starts_table(search *s, const char *line)
{
    table_reader *reader = s->reader;
    const held_line *last = &s->lines[s->candidate[0]];
    for (size_t i = 0; i < 2 * (last->is_plain ? 1 : s->candidates); i++) {
        if (adopt(s, s->candidate[i / 2], i % 2 == 0) && take_first_row(reader, line, false) &&
            cells_fill(&reader->row, reader->header.count))
            return !table_row_is_units(reader);
    }
    adopt(s, s->candidate[0], true);
    if (take_first_row(reader, line, last->is_plain))
        return !table_row_is_units(reader);
    reader->separator = table_split_to_fit(reader, line, last->separator);
    if (!reader->separator && last->is_plain && reader->row.count > 1)
        reader->separator = last->separator;
    return reader->separator && table_row_is_spoiled(reader);
}

static bool hold(search *s, held_line line)
{
    if (s->count == s->capacity) {
        held_line *grown = realloc(s->lines, (2 * s->capacity + 16) * sizeof *grown);
        if (!grown)
            return false;
        s->lines = grown;
        s->capacity = 2 * s->capacity + 16;
    }
    if (line.separator) {
        memmove(s->candidate + 1, s->candidate, (CANDIDATES - 1) * sizeof *s->candidate);
        s->candidate[0] = s->count;
        s->candidates += s->candidates < CANDIDATES;
    }
    line.text = strdup(line.text);
    s->lines[s->count++] = line;
    return line.text;
}

static bool explain_no_header(const search *s)
{
    const table_layout *layout = s->reader->layout;
    char wanted[LAYOUT_TEXT], lacks[100] = "";
    layout_list(layout, wanted);
    const char *columns = quantities_count(layout->sets[0]) > 1 ? "the columns" : "a column";
    if (s->count > 1 && strcmp(s->lines[0].text, "[") == 0)
        return table_fail(s->reader, 0, ": it is JSON, which is not read; use text or CSV");
    if (!s->nearest.line)
        return table_fail(s->reader, 0, ": it is empty, so no header names %s %s", columns, wanted);
    quantities_list(s->nearest.lacks, lacks, sizeof lacks);
    return table_fail(s->reader, s->nearest.line, ": no header names %s %s; found '%s'%s%s%s",
                      columns, wanted, s->nearest.text, *lacks ? ", which lacks " : "", lacks,
                      s->nearest.has_energy ? " (E is the energy; write the eccentricity as e)"
                                            : "");
}

static bool find_first_row(search *s)
{
    table_reader *reader = s->reader;
    for (char *text; (text = lines_next(&reader->lines));) {
        held_line line = {
            .text = text, .number = reader->lines.number, .is_comment = line_is_comment(text)};
        const size_t used = strlen(reader->preamble);
        if (line.is_comment)
            (void)snprintf(reader->preamble + used, sizeof reader->preamble - used, "%.200s\n",
                           text);
        if (line_is_empty(line.is_comment ? without_marks(text) : text))
            continue;
        const bool has_header = s->candidates && s->lines[s->candidate[0]].is_plain;
        if (!line.is_comment || !has_header || reader->labels)
            try_as_header(s, &line);
        if (line.separator && reader->labels)
            return table_fail(reader, line.number, ": this is a header, so leave out --columns");
        if (!line.separator && s->candidates && starts_table(s, text) &&
            (!line.is_comment || table_comment_is_row(reader, text)))
            return true;
        /* A file of numbers with no header is not worth holding. */
        const bool is_stray = !s->candidates && !line.is_comment && cell_starts_as_number(text);
        s->has_passed_numbers |= is_stray;
        if ((line.separator || !is_stray) && !hold(s, line))
            return table_fail(reader, 0, ": out of memory");
    }
    if (reader->lines.problem)
        return table_fail(reader, reader->lines.number, ": %s", reader->lines.problem);
    return s->candidates ? table_fail(reader, reader->lines.number,
                                      ": the file ends with no rows of numbers under its header")
                         : explain_no_header(s);
}

/* Whether reader->row holds only labels of quantities and of the header, and no stray words. */
static bool row_is_labels(const table_reader *reader)
{
    for (size_t i = 0; i < cells_kept(&reader->row); i++) {
        const char *cell = reader->row.cell[i];
        bool is_known = strcmp(cell, reader->header.cell[i]) == 0;
        if (cell_starts_as_number(cell))
            return false;
        for (quantity what = 0; what < QUANTITIES && !is_known; what++)
            is_known = columns_could_hold(what, cell);
        if (!is_known && cells_find(&reader->header, cell) < 0)
            return false;
    }
    return true;
}

bool table_is_other_header(table_reader *reader, const char *line)
{
    const held_line held = {.text = (char *)line, .is_comment = line_is_comment(line)};
    const quantity_set wanted = reader->layout->sets[reader->set] | reader->layout->optional;
    for (const char *separator = SEPARATORS; *separator; separator++) {
        quantity_set lacks = 0;
        bool is_usual = false, differs = false;
        if (!strchr(line, *separator))
            continue;
        split_labels(&held, *separator, true, &reader->row);
        if (reader->row.count != reader->header.count || !row_is_labels(reader))
            continue;
        for (quantity what = 0; what < QUANTITIES; what++) {
            const column_match now = columns_find(&reader->row, what), *old = &reader->found[what];
            differs |= wanted & ONLY(what) &&
                       (now.column != old->column || strcmp(now.unit, old->unit) != 0);
        }
        layout_best_set(reader->layout, &reader->row, &lacks, &is_usual);
        return differs && !lacks;
    }
    return false;
}

/* Makes labels from outside the file the header. */
static bool impose(search *s, const char *labels, char separator)
{
    table_reader *reader = s->reader;
    char wanted[LAYOUT_TEXT], lacking[100] = "";
    quantity_set lacks = 0;
    bool is_usual = false;
    if (strlen(labels) > MAX_LINE)
        return table_fail(reader, 0, ": the names of the columns are too long");
    (void)snprintf(reader->lines.text, sizeof reader->lines.text, "%s", labels);
    if (!hold(s, (held_line){.text = reader->lines.text, .separator = separator, .is_plain = true}))
        return table_fail(reader, 0, ": out of memory");
    if (adopt(s, 0, true))
        return true;
    layout_best_set(reader->layout, &reader->header, &lacks, &is_usual);
    quantities_list(lacks, lacking, sizeof lacking);
    return table_fail(reader, 0, ": the names of the columns lack %s; they must include %s",
                      lacking, layout_list(reader->layout, wanted));
}

/* Reads the units if the header was found, and ends the search. */
static bool conclude(search *s, bool is_found)
{
    table_reader *reader = s->reader;
    if (is_found && reader->header.count > MAX_READ_COLUMNS)
        is_found =
            table_fail(reader, reader->lines.number, ": there are %zu columns; the limit is %d",
                       reader->header.count, MAX_READ_COLUMNS);
    is_found = is_found && table_gather_units(reader, s->lines, s->count, s->header);
    for (size_t i = 0; i < s->count; i++)
        free(s->lines[i].text);
    free(s->lines);
    return is_found;
}

bool table_find_header(table_reader *reader)
{
    search s = {.reader = reader};
    return conclude(&s, (!reader->labels || impose(&s, reader->labels, ',')) && find_first_row(&s));
}

bool table_start_labels(table_reader *reader, const char *labels, char separator, const char *name,
                        const table_layout *layout)
{
    search s = {.reader = reader};
    table_reset(reader, name, layout);
    return conclude(&s, impose(&s, labels, separator));
}
