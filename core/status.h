/* Statuses with their messages, and the checks that every entry point shares. */
#ifndef KOF_CORE_STATUS_H
#define KOF_CORE_STATUS_H

#include <kof/kof.h>
#include <stdbool.h>

#include "floats.h"

/* Writes to `why` unless it is NULL, with decimal points whatever the host's locale. */
void explain(char *why, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* A number for a message, as it was typed: the fewest digits that read back as the same double. */
#define shown(value) shortest_text(value, (char[NUMBER_TEXT]){0})
enum { NUMBER_TEXT = 32 };
const char *shortest_text(double value, char text[NUMBER_TEXT]);

/* The fewest significant digits, from `least` up, that read back as the same double. */
int digits_needed(double value, int least);

static inline bool is_wanted(const char *why)
{
    return why != NULL;
}

/* The message's arguments are worked out only if it is wanted. */
#define FAIL(status, why, ...)                                                                     \
    (is_wanted(why) ? explain(why, __VA_ARGS__) : (void)0, (kof_status)(status))
#define REFUSE(why, ...) FAIL(KOF_INVALID, why, __VA_ARGS__)
#define BROKEN(why, ...) FAIL(KOF_BAD_PLUGIN, why, __VA_ARGS__)
#define OUT_OF_MEMORY(why) FAIL(KOF_NO_MEMORY, why, "out of memory")

/* Returns from the caller unless the call gives KOF_OK. */
#define TRY(call)                                                                                  \
    do {                                                                                           \
        const kof_status tried = (call);                                                           \
        if (tried != KOF_OK)                                                                       \
            return tried;                                                                          \
    } while (0)

/* Returns a refusal that names the argument if it is NULL. */
#define REQUIRE(argument, why)                                                                     \
    do {                                                                                           \
        if (!(argument))                                                                           \
            return REFUSE(why, "%s: `%s` is NULL", __func__, #argument);                           \
    } while (0)

/* Refuses a whole number that is negative, or above `most`. */
kof_status check_up_to(const char *name, int64_t value, int most, char *why);

/* Whether a call has left its results unfinished. */
static inline bool is_failure(kof_status status)
{
    return status != KOF_OK && status != KOF_UNTRUSTED;
}

#endif
