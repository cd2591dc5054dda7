/* c r^2 and dr/dt. Between them they use every field of the plugin ABI. */
#include <kof/series.h>

static int32_t create(void *context, const double *parameters, void **state, char *why)
{
    double *factor = malloc(sizeof *factor);
    if (!factor)
        return snprintf(why, KOF_MESSAGE_SIZE, "out of memory");
    *factor = *(const double *)context * parameters[1];
    *state = factor;
    return 0;
}

static void formula(kof_frame *at, const void *factor)
{
    const kof_series r = kof_field(at, KOF_R);
    const double c = *(const double *)factor * kof_parameter_value(at, 0) / kof_orbit_of(at)->p;
    kof_put(at, 0, kof_scale(kof_mul(r, r), c));
    kof_put(at, 1, kof_d_dt(r));
}
KOF_FORMULA(evaluate, formula)

static const kof_parameter parameters[] = {
    {sizeof(kof_parameter), "u", "a factor of c = 2 u v / p", 3, 0, 10, 0},
    {sizeof(kof_parameter), "v", "another", 1, 1, 9, KOF_INTEGER},
};

static const kof_descriptor descriptor = {
    .size = sizeof descriptor,
    .name = "old",
    .summary = "built against the headers of version 1.0",
    .labels = (const char *const[]){"square", "speed"},
    .components = 2,
    .depends = KOF_ON_R,
    .fields = KOF_READS(KOF_R),
    .derivatives_used = 1,
    .value = evaluate,
    .derivatives = evaluate,
    .flags = KOF_THREAD_SAFE | KOF_ACCEPTS_T,
    .parameter_count = 2,
    .parameters = parameters,
    .create = create,
    .destroy = free,
    .context = &(double){2},
};
KOF_PLUGIN(&descriptor)
