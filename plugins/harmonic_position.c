/* The position in harmonic coordinates. */
#include <kof/series.h>

static void formula(kof_frame *at, const void *state)
{
    (void)state;
    for (int i = 0; i < 3; i++)
        kof_put(at, i, kof_field(at, KOF_X + i));
}
KOF_FORMULA(evaluate, formula)

static const char *const labels[] = {"x", "y", "z"};
static const kof_descriptor descriptor = {
    .size = sizeof descriptor,
    .name = "harmonic_position",
    .summary = "the Cartesian position in harmonic coordinates",
    .labels = labels,
    .components = 3,
    .depends = KOF_ON_ALL,
    .fields = KOF_READS_XYZ,
    .value = evaluate,
    .derivatives = evaluate,
    .flags = KOF_THREAD_SAFE | KOF_ACCEPTS_T | KOF_PURE | KOF_MANY_ORBITS,
    .max_m = 1,
};
KOF_PLUGIN(&descriptor)
