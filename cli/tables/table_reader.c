#include "table_reader.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "number.h"
#include "output/report.h"

#define FAIL_HERE(reader, ...) table_fail(reader, (reader)->lines.number, __VA_ARGS__)

bool table_start(table_reader *reader, const table_layout *layout)
{
    lines_start(&reader->lines, reader->lines.stream);
    return header_find(&reader->header, layout, reader->labels, ',', &reader->lines);
}

int table_attach(table_reader **reader, const char *path)
{
    const bool is_stdin = strcmp(path, "-") == 0;
    *reader = calloc(1, sizeof **reader);
    if (!*reader)
        return NO_MEMORY();
    (*reader)->header.why = (*reader)->why;
    (*reader)->header.name = (*reader)->name = is_stdin ? "standard input" : path;
    (*reader)->lines.stream = is_stdin ? stdin : fopen(path, "rb");
    return (*reader)->lines.stream ? 0 : BAD_INPUT("cannot read %s: %s", path, strerror(errno));
}

int table_open(table_reader **reader, const char *path, const table_layout *layout)
{
    CHECK(table_attach(reader, path));
    return table_start(*reader, layout) ? 0 : BAD_INPUT("%s", (*reader)->why);
}

void table_close(table_reader *reader)
{
    if (!reader)
        return;
    if (reader->lines.stream && reader->lines.stream != stdin)
        fclose(reader->lines.stream);
    header_free(&reader->header);
    cells_free(&reader->row);
    free(reader);
}

bool table_use(table_reader *reader, quantity_set wanted)
{
    const table_header *header = &reader->header;
    for (quantity what = 0; what < QUANTITIES; what++) {
        const int column = wanted & ONLY(what) ? header->found[what].column : NO_COLUMN;
        if (column == NO_COLUMN)
            continue;
        if (column == AMBIGUOUS_COLUMN)
            return table_fail(reader, 0, ": the column %s is repeated, under one name or several",
                              quantities[what].name);
        const unit given = unit_parse(header->unit[column]);
        const char *problem = unit_problem(given, quantities[what].kind);
        if (problem)
            return table_fail(reader, 0, ", column %d (%.60s): the unit '%s' %s", column + 1,
                              header->labels.cell[column], header->unit[column], problem);
        if (header->found[what].may_be_energy)
            say("note: %s: the column '%.60s' is taken for the eccentricity, not the energy",
                reader->name, header->labels.cell[column]);
        reader->scale[what] = given.scale;
        reader->is_used[column] = true;
    }
    return true;
}

void table_note_unused(const table_reader *reader)
{
    char list[1024] = "";
    for (size_t i = 0; i < reader->header.labels.count; i++) {
        const char *label = reader->header.labels.cell[i];
        const size_t used = strlen(list);
        const char *comma = used ? ", " : "";
        if (!reader->is_used[i] && *label)
            (void)snprintf(list + used, sizeof list - used, "%s'%.60s'", comma, label);
        else if (!reader->is_used[i])
            (void)snprintf(list + used, sizeof list - used, "%s%zu (no name)", comma, i + 1);
        if (*list && (i + 1 == reader->header.labels.count || strlen(list) + 80 > sizeof list)) {
            say("note: %s: columns that are not used: %s", reader->name, list);
            *list = '\0';
        }
    }
}

/* Whether the mark in a number such as 12,000 or 1.250 could be a thousands separator. */
static bool may_be_grouped(const char *text)
{
    static const char digits[] = "0123456789";
    text += strcspn(text, digits);
    const size_t lead = strspn(text, digits);
    return lead <= 3 && *text != '0' && (text[lead] == '.' || text[lead] == ',') &&
           strspn(text + lead + 1, digits) == 3 && !text[lead + 4];
}

/* The point or comma of the first number in which it cannot be one, or 0. */
static char decimal_mark_of(const cell_list *cells)
{
    for (size_t i = 0; i < cells->count; i++) {
        const char *cell = cells->cell[i], *mark = strpbrk(cell, ".,");
        double unused;
        if (mark && !may_be_grouped(cell) && !number_parse(cell, strlen(cell), &unused))
            return *mark;
    }
    return 0;
}

