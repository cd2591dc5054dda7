#include "orbit_table.h"

#include <math.h>
#include <string.h>
#include <strings.h>

#include "journal.h"

/* A start angle under a name such as psi_0 would otherwise be ignored in silence. */
static void note_near_misses(const orbit_table *table)
{
    const cell_list *header = &table->reader->header;
    for (int j = START_ANGLES; j < ORBIT_NUMBERS; j++)
        for (size_t i = 0; i < header->count && table->column[j] == NO_COLUMN; i++)
            if (strncasecmp(header->cell[i], orbit_names[j], 3) == 0)
                say("note: the column '%s' is ignored; the start angle's name is %s",
                    header->cell[i], orbit_names[j]);
}

int orbits_open(orbit_table *table, const char *path)
{
    static const char *const elements[] = {"a", "p", "e", "x", NULL};
    static const table_keys keys = {elements, true, true, "the columns a, p, e and x"};
    *table = (orbit_table){.hash = HASH_START};
    CHECK(table_open(&table->reader, path, &keys));
    for (int i = 0; i < ORBIT_NUMBERS; i++) {
        table->column[i] = table_find(table->reader, orbit_names[i]);
        if (table->column[i] == AMBIGUOUS_COLUMN)
            return BAD_INPUT("%s: the column %s is repeated", table->reader->name, orbit_names[i]);
    }
    note_near_misses(table);
    return 0;
}

row_status orbits_next(orbit_table *table, sweep_task *task)
{
    row_status status = table_next(table->reader);
    if (status == ROW_END || status == ROW_UNREADABLE)
        return status;
    *task = (sweep_task){.row = ++table->rows};
    for (int i = 0; i < ORBIT_NUMBERS && status == ROW_READ; i++)
        if (table->column[i] >= 0 && !table_value(table->reader, table->column[i], &task->orbit[i]))
            status = ROW_BAD;
    for (int i = 0; i < ORBIT_NUMBERS; i++)
        table->hash = hash_number(table->hash, status == ROW_BAD ? INFINITY : task->orbit[i]);
    return status;
}
