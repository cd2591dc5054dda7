#include <stdlib.h>
#include <string.h>

#include "header.h"
#include "output/table_writer.h"

enum {
    /* A comment may mention a column's name by chance. So a plain header outranks one in a comment,
     * and of this many in comments the last that suits the first row is taken. */
    CANDIDATES = 4,
    /* A title may start with a number, but a whole file of numbers is not worth holding. */
    MOST_NUMBERED_TITLES = 20
};

/* A line that has the layout's columns. */
typedef struct {
    const held_line *line;
    size_t cells;   /* how many labels it has */
    char separator; /* 0 if the line is no candidate */
    bool is_plain;  /* it is more than a comment, or a title that mentions one name */
    bool is_usual;
} candidate;

/* The line to show if there is no header. */
typedef struct {
    uint64_t line;
    int names; /* how many of the layout's it has */
    bool is_comment;
    char text[320]; /* the line, and what it lacks */
} near_miss;

typedef struct {
    table_header *header;
    held_line *lines, **end;
    candidate candidates[CANDIDATES], adopted; /* the latest first, and the one in `header` */
    size_t numbered_lines;                     /* that came before any candidate */
    near_miss nearest;
    cell_list cells; /* of the present line */
} search;

/* The line with more of the names is nearer. Among equals it is the last one above the numbers,
 * but a comment does not displace a plain line. */
static bool is_nearer(const search *s, const held_line *line, int names)
{
    if (!s->nearest.line || names != s->nearest.names)
        return names >= s->nearest.names;
    return !s->numbered_lines && !cell_starts_as_number(line->text) &&
           (!line->is_comment || s->nearest.is_comment);
}

static void remember_miss(search *s, const held_line *line, layout_match match)
{
    const int names = quantities_count(s->header->layout->sets[match.set] & ~match.lacks);
    char lacks[LAYOUT_TEXT] = "";
    if (!is_nearer(s, line, names))
        return;
    const bool has_energy =
        match.lacks & ONLY(COLUMN_E) && columns_find(&s->cells, COLUMN_E).may_be_energy;
    quantities_list(names ? match.lacks : 0, lacks, sizeof lacks);
    s->nearest = (near_miss){line->number, names, line->is_comment, ""};
    (void)snprintf(s->nearest.text, sizeof s->nearest.text, "'%.150s'%s%.100s%s", line->text,
                   *lacks ? ", which lacks " : "", lacks,
                   has_energy ? " (E is the energy; write the eccentricity as e)" : "");
}

/* A line that names the columns only by aliases, or with units, may be something else. */
static bool only_seems_a_header(const search *s, const held_line *line)
{
    const candidate *last = s->candidates;
    const bool is_setting = cells_count_numbers(&s->cells);                        /* "time,12.5" */
    const bool is_title = s->cells.count == 1 && !strpbrk(line->text, "[(");       /* "Time" */
    const bool is_description = last->is_usual && last->cells == s->cells.count && /* under "t,f" */
                                (line->is_comment || !last->line->is_comment);
    return is_setting || is_title || is_description;
}

static candidate try_as_header(search *s, const held_line *line)
{
    const table_layout *layout = s->header->layout;
    for (const char *separator = SEPARATORS; *separator; separator++) {
        if (*separator != ' ' && !strchr(line->text, *separator))
            continue;
        cells_split_labels(line->words, *separator, &s->cells);
        const layout_match match = layout_find(layout, &s->cells);
        const bool may_be_title =
            *separator == ' ' && quantities_count(layout->sets[match.set]) == 1;
        if (!match.lacks && (match.is_usual || !only_seems_a_header(s, line)))
            return (candidate){line, s->cells.count, *separator, !line->is_comment && !may_be_title,
                               match.is_usual};
        remember_miss(s, line, match);
        if (!match.lacks)
            break;
    }
    return (candidate){0};
}

static bool is_padded(const char *header)
{
    for (const char *t = header; (t = strchr(t, 't')); t++)
        if ((t == header || t[-1] == ' ') && strspn(t + 1, " ") == NUMBER_WIDTH)
            return true;
    return false;
}

/* Makes a candidate the header, and returns what it lacks. "t (f)" is one label, or else two. */
static quantity_set adopt(search *s, candidate which, bool joins_brackets)
{
    table_header *header = s->header;
    if (joins_brackets)
        cells_split_labels(which.line->words, which.separator, &header->labels);
    else
        cells_split(which.line->words, which.separator, 0, &header->labels);
    const layout_match match = layout_find(header->layout, &header->labels);
    s->adopted = which;
    header->set = match.set;
    header->is_padded = is_padded(which.line->text);
    header->wanted = header->layout->sets[match.set] | header->layout->optional;
    header->present = 0;
    for (quantity what = 0; what < QUANTITIES; what++) {
        header->found[what] = header->wanted & ONLY(what) ? columns_find(&header->labels, what)
                                                          : (column_match){.column = NO_COLUMN};
        header->present |= header->found[what].column == NO_COLUMN ? 0 : ONLY(what);
    }
    return match.lacks;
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
                        cells_has_number(&s->cells, 0));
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

static bool fills_with_numbers(search *s, const char *line, candidate which, bool joins_brackets)
{
    return which.separator && !adopt(s, which, joins_brackets) && split_as_row(s, line, false) &&
           cells_fill(&s->cells, s->header->labels.count);
}

