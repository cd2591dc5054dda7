/* The exact method: closed forms, symmetries, and batches. */
#include "suites.h"
#include "table.h"

static const char *const moments[] = {"mass_quadrupole", "current_quadrupole", "mass_octupole",
                                      "current_octupole", "mass_hexadecapole"};

START_TEST(uniform_rotation_is_differentiated_by_every_clock)
{
    const double a = 0.6, r = 9, w = a * pow(r, -1.5), omega = 1 / (pow(r, 1.5) + a);
    const double by_tau = omega * (1 + w) / sqrt(1 - 3 / r + 2 * w);
    const double rates[] = {[KOF_T] = omega, [KOF_LAMBDA] = r * r * by_tau, [KOF_TAU] = by_tau};
    const result got = derive_at(loaded("harmonic_position"), orbit_of((elements){a, r, 0, 1}),
                                 OPTIONS(.order = 24, .wrt = _i), 50);
    const double angle = atan2(entry(got, 0, 1, 0), entry(got, 0, 0, 0));
    for (size_t k = 0; k < got.terms; k++) {
        const double size = hypot(r - 1, a) * pow(rates[_i], (double)k);
        const double tolerance = (k <= 16 ? 1e-10 : 1e-7) * size;
        NEAR(entry(got, 0, 0, k), size * cos(angle + (double)k * M_PI / 2), tolerance);
        NEAR(entry(got, 0, 1, k), size * sin(angle + (double)k * M_PI / 2), tolerance);
        HOLDS(entry(got, 0, 2, k) == 0);
    }
}
END_TEST

START_TEST(the_metric_gives_the_constants_of_motion_back)
{
    kof_functional *coordinates = loaded("boyer_lindquist");
    for (int i = 0; i < 300; i++) {
        const kof_orbit *orbit = orbit_of(random_elements(0.9));
        const kof_constants c = constants_of(orbit);
        const double t = uniform(-1e4, 1e4);
        const double *u =
            derive_at(coordinates, orbit, OPTIONS(.order = 1, .wrt = KOF_TAU), t).values;
        const double *v = derive_at(coordinates, orbit, OPTIONS(.order = 1), t).values;
        const double r = u[0], s2 = pow(sin(u[2]), 2), z2 = pow(cos(u[2]), 2), a2 = c.a * c.a;
        const double sigma = r * r + a2 * z2, delta = r * r - 2 * r + a2, u_t = u[3] / v[3];
        const double drag = 2 * r / sigma * (u_t - c.a * s2 * u[5]);
        const double E = u_t - drag, Lz = s2 * ((r * r + a2) * u[5] - c.a * drag);
        CLOSE(E, c.E, 1e-13);
        NEAR(Lz, c.Lz, 1e-12);
        NEAR(pow(sigma * u[3], 2) + z2 * (a2 * (1 - E * E) + Lz * Lz / s2), c.Q, 1e-11);
        NEAR(-E * u_t + Lz * u[5] + sigma * (u[1] * u[1] / delta + u[3] * u[3]), -1, 1e-13);
    }
}
END_TEST

static int occurrences(const char *label, char axis)
{
    int count = 0;
    for (; *label; label++)
        count += *label == axis;
    return count;
}

static size_t component_with(const kof_descriptor *d, int x, int y)
{
    size_t c = 0;
    while (occurrences(d->labels[c], 'x') != x || occurrences(d->labels[c], 'y') != y)
        c++;
    return c;
}

START_TEST(moments_are_trace_free)
{
    kof_functional *moment = loaded(moments[_i]);
    const kof_descriptor d = descriptor_of(moment);
    for (int i = 0; i < 50; i++) {
        const result got = derive_at(moment, orbit_of(random_elements(0.9)), OPTIONS(.order = 8),
                                     uniform(-1e3, 1e3));
        for (size_t c = 0; c < d.components; c++) {
            const int x = occurrences(d.labels[c], 'x'), y = occurrences(d.labels[c], 'y');
            for (size_t k = 0; k < got.terms && occurrences(d.labels[c], 'z') >= 2; k++)
                SMALL(entry(got, 0, c, k) + entry(got, 0, component_with(&d, x + 2, y), k) +
                          entry(got, 0, component_with(&d, x, y + 2), k),
                      1e-13 * largest(got, k));
        }
    }
}
END_TEST

