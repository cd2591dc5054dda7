/* The floating-point state. The library needs the usual one: rounding to nearest, subnormals kept,
 * and no traps. A host may have any other, and gets its own back, with its flags as they were. */
#ifndef KOF_CORE_FLOATS_H
#define KOF_CORE_FLOATS_H

#include <fenv.h>
#include <stdbool.h>
#include <stdint.h>

typedef struct host_floats {
    bool is_whole; /* `whole` holds the state, and otherwise the two words do */
    uint32_t sse;
    uint16_t x87_flags;
    fenv_t whole;
} host_floats;

void floats_enter(host_floats *saved);
void floats_leave(const host_floats *saved);

/* Starts an entry point: the usual state holds from here until the function returns. */
#define KEEP_FLOATS()                                                                              \
    host_floats hosts_floats __attribute__((cleanup(floats_leave)));                               \
    floats_enter(&hosts_floats)

#endif
