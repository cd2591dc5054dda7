#include "table_reader.h"

#include <errno.h>
#include <inttypes.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "number.h"
#include "report.h"

#define COMMENT_MARKS "#%!"

/* In order of preference: a comma beside either of the first two is a decimal comma. */
static const char separators[] = "\t;, ";

__attribute__((format(printf, 2, 3))) static bool fail(table_reader *reader, const char *format,
                                                       ...)
{
    const int used = snprintf(reader->why, sizeof reader->why, "%.200s, line %" PRIu64,
                              reader->name, reader->lines.number);
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(reader->why + used, sizeof reader->why - (size_t)used, format, arguments);
    va_end(arguments);
    return false;
}

int table_find(const table_reader *reader, const char *name)
{
    return cells_find(&reader->header, name);
}

/* The separator with which the line is a header, or 0. Uses reader->row. */
static char header_separator(table_reader *reader, const char *line, const table_keys *keys)
{
    for (const char *separator = separators; *separator; separator++) {
        size_t found = 0, wanted = 0;
        cells_split(line, *separator, &reader->row);
        for (; keys->names[wanted]; wanted++)
            found += cells_find(&reader->row, keys->names[wanted]) != NO_COLUMN;
        if (found && (found == wanted || !keys->needs_all))
            return *separator;
    }
    return 0;
}

/* Splits a line as the first row; false if it is more like a title. Its separator may differ from
 * the header's, as numpy allows, so the one that gives the most numbers wins, and among those the
 * one that fills the header's columns. */
static bool take_first_row(table_reader *reader, const char *line, bool header_is_certain)
{
    size_t best = 0;
    for (const char *separator = separators; *separator; separator++) {
        cells_split(line, *separator, &reader->row);
        const size_t numbers = cells_count_numbers(&reader->row);
        const bool fills = reader->row.count == reader->header.count;
        const bool is_row = fills || header_is_certain || 2 * numbers > reader->row.count ||
                            (numbers && cells_has_number(&reader->row, 0));
        const size_t score = numbers + (fills ? MAX_READ_COLUMNS : 0);
        if (numbers && is_row && score > best && (fills || strchr(line, *separator) || !best)) {
            best = score;
            reader->separator = *separator;
        }
    }
    return best > 0;
}

static bool is_empty(const char *line)
{
    return !line[strspn(line, BLANKS ",;")];
}

/* A spreadsheet's #REF!, #NAME? or #N/A in the first column is a bad row, not a comment. */
static bool is_error_cell(const char *line)
{
    const char *end = line + 1 + strspn(line + 1, "ABCDEFGHIJKLMNOPQRSTUVWXYZ0/");
    const bool is_marked = *end == '!' || *end == '?';
    return (is_marked || strncmp(line, "#N/A", 4) == 0 || strncmp(line, "#NV", 3) == 0) &&
           end > line + 2 && end[is_marked] && strchr("\",;\t", end[is_marked]);
}

static bool is_comment(const char *line)
{
    line += strspn(line, BLANKS "\"");
    return *line && strchr(COMMENT_MARKS, *line) && !is_error_cell(line);
}

/* A comment may mention a column's name by chance. So a plain header outranks one in a comment,
 * and of several in comments the last that suits the first row is taken. */
enum { CANDIDATES = 4 };
typedef struct {
    char *line[CANDIDATES]; /* the latest first */
    char separator[CANDIDATES];
    bool is_plain;
} candidates;

static bool remember(candidates *seen, const char *line, char separator, bool is_plain)
{
    char *copy = strdup(line);
    if (!copy)
        return false;
    free(seen->line[CANDIDATES - 1]);
    for (size_t i = CANDIDATES - 1; i > 0; i--) {
        seen->line[i] = seen->line[i - 1];
        seen->separator[i] = seen->separator[i - 1];
    }
    seen->line[0] = copy;
    seen->separator[0] = separator;
    seen->is_plain = is_plain;
    return true;
}

/* Whether the line is the first row under one of the candidates, which becomes the header. */
static bool starts_table(table_reader *reader, const candidates *seen, const char *line)
{
    for (size_t i = 0; i < CANDIDATES && seen->line[i] && !seen->is_plain; i++) {
        cells_split(seen->line[i], seen->separator[i], &reader->header);
        if (take_first_row(reader, line, false)) {
            cells_split(line, reader->separator, &reader->row);
            if (reader->row.count == reader->header.count)
                return true;
        }
    }
    cells_split(seen->line[0], seen->separator[0], &reader->header);
    return take_first_row(reader, line, seen->is_plain);
}

