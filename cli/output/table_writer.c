/* Write errors stay on the stream, where output_check finds them. */
#include "table_writer.h"

#include <assert.h>
#include <inttypes.h>
#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

void table_narrow_column(table_writer *table, const char *name, int width)
{
    assert(table->columns < MAX_WRITTEN_COLUMNS); /* the library's limit on the order sees to it */
    (void)snprintf(table->name[table->columns], sizeof *table->name, "%s", name);
    table->width[table->columns++] = width > (int)strlen(name) ? width : (int)strlen(name);
}

void table_column(table_writer *table, const char *name)
{
    table_narrow_column(table, name, NUMBER_WIDTH);
}

void table_columns(table_writer *table, const char *const *names, size_t count, const char *suffix)
{
    for (size_t i = 0; i < count; i++) {
        char name[sizeof *table->name];
        (void)snprintf(name, sizeof name, "%s%s", names[i], suffix);
        table_column(table, name);
    }
}

void table_order_columns(table_writer *table, const char *prefix, int order)
{
    for (int k = 0; k <= order; k++) {
        char name[sizeof *table->name];
        (void)snprintf(name, sizeof name, "%s%d", prefix, k);
        table_column(table, name);
    }
}

void table_repeat_columns(table_writer *table, size_t first, size_t count,
                          const char *const *labels)
{
    table->fixed = first;
    table->repeated = table->columns - first;
    table->labels = labels;
    table->columns = first + count * table->repeated;
}

typedef struct {
    const char *label; /* NULL unless the column is a repeated one */
    const char *name;
    int width;
} heading;

static heading heading_of(const table_writer *table, size_t column)
{
    if (!table->repeated || column < table->fixed)
        return (heading){NULL, table->name[column], table->width[column]};
    const size_t place = table->fixed + (column - table->fixed) % table->repeated;
    const char *label = table->labels[(column - table->fixed) / table->repeated];
    const int length = (int)(strlen(label) + 1 + strlen(table->name[place]));
    return (heading){label, table->name[place],
                     length > table->width[place] ? length : table->width[place]};
}

/* The length of the valid UTF-8 sequence that starts here, or 0. */
static size_t sequence_length(const unsigned char *s)
{
    const size_t length = *s < 0x80 ? 1 : *s < 0xC2 ? 0 : *s < 0xE0 ? 2 : *s < 0xF0 ? 3 : 4;
    for (size_t i = 1; i < length; i++)
        if ((s[i] & 0xC0) != 0x80)
            return 0;
    const bool is_overlong = (*s == 0xE0 && s[1] < 0xA0) || (*s == 0xF0 && s[1] < 0x90);
    const bool is_unassigned = (*s == 0xED && s[1] > 0x9F) || (*s == 0xF4 && s[1] > 0x8F);
    return is_overlong || is_unassigned || *s > 0xF4 ? 0 : length;
}

/* Returns the number of characters. A stray byte is read as Latin-1, and a control character
 * becomes a space except in JSON, so that a row is always one line. */
static int put_text(FILE *stream, table_format format, const char *text)
{
    int characters = 0;
    for (const unsigned char *s = (const unsigned char *)text; *s; characters++) {
        const size_t length = sequence_length(s);
        if (format == FORMAT_JSON && (*s < ' ' || *s == '"' || *s == '\\'))
            fprintf(stream, "\\u%04x", *s);
        else if (*s < ' ')
            fputc(' ', stream);
        else if (format == FORMAT_CSV && *s == '"')
            fputs("\"\"", stream);
        else if (length)
            fwrite(s, 1, length, stream);
        else
            fprintf(stream, "%c%c", 0xC0 | *s >> 6, 0x80 | (*s & 0x3F));
        s += length ? length : 1;
    }
    return characters;
}

