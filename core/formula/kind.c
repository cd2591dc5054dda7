/* Whether a user's text is a plugin's name, a formula, or the name of a formula's file. */
#include <limits.h>
#include <stdio.h>
#include <strings.h>
#include <sys/stat.h>

#include "loader/functional.h"

static bool ends_with(const char *text, size_t length, const char *ending)
{
    const size_t size = strlen(ending);
    return length >= size && strncasecmp(text + length - size, ending, size) == 0;
}

/* Of the file that the first `length` bytes name. */
static bool exists(const char *text, size_t length)
{
    char path[PATH_MAX];
    struct stat unused;
    if (length >= sizeof path)
        return false;
    memcpy(path, text, length);
    path[length] = '\0';
    return stat(path, &unused) == 0;
}

/* By the first bytes of ELF and of Mach-O. A pipe is left alone, since it can be read only once. */
static bool is_compiled(const char *path)
{
    struct stat about;
    char start[4] = {0};
    FILE *file = stat(path, &about) == 0 && S_ISREG(about.st_mode) ? fopen(path, "rb") : NULL;
    if (!file)
        return false;
    const bool is_read = fread(start, 1, sizeof start, file) == sizeof start;
    (void)fclose(file);
    return is_read && (memcmp(start, "\177ELF", sizeof start) == 0 ||
                       memcmp(start, "\xCF\xFA\xED\xFE", sizeof start) == 0);
}

static bool starts_with_word(const char *text, const char *word)
{
    const size_t length = strlen(word);
    return strncmp(text, word, length) == 0 && text[length] && strchr(" \t\r\n\f\v", text[length]);
}

/* The first rule that applies decides. Files that exist come first, since a path may hold '=', as
 * in "./a=0.9/my.so:NAME". */
static int32_t kind_of(const char *text)
{
    const char *colon = strrchr(text, ':');
    const size_t length = strlen(text), before_colon = colon ? (size_t)(colon - text) : 0;
    const bool has_slash = strchr(text, '/'), has_ending = ends_with(text, length, ".kof");
    const bool has_statement =
        strchr(text, '=') || starts_with_word(text, "let") || starts_with_word(text, "parameter");
    if (has_ending && exists(text, length))
        return is_compiled(text) ? KOF_PLUGIN_NAME : KOF_FORMULA_FILE;
    if (has_slash && (exists(text, length) || exists(text, before_colon)))
        return KOF_PLUGIN_NAME;
    if (has_statement && strchr(text, '#')) /* only a comment can end as a file's name does */
        return KOF_FORMULA_TEXT;
    if (has_slash && (ends_with(text, length, ".so") || ends_with(text, before_colon, ".so")))
        return KOF_PLUGIN_NAME;
    if (has_ending) /* a missing file, unless a plugin may have this name */
        return is_functional_name(text) ? KOF_PLUGIN_NAME : KOF_FORMULA_FILE;
    return has_statement ? KOF_FORMULA_TEXT : KOF_PLUGIN_NAME;
}

kof_status kof_functional_kind(const char *text, int32_t *kind, char *why)
{
    REQUIRE(text, why);
    REQUIRE(kind, why);
    *kind = kind_of(text);
    return KOF_OK;
}
