/* Floating-point traps, which only glibc gives a way to turn on. */
#ifndef KOF_TESTS_TRAPS_H
#define KOF_TESTS_TRAPS_H

#include <fenv.h>

/* Adds these traps, and returns all that are then on. */
static inline int enable_traps(int traps)
{
#ifdef __GLIBC__
    if (traps)
        feenableexcept(traps);
    return fegetexcept();
#else
    (void)traps;
    return 0;
#endif
}

#endif
