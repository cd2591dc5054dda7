/* Bad arguments: the message names the value, and handles and outputs stay as they were. */
#include <float.h>

#include "suites.h"

static const struct {
    elements shape;
    const char *words;
} bad_elements[] = {
    {{1, 9, 0.1, 0.5}, "a = 1 "},
    {{-1.5, 9, 0.1, 0.5}, "a = -1.5"},
    {{NAN, 9, 0.1, 0.5}, "a = nan"},
    {{0.5, 9, 1, 0.5}, "e = 1 "},
    {{0.5, 9, -0.1, 0.5}, "e = -0.1"},
    {{0.5, 9, NAN, 0.5}, "e = nan"},
    {{0.5, 9, 0.1, 30}, "x = 30"},
    {{0.5, 9, 0.1, NAN}, "x = nan"},
    {{0, 6.9, 0.5, 0.5}, "separatrix (p = 7"},
    {{0, 7, 0.5, 0.5}, "separatrix"},
    {{0.5, 0, 0.1, 0.5}, "p = 0 "},
    {{0.5, -20, 0.1, 0.5}, "p = -20"},
    {{0.5, NAN, 0.1, 0.5}, "p = nan"},
    {{0.5, INFINITY, 0.1, 0.5}, "p = inf"},
    {{0.5, 1e300, 0.1, 0.5}, "p = 1e+300"},
};

static kof_orbit *started_orbit(void)
{
    kof_orbit *orbit = orbit_of(paper_orbit);
    OK(kof_orbit_set_start(orbit, 1, 2, 3, why));
    return orbit;
}

static void assert_unchanged(const kof_orbit *orbit)
{
    HOLDS(same_bits(point_at(orbit, KOF_T, 77), point_at(started_orbit(), KOF_T, 77),
                    KOF_TRAJECTORY_COLUMNS));
}

START_TEST(elements_outside_the_domain_are_refused)
{
    const elements s = bad_elements[_i].shape;
    kof_orbit *orbit = started_orbit();
    REFUSED(kof_orbit_set_elements(orbit, s.a, s.p, s.e, s.x, why), bad_elements[_i].words);
    HOLDS(kof_orbit_set_elements(orbit, s.a, s.p, s.e, s.x, NULL) == KOF_INVALID);
    assert_unchanged(orbit);
}
END_TEST

START_TEST(constants_states_and_starts_outside_the_domain_are_refused)
{
    kof_orbit *orbit = started_orbit();
    const double there[] = {10, 1, 0}, moving[] = {0, 0, 0.035};
    double p = 3;
    REFUSED(kof_separatrix(2, 0.5, 0.5, &p, why), "a = 2");
    HOLDS(p == 3);
    REFUSED(kof_orbit_set_constants(orbit, 0.5, 1, 4, 1, why), "E = 1 ");
    REFUSED(kof_orbit_set_constants(orbit, 0.5, NAN, 4, 1, why), "E = nan");
    REFUSED(kof_orbit_set_constants(orbit, 0.5, 0.97, INFINITY, 1, why), "Lz = inf");
    REFUSED(kof_orbit_set_constants(orbit, 0.5, 0.97, 4, -1, why), "Q = -1");
    REFUSED(kof_orbit_set_constants(orbit, 0.5, 0.97, 1, 1, why), "plunges");
    REFUSED(kof_orbit_set_constants(orbit, 0, 0.97, 0, 0, why), "plunges");
    REFUSED(kof_orbit_set_constants(orbit, 0.5, 0.97, DBL_MAX, DBL_MAX, why), "no stable");
    REFUSED(kof_orbit_set_state(orbit, 0.5, (double[]){1.5, 1, 0}, moving, why), "horizon");
    REFUSED(kof_orbit_set_state(orbit, 0.5, (double[]){10, 4, 0}, moving, why), "theta = 4");
    REFUSED(kof_orbit_set_state(orbit, 0.5, (double[]){10, 1, NAN}, moving, why), "phi = nan");
    REFUSED(kof_orbit_set_state(orbit, 0.5, there, (double[]){2, 0, 0}, why), "light");
    REFUSED(kof_orbit_set_state(orbit, 0.5, there, (double[]){0, 0, 0.08}, why), "not bound");
    REFUSED(kof_orbit_set_state(orbit, 0.5, there, (double[]){0, 0, 0}, why), "plunges");
    REFUSED(kof_orbit_set_start(orbit, 0, NAN, 0, why), "nan");
    REFUSED(kof_orbit_set_mino_start(orbit, 1e300, 0, 0, why), "1e+300");
    REFUSED(kof_orbit_set_t_start(orbit, 0, 0, INFINITY, why), "inf");
    assert_unchanged(orbit);
}
END_TEST

