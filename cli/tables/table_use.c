/* Which of a table's columns a command uses, and the note on the others. */
#include <string.h>

#include "output/report.h"
#include "table_reader.h"

quantity_set table_quantities(const table_reader *reader)
{
    quantity_set present = 0;
    for (quantity what = 0; what < QUANTITIES; what++)
        present |= reader->header.found[what].column == NO_COLUMN ? 0 : ONLY(what);
    return present;
}

bool table_use(table_reader *reader, quantity_set wanted)
{
    for (quantity what = 0; what < QUANTITIES; what++) {
        const int column = reader->header.found[what].column;
        if (!(wanted & ONLY(what)) || column == NO_COLUMN)
            continue;
        if (column == AMBIGUOUS_COLUMN)
            return table_fail(reader, 0, ": the column %s is repeated, under one name or several",
                              quantity_name(what));
        const unit given = unit_parse(reader->header.unit[column]);
        const char *problem = unit_problem(given, quantity_kind(what));
        if (problem)
            return table_fail(reader, 0, ", column %d (%.60s): the unit '%s' %s", column + 1,
                              reader->header.labels.cell[column], reader->header.unit[column],
                              problem);
        if (reader->header.found[what].may_be_energy)
            say("note: %s: the column '%.60s' is taken for the eccentricity, not the energy",
                reader->name, reader->header.labels.cell[column]);
        reader->scale[what] = given.scale;
        reader->is_used[column] = true;
    }
    return true;
}

void table_note_unused(const table_reader *reader)
{
    char list[1024] = "";
    for (size_t i = 0; i < reader->header.labels.count; i++) {
        const char *label = reader->header.labels.cell[i];
        const size_t used = strlen(list);
        const char *comma = used ? ", " : "";
        if (!reader->is_used[i] && *label)
            (void)snprintf(list + used, sizeof list - used, "%s'%.60s'", comma, label);
        else if (!reader->is_used[i])
            (void)snprintf(list + used, sizeof list - used, "%s%zu (no name)", comma, i + 1);
        if (*list && (i + 1 == reader->header.labels.count || strlen(list) + 80 > sizeof list)) {
            say("note: %s: columns that are not used: %s", reader->name, list);
            *list = '\0';
        }
    }
}
