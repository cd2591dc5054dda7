/* Spectra and orbit averages. */
#include <complex.h>

#include "suites.h"

typedef struct {
    size_t count;
    const double (*mode)[KOF_MODE_COLUMNS];
} spectrum;

static spectrum spectrum_of(kof_functional *f, const kof_orbit *orbit, const kof_options *options)
{
    kof_plan *plan = plan_of(f, options);
    size_t count, again;
    OK(kof_spectrum(plan, orbit, 0, NULL, &count, why));
    void *modes = numbers(count * KOF_MODE_COLUMNS);
    OK(kof_spectrum(plan, orbit, count, modes, &again, why));
    HOLDS(count > 0 && again == count);
    return (spectrum){count, (const double(*)[KOF_MODE_COLUMNS])modes};
}

static double complex amplitude(const double *mode)
{
    return mode[KOF_MODE_RE] + I * mode[KOF_MODE_IM];
}

START_TEST(the_modes_add_up_to_the_functional)
{
    const int clock = _i == KOF_MINO_FIT ? KOF_LAMBDA : KOF_T;
    kof_orbit *orbit = orbit_of((elements){0.7, 11, 0.2, _i % 2 ? 0.6 : -0.4});
    OK(kof_orbit_set_start(orbit, 1, 2, 3, why));
    kof_functional *f = loaded("harmonic_position");
    const spectrum got = spectrum_of(f, orbit, OPTIONS(.method = _i));
    const kof_frequencies w = frequencies_of(orbit);
    const double scale = clock == KOF_T ? 1 : w.gamma;
    const double time = (_i == KOF_ANALYTIC ? 2345 : 23) / scale;
    double complex sum[3] = {0};
    for (size_t i = 0; i < got.count; i++) {
        const double *mode = got.mode[i];
        NEAR(mode[KOF_MODE_OMEGA] / scale,
             mode[KOF_MODE_M] * w.omega_phi + mode[KOF_MODE_K] * w.omega_theta +
                 mode[KOF_MODE_N] * w.omega_r,
             1e-14);
        sum[(int)mode[KOF_MODE_COMPONENT]] +=
            amplitude(mode) * cexp(-I * mode[KOF_MODE_OMEGA] * time);
    }
    const result wanted = derive(f, orbit, OPTIONS(.order = 0), clock, 1, &time);
    for (int c = 0; c < 3; c++)
        SMALL(cabs(sum[c] - wanted.values[c]), _i == KOF_ANALYTIC ? 1e-11 : 1e-7);
}
END_TEST

START_TEST(modes_that_do_not_add_up_are_reported)
{
    const int method = _i ? KOF_T_FIT : KOF_ANALYTIC;
    const kof_orbit *orbit = orbit_of((elements){0.7, 11, _i ? 0.8 : 0.999, 0.5});
    kof_plan *plan = plan_of(loaded("r_cos_theta"), OPTIONS(.method = method));
    size_t count;
    OK(kof_spectrum(plan, orbit, 0, NULL, &count, why));
    EXPECT(KOF_UNTRUSTED,
           kof_spectrum(plan, orbit, count, numbers(count * KOF_MODE_COLUMNS), &count, why),
           "r_cos_theta.f do not add up");
}
END_TEST

/* Far out, r = A (1 + e^2/2 - 2 e sum of J_n'(n e) cos(n M) / n), up to terms in 1/p. */
START_TEST(the_radius_far_out_has_keplers_bessel_series)
{
    const double p = 1e10, e = 0.6, A = p / (1 - e * e);
    const kof_descriptor radius = probe(copy_radius);
    const spectrum got = spectrum_of(created(&radius), orbit_of((elements){0.5, p, e, 0.5}),
                                     OPTIONS(.method = KOF_ANALYTIC, .harmonics = 10));
    HOLDS(got.count == (size_t)21 * 21);
    for (size_t i = 0; i < got.count; i++) {
        const int n = abs((int)got.mode[i][KOF_MODE_N]);
        const double wanted = got.mode[i][KOF_MODE_K] != 0 ? 0
                              : n ? -e * (jn(n - 1, n * e) - jn(n + 1, n * e)) / (2 * n)
                                  : 1 + e * e / 2;
        SMALL(cabs(amplitude(got.mode[i]) / A - wanted), 1e-9);
    }
}
END_TEST