START_TEST(reversing_spin_and_orbit_mirrors_y)
{
    kof_functional *moment = loaded(moments[_i]);
    const kof_descriptor d = descriptor_of(moment);
    const int is_axial = strncmp(d.name, "current", 7) == 0;
    for (int i = 0; i < 50; i++) {
        const elements s = random_elements(0.9);
        const double t = uniform(-1e3, 1e3);
        const result got = derive_at(moment, orbit_of(s), OPTIONS(.order = 8), t);
        const result image =
            derive_at(moment, orbit_of((elements){-s.a, s.p, s.e, -s.x}), OPTIONS(.order = 8), t);
        for (size_t j = 0; j < image.size; j++)
            if ((occurrences(d.labels[j / image.terms], 'y') + is_axial) % 2)
                image.values[j] *= -1;
        SMALL(worst_mismatch(image, got), 1e-13);
    }
}
END_TEST

START_TEST(parameters_scale_the_moments)
{
    static const int powers[] = {1, 2, 2, 3, 3};
    kof_functional *moment = loaded(moments[_i]);
    const kof_orbit *orbit = orbit_of(paper_orbit);
    const result plain = derive_at(moment, orbit, OPTIONS(.order = 2), 10);
    const double q[] = {1e-5, 0.25};
    double weight[2];
    for (int i = 0; i < 2; i++)
        weight[i] = q[i] * (1 - pow(-q[i], powers[_i])) / pow(1 + q[i], powers[_i] + 1);
    OK(kof_functional_set(moment, "q", q[1], why));
    OK(kof_functional_set(moment, "odd_sign", 1, why));
    for (size_t j = 0; j < plain.size; j++)
        plain.values[j] *= weight[1] / weight[0] * (powers[_i] == 2 ? -1 : 1);
    SMALL(worst_mismatch(derive_at(moment, orbit, OPTIONS(.order = 2), 10), plain), 1e-14);
}
END_TEST

START_TEST(times_and_phases_name_the_same_points)
{
    enum { POINTS = 40 };
    const table_orbit *o = &table.orbits[_i];
    const kof_orbit *orbit = table_start(o);
    const double *lambda = spaced(-9 / o->upsilon_theta, 9 / o->upsilon_theta, POINTS);
    double phases[POINTS][3];
    for (int i = 0; i < POINTS; i++) {
        const double *row = point_at(orbit, KOF_LAMBDA, lambda[i]);
        phases[i][0] = row[KOF_TRAJECTORY_PSI];
        phases[i][1] = row[KOF_TRAJECTORY_CHI];
        phases[i][2] = row[KOF_TRAJECTORY_PHI];
    }
    kof_functional *f = loaded("mass_quadrupole");
    SMALL(worst_mismatch(derive(f, orbit, OPTIONS(.order = 6), KOF_PHASES, POINTS, *phases),
                         derive(f, orbit, OPTIONS(.order = 6), KOF_LAMBDA, POINTS, lambda)),
          1e-11);
}
END_TEST

START_TEST(a_passage_through_the_axis_is_the_limit_of_near_misses)
{
    const double pole[] = {1, 0, 0};
    kof_functional *f = loaded("mass_octupole");
    SMALL(worst_mismatch(derive(f, orbit_of((elements){0.9, 8, 0.4, 0}), OPTIONS(.order = 16),
                                KOF_PHASES, 1, pole),
                         derive(f, orbit_of((elements){0.9, 8, 0.4, 1e-12}), OPTIONS(.order = 16),
                                KOF_PHASES, 1, pole)),
          1e-9);
}
END_TEST

START_TEST(a_batch_of_any_size_equals_single_points)
{
    static const size_t sizes[] = {2, 3, 4, 5, 7, 8, 9, 31, 33, 63, 64, 65, 127, 129, 257};
    const double *t = spaced(-300, 500, 257);
    const kof_orbit *orbit = orbit_of(paper_orbit);
    kof_functional *f = loaded("current_quadrupole");
    for (int i = 0; i < COUNT(sizes); i++) {
        const result singles = blank_result(sizes[i], 6, _i);
        kof_plan *plan = plan_of(f, OPTIONS(.order = _i));
        for (size_t j = 0; j < sizes[i]; j++)
            OK(kof_derive(plan, orbit, KOF_T, 1, t + j, singles.values + j * 6 * singles.terms,
                          NULL, why));
        SMALL(worst_mismatch(derive(f, orbit, OPTIONS(.order = _i), KOF_T, sizes[i], t), singles),
              1e-12);
    }
}
END_TEST

