#include "output.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "report.h"

static const char *volatile doomed_draft;

static void on_interruption(int number)
{
    if (doomed_draft)
        unlink(doomed_draft);
    (void)signal(number, SIG_DFL);
    (void)raise(number);
}

void output_handle_signals(void)
{
    static const int interruptions[] = {SIGINT, SIGTERM, SIGHUP};
    static char buffer[1 << 18]; /* so large that the table writer decides when it is sent */
    if (!isatty(STDOUT_FILENO))
        (void)setvbuf(stdout, buffer, _IOFBF, sizeof buffer);
    (void)signal(SIGPIPE, SIG_IGN);
    (void)signal(SIGXFSZ, SIG_IGN);
    for (size_t i = 0; i < sizeof interruptions / sizeof *interruptions; i++)
        if (signal(interruptions[i], on_interruption) == SIG_IGN) /* as under nohup */
            (void)signal(interruptions[i], SIG_IGN);
}

static int cannot_write(const output *out, int status)
{
    /* A reader such as `head` has all that it wants. */
    if (errno != EPIPE || out->stream != stdout)
        say("cannot write %s: %s", out->name, strerror(errno));
    return status;
}

static int open_lasting_draft(const output *out)
{
    const int file = open(out->draft, O_RDWR | O_CREAT | O_NOFOLLOW, 0600);
    struct flock whole = {.l_type = F_WRLCK};
    /* A file system without locks gives another error, and is used without one. */
    if (file >= 0 && fcntl(file, F_SETLK, &whole) != 0 && (errno == EAGAIN || errno == EACCES)) {
        close(file);
        errno = EBUSY;
        return -1;
    }
    return file;
}

static int open_draft(output *out, mode_t mode)
{
    (void)snprintf(out->draft, sizeof out->draft, "%s.%s", out->path,
                   out->keeps_draft ? "partial" : "XXXXXX");
    const int file = out->keeps_draft ? open_lasting_draft(out) : mkstemp(out->draft);
    if (file < 0)
        return cannot_write(out, EXIT_BAD_INPUT);
    if (!out->keeps_draft)
        doomed_draft = out->draft;
    (void)fchmod(file, mode); /* some file systems have no modes */
    out->stream = fdopen(file, "w");
    if (out->stream)
        return 0;
    const int status = cannot_write(out, EXIT_FAILED);
    close(file);
    doomed_draft = NULL;
    if (!out->keeps_draft)
        unlink(out->draft);
    return status;
}

static bool is_same_file(const struct stat *a, const struct stat *b)
{
    return a->st_dev == b->st_dev && a->st_ino == b->st_ino;
}

static int open_output(output *out, const char *path, bool lasting)
{
    struct stat facts, standard;
    const bool exists = path && stat(path, &facts) == 0;
    *out = (output){.name = path, .keeps_draft = lasting};
    if (!path || strcmp(path, "-") == 0 ||
        (exists && fstat(STDOUT_FILENO, &standard) == 0 && is_same_file(&facts, &standard))) {
        out->name = "to standard output";
        out->stream = stdout;
        return 0;
    }
    if (exists && !S_ISREG(facts.st_mode)) {
        out->stream = fopen(path, "w");
        return out->stream ? 0 : cannot_write(out, EXIT_BAD_INPUT);
    }
    if (exists) {
        /* Write through a link, and respect a read-only file. */
        if (!realpath(path, out->path) || access(path, W_OK) != 0)
            return cannot_write(out, EXIT_BAD_INPUT);
        return open_draft(out, facts.st_mode & 0777);
    }
    if (!*path || snprintf(out->path, sizeof out->path, "%s", path) >= PATH_MAX)
        return BAD_INPUT("the name after -o must have 1 to %d bytes", PATH_MAX - 1);
    const mode_t mask = umask(0);
    umask(mask);
    return open_draft(out, 0666 & ~mask);
}

int output_open(output *out, const char *path)
{
    return open_output(out, path, false);
}

int output_open_lasting(output *out, const char *path)
{
    return open_output(out, path, true);
}

bool output_is_terminal(const output *out)
{
    return isatty(fileno(out->stream));
}

void output_progress(const output *out, uint64_t done, uint64_t total, const char *unit)
{
    if (!output_is_terminal(out))
        progress(done, total, unit);
}

int output_check(const output *out)
{
    return ferror(out->stream) ? cannot_write(out, EXIT_FAILED) : 0;
}

bool file_sync(int file)
{
    return fsync(file) == 0 || errno == EINVAL || errno == ENOTSUP;
}

bool file_replace(const char *draft, const char *path)
{
    char copy[PATH_MAX + 16];
    if (rename(draft, path) != 0)
        return false;
    (void)snprintf(copy, sizeof copy, "%s", path);
    const int directory = open(dirname(copy), O_RDONLY);
    if (directory < 0)
        return true; /* one that may be written but not read cannot be synced */
    const bool is_synced = file_sync(directory) || errno == EBADF;
    const int cause = errno;
    close(directory);
    errno = cause;
    return is_synced;
}

int output_close(output *out, int status)
{
    progress_end();
    if (!status && (fflush(out->stream) != 0 || ferror(out->stream) ||
                    (*out->draft && !file_sync(fileno(out->stream)))))
        status = cannot_write(out, EXIT_FAILED);
    if (out->stream != stdout && fclose(out->stream) != 0 && !status)
        status = cannot_write(out, EXIT_FAILED);
    if (*out->draft && !status && !file_replace(out->draft, out->path))
        status = cannot_write(out, EXIT_FAILED);
    if (*out->draft && status && !out->keeps_draft)
        unlink(out->draft);
    doomed_draft = NULL;
    return status;
}

int output_check_differs(const char *path, const char *input)
{
    struct stat written, read;
    if (path && stat(path, &written) == 0 && S_ISREG(written.st_mode) && stat(input, &read) == 0 &&
        is_same_file(&written, &read))
        return BAD_INPUT("-o %s would replace the input file", path);
    return 0;
}
