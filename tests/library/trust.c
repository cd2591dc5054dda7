/* Error bars, and the warning that no digit can be trusted. */
#include "error_bars.h"
#include "suites.h"

START_TEST(error_bars_are_honest_and_smooth_functionals_raise_no_alarm)
{
    static const char *const names[] = {"r_cos_theta", "mass_quadrupole", "current_quadrupole"};
    static error_bars bars;
    for (int i = 0; i < 18; i++) {
        const char *name = names[i % COUNT(names)];
        const kof_orbit *orbit = orbit_of(random_elements(_i == KOF_ANALYTIC ? 0.6 : 0.85));
        const double *lambda = spaced(0, uniform(-9, 9), 8);
        error_bars_add(&bars,
                       derive(values_of(name), orbit, OPTIONS(.order = 6, .method = _i), KOF_LAMBDA,
                              8, lambda),
                       derive(loaded(name), orbit, OPTIONS(.order = 6), KOF_LAMBDA, 8, lambda));
    }
    error_bars_judge(&bars);
}
END_TEST

START_TEST(error_bars_are_honest_about_poor_settings)
{
    static error_bars bars;
    const kof_orbit *orbit = orbit_of(paper_orbit);
    const double *t = spaced(0, 300, 20);
    kof_functional *f = loaded("r_cos_theta");
    for (int harmonics = 2; harmonics <= 8; harmonics *= 2)
        error_bars_add(&bars,
                       attempt(f, orbit, OPTIONS(.order = 5, .method = _i, .harmonics = harmonics),
                               KOF_T, 20, t),
                       derive(f, orbit, OPTIONS(.order = 5), KOF_T, 20, t));
    error_bars_judge(&bars);
}
END_TEST

START_TEST(derivatives_that_vanish_raise_no_alarm)
{
    const kof_orbit *circle = orbit_of((elements){0.5, 9, 0, 1});
    const kof_descriptor radius = probe(copy_radius);
    const kof_options *options = OPTIONS(.order = 4, .method = _i);
    SMALL(largest(derive_at(created(&radius), circle, options, 7), 4), 1e-12);
    SMALL(largest(derive_at(values_of("r_cos_theta"), circle, options, 7), 4), 1e-12);
    /* Without spin the orbit keeps its plane, and S_yy is only the rounding of the others. */
    derive_at(values_of("current_quadrupole"), orbit_of((elements){0, 10, 0.3, 0.5}), options, 0);
    derive_at(values_of("current_quadrupole"), orbit_of((elements){0, 10, 0.3, 0}), options, 33);
    /* At periapsis, r is even in time. */
    SMALL(largest(derive_at(created(&radius), orbit_of(paper_orbit), options, 0), 3), 1e-10);
}
END_TEST

/* |r - 6|, which has a kink at psi = pi / 2 on an orbit with p = 6. */
static int32_t kink(void *state, const kof_batch *batch, char *message)
{
    (void)state, (void)message;
    for (size_t i = 0; i < batch->count; i++)
        batch->out[i] = fabs(batch->field[KOF_R][i] - 6);
    return 0;
}

START_TEST(a_kink_is_reported_even_if_errors_are_not_asked_for)
{
    const kof_descriptor descriptor = probe(kink);
    const result got = blank_result(2, 1, 4);
    kof_plan *plan = plan_of(created(&descriptor), OPTIONS(.order = 4, .method = _i));
    EXPECT(KOF_UNTRUSTED,
           kof_derive(plan, orbit_of(paper_orbit), KOF_PHASES, 2,
                      (double[]){M_PI / 2, 0, 0, 0, 0, 0}, got.values, NULL, why),
           "probe.f");
    CLOSE(entry(got, 1, 0, 0), 2, 1e-3);
}
END_TEST

START_TEST(a_fit_narrows_its_window_to_avoid_a_kink)
{
    const double phases[] = {M_PI / 2 + 0.2, 0, 0};
    const kof_orbit *orbit = orbit_of(paper_orbit);
    const kof_descriptor kinked = probe(kink);
    const result got =
        derive(created(&kinked), orbit, OPTIONS(.order = 2, .method = _i), KOF_PHASES, 1, phases);
    const result r =
        derive(loaded("boyer_lindquist"), orbit, OPTIONS(.order = 2), KOF_PHASES, 1, phases);
    CLOSE(got.values[2], r.values[2], 1e-7);
}
END_TEST

START_TEST(the_analytic_method_admits_defeat_near_e_1)
{
    EXPECT(KOF_UNTRUSTED,
           attempt(values_of("r_cos_theta"), orbit_of((elements){0.9, 9, 0.9999, 0.5}),
                   OPTIONS(.order = 6, .method = KOF_ANALYTIC), KOF_T, 1, &(double){10})
               .status,
           "no digit");
}
END_TEST

