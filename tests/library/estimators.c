/* The three estimators, from values alone, against the exact method. */
#include "suites.h"

enum { POINTS = 12 };

/* Evenly in Mino time over a little more than one radial period, so periapsis gets its share. */
static result around(kof_functional *f, const kof_orbit *orbit, const kof_options *options)
{
    return derive(f, orbit, options, KOF_LAMBDA, POINTS,
                  spaced(0, 7 / frequencies_of(orbit).upsilon_r, POINTS));
}

static double error_of(const char *name, elements shape, const kof_options *options)
{
    const kof_orbit *orbit = orbit_of(shape);
    kof_functional *f = options->fit_from || options->joint ? loaded(name) : values_of(name);
    return worst_mismatch(
        around(f, orbit, options),
        around(loaded(name), orbit, OPTIONS(.order = options->order, .wrt = options->wrt)));
}

static const char *const periodic[] = {
    "r_cos_theta",   "harmonic_position", "mass_quadrupole",   "current_quadrupole",
    "mass_octupole", "current_octupole",  "mass_hexadecapole", "strain",
    "flux"};

START_TEST(every_method_serves_every_functional_by_every_clock)
{
    for (int method = KOF_ANALYTIC; method <= KOF_MINO_FIT; method++)
        SMALL(error_of(periodic[_i], (elements){0.7, 9, 0.3, 0.6},
                       OPTIONS(.order = 4, .method = method, .wrt = (_i + method) % 3)),
              1e-8);
}
END_TEST

START_TEST(a_lattice_of_185193_modes_still_gives_the_derivatives)
{
    SMALL(error_of("mass_quadrupole", paper_orbit,
                   OPTIONS(.order = 4, .method = KOF_MINO_FIT, .harmonics = 28)),
          1e-6);
}
END_TEST

START_TEST(the_fits_follow_phi_although_it_grows)
{
    SMALL(error_of("boyer_lindquist", paper_orbit, OPTIONS(.order = 4, .method = _i)), 1e-7);
}
END_TEST

START_TEST(the_mino_fit_reaches_its_stated_accuracy)
{
    SMALL(error_of("r_cos_theta", paper_orbit, OPTIONS(.order = 6)), 1e-8);
    SMALL(error_of("r_cos_theta", (elements){0.9, 6, 0.8, 0.866}, OPTIONS(.order = 6)), 5e-8);
    SMALL(error_of("mass_quadrupole", paper_orbit,
                   OPTIONS(.order = 8, .method = KOF_MINO_FIT, .fit_from = 2)),
          2e-9);
}
END_TEST

START_TEST(explicit_settings_decide_the_result)
{
    kof_options options = *OPTIONS(.order = 8, .method = KOF_MINO_FIT, .fit_from = 2,
                                   .harmonics = 2, .points = 101, .window = 0.5);
    const kof_orbit *orbit = orbit_of(paper_orbit);
    kof_functional *f = loaded("mass_quadrupole");
    const result exact = derive_at(f, orbit, OPTIONS(.order = 8), 0);
    const double papers = mismatch(derive_at(f, orbit, &options, 0), exact, 8);
    SMALL(papers, 1e-6);
    options.harmonics = 1;
    HOLDS(mismatch(attempt(f, orbit, &options, KOF_T, 1, &(double){0}), exact, 8) > 100 * papers);
    options.harmonics = 2;
    options.window = 0.001;
    HOLDS(mismatch(attempt(f, orbit, &options, KOF_T, 1, &(double){0}), exact, 8) > 100 * papers);
}
END_TEST

/* The orbit on which upsilon_r / upsilon_theta has this value. */
static elements resonant(double ratio)
{
    elements shape = {0.9, 0, 0.3, 0.6};
    double low = 4.5, high = 40;
    for (int i = 0; i < 60; i++) {
        shape.p = (low + high) / 2;
        const kof_frequencies f = frequencies_of(orbit_of(shape));
        *(f.upsilon_r < ratio * f.upsilon_theta ? &low : &high) = shape.p;
    }
    return shape;
}

static const elements degenerate[] = {{0.9, 6, 0, 0.5},  {0.9, 6, 0.3, 1},   {0.9, 6, 0, 1},
                                      {0, 10, 0.3, 0.5}, {0, 10, 0, 1},      {0.9, 8, 0.3, 0},
                                      {0, 10, 0, 0},     {0.9, 12, 0.3, -1}, {0.9, 1e6, 0.3, 0.5}};

START_TEST(degenerate_and_resonant_frequencies_do_no_harm)
{
    const int extra = _i - COUNT(degenerate);
    const elements shape = extra < 0 ? degenerate[_i] : resonant(extra ? 0.5 : 2.0 / 3);
    for (int method = KOF_ANALYTIC; method <= KOF_MINO_FIT; method++)
        SMALL(error_of("mass_quadrupole", shape, OPTIONS(.order = 4, .method = method)), 1e-8);
    SMALL(error_of("mass_quadrupole", shape,
                   OPTIONS(.order = 4, .method = KOF_MINO_FIT, .harmonics = 3, .window = 0.2)),
          1e-6);
}
END_TEST

