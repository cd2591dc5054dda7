#include "forces.h"

#include <stdlib.h>

#include "functional.h"
#include "settings.h"

int forces_add(force_list *forces, const char *name, const char *written)
{
    char why[KOF_MESSAGE_SIZE];
    const size_t i = forces->count++;
    CHECK(functional_open(name, written, &forces->functional[i], &forces->formula[i]));
    return report(kof_functional_describe(forces->functional[i], &forces->descriptor[i], why), why);
}

void forces_write_notes(const force_list *forces, const arguments *args, const table_writer *table)
{
    for (size_t i = 0; i < forces->count; i++) {
        table_note(table, "force", forces->descriptor[i]->name);
        functional_note_formula(table, forces->formula[i]);
        settings_write_notes(args, forces->descriptor[i], table);
    }
}

void forces_free(force_list *forces)
{
    for (size_t i = 0; i < forces->count; i++) {
        kof_functional_destroy(forces->functional[i]);
        free(forces->formula[i]);
    }
}
