#include "orbit_table.h"

#include <math.h>

#include "journal.h"

#define ELEMENTS FROM_TO(COLUMN_A, COLUMN_X)
#define ANGLES FROM_TO(COLUMN_PSI0, COLUMN_PHI0)
#define MINO_PHASES FROM_TO(COLUMN_QR0, COLUMN_QPHI0)

const table_layout orbit_layout = {
    .sets = {ELEMENTS}, .optional = ANGLES | MINO_PHASES, .rows_stand_alone = true};

/* A Mino phase beside its own angle says the same again, as E does beside the elements. */
bool orbits_start(orbit_table *table, table_reader *reader)
{
    const quantity_set present = reader->header.match.present, angles = present & ANGLES;
    const quantity_set new_phases = present & MINO_PHASES & ~(angles << (COLUMN_QR0 - COLUMN_PSI0));
    *table = (orbit_table){reader, new_phases ? COLUMN_QR0 : COLUMN_PSI0, 0, HASH_START};
    if (angles && new_phases)
        return table_fail(reader, 0,
                          ": give the start by the columns psi0, chi0, phi0 or by the Mino phases "
                          "qr0, qtheta0, qphi0, not both");
    return table_use(reader, ELEMENTS | (new_phases ? MINO_PHASES : ANGLES));
}

int orbits_open(orbit_table *table, const char *path)
{
    CHECK(table_open(&table->reader, path, &orbit_layout));
    if (!orbits_start(table, table->reader))
        return BAD_INPUT("%s", table->reader->why);
    table_note_unused(table->reader);
    return 0;
}

row_status orbits_next(orbit_table *table, sweep_task *task)
{
    row_status status = table_next(table->reader);
    if (status == ROW_END || status == ROW_UNREADABLE)
        return status;
    *task = (sweep_task){.row = ++table->rows};
    for (unsigned i = 0; i < ORBIT_NUMBERS && status == ROW_READ; i++) {
        const quantity what = i < START_ANGLES ? COLUMN_A + i : table->start + i - START_ANGLES;
        if (!table_quantity(table->reader, what, &task->orbit[i]))
            status = ROW_BAD;
        /* Phases that are all 0 are the default start, and are hashed as that. */
        task->has_mino_start |= what >= COLUMN_QR0 && task->orbit[i] != 0;
    }
    for (int i = 0; i < ORBIT_NUMBERS; i++)
        table->hash = hash_number(table->hash, status == ROW_BAD ? INFINITY : task->orbit[i]);
    if (status == ROW_READ && task->has_mino_start)
        table->hash = hash_bytes(table->hash, "q", 1);
    return status;
}
