/* The orbits of a sweep, one row at a time. */
#ifndef KOF_CLI_ORBIT_TABLE_H
#define KOF_CLI_ORBIT_TABLE_H

#include "sweep.h"
#include "tables/table_reader.h"

typedef struct orbit_table {
    table_reader *reader;
    quantity start; /* the first of the three that give it */
    uint64_t rows;  /* read so far */
    uint64_t hash;  /* of them */
} orbit_table;

extern const table_layout orbit_layout;

/* Chooses the columns of a reader that has started. A failure leaves its reason in reader->why. */
bool orbits_start(orbit_table *table, table_reader *reader);

/* The reader is to be closed even after a failure. */
int orbits_open(orbit_table *table, const char *path);

/* A bad row has a number too, and its reason is in reader->why. */
row_status orbits_next(orbit_table *table, sweep_task *task);

#endif