START_TEST(a_lower_order_is_the_start_of_a_higher_one)
{
    const double *t = spaced(0, 200, 11);
    const kof_orbit *orbit = orbit_of(paper_orbit);
    kof_functional *f = loaded(moments[_i]);
    const result all = derive(f, orbit, OPTIONS(.order = 24), KOF_T, 11, t);
    for (int order = 0; order < 24; order++) {
        const result start = blank_result(11, all.components, order);
        for (size_t j = 0; j < start.size; j++)
            start.values[j] = all.values[j / start.terms * all.terms + j % start.terms];
        SMALL(worst_mismatch(derive(f, orbit, OPTIONS(.order = order), KOF_T, 11, t), start),
              1e-11);
    }
}
END_TEST

START_TEST(functionals_in_one_plan_equal_each_alone)
{
    enum { POINTS = 21, ORDER = 7 };
    kof_descriptor by_lambda = probe(copy_radius);
    by_lambda.derivatives = copy_radius;
    kof_functional *const all[] = {loaded("mass_quadrupole"), created(&by_lambda),
                                   loaded("strain"),          loaded("current_quadrupole"),
                                   loaded("boyer_lindquist"), loaded("mass_octupole")};
    const kof_options *options = OPTIONS(.order = ORDER, .wrt = _i);
    const kof_orbit *orbit = orbit_of(paper_orbit);
    const double *t = spaced(-100, 100, POINTS);
    const result together = blank_result(POINTS, 6 + 1 + 2 + 6 + 3 + 10, ORDER);
    OK(kof_derive(joint_plan(COUNT(all), all, options), orbit, KOF_T, POINTS, t, together.values,
                  NULL, why));
    size_t first = 0;
    for (int i = 0; i < COUNT(all); i++) {
        const result alone = derive(all[i], orbit, options, KOF_T, POINTS, t);
        const result part = blank_result(POINTS, alone.components, ORDER);
        const size_t row = alone.components * alone.terms;
        for (size_t j = 0; j < part.size; j++)
            part.values[j] = entry(together, j / row, first, j % row);
        SMALL(worst_mismatch(part, alone), 1e-12);
        first += alone.components;
    }
}
END_TEST

START_TEST(a_plan_keeps_the_parameters_that_it_was_made_with)
{
    const kof_orbit *orbit = orbit_of(paper_orbit);
    kof_functional *f = loaded("strain");
    const result before = derive_at(f, orbit, OPTIONS(.order = 1), 5),
                 after = blank_result(1, 2, 1);
    kof_plan *plan = plan_of(f, OPTIONS(.order = 1));
    OK(kof_functional_set(f, "distance", 2, why));
    OK(kof_derive(plan, orbit, KOF_T, 1, &(double){5}, after.values, NULL, why));
    HOLDS(same_bits(after.values, before.values, before.size));
    CLOSE(derive_at(f, orbit, OPTIONS(.order = 1), 5).values[0], before.values[0] / 2, 1e-15);
}
END_TEST

void exact_tests(TCase *tests)
{
    tcase_add_loop_test(tests, uniform_rotation_is_differentiated_by_every_clock, KOF_T,
                        KOF_TAU + 1);
    tcase_add_test(tests, the_metric_gives_the_constants_of_motion_back);
    tcase_add_loop_test(tests, moments_are_trace_free, 0, COUNT(moments));
    tcase_add_loop_test(tests, reversing_spin_and_orbit_mirrors_y, 0, COUNT(moments));
    tcase_add_loop_test(tests, parameters_scale_the_moments, 0, COUNT(moments));
    tcase_add_loop_test(tests, times_and_phases_name_the_same_points, 0, table.orbit_count);
    tcase_add_test(tests, a_passage_through_the_axis_is_the_limit_of_near_misses);
    tcase_add_loop_test(tests, a_batch_of_any_size_equals_single_points, 0, 9);
    tcase_add_loop_test(tests, a_lower_order_is_the_start_of_a_higher_one, 0, COUNT(moments));
    tcase_add_loop_test(tests, functionals_in_one_plan_equal_each_alone, KOF_T, KOF_TAU + 1);
    tcase_add_test(tests, a_plan_keeps_the_parameters_that_it_was_made_with);
}
