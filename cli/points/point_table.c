#include "point_table.h"

#include <stdlib.h>

#define ELEMENTS FROM_TO(COLUMN_A, COLUMN_X)

/* The sets are in the order of KOF_BY_*, and a set's quantities in that of a point's numbers. */
static const table_layout point_layout = {
    .sets = {ONLY(COLUMN_A) | FROM_TO(COLUMN_R, COLUMN_THETA) | FROM_TO(COLUMN_PHI, COLUMN_PHI_DOT),
             ELEMENTS | FROM_TO(COLUMN_PSI, COLUMN_PHI),
             ELEMENTS | FROM_TO(COLUMN_W_R, COLUMN_W_PHI)},
    .rows_stand_alone = true};

bool points_start(point_table *table, table_reader *reader)
{
    *table = (point_table){.reader = reader};
    if (npy_take_magic(reader->lines.stream) && !(table->array = malloc(sizeof *table->array)))
        return table_fail(reader, 0, ": out of memory");
    if (!(table->array ? npy_start(table->array, reader, &point_layout)
                       : table_start(reader, &point_layout)))
        return false;
    table->form = KOF_BY_STATE + (int32_t)reader->header.match.set;
    return table_use(reader, point_layout.sets[reader->header.match.set]) &&
           (!table->array || npy_check_types(table->array));
}

row_status points_next(point_table *table, double point[KOF_POINT_COLUMNS])
{
    const row_status status = table->array ? npy_next(table->array) : table_next(table->reader);
    table->rows += status <= ROW_BAD;
    if (status != ROW_READ)
        return status;
    for (quantity what = 0; what < QUANTITIES; what++) {
        if (!(point_layout.sets[table->reader->header.match.set] & ONLY(what)))
            continue;
        if (table->array)
            *point++ = npy_quantity(table->array, what);
        else if (!table_quantity(table->reader, what, point++))
            return ROW_BAD;
    }
    return ROW_READ;
}
