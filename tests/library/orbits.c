/* Geodesics: closed forms, round trips, and the three ways to give an orbit. */
#include <float.h>
#include <string.h>

#include "suites.h"
#include "table.h"

/* Bardeen, Press and Teukolsky's circular orbits, and their epicyclic frequencies. */
START_TEST(circular_equatorial_orbits_have_their_closed_forms)
{
    for (int i = 0; i < 200; i++) {
        const double a = uniform(-0.999, 0.999), r = 10 * pow(10, uniform(0, 5));
        const double u = 1 / r, w = a * pow(u, 1.5), root = sqrt(1 - 3 * u + 2 * w);
        const double omega = 1 / (pow(r, 1.5) + a), au2 = a * a * u * u;
        const kof_orbit *orbit = orbit_of((elements){a, r, 0, 1});
        const kof_frequencies f = frequencies_of(orbit);
        CLOSE(constants_of(orbit).E, (1 - 2 * u + w) / root, 1e-15);
        CLOSE(constants_of(orbit).Lz, sqrt(r) * (1 - 2 * w + au2) / root, 1e-15);
        HOLDS(constants_of(orbit).Q == 0);
        CLOSE(f.omega_phi, omega, 4e-15);
        CLOSE(f.omega_r, omega * sqrt(1 - 6 * u + 8 * w - 3 * au2), 4e-15);
        CLOSE(f.omega_theta, omega * sqrt(1 - 4 * w + 3 * au2), 4e-15);
    }
}
END_TEST

START_TEST(without_spin_the_separatrix_is_six_plus_twice_e)
{
    for (int i = 0; i < 200; i++) {
        double e = uniform(0, 1), p;
        OK(kof_separatrix(0, e, uniform(-1, 1), &p, why));
        CLOSE(p, 6 + 2 * e, 2e-15);
    }
}
END_TEST

START_TEST(the_circular_separatrix_is_the_innermost_stable_orbit)
{
    for (int i = 0; i < 200; i++) {
        const double a = uniform(0.1, 0.9999), x = i % 2 ? 1 : -1;
        const double z1 = 1 + cbrt((1 - a) * (1 + a)) * (cbrt(1 + a) + cbrt(1 - a));
        const double z2 = sqrt(3 * a * a + z1 * z1);
        double p;
        OK(kof_separatrix(a, 0, x, &p, why));
        CLOSE(p, 3 + z2 - x * sqrt((3 - z1) * (3 + z1 + 2 * z2)), 1e-13);
    }
}
END_TEST

/* Rounding decides which orbits these are, beside a hole that is all but extremal. */
START_TEST(a_refusal_does_not_put_a_stable_orbit_inside_the_separatrix)
{
    const double a = nextafter(1, 0);
    kof_orbit *orbit = empty_orbit();
    double edge;
    OK(kof_separatrix(a, 0, 1, &edge, why));
    REFUSED(kof_orbit_set_elements(orbit, a, edge * (1 - 1e-4), 0, 1, why), "separatrix (p = ");
    for (int i = 1; i <= 100; i++)
        if (kof_orbit_set_elements(orbit, a, edge * (1 + i * 1e-8), 0, 1, why) != KOF_OK)
            ck_assert_msg(strstr(why, "by more than rounding"), "%s", why);
}
END_TEST

START_TEST(the_two_clocks_round_trip)
{
    for (int i = 0; i < 300; i++) {
        kof_orbit *orbit = orbit_of(random_elements(0.95));
        OK(kof_orbit_set_start(orbit, uniform(-9, 9), uniform(-9, 9), uniform(-9, 9), why));
        const double t = uniform(-1, 1) * pow(10, uniform(0, 9));
        const double *there = point_at(orbit, KOF_T, t);
        const double *back = point_at(orbit, KOF_LAMBDA, there[KOF_TRAJECTORY_LAMBDA]);
        NEAR(back[KOF_TRAJECTORY_T], t, 1e-13 * (fabs(t) + frequencies_of(orbit).gamma));
        for (int column = KOF_TRAJECTORY_PSI; column <= KOF_TRAJECTORY_CHI; column++)
            NEAR(back[column], there[column], 1e-14 * (10 + fabs(there[column])));
    }
}
END_TEST

START_TEST(psi_counts_a_million_radial_periods)
{
    const kof_orbit *orbit = orbit_of(table.orbits[_i].shape);
    const double turns = -2e6 * M_PI;
    CLOSE(point_at(orbit, KOF_LAMBDA, turns / table.orbits[_i].upsilon_r)[KOF_TRAJECTORY_PSI],
          turns, 1e-12);
}
END_TEST

