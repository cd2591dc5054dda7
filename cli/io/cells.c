#include "cells.h"

#include <string.h>
#include <strings.h>

#include "number.h"

/* Copies one cell without its quotes and outer blanks, and returns where it stopped. */
static const char *copy_cell(const char *from, const char *ends, char **to)
{
    char *out = *to, *kept = out;
    for (bool is_quoted = false; *from && (is_quoted || !strchr(ends, *from)); from++) {
        if (*from == '"' && is_quoted && from[1] == '"') {
            *out++ = *from++;
        } else if (*from == '"' && (is_quoted || out == *to)) {
            is_quoted = !is_quoted;
        } else if (*from == '#' && !is_quoted && out > kept) {
            from += strlen(from); /* a comment after a blank ends the line */
            break;
        } else {
            *out++ = *from;
        }
        if (is_quoted || !strchr(BLANKS, *from))
            kept = out;
    }
    *kept = '\0';
    *to = kept + 1;
    return from;
}

void cells_split(const char *line, char separator, cell_list *out)
{
    const char one[] = {separator, '\0'}, *ends = separator == ' ' ? BLANKS : one;
    char *to = out->text;
    out->count = 0;
    for (size_t count = 1;; count++, line++) {
        line += strspn(line, separator == '\t' ? " " : BLANKS);
        if (*line == '#' && count > 1)
            return;
        char *cell = to;
        line = copy_cell(line, ends, &to);
        if (count <= MAX_READ_COLUMNS)
            out->cell[count - 1] = cell;
        if (*cell)
            out->count = count;
        if (!*line)
            return;
    }
}

static size_t kept_cells(const cell_list *cells)
{
    return cells->count < MAX_READ_COLUMNS ? cells->count : MAX_READ_COLUMNS;
}

int cells_find(const cell_list *cells, const char *name)
{
    int (*const compare[])(const char *, const char *) = {strcmp, strcasecmp};
    int found = NO_COLUMN;
    for (size_t pass = 0; pass < 2 && found == NO_COLUMN; pass++)
        for (size_t i = 0; i < kept_cells(cells); i++)
            if (compare[pass](cells->cell[i], name) == 0)
                found = found == NO_COLUMN ? (int)i : AMBIGUOUS_COLUMN;
    return found;
}

bool cells_has_number(const cell_list *cells, size_t column)
{
    double unused;
    return column < kept_cells(cells) &&
           number_parse(cells->cell[column], strlen(cells->cell[column]), &unused) !=
               NUMBER_INVALID;
}

size_t cells_count_numbers(const cell_list *cells)
{
    size_t count = 0;
    for (size_t i = 0; i < kept_cells(cells); i++)
        count += cells_has_number(cells, i);
    return count;
}

char cells_decimal_mark(const cell_list *cells)
{
    for (size_t i = 0; i < kept_cells(cells); i++) {
        const char *cell = cells->cell[i], *mark = strpbrk(cell, ".,");
        double unused;
        if (mark && !number_may_be_grouped(cell) &&
            number_parse(cell, strlen(cell), &unused) == NUMBER_OK)
            return *mark;
    }
    return 0;
}