static bool find_table(table_reader *reader, const table_keys *keys, candidates *seen)
{
    for (const char *line; (line = lines_next(&reader->lines));) {
        const bool commented = is_comment(line);
        const size_t used = strlen(reader->preamble);
        if (commented) {
            (void)snprintf(reader->preamble + used, sizeof reader->preamble - used, "%.200s\n",
                           line);
            line += strspn(line, BLANKS COMMENT_MARKS);
        }
        if (is_empty(line) || (commented && seen->is_plain))
            continue;
        const char separator = header_separator(reader, line, keys);
        if (separator) {
            /* A title that only mentions a name has no more claim than a comment. */
            const bool is_plain = !commented && (separator != ' ' || keys->needs_all);
            if (!remember(seen, line, separator, is_plain))
                return fail(reader, ": out of memory");
            reader->passed_line = 0;
        } else if (!commented && seen->line[0] && starts_table(reader, seen, line)) {
            return reader->header.count <= MAX_READ_COLUMNS ||
                   fail(reader, ": there are %zu columns; the limit is %d", reader->header.count,
                        MAX_READ_COLUMNS);
        } else if (!commented && seen->line[0]) {
            reader->passed_line = reader->lines.number;
        }
    }
    if (reader->lines.problem)
        return fail(reader, ": %s", reader->lines.problem);
    return seen->line[0] ? fail(reader, ": the file ends with no rows of numbers under its header")
                         : fail(reader, ": the file ends, and no header names %s", keys->wording);
}

bool table_start(table_reader *reader, FILE *stream, const char *name, const table_keys *keys)
{
    candidates seen = {0};
    reader->name = name;
    reader->keys = keys;
    reader->preamble[0] = reader->decimal_mark = '\0';
    lines_start(&reader->lines, stream);
    reader->has_first_row = find_table(reader, keys, &seen);
    for (size_t i = 0; i < CANDIDATES; i++)
        free(seen.line[i]);
    return reader->has_first_row;
}

int table_open(table_reader **reader, const char *path, const table_keys *keys)
{
    const bool is_stdin = strcmp(path, "-") == 0;
    *reader = calloc(1, sizeof **reader);
    if (!*reader)
        return NO_MEMORY();
    FILE *stream = is_stdin ? stdin : fopen(path, "rb");
    if (!stream)
        return BAD_INPUT("cannot read %s: %s", path, strerror(errno));
    if (!table_start(*reader, stream, is_stdin ? "standard input" : path, keys))
        return BAD_INPUT("%s", (*reader)->why);
    if ((*reader)->passed_line)
        say("note: %s, line %" PRIu64 " is taken for units or a title, not for a row",
            (*reader)->name, (*reader)->passed_line);
    return 0;
}

void table_close(table_reader *reader)
{
    if (reader && reader->lines.stream && reader->lines.stream != stdin)
        fclose(reader->lines.stream);
    free(reader);
}

row_status table_next(table_reader *reader)
{
    const char *line = reader->has_first_row ? reader->lines.text : lines_next(&reader->lines);
    reader->has_first_row = false;
    while (line && (is_empty(line) || is_comment(line)))
        line = lines_next(&reader->lines);
    if (!line && reader->lines.problem)
        fail(reader, ": %s", reader->lines.problem);
    if (!line)
        return reader->lines.problem ? ROW_UNREADABLE : ROW_END;
    cells_split(line, reader->separator, &reader->row);
    if (!reader->decimal_mark)
        reader->decimal_mark = cells_decimal_mark(&reader->row);
    const size_t cells = reader->row.count, columns = reader->header.count;
    if (cells > columns)
        fail(reader, ", column %zu: there are %zu cells, but the header has %zu", columns + 1,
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
    fail(reader, ", column %d (%.60s): the cell is missing", column + 1,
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
    if (!reader->keys->rows_stand_alone)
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
    return !problem || fail(reader, ", column %d (%.60s): '%.60s' %s", column + 1,
                            reader->header.cell[column], cell, problem);
}
