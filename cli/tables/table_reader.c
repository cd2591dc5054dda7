#include "table_reader.h"

#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "number.h"
#include "output/report.h"
#include "table_parts.h"

enum { MOST_COMMENT_NOTES = 5 };

bool table_fail(table_reader *reader, uint64_t line, const char *format, ...)
{
    char *why = reader->why;
    const int used =
        line ? snprintf(why, KOF_MESSAGE_SIZE, "%.200s, line %" PRIu64, reader->name, line)
             : snprintf(why, KOF_MESSAGE_SIZE, "%.200s", reader->name);
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(why + used, KOF_MESSAGE_SIZE - (size_t)used, format, arguments);
    va_end(arguments);
    return false;
}

#define FAIL_HERE(reader, ...) table_fail(reader, (reader)->lines.number, __VA_ARGS__)

bool line_is_empty(const char *line)
{
    return !line[strspn(line, BLANKS ",;")] || strncmp(line, "```", 3) == 0; /* Markdown's fence */
}

/* A spreadsheet's #REF!, #NAME? or #N/A in the first column is a bad row, not a comment. */
static bool is_error_cell(const char *line, const char *ends)
{
    const char *end = line + 1 + strspn(line + 1, "ABCDEFGHIJKLMNOPQRSTUVWXYZ0/");
    const bool is_marked = *end == '!' || *end == '?';
    return (is_marked || strncmp(line, "#N/A", 4) == 0 || strncmp(line, "#NV", 3) == 0) &&
           end > line + 2 && end[is_marked] && strchr(ends, end[is_marked]);
}

bool line_is_comment(const char *line)
{
    line += strspn(line, BLANKS "\"");
    return *line && strchr(COMMENT_MARKS, *line) && !is_error_cell(line, "\",;\t");
}

/* If the first column holds numbers, #1 is the row that starts with 1, commented out. */
static bool first_column_holds_names(const table_reader *reader)
{
    const char *label = reader->header.cell[0];
    for (quantity what = 0; what < QUANTITIES; what++)
        if (reader->found[what].column == 0)
            return false;
    if (reader->last_row != NO_ROW_YET)
        return reader->last_row == WORD_FIRST;
    return *label && (!reader->layout->reads_any_columns || !strcasecmp(label, "name") ||
                      !strcasecmp(label, "id") || !strcasecmp(label, "label"));
}

bool table_comment_is_row(table_reader *reader, const char *line)
{
    const cell_list *row = &reader->row;
    line += strspn(line, BLANKS);
    cells_split(line + strspn(line, BLANKS COMMENT_MARKS), reader->separator, reader->header.count,
                &reader->row);
    if (!row->count || !cells_fill(row, reader->header.count))
        return false;
    const bool has_numbers = 2 * cells_count_numbers(row) >= row->count + (row->count == 2);
    if (is_error_cell(line, " "))
        return cells_count_numbers(row) || *cells_at(row, row->count - 1) == '#';
    const bool is_name = *line == '"' || (*line == '#' && isdigit((unsigned char)line[1]));
    const bool is_row = is_name && row->count > 1 && first_column_holds_names(reader) &&
                        (has_numbers || reader->separator != ' ');
    if ((is_row || has_numbers) && ++reader->comment_notes <= MOST_COMMENT_NOTES)
        say("note: %s, line %" PRIu64 " is %s: '%.40s'%s", reader->name, reader->lines.number,
            is_row ? "taken for a row (a comment would have a blank after its #)"
                   : "left out as a comment, though it looks like a row",
            line,
            reader->comment_notes == MOST_COMMENT_NOTES ? "; no more such lines are noted" : "");
    return is_row;
}

void table_reset(table_reader *reader, const char *name, const table_layout *layout)
{
    reader->name = name;
    reader->layout = layout;
    reader->preamble[0] = reader->decimal_mark = '\0';
    reader->last_row = NO_ROW_YET;
    reader->comment_notes = 0;
    memset(reader->is_used, 0, sizeof reader->is_used);
    reader->lines.number = 0;
}

