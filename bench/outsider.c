/* The mass quadrupole as a third party would write it, built with kof-plugin.pc's flags alone. */
#include <kof/series.h>

static void formula(kof_frame *at, const void *state)
{
    const double q = 1e-5, m = q / (1 + q);
    const kof_series x[3] = {kof_field(at, KOF_X), kof_field(at, KOF_Y), kof_field(at, KOF_Z)};
    const kof_series r2 =
        kof_add(kof_add(kof_mul(x[0], x[0]), kof_mul(x[1], x[1])), kof_mul(x[2], x[2]));
    (void)state;
    for (int i = 0, component = 0; i < 3; i++) {
        kof_put(at, component++, kof_mix(m, kof_mul(x[i], x[i]), -m / 3, r2));
        for (int j = i + 1; j < 3; j++)
            kof_put(at, component++, kof_scale(kof_mul(x[i], x[j]), m));
    }
}
KOF_FORMULA(evaluate, formula)

static const char *const labels[] = {"xx", "xy", "xz", "yy", "yz", "zz"};
static const kof_descriptor descriptor = {
    .size = sizeof descriptor,
    .name = "outsider",
    .labels = labels,
    .components = 6,
    .fields = KOF_READS_XYZ,
    .value = evaluate,
    .derivatives = evaluate,
    .flags = KOF_ACCEPTS_T,
};
KOF_PLUGIN(&descriptor)