/* Writes TEXT, or TEXT_SUFFIX, as one cell. Returns the number of characters. */
static int put_cell(const table_writer *table, const char *text, const char *suffix)
{
    const bool is_csv = table->format == FORMAT_CSV, is_json = table->format == FORMAT_JSON;
    bool is_quoted = is_json || ((is_csv || suffix) && strpbrk(text, ",;\"#"));
    /* Blanks separate the names in a header of text. */
    for (const char *c = text; suffix && !is_csv && *c; c++)
        is_quoted |= (unsigned char)*c <= ' ';
    const char *visible = text;
    while (*visible && (unsigned char)*visible <= ' ')
        visible++;
    fputs(is_quoted ? "\"" : "", table->stream);
    /* A spreadsheet would run these as formulas. */
    if (is_csv && *visible && strchr("=+-@", *visible))
        fputc('\'', table->stream);
    int characters =
        put_text(table->stream, is_quoted && !is_json ? FORMAT_CSV : table->format, text);
    if (suffix)
        characters += fprintf(table->stream, "_%s", suffix);
    fputs(is_quoted ? "\"" : "", table->stream);
    return characters + 2 * is_quoted;
}

static int put_heading(const table_writer *table, size_t column)
{
    const heading h = heading_of(table, column);
    return h.label ? put_cell(table, h.label, h.name) : put_cell(table, h.name, NULL);
}

void table_note(const table_writer *table, const char *key, const char *value)
{
    if (table->format != FORMAT_CSV)
        return;
    /* A spreadsheet splits these lines too, so no comma may start a cell of its own. */
    char plain[512];
    (void)snprintf(plain, sizeof plain, "%s = %s", key, value);
    for (char *c = plain; *c; c++)
        if (strchr(",;\"", *c))
            *c = ' ';
    fputs("# ", table->stream);
    put_text(table->stream, FORMAT_TEXT, plain);
    fputc('\n', table->stream);
}

const char *number_format(double value, char text[NUMBER_SIZE])
{
    for (int digits = 15; digits <= 17; digits++) {
        (void)snprintf(text, NUMBER_SIZE, "%.*g", digits, value);
        if (strtod(text, NULL) == value)
            break;
    }
    return text;
}

void table_note_number(const table_writer *table, const char *key, double value)
{
    char text[NUMBER_SIZE];
    table_note(table, key, number_format(value, text));
}

static void put_npy_header(FILE *stream, size_t rank, const uint64_t *shape)
{
    enum { LENGTH = NPY_HEADER_SIZE, PREFIX = 10 };
    const uint16_t probe = 1;
    char text[LENGTH];
    int size = snprintf(text, sizeof text, "{'descr': '%cf8', 'fortran_order': False, 'shape': (",
                        *(const char *)&probe ? '<' : '>');
    for (size_t i = 0; i < rank; i++)
        size += snprintf(text + size, sizeof text - (size_t)size, "%" PRIu64 ", ", shape[i]);
    fprintf(stream, "\x93NUMPY%c%c%c%c%s%-*s\n", 1, 0, LENGTH - PREFIX, 0, text,
            LENGTH - PREFIX - 1 - size, ")}");
}

static void put_separator(const table_writer *table, int padding)
{
    if (table->format == FORMAT_CSV)
        fputc(',', table->stream);
    else
        fprintf(table->stream, "%*s", padding > 0 ? padding + 1 : 1, "");
}

void table_begin(const table_writer *table, uint64_t rows)
{
    if (table->format == FORMAT_NPY && table->plane[0]) {
        put_npy_header(table->stream, 3,
                       (const uint64_t[]){rows, table->plane[0], table->plane[1]});
    } else if (table->format == FORMAT_NPY) {
        put_npy_header(table->stream, 2, (const uint64_t[]){rows, table->columns});
    } else if (table->format == FORMAT_JSON) {
        fputs(table->is_record ? "" : "[", table->stream);
    } else if (table->format == FORMAT_CSV || !table->is_record) {
        for (size_t i = 0; i + 1 < table->columns; i++)
            put_separator(table, heading_of(table, i).width - put_heading(table, i));
        put_heading(table, table->columns - 1);
        fputc('\n', table->stream);
    }
}

/* The width of the names in a record of text. */
static int record_width(const table_writer *table)
{
    size_t width = 13;
    for (size_t i = 0; i < table->columns; i++)
        width = strlen(table->name[i]) > width ? strlen(table->name[i]) : width;
    return (int)width;
}

