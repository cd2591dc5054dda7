#include "npy_reader.h"

#include <errno.h>
#include <inttypes.h>
#include <string.h>

#define MORE_FOLLOWS ": more bytes follow the array; save one array to a file"

bool npy_take_magic(FILE *stream)
{
    static const unsigned char magic[] = {0x93, 'N', 'U', 'M', 'P', 'Y'};
    size_t matched = 0;
    int byte = EOF;
    while (matched < sizeof magic && (byte = getc(stream)) == magic[matched])
        matched++;
    if (matched == sizeof magic)
        return true;
    /* Only one byte is sure to go back. The others can be no more than the start of a title. */
    (void)ungetc(byte, stream);
    while (matched)
        (void)ungetc(magic[--matched], stream);
    return false;
}

static bool read_bytes(const npy_reader *reader, void *out, size_t size)
{
    return fread(out, 1, size, reader->stream) == size ||
           table_fail(reader->table, 0, ": %s",
                      ferror(reader->stream) ? strerror(errno) : "the npy file is cut short");
}

static uint64_t whole_number(const void *bytes, size_t size, bool is_big_endian)
{
    const unsigned char *byte = bytes;
    uint64_t value = 0;
    for (size_t i = 0; i < size; i++)
        value = value << 8 | byte[is_big_endian ? i : size - 1 - i];
    return value;
}

static bool read_header(npy_reader *reader)
{
    unsigned char version[2], bytes[4];
    if (!read_bytes(reader, version, sizeof version))
        return false;
    if (version[0] < 1 || version[0] > 3)
        return table_fail(reader->table, 0, ": npy version %d is none of 1, 2 and 3", version[0]);
    const size_t width = version[0] == 1 ? 2 : 4;
    if (!read_bytes(reader, bytes, width))
        return false;
    const size_t length = (size_t)whole_number(bytes, width, false);
    if (length > MAX_NPY_HEADER)
        return table_fail(reader->table, 0, ": the npy header is beyond the limit of %d bytes",
                          MAX_NPY_HEADER);
    if (!read_bytes(reader, reader->block, length))
        return false;
    reader->block[length] = '\0';
    const char *problem = npy_parse_header(reader->block, &reader->shape);
    return !problem || table_fail(reader->table, 0, ": %s", problem);
}

/* A file of the wrong length is refused before any row is used; a pipe shows it only later. */
static bool check_length(npy_reader *reader)
{
    FILE *stream = reader->stream;
    reader->start = ftello(stream);
    if (reader->start < 0 || fseeko(stream, 0, SEEK_END) != 0) {
        reader->start = -1;
        return !reader->shape.is_by_columns ||
               table_fail(reader->table, 0,
                          ": an array in Fortran order cannot come through a pipe; give its file");
    }
    const uint64_t size = (uint64_t)(ftello(stream) - reader->start);
    const uint64_t wanted = reader->shape.rows * reader->shape.row_size;
    if (size < wanted)
        return table_fail(reader->table, 0,
                          ": the npy file is cut short; it has %" PRIu64 " of %" PRIu64 " bytes",
                          size, wanted);
    if (size > wanted)
        return table_fail(reader->table, 0, MORE_FOLLOWS);
    return fseeko(stream, reader->start, SEEK_SET) == 0 ||
           table_fail(reader->table, 0, ": %s", strerror(errno));
}

static bool name_columns(const npy_reader *reader, const table_layout *layout)
{
    table_reader *table = reader->table;
    const npy_shape *shape = &reader->shape;
    const bool names_suffice =
        shape->is_structured && header_find(&table->header, layout, shape->names, '\t', NULL);
    if (!table->labels && !shape->is_structured)
        return table_fail(table, 0,
                          ": a plain array has no names; give those of its %zu columns as "
                          "--columns NAME,NAME,... They must include %s",
                          shape->columns, layout_list(layout).text);
    if (!table->labels)
        return names_suffice;
    if (names_suffice)
        return table_fail(table, 0, ": the array names its fields, so leave out --columns");
    if (!header_find(&table->header, layout, table->labels, ',', NULL))
        return false;
    return table->header.labels.count == shape->columns ||
           table_fail(table, 0,
                      ": --columns has %zu names, but the array has %" PRIu64
                      " rows of %zu columns",
                      table->header.labels.count, shape->rows, shape->columns);
}

