#include "journal.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "report.h"

#define SIGNATURE "kof-sweep 1"

enum { PATH_SIZE = PATH_MAX + 16 };

uint64_t hash_bytes(uint64_t hash, const void *bytes, size_t size)
{
    for (size_t i = 0; i < size; i++)
        hash = (hash ^ ((const unsigned char *)bytes)[i]) * UINT64_C(0x100000001b3);
    return hash;
}

static const char *path_of(const output *out, const char *suffix, char path[PATH_SIZE])
{
    (void)snprintf(path, PATH_SIZE, "%s.progress%s", out->path, suffix);
    return path;
}

int journal_read(const output *out, sweep_journal *journal)
{
    char path[PATH_SIZE], line[128] = "";
    FILE *stream = fopen(path_of(out, "", path), "r");
    if (!stream)
        return errno == ENOENT ? 0 : BAD_INPUT("cannot read %s: %s", path, strerror(errno));
    bool is_sound =
        fgets(line, sizeof line, stream) && !strncmp(line, SIGNATURE, strlen(SIGNATURE));
    fclose(stream);
    uint64_t *const fields[] = {&journal->settings, &journal->input, &journal->rows, &journal->bad,
                                &journal->bytes};
    char *rest = line + strlen(SIGNATURE);
    for (size_t i = 0; i < sizeof fields / sizeof *fields && is_sound; i++) {
        is_sound = *rest == ' ';
        *fields[i] = strtoull(rest, &rest, 16);
    }
    if (!is_sound || *rest != '\n' || journal->bad > journal->rows)
        return BAD_INPUT("%s is damaged or from a later kof; remove it to start again", path);
    return 0;
}

int journal_write(const output *out, sweep_journal *journal)
{
    char path[PATH_SIZE], next[PATH_SIZE];
    if (fflush(out->stream) != 0 || (fdatasync(fileno(out->stream)) != 0 && errno != EINVAL))
        return FAILURE("cannot write %s: %s", out->draft, strerror(errno));
    journal->bytes = (uint64_t)ftello(out->stream);
    FILE *stream = fopen(path_of(out, ".new", next), "w");
    if (!stream)
        return FAILURE("cannot write %s: %s", next, strerror(errno));
    fprintf(stream, SIGNATURE " %" PRIx64 " %" PRIx64 " %" PRIx64 " %" PRIx64 " %" PRIx64 "\n",
            journal->settings, journal->input, journal->rows, journal->bad, journal->bytes);
    const bool is_written = fflush(stream) == 0 && (fsync(fileno(stream)) == 0 || errno == EINVAL);
    if (fclose(stream) != 0 || !is_written || rename(next, path_of(out, "", path)) != 0)
        return FAILURE("cannot write %s: %s", next, strerror(errno));
    return 0;
}

void journal_remove(const output *out)
{
    char path[PATH_SIZE];
    unlink(path_of(out, "", path));
    unlink(path_of(out, ".new", path));
}
