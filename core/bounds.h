/* The largest inputs that the library takes. docs/conventions.md lists them for users. */
#ifndef KOF_CORE_BOUNDS_H
#define KOF_CORE_BOUNDS_H

enum {
    MAX_ORDER = 24,
    MAX_DERIVATIVES_USED = 11,
    MAX_TERMS = MAX_ORDER + 1 + MAX_DERIVATIVES_USED,
    MAX_COMPONENTS = 4096, /* of one plan */
    MAX_PARAMETERS = 64,
    MAX_DESCRIPTORS = 1024, /* in one plugin */
    MAX_NAME = 127,
    MAX_M = 64,
    MAX_HARMONICS = 1000,
    MAX_POINTS = 20001,
    MAX_THREADS = 1024,
    MAX_CELLS = 40000000 /* doubles in one design matrix, Fourier grid or spectrum */
};

#define MAX_P 1e12
#define MAX_R 1e30
#define MIN_WINDOW 1e-9
#define MAX_WINDOW 1e3

/* A phase is rounded to about 1e-15 of the cycles behind it, so it keeps three digits here. */
#define MAX_CYCLES 1e12
#define MAX_ANGLE (2 * M_PI * MAX_CYCLES)

#endif