START_TEST(a_circle_has_only_the_modes_m_1)
{
    const spectrum got =
        spectrum_of(loaded("harmonic_position"), orbit_of((elements){0, 10, 0, _i ? -1 : 1}),
                    OPTIONS(.method = KOF_ANALYTIC, .harmonics = 2));
    int found = 0;
    for (size_t i = 0; i < got.count; i++) {
        const double *mode = got.mode[i], m = mode[KOF_MODE_M];
        const bool is_there = fabs(m) == 1 && mode[KOF_MODE_K] == 0 && mode[KOF_MODE_N] == 0 &&
                              mode[KOF_MODE_COMPONENT] < 2;
        const double complex wanted = !is_there                       ? 0
                                      : mode[KOF_MODE_COMPONENT] == 0 ? 4.5
                                                                      : 4.5 * I * m;
        SMALL(cabs(amplitude(mode) - wanted), 1e-14);
        found += is_there;
    }
    HOLDS(found == 4);
}
END_TEST

START_TEST(keplers_mean_radius_depends_on_the_clock)
{
    const double p = 1e10, e = 0.9, A = p / (1 - e * e);
    const kof_descriptor radius = probe(copy_radius);
    double mean;
    OK(kof_average(plan_of(created(&radius), OPTIONS(.wrt = _i)),
                   orbit_of((elements){0.5, p, e, 0.5}), &mean, NULL, why));
    CLOSE(mean, _i == KOF_LAMBDA ? A * sqrt(1 - e * e) : A * (1 + e * e / 2), 1e-9);
}
END_TEST

static int32_t t_rate(void *state, const kof_batch *batch, char *message)
{
    (void)state, (void)message;
    memcpy(batch->out, batch->field[KOF_DT_DLAMBDA], batch->count * sizeof(double));
    return 0;
}

START_TEST(the_mino_average_of_dt_dlambda_is_gamma)
{
    kof_descriptor descriptor = probe(t_rate);
    descriptor.fields = KOF_READS(KOF_DT_DLAMBDA);
    descriptor.depends = KOF_ON_R | KOF_ON_THETA;
    kof_plan *plan = plan_of(created(&descriptor), OPTIONS(.wrt = KOF_LAMBDA));
    for (int i = 0; i < 30; i++) {
        const kof_orbit *orbit = orbit_of(random_elements(0.99));
        double mean, error;
        OK(kof_average(plan, orbit, &mean, &error, why));
        NEAR(mean, frequencies_of(orbit).gamma, error);
        SMALL(error, 1e-12 * mean);
    }
}
END_TEST

START_TEST(an_average_is_the_constant_mode)
{
    const kof_orbit *orbit = orbit_of((elements){0.7, 9, 0.2, 0.6});
    kof_descriptor descriptor = descriptor_of(values_of("mass_quadrupole"));
    const spectrum modes =
        spectrum_of(created(&descriptor), orbit, OPTIONS(.method = KOF_ANALYTIC, .harmonics = 1));
    double mean[6];
    descriptor.max_m *= (uint32_t)_i;
    OK(kof_average(plan_of(created(&descriptor), OPTIONS(.order = 0)), orbit, mean, NULL, why));
    int found = 0;
    for (size_t i = 0; i < modes.count; i++) {
        if (modes.mode[i][KOF_MODE_OMEGA] == 0) {
            NEAR(mean[(int)modes.mode[i][KOF_MODE_COMPONENT]], modes.mode[i][KOF_MODE_RE],
                 1e-13 * fabs(mean[5]));
            found++;
        }
    }
    HOLDS(found == 6);
}
END_TEST

START_TEST(phi_has_no_average)
{
    double mean[3];
    kof_plan *plan = plan_of(loaded("boyer_lindquist"), OPTIONS(.order = 0));
    REFUSED(kof_average(plan, orbit_of(paper_orbit), mean, NULL, why), "not periodic");
}
END_TEST

void spectra_tests(TCase *tests)
{
    tcase_add_loop_test(tests, the_modes_add_up_to_the_functional, KOF_ANALYTIC, KOF_MINO_FIT + 1);
    tcase_add_loop_test(tests, modes_that_do_not_add_up_are_reported, 0, 2);
    tcase_add_test(tests, the_radius_far_out_has_keplers_bessel_series);
    tcase_add_loop_test(tests, a_circle_has_only_the_modes_m_1, 0, 2);
    tcase_add_loop_test(tests, keplers_mean_radius_depends_on_the_clock, KOF_T, KOF_TAU + 1);
    tcase_add_test(tests, the_mino_average_of_dt_dlambda_is_gamma);
    tcase_add_loop_test(tests, an_average_is_the_constant_mode, 0, 2);
    tcase_add_test(tests, phi_has_no_average);
}