static const struct {
    kof_options options;
    const char *words;
} bad_options[] = {
    {{.order = -1}, "order = -1"},
    {{.order = INT32_MAX}, "order = 2147483647"},
    {{.method = 5}, "method = 5"},
    {{.method = -1}, "method = -1"},
    {{.wrt = 3}, "wrt = 3"},
    {{.threads = -1}, "threads = -1"},
    {{.threads = INT32_MAX}, "threads"},
    {{.harmonics = 2}, "exact"},
    {{.method = KOF_MINO_FIT, .harmonics = -2}, "harmonics = -2"},
    {{.method = KOF_MINO_FIT, .harmonics = INT32_MAX}, "harmonics"},
    {{.method = KOF_MINO_FIT, .harmonics = 1000}, "harmonics"},
    {{.method = KOF_ANALYTIC, .harmonics = 1000}, "harmonics"},
    {{.method = KOF_T_FIT, .points = INT32_MAX}, "points"},
    {{.method = KOF_T_FIT, .order = 8, .points = 5}, "points = 5"},
    {{.method = KOF_T_FIT, .window = -1}, "window = -1"},
    {{.method = KOF_T_FIT, .window = NAN}, "window = nan"},
    {{.method = KOF_T_FIT, .window = INFINITY}, "window = inf"},
    {{.method = KOF_T_FIT, .order = 2, .fit_from = 3}, "fit-from = 3"},
    {{.method = KOF_ANALYTIC, .window = 1}, "window"},
};

START_TEST(absurd_options_are_refused_when_the_plan_is_made)
{
    kof_options options = bad_options[_i].options;
    kof_functional *f = loaded("mass_quadrupole");
    kof_plan *plan = NULL;
    options.size = sizeof options;
    REFUSED(kof_plan_create(&plan, 1, &f, &options, why), bad_options[_i].words);
    HOLDS(!plan);
}
END_TEST

START_TEST(methods_that_need_derivatives_refuse_a_functional_without_them)
{
    kof_functional *f = values_of("r_cos_theta");
    kof_plan *plan = NULL;
    REFUSED(kof_plan_create(&plan, 1, &f, OPTIONS(.order = 1, .method = KOF_EXACT), why),
            "r_cos_theta gives only values");
    REFUSED(kof_plan_create(&plan, 1, &f, OPTIONS(.order = 3, .fit_from = 1), why), "fit-from");
    REFUSED(kof_plan_create(&plan, 1, &f, OPTIONS(.order = 3, .joint = 1), why), "joint");
    HOLDS(!plan);
}
END_TEST

START_TEST(a_parameter_that_only_the_plugin_can_judge_is_refused_too)
{
    kof_functional *f = loaded("mass_octupole");
    kof_plan *plan = NULL;
    OK(kof_functional_set(f, "odd_sign", 0, why));
    REFUSED(kof_plan_create(&plan, 1, &f, OPTIONS(.order = 1), why), "odd_sign = 0");
    HOLDS(!plan);
}
END_TEST

START_TEST(one_bad_time_at_the_end_leaves_all_outputs_untouched)
{
    enum { POINTS = 300 };
    const double bad[] = {NAN, -INFINITY, 1e300};
    const int places[] = {KOF_T, KOF_LAMBDA, KOF_PHASES};
    const kof_orbit *orbit = orbit_of(paper_orbit);
    kof_plan *plan = plan_of(loaded("r_cos_theta"), OPTIONS(.order = 6, .method = _i));
    const result got = blank_result(POINTS, 1, 6);
    double *at = spaced(0, 9, POINTS);
    for (int i = 0; i < 9; i++) {
        const int where = places[i / 3];
        at[POINTS - 1] = bad[i % 3];
        REFUSED(kof_derive(plan, orbit, where, where == KOF_PHASES ? POINTS / 3 : POINTS, at,
                           got.values, got.errors, why),
                "must be a number");
        REFUSED(kof_trajectory(orbit, where, POINTS, at, got.values, why), "");
    }
    REFUSED(kof_derive(plan, orbit, KOF_TAU, 1, at, got.values, got.errors, why), "where = 2");
    REFUSED(kof_derive(plan, orbit, KOF_T, SIZE_MAX, at, got.values, got.errors, why), "count");
    REFUSED(kof_derive(plan, empty_orbit(), KOF_T, 1, at, got.values, got.errors, why), "not set");
    OK(kof_derive(plan, orbit, KOF_T, 0, NULL, NULL, NULL, why));
    HOLDS(same_bits(got.values, numbers(got.size), got.size) &&
          same_bits(got.errors, got.values, got.size));
}
END_TEST

START_TEST(a_spectrum_needs_room_and_an_estimator)
{
    const kof_orbit *orbit = orbit_of(paper_orbit);
    double *out = numbers(KOF_MODE_COLUMNS);
    size_t count = 7;
    kof_plan *plan = plan_of(loaded("r_cos_theta"), OPTIONS(.method = _i));
    REFUSED(kof_spectrum(plan, orbit, 1, out, &count, why), _i == KOF_EXACT ? "exact" : "capacity");
    HOLDS(count == 7 && same_bits(out, numbers(KOF_MODE_COLUMNS), KOF_MODE_COLUMNS));
}
END_TEST

