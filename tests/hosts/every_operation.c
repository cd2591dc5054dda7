/* A plugin in the common part of C99 and C++17 that uses all of series.h. Each component is r,
 * reached by another route. */
#include <kof/kof.h>
#include <kof/series.h>

static void formula(kof_frame *at, const void *state)
{
    const kof_series r = kof_field(at, KOF_R), small = kof_scale(r, 0.01);
    const kof_series two = kof_constant(at, kof_parameter_value(at, 0));
    const double spin = kof_orbit_of(at)->a;
    (void)state;
    kof_put(at, 0, kof_sub(kof_mul(r, two), kof_sqrt(kof_pow(r, 2))));
    kof_put(at, 1, kof_exp(kof_log(kof_pow(kof_pow(r, 2.5), 0.4))));
    kof_put(at, 2, kof_scale(kof_atan2(kof_sin(small), kof_cos(small)), 100));
    const kof_series parts[2] = {kof_shift(r, spin), kof_constant(at, spin)};
    const double weights[2] = {1, -1};
    const kof_series sum = kof_combine(2, weights, parts), half = kof_constant(at, 0.5);
    const double twice = 2;
    kof_put(at, 3, kof_dot(1, &twice, &sum, &half));
    kof_put(
        at, 4,
        kof_add(kof_trim(r, 0), kof_sub(kof_dn_dt(r, 1),
                                        kof_div(kof_d_dlambda(r), kof_field(at, KOF_DT_DLAMBDA)))));
}
KOF_FORMULA(evaluate, formula)

static const char *const labels[] = {"roots", "powers", "angles", "sums", "clocks"};
static const kof_parameter two = {sizeof(kof_parameter), "two", "", 2, 2, 2, KOF_INTEGER};

/* C++17 has no designated initialisers. */
static const kof_descriptor descriptor = {sizeof(kof_descriptor),
                                          "every_operation",
                                          "",
                                          labels,
                                          5,
                                          KOF_ON_R,
                                          KOF_READS(KOF_R),
                                          1,
                                          evaluate,
                                          evaluate,
                                          KOF_THREAD_SAFE | KOF_ACCEPTS_T,
                                          0,
                                          1,
                                          &two,
                                          NULL,
                                          NULL,
                                          NULL};
KOF_PLUGIN(&descriptor)
