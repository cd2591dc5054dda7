#include "journal.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "output/report.h"
#include "tables/line_reader.h"

#define SIGNATURE "kof-sweep 1"

enum { PATH_SIZE = PATH_MAX + 16, LINE_SIZE = 128 };

uint64_t hash_bytes(uint64_t hash, const void *bytes, size_t size)
{
    for (size_t i = 0; i < size; i++)
        hash = (hash ^ ((const unsigned char *)bytes)[i]) * UINT64_C(0x100000001b3);
    return hash;
}

uint64_t hash_number(uint64_t hash, double value)
{
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    for (int shift = 0; shift < 64; shift += 8)
        hash = hash_bytes(hash, &(unsigned char){(unsigned char)(bits >> shift)}, 1);
    return hash;
}

static const char *path_of(const output *out, const char *suffix, char path[PATH_SIZE])
{
    (void)snprintf(path, PATH_SIZE, "%s.progress%s", out->path, suffix);
    return path;
}

bool journal_exists(const output *out)
{
    char path[PATH_SIZE];
    return access(path_of(out, "", path), F_OK) == 0;
}

/* The line without its end. */
static const char *format_line(const sweep_journal *journal, char line[LINE_SIZE])
{
    const int size = snprintf(
        line, LINE_SIZE, SIGNATURE " %" PRIx64 " %" PRIx64 " %" PRIx64 " %" PRIx64 " %" PRIx64,
        journal->settings, journal->input, journal->rows, journal->bad, journal->bytes);
    (void)snprintf(line + size, LINE_SIZE - (size_t)size, " %" PRIx64,
                   hash_bytes(HASH_START, line, (size_t)size));
    return line;
}

int journal_read(const output *out, sweep_journal *journal)
{
    static line_reader lines;
    char path[PATH_SIZE], line[LINE_SIZE] = "", expected[LINE_SIZE];
    FILE *stream = fopen(path_of(out, "", path), "r");
    if (!stream)
        return BAD_INPUT("cannot read %s: %s", path, strerror(errno));
    lines_start(&lines, stream);
    if (lines_next(&lines))
        memcpy(line, lines.text, sizeof line - 1);
    fclose(stream);
    for (size_t end = strlen(line); end && line[end - 1] == ' '; end--)
        line[end - 1] = '\0';
    uint64_t *const fields[] = {&journal->settings, &journal->input, &journal->rows, &journal->bad,
                                &journal->bytes};
    char *rest = line + strlen(SIGNATURE);
    for (size_t i = 0; i < sizeof fields / sizeof *fields; i++)
        *fields[i] = strtoull(rest, &rest, 16);
    if (strcmp(line, format_line(journal, expected)) != 0)
        return BAD_INPUT("%s is damaged or from a later kof; remove it to start again", path);
    return 0;
}

int journal_write(const output *out, sweep_journal *journal)
{
    char path[PATH_SIZE], next[PATH_SIZE], line[LINE_SIZE];
    if (fflush(out->stream) != 0 || !file_sync(fileno(out->stream)))
        return FAILURE("cannot write %s: %s", out->draft, strerror(errno));
    journal->bytes = (uint64_t)ftello(out->stream);
    FILE *stream = fopen(path_of(out, ".new", next), "w");
    if (!stream)
        return FAILURE("cannot write %s: %s", next, strerror(errno));
    fprintf(stream, "%s\n", format_line(journal, line));
    const bool is_written = fflush(stream) == 0 && file_sync(fileno(stream));
    if (fclose(stream) != 0 || !is_written || !file_replace(next, path_of(out, "", path)))
        return FAILURE("cannot write %s: %s", next, strerror(errno));
    return 0;
}

void journal_remove(const output *out)
{
    char path[PATH_SIZE];
    unlink(path_of(out, "", path));
    unlink(path_of(out, ".new", path));
}
