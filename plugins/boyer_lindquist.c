/* The position in Boyer-Lindquist coordinates. */
#include <kof/series.h>

static void formula(kof_frame *at, const void *state)
{
    (void)state;
    for (int i = 0; i < 3; i++)
        kof_put(at, i, kof_field(at, KOF_R + i));
}
KOF_FORMULA(evaluate, formula)

static const char *const labels[] = {"r", "theta", "phi"};
static const kof_descriptor descriptor = {
    .size = sizeof descriptor,
    .name = "boyer_lindquist",
    .summary = "the Boyer-Lindquist coordinates, with phi not wrapped",
    .labels = labels,
    .components = 3,
    .depends = KOF_ON_ALL,
    .fields = KOF_READS(KOF_R) | KOF_READS(KOF_THETA) | KOF_READS(KOF_PHI),
    .value = evaluate,
    .derivatives = evaluate,
    .flags = KOF_THREAD_SAFE | KOF_ACCEPTS_T | KOF_PURE | KOF_MANY_ORBITS,
};
KOF_PLUGIN(&descriptor)