/* Whether the line is the first row under one of the candidates, which becomes the header. */
static bool starts_table(search *s, const char *line)
{
    table_header *header = s->header;
    const candidate last = s->candidates[0];
    /* First, a row that has just the columns of some candidate. */
    for (size_t i = 0; i < (last.is_plain ? 1 : CANDIDATES); i++)
        if (fills_with_numbers(s, line, s->candidates[i], true) ||
            fills_with_numbers(s, line, s->candidates[i], false))
            return !row_is_units(header, &s->cells);
    /* Next, numbers that are too few or too many for the last one. */
    adopt(s, last, true);
    if (split_as_row(s, line, last.is_plain))
        return !row_is_units(header, &s->cells);
    /* Last, a row in which every number is spoiled. */
    header->separator = cells_split_to_fit(line, last.separator, header->labels.count, &s->cells);
    if (!header->separator && last.is_plain && s->cells.count > 1)
        header->separator = last.separator;
    return header->separator && row_is_spoiled(header, &s->cells);
}

/* Returns a lasting copy of the line, or fails with NULL. */
static const held_line *hold(search *s, held_line line)
{
    const size_t size = strlen(line.text) + 1;
    held_line *copy = malloc(sizeof *copy + size);
    if (!copy) {
        table_fail(s->header, 0, ": out of memory");
        return NULL;
    }
    *copy = line;
    copy->text = memcpy(copy + 1, line.text, size);
    copy->words = copy->text + (line.words - line.text);
    *s->end = copy;
    s->end = &copy->next;
    return copy;
}

static bool explain_no_header(const search *s)
{
    const table_layout *layout = s->header->layout;
    char wanted[LAYOUT_TEXT];
    layout_list(layout, wanted);
    const char *columns = quantities_count(layout->sets[0]) > 1 ? "the columns" : "a column";
    if (s->lines && s->lines->next && strcmp(s->lines->text, "[") == 0)
        return table_fail(s->header, 0, ": it is JSON, which is not read; use text or CSV");
    if (!s->nearest.line)
        return table_fail(s->header, 0, ": it is empty, so no header names %s %s", columns, wanted);
    return table_fail(s->header, s->nearest.line, ": no header names %s %s; found %s", columns,
                      wanted, s->nearest.text);
}

static bool find_first_row(search *s, line_reader *lines, bool is_imposed)
{
    table_header *header = s->header;
    const candidate *last = s->candidates;
    for (char *text; (text = lines_next(lines));) {
        const bool is_comment = line_is_comment(text);
        const held_line line = {.text = text,
                                .words = is_comment ? line_without_marks(text) : text,
                                .number = lines->number,
                                .is_comment = is_comment};
        const size_t used = strlen(header->preamble);
        if (is_comment)
            (void)snprintf(header->preamble + used, sizeof header->preamble - used, "%.200s\n",
                           text);
        if (line_is_empty(line.words))
            continue;
        const bool is_outranked = is_comment && last->is_plain && !is_imposed;
        candidate found = is_outranked ? (candidate){0} : try_as_header(s, &line);
        if (found.separator && is_imposed)
            return table_fail(header, line.number, ": this is a header, so leave out --columns");
        if (!found.separator && last->separator && starts_table(s, text) &&
            (!is_comment || row_only_seems_a_comment(header, text, line.number)))
            return true;
        const bool is_numbered = !last->separator && cell_starts_as_number(text);
        s->numbered_lines += is_numbered;
        if (is_numbered && !found.separator && s->numbered_lines > MOST_NUMBERED_TITLES)
            continue;
        found.line = hold(s, line);
        if (!found.line)
            return false;
        if (found.separator) {
            memmove(s->candidates + 1, s->candidates, (CANDIDATES - 1) * sizeof found);
            s->candidates[0] = found;
        }
    }
    if (lines->problem)
        return table_fail(header, lines->number, ": %s", lines->problem);
    return last->separator ? table_fail(header, lines->number,
                                        ": the file ends with no rows of numbers under its header")
                           : explain_no_header(s);
}

/* Makes labels from outside the file the header. */
static bool impose(search *s, const char *labels, char separator)
{
    char wanted[LAYOUT_TEXT], lacks[LAYOUT_TEXT] = "";
    const held_line *line = hold(s, (held_line){.text = labels, .words = labels});
    if (!line)
        return false;
    s->candidates[0] = (candidate){line, .separator = separator, .is_plain = true};
    quantities_list(adopt(s, s->candidates[0], true), lacks, sizeof lacks);
    return !*lacks ||
           table_fail(s->header, 0, ": the names of the columns lack %s; they must include %s",
                      lacks, layout_list(s->header->layout, wanted));
}

bool header_find(table_header *header, const char *labels, char separator, line_reader *lines)
{
    search s = {.header = header, .end = &s.lines};
    bool is_found =
        (!labels || impose(&s, labels, separator)) && (!lines || find_first_row(&s, lines, labels));
    if (s.cells.lacked_memory || header->labels.lacked_memory)
        is_found = table_fail(header, 0, ": out of memory");
    if (is_found && header->labels.count > MAX_READ_COLUMNS)
        is_found = table_fail(header, lines ? lines->number : 0,
                              ": there are %zu columns; the limit is %d", header->labels.count,
                              MAX_READ_COLUMNS);
    is_found = is_found && header_read_units(header, s.lines, s.adopted.line, s.adopted.separator);
    for (held_line *line = s.lines, *next; line; line = next) {
        next = line->next;
        free(line);
    }
    cells_free(&s.cells);
    return is_found;
}