START_TEST(unknown_names_get_the_nearest_and_parameters_their_range)
{
    kof_functional *f = NULL;
    EXPECT(KOF_NOT_FOUND, kof_functional_load(&f, "mass_quadropole", why), "mass_quadrupole");
    EXPECT(KOF_NOT_FOUND, kof_functional_load(&f, "", why), "no functional");
    char *endless = keep(calloc(10000, 1), free);
    EXPECT(KOF_NOT_FOUND, kof_functional_load(&f, memset(endless, 'x', 9999), why),
           "no functional");
    HOLDS(!f);
    f = loaded("strain");
    REFUSED(kof_functional_set(f, "distanse", 1, why), "'distance'");
    REFUSED(kof_functional_set(f, endless, 1, why), "no parameter");
    REFUSED(kof_functional_set(f, "mass_lmax", 5, why), "from 2 to 4");
    REFUSED(kof_functional_set(f, "mass_lmax", 2.5, why), "whole");
    REFUSED(kof_functional_set(f, "distance", 0, why), "distance = 0");
    REFUSED(kof_functional_set(f, "q", NAN, why), "q = nan");
    const kof_orbit *orbit = orbit_of(paper_orbit);
    HOLDS(same_bits(derive_at(f, orbit, OPTIONS(.order = 0), 1).values,
                    derive_at(loaded("strain"), orbit, OPTIONS(.order = 0), 1).values, 2));
}
END_TEST

START_TEST(null_arguments_are_refused)
{
    kof_orbit *orbit = orbit_of(paper_orbit);
    kof_functional *f = loaded("r_cos_theta"), *none = NULL;
    const kof_options *options = OPTIONS(.order = 0);
    kof_plan *plan = plan_of(f, options);
    double x[KOF_TRAJECTORY_COLUMNS] = {0};
    const kof_status statuses[] = {
        kof_simd(NULL, why),
        kof_orbit_create(NULL, why),
        kof_orbit_set_elements(NULL, 0, 9, 0, 1, why),
        kof_orbit_set_constants(NULL, 0, 0.97, 4, 0, why),
        kof_orbit_set_state(orbit, 0, NULL, x, why),
        kof_orbit_set_state(orbit, 0, x, NULL, why),
        kof_orbit_set_start(NULL, 0, 0, 0, why),
        kof_orbit_set_mino_start(NULL, 0, 0, 0, why),
        kof_orbit_constants(orbit, NULL, why),
        kof_orbit_frequencies(orbit, NULL, why),
        kof_separatrix(0, 0, 1, NULL, why),
        kof_trajectory(orbit, KOF_T, 1, NULL, x, why),
        kof_trajectory(orbit, KOF_T, 1, x, NULL, why),
        kof_functional_load(NULL, "flux", why),
        kof_functional_load(&none, NULL, why),
        kof_functional_create(&none, NULL, why),
        kof_functional_set(NULL, "q", 1, why),
        kof_functional_set(f, NULL, 1, why),
        kof_functional_describe(f, NULL, why),
        kof_plugins_list(NULL, NULL, NULL, why),
        kof_plan_create(NULL, 1, &f, options, why),
        kof_plan_create(&plan, 1, NULL, options, why),
        kof_plan_create(&plan, 1, &none, options, why),
        kof_plan_create(&plan, 0, &f, options, why),
        kof_plan_create(&plan, 1, &f, NULL, why),
        kof_derive(NULL, orbit, KOF_T, 1, x, x, NULL, why),
        kof_derive(plan, NULL, KOF_T, 1, x, x, NULL, why),
        kof_derive(plan, orbit, KOF_T, 1, x, NULL, NULL, why),
        kof_average(plan, NULL, x, NULL, why),
        kof_average(plan, orbit, NULL, NULL, why),
        kof_spectrum(plan, orbit, 0, NULL, NULL, why),
        kof_fit(orbit, NULL, options, KOF_T, 1, x, x, NULL, why),
    };
    for (int i = 0; i < COUNT(statuses); i++)
        ENSURE(statuses[i] == KOF_INVALID, "call %d gives status %d", i, statuses[i]);
    kof_orbit_destroy(NULL);
    kof_functional_destroy(NULL);
    kof_plan_destroy(NULL);
}
END_TEST

void refusals_tests(TCase *tests)
{
    tcase_add_loop_test(tests, elements_outside_the_domain_are_refused, 0, COUNT(bad_elements));
    tcase_add_test(tests, constants_states_and_starts_outside_the_domain_are_refused);
    tcase_add_loop_test(tests, absurd_options_are_refused_when_the_plan_is_made, 0,
                        COUNT(bad_options));
    tcase_add_test(tests, methods_that_need_derivatives_refuse_a_functional_without_them);
    tcase_add_test(tests, a_parameter_that_only_the_plugin_can_judge_is_refused_too);
    tcase_add_loop_test(tests, one_bad_time_at_the_end_leaves_all_outputs_untouched, KOF_EXACT,
                        KOF_MINO_FIT + 1);
    tcase_add_loop_test(tests, a_spectrum_needs_room_and_an_estimator, KOF_EXACT, KOF_MINO_FIT + 1);
    tcase_add_test(tests, unknown_names_get_the_nearest_and_parameters_their_range);
    tcase_add_test(tests, null_arguments_are_refused);
}