START_TEST(a_spike_that_the_largest_grid_cannot_resolve_is_reported_even_at_order_0)
{
    const kof_orbit *orbit = orbit_of((elements){0.9, 10, 0.9995, 0.8});
    kof_plan *plan = plan_of(loaded("flux"), OPTIONS(.method = KOF_ANALYTIC));
    size_t count;
    EXPECT(KOF_UNTRUSTED, kof_derive(plan, orbit, KOF_T, 1, &(double){0}, numbers(2), NULL, why),
           "no digit");
    EXPECT(KOF_UNTRUSTED, kof_spectrum(plan, orbit, 0, NULL, &count, why), "does not converge");
}
END_TEST

static int32_t cos_m_phi(void *m, const kof_batch *batch, char *message)
{
    (void)message;
    for (size_t i = 0; i < batch->count; i++)
        batch->out[i] = cos(*(int *)m * batch->field[KOF_PHI][i]);
    return 0;
}

START_TEST(a_high_harmonic_of_phi_is_not_taken_for_a_low_one)
{
    int m = _i ? 32 : 11;
    kof_descriptor descriptor = probe(cos_m_phi);
    descriptor.fields = KOF_READS(KOF_PHI);
    descriptor.depends = KOF_ON_PHI;
    descriptor.context = &m;
    const kof_orbit *orbit = orbit_of((elements){0.9, 10, 0, 1});
    kof_plan *plan = plan_of(created(&descriptor), OPTIONS(.method = KOF_ANALYTIC));
    double value;
    OK(kof_derive(plan, orbit, KOF_T, 1, &(double){7}, &value, NULL, why));
    NEAR(value, cos(m * 7 / (pow(10, 1.5) + 0.9)), 1e-12);
    OK(kof_average(plan, orbit, &value, NULL, why));
    SMALL(value, 1e-12);
}
END_TEST

START_TEST(samples_that_skip_whole_periods_are_not_trusted)
{
    enum { SAMPLES = 41 };
    const double omega = 1 / (pow(10, 1.5) + 0.9);
    double *t = spaced(0, (SAMPLES - 1) * 1.05 * 2 * M_PI / omega, SAMPLES), x[SAMPLES], out[2];
    for (int i = 0; i < SAMPLES; i++)
        x[i] = cos(omega * t[i]);
    const kof_samples samples = {
        .size = sizeof samples, .count = SAMPLES, .components = 1, .times = t, .values = x};
    EXPECT(KOF_UNTRUSTED,
           kof_fit(orbit_of((elements){0.9, 10, 0, 1}), &samples, OPTIONS(.order = 1), KOF_T, 1,
                   t + SAMPLES / 2, out, NULL, why),
           "two samples");
}
END_TEST

START_TEST(the_analytic_method_does_not_take_phi_for_periodic)
{
    const kof_status status =
        attempt(values_of("boyer_lindquist"), orbit_of(paper_orbit),
                OPTIONS(.order = 2, .method = KOF_ANALYTIC), KOF_T, 1, &(double){500})
            .status;
    REFUSED(status, "not periodic");
}
END_TEST

START_TEST(too_high_an_order_is_reported)
{
    EXPECT(KOF_UNTRUSTED,
           attempt(values_of("r_cos_theta"), orbit_of(paper_orbit),
                   OPTIONS(.order = 24, .method = _i), KOF_T, 5, spaced(0, 80, 5))
               .status,
           "no digit");
}
END_TEST

START_TEST(what_passes_without_a_warning_has_a_correct_digit)
{
    int passed = 0;
    for (int i = 0; i < 40; i++) {
        const kof_orbit *orbit = orbit_of(random_elements(_i == KOF_ANALYTIC ? 0.7 : 0.99));
        const double lambda = uniform(-9, 9);
        const int order = 6 + i % 12;
        const result got = attempt(values_of("harmonic_position"), orbit,
                                   OPTIONS(.order = order, .method = _i), KOF_LAMBDA, 1, &lambda);
        if (got.status == KOF_UNTRUSTED)
            continue;
        OK(got.status);
        SMALL(worst_mismatch(got, derive(loaded("harmonic_position"), orbit,
                                         OPTIONS(.order = order), KOF_LAMBDA, 1, &lambda)),
              0.3);
        passed++;
    }
    HOLDS(passed >= 10);
}
END_TEST

/* A constant, and beside it a faint |r - *kink_at|. */
static int32_t unequal_pair(void *kink_at, const kof_batch *batch, char *message)
{
    (void)message;
    for (size_t i = 0; i < batch->count; i++) {
        batch->out[i] = 1;
        batch->out[batch->stride + i] =
            ldexp(fabs(batch->field[KOF_R][i] - *(double *)kink_at), -100);
    }
    return 0;
}

