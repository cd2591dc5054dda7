/* As much of YAML as an ECSV header needs: lists and mappings, in brackets or by indentation, and
 * every form of scalar. Nothing is refused; what cannot be understood is not found. */
#ifndef KOF_CLI_YAML_H
#define KOF_CLI_YAML_H

#include <stdbool.h>

/* A part of a document, which must start with a newline and end with a newline and a zero. */
typedef struct yaml_node {
    const char *at, *end;
} yaml_node;

/* Where the entry at the start of the text ends: before the next line that is indented no more. */
const char *yaml_block_end(yaml_node text);

/* The same for an item of a list, from its dash. One in braces goes on until they close. */
const char *yaml_item_end(yaml_node text);

typedef struct yaml_entries {
    yaml_node rest;
    bool is_bracketed;
} yaml_entries;

/* The entries of a list or a mapping, one at a time. */
yaml_entries yaml_open(yaml_node collection);
bool yaml_next(yaml_entries *entries, yaml_node *entry);

/* The value of an entry "key: value", and its key. */
yaml_node yaml_split(yaml_node entry, yaml_node *key);

/* The value that a mapping has for a key; empty if it has none. */
yaml_node yaml_find(yaml_node mapping, const char *key);

/* Writes a scalar as a UTF-8 string, which is at most 1.5 times as long. Returns what follows it.
 */
char *yaml_scalar(yaml_node scalar, char *out);

#endif