/* NULL at the end, or with reader->lines.problem. */
static const char *next_row(table_reader *reader)
{
    table_header *header = &reader->header;
    line_reader *lines = &reader->lines;
    if (header->last_row == NO_ROW_YET) /* the search for the header has stopped at the first */
        return lines->text;
    for (const char *line; (line = lines_next(lines));) {
        if (line_is_empty(line))
            continue;
        if (row_is_other_header(header, line)) {
            lines->problem = "this header is unlike the first; give each table its own file";
            return NULL;
        }
        if (!line_is_comment(line) || row_only_seems_a_comment(header, line, lines->number))
            return line;
        if (!reader->has_noted_unit)
            reader->has_noted_unit = mention_find(header, lines->number, line, ALL_QUANTITIES);
    }
    return NULL;
}

row_status table_next(table_reader *reader)
{
    const size_t columns = reader->header.labels.count;
    const char *line = next_row(reader);
    if (line)
        cells_split(line, reader->header.separator, columns, &reader->row);
    if (reader->row.lacked_memory || reader->header.judged.lacked_memory)
        reader->lines.problem = "out of memory";
    if (reader->lines.problem) {
        FAIL_HERE(reader, ": %s", reader->lines.problem);
        return ROW_UNREADABLE;
    }
    if (!line)
        return ROW_END;
    reader->header.last_row =
        cell_starts_as_number(cells_at(&reader->row, 0)) ? NUMBER_FIRST : WORD_FIRST;
    if (!reader->decimal_mark)
        reader->decimal_mark = decimal_mark_of(&reader->row);
    const size_t cells = reader->row.count;
    if (cells > columns)
        FAIL_HERE(reader, ", column %zu: there are %zu cells, but the header has %zu", columns + 1,
                  cells, columns);
    /* Between blanks, a missing cell shifts the others into the wrong columns. */
    else if (cells < columns && reader->header.separator == ' ')
        table_cell(reader, (int)cells);
    else
        return ROW_READ;
    return ROW_BAD;
}

const char *table_cell(table_reader *reader, int column)
{
    if ((size_t)column < reader->row.count && *reader->row.cell[column])
        return reader->row.cell[column];
    FAIL_HERE(reader, ", column %d (%.60s): the cell is missing", column + 1,
              reader->header.labels.cell[column]);
    return NULL;
}

/* A table has one decimal mark, so that a thousands separator is never taken for it. Until a
 * number settles which, the first one decides; but where a later conflict would come too late to
 * withdraw a row, only the mark that goes with the separator is taken on trust. */
static const char *mark_problem(table_reader *reader, const char *cell)
{
    const char *mark = strpbrk(cell, ".,");
    if (!mark || *mark == reader->decimal_mark)
        return NULL;
    if (reader->decimal_mark)
        return *mark == ',' ? "has a comma, but this table's decimal mark is the point"
                            : "has a point, but this table's decimal mark is the comma";
    if (!reader->header.layout->rows_stand_alone)
        reader->decimal_mark = *mark;
    else if (*mark != (reader->header.separator == ';' ? ',' : '.'))
        return "may hold a thousands separator; remove it, or add a fourth decimal";
    return NULL;
}

bool table_value(table_reader *reader, int column, double *value)
{
    const char *cell = table_cell(reader, column);
    if (!cell)
        return false;
    const char *problem = number_parse(cell, strlen(cell), value);
    problem = problem ? problem : mark_problem(reader, cell);
    return !problem || FAIL_HERE(reader, ", column %d (%.60s): '%.60s' %s", column + 1,
                                 reader->header.labels.cell[column], cell, problem);
}

bool table_quantity(table_reader *reader, quantity what, double *value)
{
    *value = 0;
    if (reader->header.found[what].column == NO_COLUMN)
        return true;
    if (!table_value(reader, reader->header.found[what].column, value))
        return false;
    *value *= reader->scale[what];
    return isfinite(*value) || FAIL_HERE(reader, ": %s overflows", quantities[what].name);
}
