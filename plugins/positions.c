/* The position itself, in Boyer-Lindquist and in harmonic coordinates. */
#include <kof/series.h>

/* The state is the first of three fields. */
static void formula(kof_frame *at, const void *state)
{
    for (int i = 0; i < 3; i++)
        kof_put(at, i, kof_field(at, *(const int *)state + i));
}
KOF_FORMULA(evaluate, formula)

static const kof_descriptor boyer_lindquist = {
    .size = sizeof(kof_descriptor),
    .name = "boyer_lindquist",
    .summary = "the Boyer-Lindquist coordinates, with phi not wrapped",
    .labels = (const char *const[]){"r", "theta", "phi"},
    .components = 3,
    .depends = KOF_ON_ALL,
    .fields = KOF_READS(KOF_R) | KOF_READS(KOF_THETA) | KOF_READS(KOF_PHI),
    .value = evaluate,
    .derivatives = evaluate,
    .flags = KOF_THREAD_SAFE | KOF_ACCEPTS_T,
    .context = &(int){KOF_R},
};

static const kof_descriptor harmonic_position = {
    .size = sizeof(kof_descriptor),
    .name = "harmonic_position",
    .summary = "the Cartesian position in harmonic coordinates",
    .labels = (const char *const[]){"x", "y", "z"},
    .components = 3,
    .depends = KOF_ON_ALL,
    .fields = KOF_READS_XYZ,
    .value = evaluate,
    .derivatives = evaluate,
    .flags = KOF_THREAD_SAFE | KOF_ACCEPTS_T,
    .max_m = 1,
    .context = &(int){KOF_X},
};

KOF_PLUGIN(&boyer_lindquist, &harmonic_position)
