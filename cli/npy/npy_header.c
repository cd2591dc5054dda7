#include "npy_header.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#define SPACES " \t\r\n"
#define BROKEN "the npy header is broken"
#define TOO_WIDE "a row of the array is beyond the limit of 8200 columns and 1 MiB"
#define MOST_ITEMS ((uint64_t)1 << 40) /* times MAX_NPY_ROW, this still fits a file's offset */

typedef struct {
    const char *at;
    const char *problem; /* if it is known better than as BROKEN */
} parser;

/* Of a tuple of lengths. Products stop growing once they are beyond MOST_ITEMS. */
typedef struct {
    size_t rank, long_axes; /* the latter counts those above 1, without the last */
    uint64_t leading, last; /* the product of all but the last, and that */
} extent;

static bool refuse(parser *p, const char *problem)
{
    p->problem = problem;
    return false;
}

static bool take(parser *p, const char *word)
{
    p->at += strspn(p->at, SPACES);
    const bool is_there = strncmp(p->at, word, strlen(word)) == 0;
    p->at += is_there ? strlen(word) : 0;
    return is_there;
}

/* Moves past the comma after an item. Without one, the bracket must close. */
static bool end_item(parser *p, char bracket)
{
    return take(p, ",") || *p->at == bracket;
}

/* The text between quotes, with any escapes as they are. */
static bool take_string(parser *p, const char **start, size_t *length)
{
    if (!take(p, "'") && !take(p, "\""))
        return false;
    const char quote = p->at[-1];
    for (*start = p->at; *p->at && *p->at != quote; p->at++)
        p->at += *p->at == '\\' && p->at[1];
    *length = (size_t)(p->at - *start);
    return *p->at && *p->at++;
}

static uint64_t product(uint64_t a, uint64_t b)
{
    return a && b > MOST_ITEMS / a ? MOST_ITEMS + 1 : a * b;
}

static bool take_extent(parser *p, extent *out)
{
    *out = (extent){.leading = 1, .last = 1};
    if (!take(p, "("))
        return false;
    for (char *end; !take(p, ")"); out->rank++) {
        if (!isdigit((unsigned char)*p->at))
            return false;
        out->leading = product(out->leading, out->last);
        out->long_axes += out->last > 1;
        out->last = strtoull(p->at, &end, 10);
        p->at = end + (*end == 'L'); /* as Python 2 wrote it */
        if (!end_item(p, ')'))
            return false;
    }
    return true;
}

/* A type such as '<f8', '|S10' or '<M8[ns]'. */
static bool take_type(parser *p, npy_field *field)
{
    const char *text;
    size_t length;
    if (take(p, "["))
        return refuse(p, "the array has fields within fields; flatten them");
    if (!take_string(p, &text, &length) || length < 2 || !strchr("<>|", *text))
        return false;
    if (text[1] == 'O')
        return refuse(p, "the array holds pickled Python objects; save only the numbers");
    const uint64_t size = product(strtoull(text + 2, NULL, 10), text[1] == 'U' ? 4 : 1);
    *field = (npy_field){.size = (size_t)size, .kind = text[1], .is_big_endian = *text == '>'};
    return size <= MAX_NPY_ROW || refuse(p, TOO_WIDE);
}

/* Marks that would split a line of labels differently become underscores. */
static void add_name(npy_shape *shape, size_t *used, const char *name, size_t length)
{
    if (*used)
        shape->names[(*used)++] = '\t';
    for (size_t i = 0; i < length; i++)
        shape->names[(*used)++] = (char)(strchr("\t\"#", name[i]) ? '_' : name[i]);
    shape->names[*used] = '\0';
}

/* (name, type) or (name, type, shape), where the name may be (title, name). */
static bool take_field(parser *p, npy_shape *shape, size_t *used)
{
    const char *name;
    size_t length;
    npy_field field;
    extent items = {.leading = 1, .last = 1};
    if (!take(p, "("))
        return false;
    const bool has_title = take(p, "(");
    if ((has_title && !(take_string(p, &name, &length) && take(p, ","))) ||
        !take_string(p, &name, &length) || (has_title && !take(p, ")")) || !take(p, ",") ||
        !take_type(p, &field) || (take(p, ",") && !take_extent(p, &items)) || !take(p, ")"))
        return false;
    const uint64_t count = product(items.leading, items.last), size = product(count, field.size);
    if (size > MAX_NPY_ROW - shape->row_size || shape->columns == MAX_NPY_COLUMNS)
        return refuse(p, TOO_WIDE);
    field.offset = shape->row_size;
    field.kind = (char)(count == 1 ? field.kind : 'V');
    shape->row_size += (size_t)size;
    if (length) { /* a field without a name is padding */
        add_name(shape, used, name, length);
        shape->field[shape->columns++] = field;
    }
    return true;
}

static bool take_description(parser *p, npy_shape *shape)
{
    shape->is_structured = take(p, "[");
    if (!shape->is_structured)
        return take_type(p, &shape->field[0]);
    for (size_t used = 0; !take(p, "]");)
        if (!take_field(p, shape, &used) || !end_item(p, ']'))
            return false;
    return true;
}

static bool take_key(parser *p, const char *key)
{
    parser ahead = *p;
    const char *text;
    size_t length;
    if (!take_string(&ahead, &text, &length) || length != strlen(key) ||
        strncmp(text, key, length) != 0 || !take(&ahead, ":"))
        return false;
    *p = ahead;
    return true;
}

static bool take_dictionary(parser *p, npy_shape *shape, bool *is_fortran, extent *size)
{
    int types = 0, orders = 0, sizes = 0;
    bool is_sound = take(p, "{");
    while (is_sound && !take(p, "}")) {
        if (take_key(p, "descr")) {
            is_sound = !types++ && take_description(p, shape);
        } else if (take_key(p, "fortran_order")) {
            *is_fortran = take(p, "True");
            is_sound = !orders++ && (*is_fortran || take(p, "False"));
        } else {
            is_sound = take_key(p, "shape") && !sizes++ && take_extent(p, size);
        }
        is_sound = is_sound && end_item(p, '}');
    }
    return is_sound && types && orders && sizes && !p->at[strspn(p->at, SPACES)];
}

const char *npy_parse_header(const char *text, npy_shape *shape)
{
    parser p = {text, BROKEN};
    extent size = {0};
    bool is_fortran = false;
    shape->columns = shape->row_size = 0;
    *shape->names = '\0';
    if (!take_dictionary(&p, shape, &is_fortran, &size))
        return p.problem;
    shape->rows = shape->is_structured ? product(size.leading, size.last) : size.leading;
    shape->is_by_columns = is_fortran && !shape->is_structured && shape->rows > 1;
    if (is_fortran && size.long_axes + (shape->is_structured && size.last > 1) > 1)
        return "the rows lie along several axes in Fortran order; reshape them into one";
    if (!shape->is_structured) {
        const npy_field item = shape->field[0];
        if (size.last > MAX_NPY_COLUMNS || size.last * item.size > MAX_NPY_ROW)
            return TOO_WIDE "; the columns must be the last axis";
        for (; shape->columns < size.last; shape->row_size += item.size) {
            shape->field[shape->columns] = item;
            shape->field[shape->columns++].offset = shape->row_size;
        }
    }
    return !shape->rows || !shape->row_size ? "the array is empty"
           : shape->rows > MOST_ITEMS       ? "the array has more rows than the limit of 2^40"
                                            : NULL;
}