START_TEST(a_new_start_continues_the_same_worldline)
{
    const elements shape = table.orbits[_i].shape;
    const kof_orbit *whole = orbit_of(shape);
    const kof_frequencies f = frequencies_of(whole);
    const double first = 8.3 / f.upsilon_theta, second = -3.9 / f.upsilon_theta;
    const double *middle = point_at(whole, KOF_LAMBDA, first);
    const double *end = point_at(whole, KOF_LAMBDA, first + second);
    kof_orbit *restarted[] = {orbit_of(shape), orbit_of(shape), orbit_of(shape)};
    const double t = middle[KOF_TRAJECTORY_T];
    OK(kof_orbit_set_t_start(restarted[2], f.omega_r * t, f.omega_theta * t, f.omega_phi * t, why));
    OK(kof_orbit_set_start(restarted[0], middle[KOF_TRAJECTORY_PSI], middle[KOF_TRAJECTORY_CHI],
                           middle[KOF_TRAJECTORY_PHI], why));
    OK(kof_orbit_set_mino_start(restarted[1], f.upsilon_r * first, f.upsilon_theta * first,
                                f.upsilon_phi * first, why));
    for (int i = 0; i < COUNT(restarted); i++) {
        const double *got = point_at(restarted[i], KOF_LAMBDA, second);
        /* Near periapsis, a phase in t is gamma / p^2 times less sharp than the others. */
        const double tolerance = 1e-12 * (i < 2 ? 1 : fmax(1, 0.1 * f.gamma / (shape.p * shape.p)));
        CLOSE(got[KOF_TRAJECTORY_T], end[KOF_TRAJECTORY_T] - t, 10 * tolerance);
        for (int column = KOF_TRAJECTORY_R; column < KOF_TRAJECTORY_COLUMNS; column++)
            NEAR(got[column], end[column], tolerance * (1 + fabs(end[column])));
    }
}
END_TEST

START_TEST(phi_jumps_forward_by_pi_at_each_pole)
{
    const kof_orbit *orbit = orbit_of((elements){0, 10, 0.3, 0});
    const double half_turn = M_PI / frequencies_of(orbit).upsilon_theta;
    for (int n = -3; n <= 3; n++)
        NEAR(point_at(orbit, KOF_LAMBDA, (n + 0.4) * half_turn)[KOF_TRAJECTORY_PHI],
             (n + 0.5) * M_PI, 1e-14);
}
END_TEST

static void assert_has_shape(const kof_orbit *orbit, elements shape, double tolerance)
{
    const kof_constants got = constants_of(orbit);
    CLOSE(got.p, shape.p, tolerance);
    NEAR(got.e * got.e, shape.e * shape.e, tolerance);
    NEAR(got.x, shape.x, tolerance);
}

/* Near the separatrix two roots of the radial potential meet, and feel every rounding. */
static double sensitivity(elements shape)
{
    double separatrix;
    OK(kof_separatrix(shape.a, shape.e, shape.x, &separatrix, why));
    return shape.p / (shape.p - separatrix);
}

START_TEST(constants_give_the_elements_back)
{
    const table_orbit *o = &table.orbits[_i];
    kof_orbit *orbit = empty_orbit();
    OK(kof_orbit_set_constants(orbit, o->shape.a, o->E, o->Lz, o->Q, why));
    /* 1 - E is about 1 / p, so a rounded E fixes it less well. */
    assert_has_shape(orbit, o->shape, 1e-15 * o->shape.p * sensitivity(o->shape));
}
END_TEST

START_TEST(an_energy_rounded_below_circular_gives_a_circular_orbit)
{
    kof_orbit *orbit = empty_orbit();
    for (int i = 0; i < 500; i++) {
        const elements shape = random_elements(0);
        const kof_constants c = constants_of(orbit_of(shape));
        OK(kof_orbit_set_constants(orbit, c.a, c.E - DBL_EPSILON, c.Lz, c.Q, why));
        HOLDS(constants_of(orbit).e == 0);
        assert_has_shape(orbit, shape, 1e-12);
        REFUSED(kof_orbit_set_constants(orbit, c.a, c.E - 1e-9, c.Lz, c.Q, why), "circular");
    }
}
END_TEST

static double typed(double value, int digits)
{
    char text[32];
    snprintf(text, sizeof text, "%.*g", digits, value);
    return strtod(text, NULL);
}

