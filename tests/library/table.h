/* reference.txt: orbits at the edges of the domain, with values from arbitrary precision. */
#ifndef KOF_TESTS_TABLE_H
#define KOF_TESTS_TABLE_H

#include "support.h"

enum { TABLE_ORDER = 16, TABLE_ROOM = 128, TABLE_WORD = 32 };

typedef struct {
    char name[TABLE_WORD];
    elements shape;
    double E, Lz, Q;
    double upsilon_r, upsilon_theta, upsilon_phi, gamma;
    double lambda, t, psi, chi, phi;
} table_orbit;

typedef struct {
    const table_orbit *orbit;
    char functional[TABLE_WORD], label[TABLE_WORD];
    int wrt;
    double values[TABLE_ORDER + 1];
} table_row;

extern struct reference_table {
    double start[3];
    int orbit_count, row_count;
    table_orbit orbits[TABLE_ROOM];
    table_row rows[TABLE_ROOM];
} table;

bool table_read(const char *path);

/* The orbit, moved to the table's start. */
kof_orbit *table_start(const table_orbit *orbit);

#endif