/* Standard output has no draft. It is sent between rows only, in pieces that a pipe takes whole, so
 * that Ctrl-C cannot cut a number short. An npy array shows by its header that it was cut. */
static void make_room(table_writer *table, size_t row_bytes)
{
    if (table->stream != stdout || table->format == FORMAT_NPY)
        return;
    if (table->unsent + row_bytes > PIPE_BUF) {
        (void)fflush(stdout);
        table->unsent = 0;
    }
    table->unsent += row_bytes;
}

static void start_cell(table_writer *table)
{
    const size_t cell_bytes = table->format == FORMAT_JSON ? 2 * NUMBER_WIDTH : NUMBER_WIDTH + 2;
    if (!table->next)
        make_room(table, table->columns * cell_bytes);
    const char *row_start = table->is_record ? "{" : table->has_rows ? ",\n{" : "\n{";
    if (table->format == FORMAT_JSON) {
        fputs(table->next ? ", " : row_start, table->stream);
        put_heading(table, table->next);
        fputs(": ", table->stream);
    } else if (table->format == FORMAT_TEXT && table->is_record) {
        fprintf(table->stream, "%s%-*s ", table->next ? "\n" : "", record_width(table),
                table->name[table->next]);
    } else if (table->format != FORMAT_NPY && table->next) {
        put_separator(table, table->padding);
    }
}

static void end_cell(table_writer *table, int characters)
{
    if (table->format == FORMAT_TEXT)
        table->padding = heading_of(table, table->next).width - characters;
    if (++table->next < table->columns)
        return;
    table->next = 0;
    table->has_rows = true;
    if (table->format != FORMAT_NPY)
        fputc(table->format == FORMAT_JSON ? '}' : '\n', table->stream);
}

static void put_number(table_writer *table, double value, bool is_short)
{
    char text[NUMBER_SIZE];
    int characters = 0;
    start_cell(table);
    if (table->format == FORMAT_NPY)
        fwrite(&value, sizeof value, 1, table->stream);
    else if (table->format == FORMAT_JSON && !isfinite(value))
        fputs("null", table->stream);
    else if (isnan(value)) /* whose sign means nothing */
        characters = fprintf(table->stream, "nan");
    else if (is_short)
        characters = fprintf(table->stream, "%s", number_format(value + 0.0, text));
    else
        characters = fprintf(table->stream, "%.17g", value + 0.0); /* no negative zero */
    end_cell(table, characters);
}

void table_number(table_writer *table, double value)
{
    put_number(table, value, false);
}

void table_numbers(table_writer *table, const double *values, size_t count)
{
    const size_t raw = table->format == FORMAT_NPY && count ? count - 1 : 0;
    fwrite(values, sizeof *values, raw, table->stream);
    table->next += raw;
    for (size_t i = raw; i < count; i++)
        table_number(table, values[i]);
}

void table_exact(table_writer *table, double value)
{
    put_number(table, value, true);
}

void table_rough(table_writer *table, double value)
{
    char text[NUMBER_SIZE];
    (void)snprintf(text, sizeof text, "%.2e", value);
    table_exact(table, strtod(text, NULL));
}

void table_text(table_writer *table, const char *text, size_t index)
{
    if (table->format == FORMAT_NPY) {
        table_number(table, (double)index);
        return;
    }
    start_cell(table);
    end_cell(table, put_cell(table, text, NULL));
}

void table_put_rows(table_writer *table, const char *text, size_t size)
{
    const char *end = text + size;
    text += size && table->format == FORMAT_JSON && !table->has_rows; /* the comma */
    table->has_rows |= size > 0;
    for (const char *next; text < end; text = next) {
        const char *line_end = memchr(text, '\n', (size_t)(end - text));
        next = line_end && table->stream == stdout ? line_end + 1 : end;
        make_room(table, (size_t)(next - text));
        fwrite(text, 1, (size_t)(next - text), table->stream);
    }
}

void table_end(const table_writer *table)
{
    if (table->format == FORMAT_JSON)
        fputs(table->is_record ? "\n" : "\n]\n", table->stream);
}