START_TEST(constants_that_are_circular_within_their_digits_are_accepted)
{
    kof_orbit *orbit = empty_orbit();
    for (int i = 0; i < 500; i++) {
        const elements shape = random_elements(0);
        const kof_constants c = constants_of(orbit_of(shape));
        OK(kof_orbit_set_constants(orbit, c.a, typed(c.E, _i), typed(c.Lz, _i), typed(c.Q, _i),
                                   why));
        assert_has_shape(orbit, shape, pow(10, 3 - _i));
    }
    REFUSED(
        kof_orbit_set_constants(orbit, 0, typed(0.8 / sqrt(0.7) - 3e-7, 12), 10 / sqrt(7), 0, why),
        "is 3e-07 below");
    REFUSED(kof_orbit_set_constants(orbit, 0.9, 0.934, 1, 0, why), "E = 0.934,");
}
END_TEST

/* The well there is shallower than the rounding. */
START_TEST(so_are_those_beside_the_last_stable_orbit)
{
    kof_orbit *orbit = empty_orbit();
    for (int i = 0; i < 300; i++) {
        elements shape = {uniform(-0.95, 0.95), 0, 0, i % 2 ? uniform(-1, 1) : 1};
        OK(kof_separatrix(shape.a, 0, shape.x, &shape.p, why));
        shape.p *= 1 + pow(10, uniform(-5, -3));
        const kof_constants c = constants_of(orbit_of(shape));
        OK(kof_orbit_set_constants(orbit, c.a, typed(c.E, 12), typed(c.Lz, 12), typed(c.Q, 12),
                                   why));
        CLOSE(constants_of(orbit).E, c.E, 1e-11);
        CLOSE(constants_of(orbit).p, c.p, 1e-3);
    }
    OK(kof_orbit_set_constants(orbit, 0, 0.942812, 3.46414, 0, why));
    REFUSED(kof_orbit_set_constants(orbit, 0, 0.942912, 3.46414, 0, why), "plunge");
}
END_TEST

START_TEST(far_orbits_come_back_from_constants_and_from_a_state)
{
    kof_orbit *copy = empty_orbit();
    for (int i = 0; i < 400; i++) {
        const elements shape = {uniform(-1, 1), pow(10, uniform(3, 11.9)), i % 2 * uniform(0, 0.9),
                                i % 3 ? uniform(-1, 1) : 1};
        const double angles[] = {uniform(-3, 3), uniform(-3, 3), 0};
        const kof_orbit *orbit = orbit_of(shape);
        const kof_constants c = constants_of(orbit);
        OK(kof_orbit_set_constants(copy, c.a, c.E, c.Lz, c.Q, why));
        assert_has_shape(copy, shape, 1e-15 * shape.p);
        const double *s =
            derive(loaded("boyer_lindquist"), orbit, OPTIONS(.order = 1), KOF_PHASES, 1, angles)
                .values;
        OK(kof_orbit_set_state(copy, c.a, (double[]){s[0], s[2], s[4]},
                               (double[]){s[1], s[3], s[5]}, why));
        assert_has_shape(copy, shape, 1e-13);
    }
}
END_TEST

START_TEST(whole_turns_of_chi_leave_a_polar_orbit_where_it_is)
{
    const double x[] = {0, 1e-18, -1e-15, 1e-12}, chi = _i % 2 * M_PI;
    kof_orbit *orbit = orbit_of((elements){0.9, 10, 0.3, x[_i / 2]});
    kof_functional *position = loaded("harmonic_position");
    OK(kof_orbit_set_start(orbit, 1, chi, 2, why));
    const result wanted = derive_at(position, orbit, OPTIONS(.order = 1), 30);
    for (int turns = -200; turns <= 200; turns++) {
        OK(kof_orbit_set_start(orbit, 1, chi + 2 * M_PI * turns, 2, why));
        SMALL(worst_mismatch(derive_at(position, orbit, OPTIONS(.order = 1), 30), wanted), 1e-14);
    }
}
END_TEST

static void assert_state_continues(const kof_orbit *orbit, double tolerance)
{
    const kof_constants c = constants_of(orbit);
    const double t = 2 * pow(c.p, 1.5);
    const result state = derive_at(loaded("boyer_lindquist"), orbit, OPTIONS(.order = 1), t);
    const double *s = state.values;
    kof_orbit *copy = empty_orbit();
    OK(kof_orbit_set_state(copy, c.a, (double[]){s[0], s[2], s[4]}, (double[]){s[1], s[3], s[5]},
                           why));
    assert_has_shape(copy, (elements){c.a, c.p, c.e, c.x}, tolerance);
    kof_functional *position = loaded("harmonic_position");
    SMALL(worst_mismatch(derive_at(position, copy, OPTIONS(.order = 2), t / 2),
                         derive_at(position, orbit, OPTIONS(.order = 2), 1.5 * t)),
          tolerance);
}