bool npy_start(npy_reader *reader, table_reader *table, const table_layout *layout)
{
    reader->table = table;
    reader->stream = table->lines.stream;
    reader->rows = reader->held = reader->present = 0;
    return read_header(reader) && check_length(reader) && name_columns(reader, layout);
}

bool npy_check_types(const npy_reader *reader)
{
    table_reader *table = reader->table;
    for (size_t i = 0; i < table->header.labels.count; i++) {
        const npy_field *field = &reader->shape.field[i];
        const bool is_wide = field->size == 4 || field->size == 8;
        const bool is_whole = field->kind == 'i' || field->kind == 'u';
        const bool is_number = field->kind == 'f'
                                   ? is_wide
                                   : is_whole && (is_wide || field->size == 1 || field->size == 2);
        if (table->is_used[i] && !is_number)
            return table_fail(
                table, 0, ", column %zu (%.60s): its type is not float64, float32 or an integer",
                i + 1, table->header.labels.cell[i]);
    }
    return true;
}

static bool read_by_columns(npy_reader *reader)
{
    const npy_shape *shape = &reader->shape;
    for (size_t i = 0; i < shape->columns; i++) {
        const npy_field *field = &shape->field[i];
        const uint64_t place = field->offset * shape->rows + reader->rows * field->size;
        if (fseeko(reader->stream, reader->start + (off_t)place, SEEK_SET) != 0)
            return table_fail(reader->table, 0, ": %s", strerror(errno));
        if (!read_bytes(reader, reader->block + field->offset * reader->held,
                        field->size * reader->held))
            return false;
    }
    return true;
}

/* The whole rows before a cut still count. */
static bool read_block(npy_reader *reader)
{
    const npy_shape *shape = &reader->shape;
    const uint64_t left = shape->rows - reader->rows, room = MAX_NPY_ROW / shape->row_size;
    const size_t wanted = (size_t)(left < room ? left : room);
    reader->present = 0;
    reader->held = wanted;
    if (shape->is_by_columns)
        return read_by_columns(reader);
    if (!read_bytes(reader, reader->block, shape->row_size))
        return false;
    reader->held =
        1 + fread(reader->block + shape->row_size, shape->row_size, wanted - 1, reader->stream);
    return true;
}

row_status npy_next(npy_reader *reader)
{
    if (reader->rows == reader->shape.rows) {
        if (reader->start >= 0 || getc(reader->stream) == EOF)
            return ROW_END;
        table_fail(reader->table, 0, MORE_FOLLOWS);
        return ROW_UNREADABLE;
    }
    if (++reader->present >= reader->held && !read_block(reader))
        return ROW_UNREADABLE;
    reader->rows++;
    return ROW_READ;
}

static double number_at(const char *bytes, const npy_field *field)
{
    const uint64_t bits = whole_number(bytes, field->size, field->is_big_endian);
    if (field->kind == 'f' && field->size == 8)
        return (union {
                   uint64_t bits;
                   double value;
               }){bits}
            .value;
    if (field->kind == 'f')
        return (union {
                   uint32_t bits;
                   float value;
               }){(uint32_t)bits}
            .value;
    uint64_t sign = field->kind == 'i' ? 0x80 : 0; /* the top bit, in two's complement */
    for (size_t i = 1; i < field->size; i++)
        sign <<= 8;
    return bits & sign ? -(double)(2 * sign - bits) : (double)bits;
}

double npy_quantity(const npy_reader *reader, quantity what)
{
    const npy_shape *shape = &reader->shape;
    const npy_field *field = &shape->field[reader->table->header.found[what].column];
    const size_t place = shape->is_by_columns
                             ? field->offset * reader->held + reader->present * field->size
                             : reader->present * shape->row_size + field->offset;
    return number_at(reader->block + place, field) * reader->table->scale[what];
}
