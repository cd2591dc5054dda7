/* A plugin that gives only values. The library estimates the derivatives from them.
 *     cc -shared -fPIC $(pkg-config --cflags kof-plugin) kretschmann.c -o kretschmann.so
 *     kof derive ./kretschmann.so -a 0.9 -p 6 -e 0.5 -x 0.866 --t 0 --order 4 --errors */
#include <complex.h>

#include <kof/plugin.h>

/* R_abcd R^abcd = 48 Re (r + i a cos theta)^-6. It cannot fail, so it leaves `why` alone. */
static int32_t value(void *state, const kof_batch *batch, char *why)
{
    const double *r = batch->field[KOF_R], *cos_theta = batch->field[KOF_NZ];
    const double *a = batch->field[KOF_SPIN];
    (void)state;
    (void)why;
    for (uint64_t i = 0; i < batch->count; i++) {
        const double complex rho = r[i] + I * a[i] * cos_theta[i];
        const double complex cube = rho * rho * rho;
        batch->out[i] = creal(48 / (cube * cube));
    }
    return 0;
}

static const char *const labels[] = {"K"};
static const kof_descriptor descriptor = {
    .size = sizeof descriptor,
    .name = "kretschmann",
    .summary = "the Kretschmann scalar at the body",
    .labels = labels,
    .components = 1,
    .depends = KOF_ON_R | KOF_ON_THETA,
    .fields = KOF_READS(KOF_R) | KOF_READS(KOF_NZ) | KOF_READS(KOF_SPIN),
    .value = value,
    .flags = KOF_THREAD_SAFE | KOF_MANY_ORBITS,
};
KOF_PLUGIN(&descriptor)
