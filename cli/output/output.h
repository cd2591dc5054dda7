/* Where results go: stdout, or a file that is replaced only once it is whole. */
#ifndef KOF_CLI_OUTPUT_H
#define KOF_CLI_OUTPUT_H

#include <limits.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

typedef struct output {
    FILE *stream;
    const char *name; /* for messages */
    bool keeps_draft; /* after a failure, for a later run to continue */
    char path[PATH_MAX];
    char draft[PATH_MAX + 16]; /* empty unless the stream is a draft of `path` */
} output;

/* Makes a closed pipe or a size limit an error, and an interruption remove the draft. Call it
 * before anything is printed. */
void output_handle_signals(void);

/* `path` is NULL or "-" for stdout. A device or a pipe is written directly. */
int output_open(output *out, const char *path);

/* The same, but the draft is PATH.partial, which is locked, not emptied, and outlives a failure. */
int output_open_lasting(output *out, const char *path);

bool output_is_terminal(const output *out);

/* Shows the progress, unless the results themselves do so on a screen. */
void output_progress(const output *out, uint64_t done, uint64_t total, const char *unit);

/* Fails after any write error so far. Only a closed pipe on stdout gets no message. */
int output_check(const output *out);

/* If status is 0, puts the draft in place. Returns the status, or the failure to do so. */
int output_close(output *out, int status);

/* Puts a file's bytes on the disk, where its file system can. False, with errno, on failure. */
bool file_sync(int file);

/* Renames a synced draft, and syncs the directory so that the new name outlives a crash too. */
bool file_replace(const char *draft, const char *path);

/* Refuses to write over a command's own input. */
int output_check_differs(const char *path, const char *input);

#endif
