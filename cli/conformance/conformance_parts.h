/* What the tests of a functional share. */
#ifndef KOF_CLI_CONFORMANCE_PARTS_H
#define KOF_CLI_CONFORMANCE_PARTS_H

#include <stdio.h>

#include "conformance.h"

/* The count fills no whole number of vectors, so the last one is partial. */
enum { POINTS = 37, ORDER = 6, TERMS = ORDER + 1, AZIMUTHS = 256 };

struct subject {
    kof_orbit *orbit;
    kof_functional *functional;
    const kof_descriptor *descriptor;
    size_t components;
    double at[AZIMUTHS][3];
    double *first, *second, *errors; /* each [POINTS][components][TERMS] */
    char *detail;
};

#define CONCLUDE(verdict, s, ...)                                                                  \
    ((void)snprintf((s)->detail, KOF_MESSAGE_SIZE, __VA_ARGS__), (conformance_verdict)(verdict))

/* The elements of the orbits on which each test runs. */
enum { TEST_ORBITS = 2 };
extern const double test_orbits[TEST_ORBITS][4];

typedef struct {
    const char *label;
    size_t order;
    double first, second;
} difference;

/* Finds the lowest order at which s->first and s->second differ by more than `tolerance` of the
 * component's size, and by more than `doubt` times s->errors. */
bool results_differ(const subject *s, size_t terms, double tolerance, double doubt,
                    difference *out);

/* conformance_points.c */
conformance_verdict points_match_orbits(subject *s);
conformance_verdict geodesics_can_be_mixed(subject *s);
conformance_verdict unbound_states_agree(subject *s);

#endif
