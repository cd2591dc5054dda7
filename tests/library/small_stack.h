/* Threads with the small stack that some hosts give them. */
#ifndef KOF_TESTS_SMALL_STACK_H
#define KOF_TESTS_SMALL_STACK_H

#include <pthread.h>

#include "support.h"

/* The sanitizers need more stack. */
enum { IS_SANITIZED = ADDRESS_SANITIZER + THREAD_SANITIZER };

/* With a size of 0, the stack is the system's usual one. Returns whether the thread ran. */
static inline bool run_on_stack(size_t size, void *(*work)(void *), void *context)
{
    pthread_attr_t attributes;
    pthread_t thread;
    HOLDS(!pthread_attr_init(&attributes));
    const bool ran = !(size && pthread_attr_setstacksize(&attributes, size)) &&
                     !pthread_create(&thread, &attributes, work, context) &&
                     !pthread_join(thread, NULL);
    pthread_attr_destroy(&attributes);
    return ran;
}

static inline void *do_nothing(void *context)
{
    return context;
}

/* 128 KiB, unless the BLAS's thread-local data, which glibc takes from the stack, need more. */
static inline size_t small_stack(void)
{
    enum { STEP = 16 << 10, ROOM = 48 << 10, MOST = 8 << 20 };
    size_t least = (128 << 10) - ROOM;
    while (least < MOST && !run_on_stack(least, do_nothing, NULL))
        least += STEP;
    return least + ROOM;
}

#endif
