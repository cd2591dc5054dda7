#include "ecsv.h"

#include <stdlib.h>
#include <string.h>

#include "yaml.h"

typedef struct {
    held_line *line;     /* the one that `counted` is in */
    const char *counted; /* how far the YAML has been read */
    char *room;          /* for the texts of one column */
    ecsv_visitor *visit;
    void *context;
} ecsv_scan;

static void advance(ecsv_scan *scan, const char *to, bool is_read)
{
    for (; scan->counted < to; scan->counted++) {
        scan->line->is_read |= is_read;
        scan->line += *scan->counted == '\n';
    }
}

static void show(ecsv_scan *scan, yaml_node whole, yaml_node name, yaml_node unit)
{
    char *unit_text = yaml_scalar(name, scan->room), *text = yaml_scalar(unit, unit_text);
    const size_t length = (size_t)(whole.end - whole.at);
    const bool is_null = strcmp(unit_text, "null") == 0 || strcmp(unit_text, "~") == 0;
    memcpy(text, whole.at, length);
    text[length] = '\0';
    advance(scan, whole.at, true);
    scan->visit(scan->context,
                &(ecsv_column){scan->line->number, scan->room, is_null ? "" : unit_text, text});
}

static void show_column(ecsv_scan *scan, yaml_node column)
{
    show(scan, column, yaml_find(column, "name"), yaml_find(column, "unit"));
}

/* Here astropy says of which class each column was. That repeats the units, except for a Time or a
 * TimeDelta, whose only unit is its format, such as sec or mjd. */
static void show_times(ecsv_scan *scan, yaml_node classes)
{
    static const char time_class[] = "astropy.time.";
    yaml_entries entries = yaml_open(classes);
    for (yaml_node entry, name; yaml_next(&entries, &entry);) {
        const yaml_node fields = yaml_split(entry, &name);
        yaml_scalar(yaml_find(fields, "__class__"), scan->room);
        if (strncmp(scan->room, time_class, strlen(time_class)) == 0)
            show(scan, entry, name, yaml_find(fields, "format"));
    }
}

/* What follows a word at the start of the text, or NULL. */
static const char *after(const char *text, const char *word)
{
    return strncmp(text, word, strlen(word)) == 0 ? text + strlen(word) : NULL;
}

static void scan_document(ecsv_scan *scan, const char *at, const char *end)
{
    bool is_in_meta = false;
    while ((at += strspn(at, " \t\n")) < end) {
        const bool is_item = *at == '-' && strchr(" \n", at[1]);
        const char *start = is_item ? at + 1 + strspn(at + 1, " ") : at;
        const char *list = after(at, "datatype:"),
                   *classes = after(start, "__serialized_columns__:");
        const char *read_to = NULL;
        advance(scan, at, false);
        is_in_meta = after(at, "meta:") || (is_in_meta && !(list && at[-1] == '\n'));
        if (classes) {
            read_to = yaml_block_end((yaml_node){start, end});
            show_times(scan, (yaml_node){classes, read_to});
        } else if (is_item && !is_in_meta) {
            read_to = yaml_item_end((yaml_node){at, end});
            show_column(scan, (yaml_node){start, read_to});
        } else if (list && !is_in_meta && list[strspn(list, " \n")] == '[') {
            yaml_entries columns = yaml_open((yaml_node){list, end});
            read_to = columns.rest.end;
            for (yaml_node column; yaml_next(&columns, &column);)
                show_column(scan, column);
        }
        at = read_to ? read_to : strchr(at, '\n');
        advance(scan, at, read_to);
    }
}

bool ecsv_read(held_line *lines, size_t count, ecsv_visitor *visit, void *context)
{
    size_t size = 4;
    for (size_t i = 0; i < count; i++)
        size += strlen(lines[i].text) + 1;
    /* The YAML, and then a column's name, unit and text, of which the first two may grow by half.
     */
    char *yaml = malloc(5 * size), *end = yaml;
    if (!yaml)
        return false;
    for (size_t i = 0; i < count; i++) {
        const char *text = lines[i].text + strspn(lines[i].text, BLANKS);
        const bool is_yaml = text[0] == '#' && text[1] != '#';
        end = stpcpy(stpcpy(end, "\n"), is_yaml ? text + 1 + (text[1] == ' ') : "");
    }
    stpcpy(end, "\n");
    ecsv_scan scan = {lines, yaml + 1, yaml + size, visit, context};
    scan_document(&scan, yaml, end);
    free(yaml);
    return true;
}
