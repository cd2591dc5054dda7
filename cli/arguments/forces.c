#include "forces.h"

#include <stdlib.h>

#include "functional.h"

int forces_load(force_list *forces, context *run)
{
    const arguments *args = &run->args;
    while (forces->count < args->force_count) {
        const size_t i = forces->count++;
        CHECK(functional_open(args->forces[i], args->output, &forces->functional[i],
                              &forces->formula[i]));
    }
    if (args->derived) {
        CHECK(context_open_functional(run, args->derived));
        forces->functional[forces->count] = run->functional;
    }
    return settings_apply(args, forces->count + (args->derived != NULL), forces->functional);
}

void forces_write_notes(const force_list *forces, const context *run)
{
    for (size_t i = 0; i < forces->count; i++) {
        const kof_descriptor *descriptor;
        if (kof_functional_describe(forces->functional[i], &descriptor, NULL) != KOF_OK)
            continue;
        table_note(&run->table, "force", descriptor->name);
        functional_note_formula(&run->table, forces->formula[i]);
        settings_write_notes(&run->args, descriptor, &run->table);
    }
}

void forces_free(force_list *forces)
{
    for (size_t i = 0; i < forces->count; i++) {
        kof_functional_destroy(forces->functional[i]);
        free(forces->formula[i]);
    }
}
