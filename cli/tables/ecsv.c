/* The columns that astropy's ECSV declares, as YAML within comments:
 *
 *     # datatype:
 *     # - {name: "\u03C8", unit: deg, datatype: float64}
 *     # - name: t
 *     #   unit: s
 *
 * One pass over the YAML, which keeps the keys that enclose the present place. It refuses nothing,
 * and starts afresh at each line that is not indented, so a stray remark hides no declaration. */
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "header.h"
#include "output/report.h"

#define SPACE " \t\n"

/* A key's level is its indentation, or IN_BRACKETS plus the brackets that are open around it. */
enum { IN_BRACKETS = 2 * MAX_LINE, MOST_KEYS = 16 };

typedef struct {
    uint64_t line;
    const char *name, *unit, *description; /* empty if it is not given */
} ecsv_column;

typedef struct {
    const char *at, *line_start;
    held_line *line;
    char *room; /* for the next scalar */
    int brackets, depth;
    const char *keys[MOST_KEYS]; /* below the section, which is "datatype" or "meta" */
    int levels[MOST_KEYS];
    bool is_in_meta, wants_value;
    ecsv_column column; /* the one that is being declared, if it has a line */
    ecsv_column orphan; /* the first that matches no label, and whose unit would change numbers */
    table_header *header;
    quantity_set undeclared;
} ecsv_scan;

/* Writes what the escape after a backslash stands for, and returns its end. */
static const char *unescape(const char *at, char **out)
{
    static const char letters[] = "abtnvfreN_LP";
    static const long meanings[] = {7, 8, 9, 10, 11, 12, 13, 27, 0x85, 0xA0, 0x2028, 0x2029};
    const size_t digits = *at == 'x' ? 2 : *at == 'u' ? 4 : *at == 'U' ? 8 : 0;
    const char *letter = strchr(letters, *at);
    char number[9] = "";
    if (*at == '\n') /* the line was wrapped here */
        return at + 1 + strspn(at + 1, BLANKS);
    if (digits && strspn(at + 1, "0123456789abcdefABCDEF") >= digits) {
        *out += utf8_encode(strtol(memcpy(number, at + 1, digits), NULL, 16) & 0x1FFFFF, *out);
        return at + 1 + digits;
    }
    if (letter)
        *out += utf8_encode(meanings[letter - letters], *out);
    else
        *(*out)++ = *at;
    return at + 1;
}

/* `style` is the scalar's quote, the mark of a block of lines (| or >), or 0 if it is plain. */
static bool ends_scalar(const ecsv_scan *scan, const char *at, int style)
{
    const bool is_quoted = style == '"' || style == '\'';
    if (!*at || *at == '\n') {
        const int margin =
            is_quoted || scan->brackets || !scan->depth ? 0 : scan->levels[scan->depth - 1];
        return !*at || (!is_quoted && !scan->wants_value) || (int)strspn(at + 1, " ") <= margin;
    }
    if (style)
        return is_quoted && *at == style && !(style == '\'' && at[1] == '\'');
    return (*at == ':' && (!scan->wants_value || strchr(SPACE, at[1]))) ||
           (*at == '#' && at[-1] == ' ') || (scan->brackets && strchr(",]}", *at));
}

static const char *read_scalar(ecsv_scan *scan)
{
    const char *at = scan->at;
    char *const start = scan->room, *out = start;
    const int style = strchr("\"'|>", *at) ? *at++ : 0;
    at += style == '|' || style == '>' ? strspn(at, "+-") : 0;
    while (!ends_scalar(scan, at, style)) {
        if (*at == '\n') { /* a line break, with the indentation after it, is one blank */
            at += 1 + strspn(at + 1, BLANKS);
            out = stpcpy(out, out > start ? " " : "");
        } else if (style == '"' && *at == '\\') {
            at = unescape(at + 1, &out);
        } else {
            *out++ = *at;
            at += style == '\'' && *at == '\'' ? 2 : 1;
        }
    }
    while (out > start && out[-1] == ' ')
        out--;
    *out = '\0';
    scan->room = out + 1;
    scan->at = at + (style && *at == style);
    return start;
}

static void note_orphan(const table_header *header, ecsv_column orphan)
{
    say("note: %s, line %" PRIu64 ": the unit '%.60s' is for '%.60s', which matches no column",
        header->name, orphan.line, orphan.unit, orphan.name);
}

static void declare(ecsv_scan *scan, ecsv_column declared)
{
    table_header *header = scan->header;
    const int column = cells_find(&header->labels, declared.name);
    const quantity_set own = column < 0 ? 0 : ONLY(header_quantity_in(header, (size_t)column));
    const unit given = unit_parse(declared.unit);
    scan->undeclared &= ~own;
    if (!given.words)
        mention_find(header, declared.line, declared.description, own);
    else if (column >= 0)
        header_declare_unit(header, (size_t)column, declared.unit);
    else if (!scan->orphan.line &&
             (given.scale != 1 || given.words & (UNIT_PHYSICAL | UNIT_UNKNOWN)))
        scan->orphan = declared;
    else
        note_orphan(header, declared);
}

