#include "cells.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "number.h"

static bool starts_comment(const char *at, bool needs_blank)
{
    return *at == '#' && (!needs_blank || !at[1] || isblank((unsigned char)at[1]));
}

/* Copies one cell without its quotes and outer blanks, and returns where it stopped. */
static const char *copy_cell(const char *from, char separator, bool needs_blank, char **to)
{
    char *const start = *to, *out = start, *kept = start;
    for (bool is_quoted = false; *from; from++) {
        if (!is_quoted && (separator == ' ' ? isblank((unsigned char)*from) : *from == separator))
            break;
        if (*from == '"' && is_quoted && from[1] == '"') {
            *out++ = *from++;
        } else if (*from == '"' && (is_quoted || out == start)) {
            is_quoted = !is_quoted;
        } else if (!is_quoted && out > kept && starts_comment(from, needs_blank)) {
            from += strlen(from); /* a comment after a blank ends the line */
            break;
        } else {
            *out++ = *from;
        }
        if (is_quoted || !isblank((unsigned char)*from))
            kept = out;
    }
    *kept = '\0';
    *to = kept + 1;
    return from;
}

void cells_free(cell_list *cells)
{
    free((void *)cells->cell);
    *cells = (cell_list){.lacked_memory = cells->lacked_memory};
}

/* With `needs_blank`, a # starts a comment only if a blank follows it. */
static void split(const char *line, char separator, bool needs_blank, cell_list *out)
{
    /* A line has at most one cell more than it has characters. The text follows the pointers. */
    const size_t size = strlen(line) + 1;
    cells_free(out);
    out->cell = (char **)malloc(size * sizeof *out->cell + size);
    out->lacked_memory |= !out->cell;
    if (!out->cell)
        return;
    char *to = (char *)(out->cell + size);
    do {
        line += strspn(line, separator == '\t' ? " " : BLANKS);
        if (out->written++ && starts_comment(line, needs_blank))
            break;
        const char *cell = out->cell[out->written - 1] = to;
        const bool is_written = *line;
        line = copy_cell(line, separator, needs_blank, &to);
        /* Between blanks, only "" can be an empty cell. */
        if (*cell || (separator == ' ' && is_written))
            out->count = out->written;
    } while (*line++);
    if (separator == ' ')
        out->written = out->count;
}

void cells_split(const char *line, char separator, size_t columns, cell_list *out)
{
    split(line, separator, false, out);
    const size_t before_comment = out->count;
    if (before_comment >= columns || !strchr(line, '#'))
        return;
    split(line, separator, true, out);
    if (out->count <= before_comment || out->count > columns)
        split(line, separator, false, out);
}

/* Mends what blanks have split within brackets and, if `to_names`, before them. The cells lie one
 * after another, so a blank in place of a cell's end joins two. */
static void join_brackets(cell_list *cells, bool to_names)
{
    size_t count = 0;
    int depth = 0;
    for (size_t i = 0; i < cells->count; i++) {
        char *cell = cells->cell[i];
        const bool opens = *cell == '[' || *cell == '(';
        const bool follows_unit = count && *cells->cell[count - 1] && cell[-2] == ']';
        if (count && (depth > 0 || (to_names && opens && !follows_unit)))
            cell[-1] = ' ';
        else
            cells->cell[count++] = cell;
        for (; *cell; cell++)
            depth += (*cell == '[' || *cell == '(') - (*cell == ']' || *cell == ')');
    }
    cells->count = cells->written = count;
}

void cells_split_labels(const char *line, char separator, cell_list *out)
{
    cells_split(line, separator, 0, out);
    if (separator == ' ')
        join_brackets(out, true);
}

char cells_split_to_fit(const char *line, char usual, size_t columns, cell_list *out)
{
    char separators[] = "?" SEPARATORS;
    separators[0] = usual;
    for (const char *separator = separators; *separator; separator++) {
        cells_split(line, *separator, columns, out);
        if (*separator == ' ')
            join_brackets(out, false);
        if (cells_fill(out, columns))
            return *separator;
    }
    cells_split(line, usual, columns, out);
    return 0;
}

bool cells_fill(const cell_list *cells, size_t columns)
{
    return cells->count <= columns && cells->written >= columns;
}

const char *cells_at(const cell_list *cells, size_t column)
{
    return column < cells->count ? cells->cell[column] : "";
}

bool cell_starts_as_number(const char *cell)
{
    cell += strncmp(cell, "\u2212", 3) == 0 ? 3 : *cell == '-' || *cell == '+';
    cell += *cell == '.' || *cell == ',';
    return isdigit((unsigned char)*cell);
}

bool cell_is_gap(const char *cell)
{
    static const char *const marks[] = {
        "",     "nan",  "-nan", "+nan",    "nan(ind)",      "-nan(ind)", "na", "n/a",    "#n/a",
        "<na>", "null", "none", "missing", "Indeterminate", "-",         "--", "\u2014", "?"};
    if (cell_starts_as_number(cell))
        return false;
    for (size_t i = 0; i < sizeof marks / sizeof *marks; i++)
        if (strcasecmp(cell, marks[i]) == 0)
            return true;
    return false;
}

int cells_find(const cell_list *cells, const char *name)
{
    int (*const compare[])(const char *, const char *) = {strcmp, strcasecmp};
    int found = NO_COLUMN;
    for (size_t pass = 0; pass < 2 && found == NO_COLUMN; pass++)
        for (size_t i = 0; i < cells->count; i++)
            if (compare[pass](cells->cell[i], name) == 0)
                found = found == NO_COLUMN ? (int)i : AMBIGUOUS_COLUMN;
    return found;
}

bool cell_is_number(const char *cell)
{
    double unused;
    return number_parse(cell, strlen(cell), &unused) != NOT_A_NUMBER;
}

size_t cells_count_numbers(const cell_list *cells)
{
    size_t count = 0;
    for (size_t i = 0; i < cells->count; i++)
        count += cell_is_number(cells->cell[i]);
    return count;
}