/* The strain is about 1e-18 of r cos(theta). */
START_TEST(a_faint_functional_does_not_depend_on_a_large_neighbour)
{
    const kof_orbit *orbit = orbit_of((elements){0.9, 8, 0.7, 0.5});
    kof_descriptor unequal = probe(unequal_pair);
    double kink_at = 0;
    unequal.context = &kink_at;
    unequal.components = 2;
    unequal.labels = (const char *const[]){"large", "faint"};
    kof_functional *strain = loaded("strain"), *pair[] = {loaded("r_cos_theta"), strain};
    OK(kof_functional_set(strain, "distance", 1e15, why));
    const kof_options *options = OPTIONS(.order = 4, .method = _i);
    const result got = blank_result(1, 3, 4),
                 exact = derive_at(strain, orbit, OPTIONS(.order = 4), 10);
    OK(kof_derive(joint_plan(2, pair, options), orbit, KOF_T, 1, &(double){10}, got.values,
                  got.errors, why));
    for (size_t i = 0; i < exact.size; i++) {
        CLOSE(got.values[5 + i], exact.values[i], 1e-6);
        NEAR(got.values[5 + i], exact.values[i], got.errors[5 + i]);
    }
    const result r = derive_at(loaded("boyer_lindquist"), orbit, OPTIONS(.order = 4), 10);
    CLOSE(ldexp(entry(derive_at(created(&unequal), orbit, options, 10), 0, 1, 4), 100), r.values[4],
          1e-6);
    kink_at = 8;
    EXPECT(KOF_UNTRUSTED,
           attempt(created(&unequal), orbit, options, KOF_PHASES, 1, (double[]){M_PI / 2, 0, 0})
               .status,
           "probe.faint");
}
END_TEST

static int32_t scaled_radius(void *scale, const kof_batch *batch, char *message)
{
    (void)message;
    for (size_t i = 0; i < batch->count; i++)
        batch->out[i] = *(double *)scale * batch->field[KOF_R][i];
    return 0;
}

START_TEST(a_functional_that_is_not_pure_is_sampled_in_every_call)
{
    double scale, value;
    kof_descriptor descriptor = probe(scaled_radius);
    descriptor.context = &scale;
    kof_plan *plan = plan_of(created(&descriptor), OPTIONS(.method = _i));
    const kof_orbit *orbit = orbit_of(paper_orbit);
    for (int i = 1; i <= 2; i++) {
        scale = i;
        OK(kof_derive(plan, orbit, KOF_T, 1, &(double){0}, &value, NULL, why));
        CLOSE(value, 4 * scale, 1e-12); /* periapsis is at p / (1 + e) */
    }
}
END_TEST

START_TEST(harmonics_below_rounding_count_in_the_analytic_error)
{
    const kof_orbit *orbit = orbit_of((elements){0.9, 8, pow(10, -9 - 2 * _i), 0.999999});
    kof_functional *f = loaded("r_cos_theta");
    const result got = derive_at(f, orbit, OPTIONS(.order = 6, .method = KOF_ANALYTIC), 0);
    const result exact = derive_at(f, orbit, OPTIONS(.order = 6), 0);
    for (size_t k = 0; k <= 6; k++)
        NEAR(got.values[k], exact.values[k], got.errors[k]);
}
END_TEST

void trust_tests(TCase *tests)
{
    const int first = KOF_ANALYTIC, end = KOF_MINO_FIT + 1;
    tcase_add_loop_test(tests, error_bars_are_honest_and_smooth_functionals_raise_no_alarm, first,
                        end);
    tcase_add_loop_test(tests, error_bars_are_honest_about_poor_settings, first, end);
    tcase_add_loop_test(tests, derivatives_that_vanish_raise_no_alarm, first, end);
    tcase_add_loop_test(tests, a_kink_is_reported_even_if_errors_are_not_asked_for, first, end);
    tcase_add_loop_test(tests, a_fit_narrows_its_window_to_avoid_a_kink, KOF_T_FIT, end);
    tcase_add_test(tests, the_analytic_method_admits_defeat_near_e_1);
    tcase_add_test(tests, a_spike_that_the_largest_grid_cannot_resolve_is_reported_even_at_order_0);
    tcase_add_loop_test(tests, a_high_harmonic_of_phi_is_not_taken_for_a_low_one, 0, 2);
    tcase_add_test(tests, samples_that_skip_whole_periods_are_not_trusted);
    tcase_add_test(tests, the_analytic_method_does_not_take_phi_for_periodic);
    tcase_add_loop_test(tests, a_faint_functional_does_not_depend_on_a_large_neighbour, first, end);
    tcase_add_loop_test(tests, a_functional_that_is_not_pure_is_sampled_in_every_call, first, end);
    tcase_add_loop_test(tests, harmonics_below_rounding_count_in_the_analytic_error, 0, 3);
    tcase_add_loop_test(tests, too_high_an_order_is_reported, first, end);
    tcase_add_loop_test(tests, what_passes_without_a_warning_has_a_correct_digit, first, end);
}