/* Leaves the keys at this level and within it. With none left, a column's declaration has ended. */
static void leave(ecsv_scan *scan, int level, bool may_end_column)
{
    while (scan->depth && scan->levels[scan->depth - 1] >= level)
        scan->depth--;
    scan->wants_value = false;
    if (!may_end_column || scan->depth)
        return;
    if (scan->column.line)
        declare(scan, scan->column);
    scan->column = (ecsv_column){0, "", "", ""};
}

static void take_key(ecsv_scan *scan, const char *key, int level)
{
    leave(scan, level, level == 0);
    scan->wants_value = true;
    if (level == 0) {
        scan->is_in_meta = strcmp(key, "meta") == 0;
    } else if (scan->depth < MOST_KEYS) {
        scan->keys[scan->depth] = key;
        scan->levels[scan->depth++] = level;
    }
}

/* Here astropy says of which class each column was. That repeats the units, except for a Time or a
 * TimeDelta, whose only unit is its format, such as sec or mjd. */
static bool is_among_classes(const ecsv_scan *scan)
{
    return scan->depth && strcmp(scan->keys[0], "__serialized_columns__") == 0;
}

static void take_value(ecsv_scan *scan, const char *value)
{
    ecsv_column *column = &scan->column;
    const char *key = scan->depth && scan->wants_value ? scan->keys[scan->depth - 1] : "";
    scan->wants_value = false;
    if (is_among_classes(scan) && scan->depth == 3 && strcmp(key, "format") == 0)
        declare(scan, (ecsv_column){scan->line->number, scan->keys[1], value, ""});
    if (scan->is_in_meta || scan->depth != 1 || !strcmp(value, "null") || !strcmp(value, "~"))
        return;
    column->line = column->line ? column->line : scan->line->number;
    if (strcmp(key, "name") == 0)
        column->name = value;
    else if (strcmp(key, "unit") == 0 || strcmp(key, "units") == 0)
        column->unit = value;
    else if (strcmp(key, "description") == 0)
        column->description = value;
}

static void read_token(ecsv_scan *scan)
{
    const char first = *scan->at;
    const int indentation = (int)(scan->at - scan->line_start);
    if (!indentation && !strchr(SPACE "#", first)) {
        scan->brackets = 0;
        leave(scan, 0, true);
    }
    const int level = scan->brackets ? IN_BRACKETS + scan->brackets : indentation;
    if (strchr(SPACE ",:[{", first)) {
        scan->brackets += first == '[' || first == '{';
        scan->wants_value &= !strchr(",[{", first);
        scan->at++;
    } else if (first == ']' || first == '}') {
        leave(scan, IN_BRACKETS + scan->brackets, scan->brackets > 0);
        scan->brackets -= scan->brackets > 0;
        scan->at++;
    } else if (first == '-' && strchr(SPACE, scan->at[1]) && !scan->brackets) {
        leave(scan, level + 1, true);
        scan->at++;
    } else if (strchr("#!&", first)) { /* a comment, a tag such as !!omap, or an anchor */
        scan->at += strcspn(scan->at, first == '#' ? "\n" : SPACE);
    } else {
        const char *scalar = read_scalar(scan);
        if (scan->at[strspn(scan->at, BLANKS)] == ':')
            take_key(scan, scalar, level);
        else
            take_value(scan, scalar);
    }
}

/* A unit with no column is harmless if that column was removed, but not if it was renamed. */
static bool judge_orphan(const ecsv_scan *scan)
{
    char names[LAYOUT_TEXT] = "";
    quantities_list(scan->undeclared, names, sizeof names);
    if (*names)
        return table_fail(scan->header, scan->orphan.line,
                          ": the unit '%.60s' is for '%.60s', which matches no column, while "
                          "nothing is declared for %s; give the declarations the names that the "
                          "columns have",
                          scan->orphan.unit, scan->orphan.name, names);
    note_orphan(scan->header, scan->orphan);
    return true;
}

bool ecsv_read(table_header *header, held_line *lines)
{
    size_t size = 2;
    for (const held_line *line = lines; line; line = line->next)
        size += strlen(line->text) + 1;
    /* The YAML, and then its scalars, which with their zeros are at most twice as long. */
    char *yaml = calloc(3, size), *end = yaml;
    if (!yaml)
        return table_fail(header, 0, ": out of memory");
    for (const held_line *line = lines; line; line = line->next) {
        const char *text = line->text + strspn(line->text, BLANKS);
        end = stpcpy(stpcpy(end, *text == '#' ? text + 1 + (text[1] == ' ') : text), "\n");
    }
    ecsv_scan scan = {yaml,
                      yaml,
                      lines,
                      yaml + size,
                      .header = header,
                      .undeclared = quantities_without_unit(header)};
    leave(&scan, 0, true);
    while (*scan.at) {
        const char *start = scan.at;
        read_token(&scan);
        const bool is_declared = is_among_classes(&scan) || (!scan.is_in_meta && scan.depth);
        for (; start < scan.at; start++) {
            scan.line->is_read |= is_declared && !strchr(SPACE, *start);
            if (*start == '\n' && scan.line->next) {
                scan.line = scan.line->next;
                scan.line_start = start + 1;
            }
        }
    }
    leave(&scan, 0, true);
    const bool is_sound = !scan.orphan.line || judge_orphan(&scan);
    free(yaml);
    return is_sound;
}
