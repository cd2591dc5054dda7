#include "report.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

static bool progress_is_shown, withholds;
static char text[2048];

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
static void defuse_text(void)
{
    for (char *c = text; *c; c++)
        if ((unsigned char)*c < ' ')
            *c = '?';
}

void say(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    defuse_text();
    if (!withholds)
        print_text();
}

int report_lines(const char *source, const char *why)
{
    (void)snprintf(text, sizeof text - KOF_MESSAGE_SIZE, "%s: ", source);
    defuse_text();
    (void)snprintf(text + strlen(text), KOF_MESSAGE_SIZE, "%s", why);
    if (!withholds)
        print_text();
    return EXIT_BAD_INPUT;
}

int report(kof_status status, const char *why)
{
    static bool has_warned;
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

void progress(uint64_t done, uint64_t total, const char *unit)
{
    static double last;
    const double now = seconds();
    if (last > 0 && now - last > 0.2 && isatty(STDERR_FILENO)) {
        (void)fprintf(stderr, "\rkof: %" PRIu64 " %s", done, unit);
        if (total)
            (void)fprintf(stderr, " of %" PRIu64 " (%.0f%%)", total,
                          100 * (double)done / (double)total);
        progress_is_shown = true;
    }
    if (now - last > 0.2)
        last = now;
}

void progress_end(void)
{
    if (progress_is_shown)
        (void)fputs("\r\033[K", stderr);
    progress_is_shown = false;
}
