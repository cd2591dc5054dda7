/* Watches the heap by standing in for malloc and its kin. It needs glibc, and one thread. */
#ifndef KOF_TESTS_HEAP_H
#define KOF_TESTS_HEAP_H

#include "support.h"

#if defined(__GLIBC__) && !THREAD_SANITIZER && !(ADDRESS_SANITIZER && defined(__clang__))
#define CAN_WATCH_HEAP 1
#else
#define CAN_WATCH_HEAP 0
#endif

typedef struct {
    int requests; /* by anything but the BLAS, which does not survive a refusal */
    int unfreed;  /* of the blocks that libkof and its plugins asked for */
} heap_report;

/* Refuses the request with this number, counted from 1; with 0, none. */
void heap_watch(int refused);
heap_report heap_stop(void);

#endif
