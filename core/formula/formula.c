#include "formula.h"

#include <stdlib.h>
#include <string.h>

#include "loader/functional.h"

static void formula_destroy(void *context)
{
    formula *f = context;
    graph_release(&f->graph);
    free(f->names);
    free((void *)f->labels);
    free(f->components);
    free(f->uses);
    free(f);
}

static kof_status build(kof_functional **functional, formula *f, const char *text, char *why)
{
    TRY(formula_parse(f, text, why));
    kof_descriptor descriptor = {.size = sizeof descriptor,
                                 .name = f->name,
                                 .summary = "a formula",
                                 .labels = f->labels,
                                 .components = f->component_count,
                                 .flags =
                                     KOF_THREAD_SAFE | KOF_ACCEPTS_T | KOF_PURE | KOF_MANY_ORBITS,
                                 .parameter_count = f->parameter_count,
                                 .parameters = f->parameters,
                                 .context = f};
    TRY(formula_infer(f, &descriptor, why));
    formula_attach(&descriptor);
    TRY(kof_functional_create(functional, &descriptor, why));
    (*functional)->release = formula_destroy;
    (*functional)->warning = f->warning;
    (*functional)->is_proved = true;
    return KOF_OK;
}

kof_status kof_functional_from_formula(kof_functional **functional, const char *text,
                                       const char *name, char *why)
{
    KEEP_FLOATS();
    REQUIRE(functional, why);
    REQUIRE(text, why);
    name = name ? name : "formula";
    if (!is_functional_name(name))
        return REFUSE(why, "a formula's name must be 1 to %d letters, digits, '_', '-' or '.'",
                      MAX_NAME);
    formula *f = calloc(1, sizeof *f);
    if (!f)
        return OUT_OF_MEMORY(why);
    memcpy(f->name, name, strlen(name) + 1);
    const kof_status status = build(functional, f, text, why);
    if (status != KOF_OK)
        formula_destroy(f);
    return status;
}