bool table_start(table_reader *reader, FILE *stream, const char *name, const table_layout *layout)
{
    table_reset(reader, name, layout);
    lines_start(&reader->lines, stream);
    reader->has_first_row = table_find_header(reader);
    return reader->has_first_row;
}

int table_attach(table_reader **reader, const char *path)
{
    const bool is_stdin = strcmp(path, "-") == 0;
    *reader = calloc(1, sizeof **reader);
    if (!*reader)
        return NO_MEMORY();
    (*reader)->name = is_stdin ? "standard input" : path;
    (*reader)->lines.stream = is_stdin ? stdin : fopen(path, "rb");
    return (*reader)->lines.stream ? 0 : BAD_INPUT("cannot read %s: %s", path, strerror(errno));
}

int table_open(table_reader **reader, const char *path, const table_layout *layout)
{
    CHECK(table_attach(reader, path));
    if (!table_start(*reader, (*reader)->lines.stream, (*reader)->name, layout))
        return BAD_INPUT("%s", (*reader)->why);
    return 0;
}

void table_close(table_reader *reader)
{
    if (reader && reader->lines.stream && reader->lines.stream != stdin)
        fclose(reader->lines.stream);
    free(reader);
}

/* NULL at the end, or with reader->lines.problem. */
static const char *next_row(table_reader *reader)
{
    for (const char *line; (line = lines_next(&reader->lines));) {
        if (line_is_empty(line))
            continue;
        if (!cell_starts_as_number(line + strspn(line, BLANKS)) &&
            table_is_other_header(reader, line)) {
            reader->lines.problem = "this header is unlike the first; give each table its own file";
            return NULL;
        }
        if (!line_is_comment(line) || table_comment_is_row(reader, line))
            return line;
    }
    return NULL;
}

row_status table_next(table_reader *reader)
{
    const char *line = reader->has_first_row ? reader->lines.text : next_row(reader);
    reader->has_first_row = false;
    if (!line && reader->lines.problem)
        FAIL_HERE(reader, ": %s", reader->lines.problem);
    if (!line)
        return reader->lines.problem ? ROW_UNREADABLE : ROW_END;
    cells_split(line, reader->separator, reader->header.count, &reader->row);
    reader->last_row = cell_starts_as_number(cells_at(&reader->row, 0)) ? NUMBER_FIRST : WORD_FIRST;
    if (!reader->decimal_mark)
        reader->decimal_mark = cells_decimal_mark(&reader->row);
    const size_t cells = reader->row.count, columns = reader->header.count;
    if (cells > columns)
        FAIL_HERE(reader, ", column %zu: there are %zu cells, but the header has %zu", columns + 1,
                  cells, columns);
    /* Between blanks, a missing cell shifts the others into the wrong columns. */
    else if (cells < columns && reader->separator == ' ')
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
              reader->header.cell[column]);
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
    if (!reader->layout->rows_stand_alone)
        reader->decimal_mark = *mark;
    else if (*mark != (reader->separator == ';' ? ',' : '.'))
        return "may hold a thousands separator; remove it, or add a fourth decimal";
    return NULL;
}

bool table_value(table_reader *reader, int column, double *value)
{
    const char *cell = table_cell(reader, column);
    if (!cell)
        return false;
    const number_status status = number_parse(cell, strlen(cell), value);
    const char *problem = status == NUMBER_OK ? mark_problem(reader, cell) : number_problem(status);
    return !problem || FAIL_HERE(reader, ", column %d (%.60s): '%.60s' %s", column + 1,
                                 reader->header.cell[column], cell, problem);
}

bool table_quantity(table_reader *reader, quantity what, double *value)
{
    *value = 0;
    if (reader->found[what].column == NO_COLUMN)
        return true;
    if (!table_value(reader, reader->found[what].column, value))
        return false;
    *value *= reader->scale[what];
    return isfinite(*value) || FAIL_HERE(reader, ": %s overflows", quantity_name(what));
}
