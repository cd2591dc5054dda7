#include "functional.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

#include "output/output.h"

#define ENDING ".kof"
#define NAME_CHARACTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-."

enum { MOST_BYTES = 4000000, LONGEST_NAME = 127 }; /* the library's limits */

static bool has_ending(const char *name, const char *ending)
{
    const size_t length = strlen(name);
    return length >= strlen(ending) && strcasecmp(name + length - strlen(ending), ending) == 0;
}

static bool exists(const char *path)
{
    struct stat unused;
    return stat(path, &unused) == 0;
}

/* A plugin's path may hold '=', as in "./a=0.9/my.so:NAME". */
static bool is_plugin_file(const char *name)
{
    char path[PATH_MAX];
    const char *colon = strrchr(name, ':');
    (void)snprintf(path, sizeof path, "%.*s", colon ? (int)(colon - name) : 0, name);
    return strchr(name, '/') &&
           (exists(name) || exists(path) || has_ending(name, ".so") || has_ending(path, ".so"));
}

static bool is_formula(const char *name)
{
    const bool has_keyword = strncmp(name, "let ", 4) == 0 || strncmp(name, "parameter ", 10) == 0;
    return (has_keyword || strchr(name, '=')) && !is_plugin_file(name);
}

/* Reads one byte more than the library takes, so that it refuses a longer file. Leaves *text NULL
 * if the file is a compiled plugin. */
static int read_formula(const char *path, char **text)
{
    FILE *stream = fopen(path, "r");
    if (!stream)
        return BAD_INPUT("cannot read %s: %s", path, strerror(errno));
    char *bytes = *text = malloc(MOST_BYTES + 2);
    const size_t size = bytes ? fread(bytes, 1, MOST_BYTES + 1, stream) : 0;
    const int problem = ferror(stream) ? errno : 0;
    fclose(stream);
    if (!bytes)
        return NO_MEMORY();
    if (problem)
        return BAD_INPUT("cannot read %s: %s", path, strerror(problem));
    bytes[size] = '\0';
    if (strncmp(bytes, "\177ELF", 4) == 0) {
        free(bytes);
        *text = NULL;
    } else if (strlen(bytes) < size) {
        return BAD_INPUT("%s holds a null byte, as UTF-16 does; save it as UTF-8 text", path);
    }
    return 0;
}

/* The file's name without its directory and ending, in the characters that a name allows. */
static const char *stem_of(const char *path, char stem[LONGEST_NAME + 1])
{
    const char *slash = strrchr(path, '/'), *base = slash ? slash + 1 : path;
    (void)snprintf(stem, LONGEST_NAME + 1, "%.*s", (int)(strlen(base) - strlen(ENDING)), base);
    for (char *c = stem; *c; c++)
        if (!strchr(NAME_CHARACTERS, *c))
            *c = '_';
    return *stem ? stem : NULL;
}

static int open_plugin(const char *name, kof_functional **functional)
{
    char why[KOF_MESSAGE_SIZE];
    const kof_status status = kof_functional_load(functional, name, why);
    if (status != KOF_OK && has_ending(name, ENDING) && !exists(name))
        return BAD_INPUT("cannot read %s: %s", name, strerror(errno));
    if (status != KOF_OK && strpbrk(name, "*^(+") && !is_plugin_file(name))
        return BAD_INPUT("'%.200s' is no functional; a formula needs a label, as in 'f = %.200s'",
                         name, name);
    return report(status, why);
}

int functional_open(const char *name, const char *written, kof_functional **functional,
                    char **formula)
{
    char why[KOF_MESSAGE_SIZE], stem[LONGEST_NAME + 1];
    const bool has_file_name = has_ending(name, ENDING), is_file = has_file_name && exists(name);
    *formula = NULL;
    if (is_file) {
        CHECK(output_check_differs(written, name));
        CHECK(read_formula(name, formula));
    } else if (is_formula(name) && (!has_file_name || strchr(name, '#'))) {
        *formula = strdup(name);
        if (!*formula)
            return NO_MEMORY();
    }
    if (!*formula)
        return open_plugin(name, functional);
    const kof_status status = kof_functional_from_formula(
        functional, *formula, is_file ? stem_of(name, stem) : NULL, why);
    return status == KOF_INVALID ? report_lines(is_file ? name : "formula", why)
                                 : report(status, why);
}

/* A note can hold no comma, so that becomes %2C. A long statement takes several notes. */
static void note_statement(const table_writer *table, const char *text, const char *end)
{
    enum { PIECE = 400 };
    while (end > text && end[-1] == ' ')
        end--;
    for (const char *key = "formula"; text < end; key = "formula continued") {
        char piece[PIECE + 8], *next = piece;
        for (; text < end && (next < piece + PIECE || (*text & 0xC0) == 0x80); text++) {
            if (*text == ',')
                next = stpcpy(next, "%2C");
            else
                *next++ = *text;
        }
        *next = '\0';
        table_note(table, key, piece);
    }
}

void functional_note_formula(const table_writer *table, const char *formula)
{
    for (const char *text = formula; text && *text;) {
        text += strspn(text, " \t\r\n;");
        const char *end = text + strcspn(text, "#;\r\n");
        note_statement(table, text, end);
        text = *end == '#' ? end + strcspn(end, "\r\n") : end;
    }
}
