/* f = r cos(theta), the simplest functional of both the radial and the polar motion. */
#include <kof/series.h>

static void formula(kof_frame *at, const void *state)
{
    (void)state;
    kof_put(at, 0, kof_mul(kof_field(at, KOF_R), kof_field(at, KOF_NZ)));
}
KOF_FORMULA(evaluate, formula)

static const char *const labels[] = {"f"};
static const kof_descriptor descriptor = {
    .size = sizeof descriptor,
    .name = "r_cos_theta",
    .summary = "r cos(theta) in Boyer-Lindquist coordinates",
    .labels = labels,
    .components = 1,
    .depends = KOF_ON_R | KOF_ON_THETA,
    .fields = KOF_READS(KOF_R) | KOF_READS(KOF_NZ),
    .value = evaluate,
    .derivatives = evaluate,
    .flags = KOF_THREAD_SAFE | KOF_ACCEPTS_T | KOF_PURE | KOF_MANY_ORBITS,
};
KOF_PLUGIN(&descriptor)