START_TEST(joint_fits_and_fits_from_a_derivative_agree_by_every_clock)
{
    for (int method = KOF_ANALYTIC; method <= KOF_MINO_FIT; method++) {
        SMALL(error_of("r_cos_theta", paper_orbit,
                       OPTIONS(.order = 5, .method = method, .wrt = _i, .fit_from = 3)),
              1e-9);
        if (method != KOF_ANALYTIC)
            SMALL(error_of("r_cos_theta", paper_orbit,
                           OPTIONS(.order = 4, .method = method, .wrt = _i, .joint = 1)),
                  1e-8);
    }
}
END_TEST

static int32_t must_not_run(void *state, const kof_batch *batch, char *message)
{
    (void)state, (void)batch;
    snprintf(message, KOF_MESSAGE_SIZE, "the derivatives were used");
    return 1;
}

START_TEST(an_estimator_leaves_the_plugins_derivatives_alone)
{
    kof_descriptor descriptor = descriptor_of(loaded("r_cos_theta"));
    descriptor.derivatives = must_not_run;
    const kof_orbit *orbit = orbit_of(paper_orbit);
    SMALL(worst_mismatch(around(created(&descriptor), orbit, OPTIONS(.order = 3, .method = _i)),
                         around(loaded("r_cos_theta"), orbit, OPTIONS(.order = 3))),
          1e-9);
}
END_TEST

START_TEST(undeclared_dependences_are_found)
{
    kof_descriptor descriptor = descriptor_of(values_of("mass_octupole"));
    descriptor.depends = descriptor.max_m = 0;
    const kof_orbit *orbit = orbit_of((elements){0.5, 10, 0.2, 0.7});
    SMALL(worst_mismatch(around(created(&descriptor), orbit, OPTIONS(.order = 4, .method = _i)),
                         around(loaded("mass_octupole"), orbit, OPTIONS(.order = 4))),
          1e-8);
}
END_TEST

START_TEST(a_reused_plan_follows_the_orbit_and_its_start)
{
    const kof_options *options =
        OPTIONS(.order = 3, .method = _i, .harmonics = _i == KOF_T_FIT ? 4 : 0);
    kof_functional *f = loaded("harmonic_position");
    kof_plan *plan = plan_of(f, options);
    kof_orbit *orbit = empty_orbit();
    elements s = paper_orbit;
    for (int i = 0; i < 6; i++) {
        s = i % 2 ? s : random_elements(0.4);
        OK(kof_orbit_set_elements(orbit, s.a, s.p, s.e, s.x, why));
        OK(kof_orbit_set_start(orbit, i, 2 * i, 3 * i, why));
        const double *phases = spaced(i, -i, 3);
        const int where = i % 3 ? KOF_T : KOF_PHASES;
        const result got = blank_result(1, 3, 3);
        OK(kof_derive(plan, orbit, where, 1, phases, got.values, NULL, why));
        HOLDS(same_bits(got.values, derive(f, orbit, options, where, 1, phases).values, got.size));
        SMALL(worst_mismatch(got, derive(f, orbit, OPTIONS(.order = 3), where, 1, phases)), 1e-7);
    }
}
END_TEST

START_TEST(a_late_time_costs_no_more_than_its_phase_rounding)
{
    const kof_orbit *orbit = orbit_of(paper_orbit);
    SMALL(worst_mismatch(derive_at(values_of("mass_quadrupole"), orbit,
                                   OPTIONS(.order = 4, .method = _i), 1e8),
                         derive_at(loaded("mass_quadrupole"), orbit, OPTIONS(.order = 4), 1e8)),
          1e-7);
}
END_TEST

void estimators_tests(TCase *tests)
{
    const int first = KOF_ANALYTIC, end = KOF_MINO_FIT + 1;
    tcase_add_loop_test(tests, every_method_serves_every_functional_by_every_clock, 0,
                        COUNT(periodic));
    tcase_add_loop_test(tests, the_fits_follow_phi_although_it_grows, KOF_T_FIT, end);
    tcase_add_test(tests, a_lattice_of_185193_modes_still_gives_the_derivatives);
    tcase_add_test(tests, the_mino_fit_reaches_its_stated_accuracy);
    tcase_add_test(tests, explicit_settings_decide_the_result);
    tcase_add_loop_test(tests, degenerate_and_resonant_frequencies_do_no_harm, 0,
                        COUNT(degenerate) + 2);
    tcase_add_loop_test(tests, joint_fits_and_fits_from_a_derivative_agree_by_every_clock, KOF_T,
                        KOF_TAU + 1);
    tcase_add_loop_test(tests, an_estimator_leaves_the_plugins_derivatives_alone, first, end);
    tcase_add_loop_test(tests, undeclared_dependences_are_found, first, end);
    tcase_add_loop_test(tests, a_reused_plan_follows_the_orbit_and_its_start, first, end);
    tcase_add_loop_test(tests, a_late_time_costs_no_more_than_its_phase_rounding, first, end);
}