START_TEST(a_state_continues_a_random_orbit)
{
    for (int i = 0; i < 200; i++)
        assert_state_continues(orbit_of(random_elements(0.9)), 1e-12);
}
END_TEST

START_TEST(a_state_continues_an_edge_orbit)
{
    const table_orbit *o = &table.orbits[_i];
    assert_state_continues(table_start(o), 1e-12 + 1e-14 * sensitivity(o->shape));
}
END_TEST

START_TEST(a_state_on_the_axis_leaves_along_its_meridian)
{
    const double theta = _i % 2 ? M_PI : 0, rate = _i / 2 ? -0.03 : 0.03, phi = 0.7, r = 10;
    kof_orbit *orbit = empty_orbit();
    OK(kof_orbit_set_state(orbit, 0.9, (double[]){r, theta, phi}, (double[]){0.01, rate, 0}, why));
    SMALL(constants_of(orbit).x, 1e-15);

    const double *soon = point_at(orbit, KOF_T, 1e-3);
    const double swing = 1e-3 * rate * cos(theta), sine = sin(soon[KOF_TRAJECTORY_THETA]);
    CLOSE(soon[KOF_TRAJECTORY_R], r + 1e-5, 1e-8);
    CLOSE(sine * cos(soon[KOF_TRAJECTORY_PHI]), swing * cos(phi), 1e-4);
    CLOSE(sine * sin(soon[KOF_TRAJECTORY_PHI]), swing * sin(phi), 1e-4);
}
END_TEST

START_TEST(a_reused_handle_forgets_its_last_orbit)
{
    kof_orbit *reused = table_start(&table.orbits[0]);
    for (int i = 0; i < table.orbit_count; i++) {
        const elements s = table.orbits[i].shape;
        OK(kof_orbit_set_elements(reused, s.a, s.p, s.e, s.x, why));
        HOLDS(same_bits(point_at(reused, KOF_T, 321), point_at(orbit_of(s), KOF_T, 321),
                        KOF_TRAJECTORY_COLUMNS));
        OK(kof_orbit_set_start(reused, 7, 8, 9, why));
        CLOSE(point_at(reused, KOF_LAMBDA, 1e-20)[KOF_TRAJECTORY_PHI], 9, 1e-14);
    }
}
END_TEST

void orbits_tests(TCase *tests)
{
    tcase_add_test(tests, circular_equatorial_orbits_have_their_closed_forms);
    tcase_add_test(tests, without_spin_the_separatrix_is_six_plus_twice_e);
    tcase_add_test(tests, the_circular_separatrix_is_the_innermost_stable_orbit);
    tcase_add_test(tests, a_refusal_does_not_put_a_stable_orbit_inside_the_separatrix);
    tcase_add_test(tests, the_two_clocks_round_trip);
    tcase_add_loop_test(tests, psi_counts_a_million_radial_periods, 0, table.orbit_count);
    tcase_add_loop_test(tests, a_new_start_continues_the_same_worldline, 0, table.orbit_count);
    tcase_add_test(tests, phi_jumps_forward_by_pi_at_each_pole);
    tcase_add_loop_test(tests, constants_give_the_elements_back, 0, table.orbit_count);
    tcase_add_test(tests, an_energy_rounded_below_circular_gives_a_circular_orbit);
    tcase_add_loop_test(tests, constants_that_are_circular_within_their_digits_are_accepted, 7, 15);
    tcase_add_test(tests, so_are_those_beside_the_last_stable_orbit);
    tcase_add_test(tests, far_orbits_come_back_from_constants_and_from_a_state);
    tcase_add_loop_test(tests, whole_turns_of_chi_leave_a_polar_orbit_where_it_is, 0, 8);
    tcase_add_test(tests, a_state_continues_a_random_orbit);
    tcase_add_loop_test(tests, a_state_continues_an_edge_orbit, 0, table.orbit_count);
    tcase_add_loop_test(tests, a_state_on_the_axis_leaves_along_its_meridian, 0, 4);
    tcase_add_test(tests, a_reused_handle_forgets_its_last_orbit);
}
