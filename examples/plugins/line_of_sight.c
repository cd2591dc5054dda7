/* A plugin written with series.h: one formula gives the values and the exact derivatives.
 *     cc -shared -fPIC $(pkg-config --cflags kof-plugin) line_of_sight.c -o line_of_sight.so -lm
 *     kof derive ./line_of_sight.so -a 0.9 -p 6 -e 0.5 -x 0.866 --t 0 --order 8 --set angle=0.3 */
#include <kof/series.h>

enum { ANGLE, PARAMETERS };
static const kof_parameter parameters[PARAMETERS] = {
    /* size, name, help, default, minimum, maximum, flags */
    {sizeof(kof_parameter), "angle", "the observer's angle from z toward x", 1, -7, 7, 0},
};

enum { OFFSET, VELOCITY, COMPONENTS };
static const char *const labels[COMPONENTS] = {"offset", "velocity"};

static void formula(kof_frame *at, const void *state)
{
    (void)state;
    const double angle = kof_parameter_value(at, ANGLE);
    kof_series offset = kof_mix(sin(angle), kof_field(at, KOF_X), cos(angle), kof_field(at, KOF_Z));
    kof_put(at, OFFSET, offset);
    kof_put(at, VELOCITY, kof_d_dt(offset));
}
KOF_FORMULA(evaluate, formula)

static const kof_descriptor descriptor = {
    .size = sizeof descriptor,
    .name = "line_of_sight",
    .summary = "the harmonic position and velocity toward an observer",
    .labels = labels,
    .components = COMPONENTS,
    .depends = KOF_ON_ALL,
    .max_m = 1,
    .fields = KOF_READS(KOF_X) | KOF_READS(KOF_Z),
    .derivatives_used = 1,
    .value = evaluate,
    .derivatives = evaluate,
    .flags = KOF_THREAD_SAFE | KOF_ACCEPTS_T | KOF_PURE | KOF_MANY_ORBITS,
    .parameter_count = PARAMETERS,
    .parameters = parameters,
};
KOF_PLUGIN(&descriptor)
