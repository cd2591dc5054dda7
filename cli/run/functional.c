#include "functional.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "output/output.h"

#define ENDING ".kof"
#define NAME_CHARACTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-."

enum { MOST_BYTES = 4000000, LONGEST_NAME = 127 }; /* the library's limits */

/* Reads one byte more than the library takes, so that it refuses a longer file. */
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
    if (strlen(bytes) < size)
        return BAD_INPUT("%s holds a null byte, as UTF-16 does; save it as UTF-8 text", path);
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

/* After a failure, the message guesses at what was meant. */
static int open_plugin(const char *name, kof_functional **functional)
{
    char why[KOF_MESSAGE_SIZE];
    const kof_status status = kof_functional_load(functional, name, why);
    const char *dot = strrchr(name, '.');
    if (status == KOF_OK || access(name, F_OK) == 0)
        return report(status, why);
    if (dot && strcasecmp(dot, ENDING) == 0)
        return BAD_INPUT("cannot read %s: %s", name, strerror(errno));
    if (strpbrk(name, "*^(+") && !(strchr(name, '/') && strstr(name, ".so")))
        return BAD_INPUT("'%.200s' is no functional; a formula needs a label, as in 'f = %.200s'",
                         name, name);
    return report(status, why);
}

/* `path` is NULL unless the text is from a file. */
static int open_formula(const char *text, const char *path, kof_functional **functional)
{
    char why[KOF_MESSAGE_SIZE], stem[LONGEST_NAME + 1];
    const kof_status status =
        kof_functional_from_formula(functional, text, path ? stem_of(path, stem) : NULL, why);
    return status == KOF_INVALID ? report_lines(path ? path : "formula", why) : report(status, why);
}

int functional_open(const char *name, const char *written, kof_functional **functional,
                    char **formula)
{
    char why[KOF_MESSAGE_SIZE];
    const char *warning;
    int32_t kind;
    *formula = NULL;
    CHECK(report(kof_functional_kind(name, &kind, why), why));
    if (kind == KOF_FORMULA_FILE) {
        CHECK(output_check_differs(written, name));
        CHECK(read_formula(name, formula));
        CHECK(open_formula(*formula, name, functional));
    } else if (kind == KOF_FORMULA_TEXT) {
        *formula = strdup(name);
        CHECK(*formula ? open_formula(*formula, NULL, functional) : NO_MEMORY());
    } else {
        CHECK(open_plugin(name, functional));
    }
    CHECK(report(kof_functional_warning(*functional, &warning, why), why));
    if (warning)
        say("warning: %s", warning);
    return 0;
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
