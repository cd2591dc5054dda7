#include "report.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

enum { TEXT_SIZE = 2048 };
static bool progress_is_shown, withholds;
static char text[TEXT_SIZE];
static _Thread_local char *captured;
static _Thread_local bool has_warned;

static void print_text(void)
{
    progress_end();
    (void)fprintf(stderr, "kof: %s\n", text);
}

void report_quietly(bool is_quiet)
{
    withholds = is_quiet;
}

void report_what_was_withheld(void)
{
    if (withholds && *text)
        print_text();
}

/* Messages quote files, whose bytes must not steer the terminal. */
static void defuse(char *message)
{
    for (char *c = message; *c; c++)
        if ((unsigned char)*c < ' ')
            *c = '?';
}

/* The last message names the cause of a failure, so it takes the place of earlier ones if it must.
 */
static void capture(const char *message)
{
    const size_t length = strlen(message);
    const size_t kept = strlen(captured) + length + 2 <= CAPTURE_SIZE ? strlen(captured) : 0;
    (void)snprintf(captured + kept, CAPTURE_SIZE - kept, "%s\n", message);
}

void say(const char *format, ...)
{
    char message[TEXT_SIZE];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    defuse(message);
    if (captured) {
        capture(message);
        return;
    }
    memcpy(text, message, sizeof text);
    if (!withholds)
        print_text();
}

void report_capture(char lines[CAPTURE_SIZE])
{
    captured = lines;
    has_warned = false;
    if (lines)
        *lines = '\0';
}

void report_captured(const char *lines, const char *file, uint64_t line)
{
    static const char warning[] = "warning: ";
    for (const char *end; (end = strchr(lines, '\n')); lines = end + 1) {
        const bool is_warning = strncmp(lines, warning, strlen(warning)) == 0;
        lines += is_warning ? strlen(warning) : 0;
        say("%s%s, line %" PRIu64 ": %.*s", is_warning ? warning : "", file, line,
            (int)(end - lines), lines);
    }
}

int report_lines(const char *source, const char *why)
{
    (void)snprintf(text, sizeof text - KOF_MESSAGE_SIZE, "%s: ", source);
    defuse(text);
    (void)snprintf(text + strlen(text), KOF_MESSAGE_SIZE, "%s", why);
    if (!withholds)
        print_text();
    return EXIT_BAD_INPUT;
}

int report(kof_status status, const char *why)
{
    if (status == KOF_UNTRUSTED && !has_warned) {
        has_warned = true;
        say("warning: %s", why);
    }
    if (status == KOF_OK || status == KOF_UNTRUSTED)
        return 0;
    say("%s", why);
    return status == KOF_FAILED || status == KOF_NO_MEMORY ? EXIT_FAILED : EXIT_BAD_INPUT;
}

double seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

/* Whether to draw the progress now. A job that is over sooner than the interval shows none. */
static bool is_time_to_draw(double *elapsed)
{
    const double interval = 0.2;
    static double first, last;
    const double now = seconds();
    first = last > 0 ? first : now;
    *elapsed = now - first;
    if (last > 0 && now - last <= interval)
        return false;
    const bool is_due = last > 0 && isatty(STDERR_FILENO);
    last = now;
    if (is_due) {
        progress_end();
        progress_is_shown = true;
    }
    return is_due;
}

void progress(uint64_t done, uint64_t total, const char *unit)
{
    double elapsed;
    if (!is_time_to_draw(&elapsed))
        return;
    (void)fprintf(stderr, "\rkof: %" PRIu64 " %s", done, unit);
    if (total)
        (void)fprintf(stderr, " of %" PRIu64 " (%.0f%%)", total,
                      100 * (double)done / (double)total);
    else
        (void)fprintf(stderr, " in %.0f s", elapsed);
}

void progress_bar(double share)
{
    static const char full[] = "##############################";
    const int width = sizeof full - 1;
    share = share > 0 ? (share < 1 ? share : 1) : 0;
    double elapsed;
    if (is_time_to_draw(&elapsed))
        (void)fprintf(stderr, "\rkof: [%-*.*s] %.0f%% in %.0f s", width, (int)(share * width), full,
                      100 * share, elapsed);
}

void progress_end(void)
{
    if (progress_is_shown)
        (void)fputs("\r\033[K", stderr);
    progress_is_shown = false;
}
