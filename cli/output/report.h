/* Exit statuses, and messages on stderr. A function that returns `int` returns one of these
 * statuses, and has printed the reason unless it is 0 or stdout is a closed pipe. */
#ifndef KOF_CLI_REPORT_H
#define KOF_CLI_REPORT_H

#include <kof/kof.h>
#include <stdbool.h>

enum { EXIT_FAILED = 1, EXIT_BAD_INPUT = 2 };

void say(const char *format, ...) __attribute__((format(printf, 1, 2)));

#define BAD_INPUT(...) (say(__VA_ARGS__), EXIT_BAD_INPUT)
#define FAILURE(...) (say(__VA_ARGS__), EXIT_FAILED)
#define NO_MEMORY() FAILURE("out of memory")

#define CHECK(call)                                                                                \
    do {                                                                                           \
        const int checked = (call);                                                                \
        if (checked)                                                                               \
            return checked;                                                                        \
    } while (0)

/* A process that is one of many can withhold its messages, and print the last one on demand. */
void report_quietly(bool is_quiet);
void report_what_was_withheld(void);

/* From now on this thread's messages go to `lines`, until that is NULL. It starts empty. */
enum { CAPTURE_SIZE = 4096 };
void report_capture(char lines[CAPTURE_SIZE]);

/* Says such lines, each with the place in a file that it is about. */
void report_captured(const char *lines, const char *file, uint64_t line);

/* The exit status for a library call. KOF_UNTRUSTED is a warning, printed the first time only. */
int report(kof_status status, const char *why);

/* Refuses the text `source` with the library's message, whose lines show the place. */
int report_lines(const char *source, const char *why);

/* Seconds on a steady clock. */
double seconds(void);

/* Shows how far a long job is, if stderr is a terminal. A total of 0 is unknown. */
void progress(uint64_t done, uint64_t total, const char *unit);

/* The same as a bar, for a share from 0 to 1. */
void progress_bar(double share);

void progress_end(void);

#endif
