/* Inspirals of both kinds. A loop's lowest bit chooses the kind wherever both apply. */
#include "inspiral_support.h"

static const elements starts[] = {{0.9, 8, 0.4, 0.6},  {0.9, 9, 0, 0.3},     {0.5, 10, 0.3, 1},
                                  {0.9, 9, 0.3, 0},    {0.7, 13, 0.5, -0.4}, {0, 10, 0, -1},
                                  {0.99, 4, 0.2, 0.9}, {-0.6, 40, 0.9, 1e-9}};

START_TEST(with_no_force_the_body_follows_its_geodesic)
{
    kof_orbit *orbit = orbit_of(starts[_i / 4]);
    if (_i & 2)
        OK(kof_orbit_set_start(orbit, 8, -7, 20, why));
    const kof_constants c = constants_of(orbit);
    const run got =
        whole(from_orbit(orbit, NULL, SETTINGS(.kind = _i % 2, .tolerance = 1e-12)), 5e4);
    for (size_t i = 0; i < TIMES; i++) {
        const double *row = got.rows[i];
        double state[KOF_POINT_COLUMNS];
        put_state(orbit, row[KOF_INSPIRAL_T], state);
        for (int j = 0; j < (state[2] > 0 ? 5 : 2); j++) /* phi on the axis is a convention */
            NEAR(row[KOF_INSPIRAL_R + j], state[1 + j], 1e-8);
        NEAR(row[KOF_INSPIRAL_P], c.p, 1e-10);
        NEAR(row[KOF_INSPIRAL_E], c.e, 1e-10);
        NEAR(row[KOF_INSPIRAL_X], c.x, 1e-10);
        NEAR(row[KOF_INSPIRAL_ENERGY], c.E, 1e-12);
        NEAR(row[KOF_INSPIRAL_CARTER], c.Q, 1e-10);
    }
}
END_TEST

START_TEST(plunges_and_scatterings_keep_their_constants)
{
    static const struct {
        double state[KOF_POINT_COLUMNS];
        int ending;
    } cases[] = {{{0.9, 6, 1, 0, -0.1, 0.01, 0.02}, KOF_AT_HORIZON},
                 {{1, 6, 2, 0, -0.1, 0.01, -0.04}, KOF_AT_HORIZON},
                 {{-1, 10, 0, 0, 0, 0, 0}, KOF_AT_HORIZON},
                 {{0, 2.0001, 1, 0, -4e-5, 0, 0}, KOF_AT_HORIZON},
                 {{0.5, 30, M_PI, 1, -0.9, 0.001, 0}, KOF_AT_HORIZON},
                 {{0.9, 100, 1, 0, -0.5, 0.001, 0.001}, KOF_GOING},
                 {{1, 1000, 1.5, 0, -0.99, 0, 1e-5}, KOF_GOING},
                 {{0.9, 1.8, M_PI_2, 0, 0.05, 0, 0.3}, KOF_GOING}};
    const run got = follow(from_state(cases[_i].state, NULL), cases[_i].ending ? 5e3 : 1e6);
    OK(got.status);
    HOLDS(got.progress.ending == cases[_i].ending && isnan(got.last[KOF_INSPIRAL_P]));
    const run again = whole(from_state(cases[_i].state, NULL), fmin(got.progress.t, 1e6));
    for (size_t i = 0; i < TIMES; i++)
        for (int j = KOF_INSPIRAL_ENERGY; j <= KOF_INSPIRAL_CARTER; j++)
            NEAR(again.rows[i][j], got.rows[0][j], 1e-10 * (1 + fabs(got.rows[0][j])));
}
END_TEST

/* From rest at infinity, with w = sqrt(r / 2), t = -4 (w^3 / 3 + w - atanh(1 / w)) + a constant. */
START_TEST(a_radial_fall_takes_its_known_time)
{
    const run got = whole(from_state((double[]){0, 18, 1, 0, -8.0 / 27, 0, 0}, NULL), 55);
    for (size_t i = 0; i < TIMES; i++) {
        const double w = sqrt(got.rows[i][KOF_INSPIRAL_R] / 2);
        NEAR(got.rows[i][KOF_INSPIRAL_T],
             4 * (12 - atanh(1.0 / 3) - w * w * w / 3 - w + atanh(1 / w)), 1e-9);
    }
}
END_TEST

/* Under f = -k u, dLz/dt = -k Lz. */
START_TEST(a_drag_lets_lz_decay_exponentially)
{
    const kof_orbit *orbit = orbit_of(starts[_i / 2]);
    kof_functional *drag = formula("let k = 2e-6; fx = -k*u_x; fy = -k*u_y; fz = -k*u_z");
    const run got = whole(from_orbit(orbit, drag, SETTINGS(.kind = _i % 2)), 1e4);
    for (size_t i = 0; i < TIMES; i++)
        NEAR(got.rows[i][KOF_INSPIRAL_LZ],
             constants_of(orbit).Lz * exp(-2e-6 * got.rows[i][KOF_INSPIRAL_T]), 1e-9);
}
END_TEST

START_TEST(an_averaged_inspiral_follows_the_osculating_one_to_the_separatrix)
{
    const elements o = starts[_i];
    const kof_orbit *orbit = orbit_of(o);
    const run mean =
        follow(from_orbit(orbit, radiation(1e-3), SETTINGS(.kind = KOF_AVERAGED)), 1e7);
    OK(mean.status);
    HOLDS(mean.progress.ending == KOF_AT_SEPARATRIX && mean.done < TIMES);
    const double end = mean.progress.t;
    const run slow = whole(from_orbit(orbit, radiation(1e-3), SETTINGS(.kind = KOF_AVERAGED)), end);
    const run full =
        follow(from_orbit(orbit, radiation(1e-3), SETTINGS(.kind = KOF_OSCULATING)), 2 * end);
    double separatrix;
    OK(kof_separatrix(o.a, slow.last[KOF_INSPIRAL_E], slow.last[KOF_INSPIRAL_X], &separatrix, why));
    CLOSE(slow.last[KOF_INSPIRAL_P], 1.001 * separatrix, 1e-9);
    HOLDS((o.e != 0 || slow.last[KOF_INSPIRAL_E] == 0) &&
          (fabs(o.x) != 1 || slow.last[KOF_INSPIRAL_X] == o.x));
    OK(full.status);
    HOLDS(full.progress.ending == KOF_AT_HORIZON || full.progress.ending == KOF_RUNAWAY);
    CLOSE(full.progress.t, end, 0.1);
    NEAR(full.rows[50][KOF_INSPIRAL_P], slow.rows[100][KOF_INSPIRAL_P], 0.02);
}
END_TEST

START_TEST(results_depend_on_neither_the_times_nor_the_calls)
{
    const kof_orbit *orbit = orbit_of(starts[0]);
    const kof_inspiral_options *options = SETTINGS(.kind = _i);
    const double end = _i ? 2e5 : 5e3;
    const run all = whole(from_orbit(orbit, radiation(1e-4), options), end);
    kof_inspiral *other = from_orbit(orbit, radiation(1e-4), options);
    size_t pauses = 0;
    for (size_t i = 66; i < TIMES; i += 133) {
        double row[COLUMNS];
        for (size_t done = 0; !done; pauses += !done)
            OK(kof_inspiral_advance(other, 1, all.rows[i], 1, row, NULL, NULL, &done, why));
        HOLDS(same_bits(row, all.rows[i], COLUMNS));
    }
    HOLDS(_i || pauses > 10);
    REFUSED(kof_inspiral_advance(other, 1, all.rows[3], 0, NULL, NULL, NULL, &pauses, why),
            "decrease");
}
END_TEST

START_TEST(tighter_tolerances_converge)
{
    static const double tolerances[] = {1e-14, 1e-5, 1e-8, 1e-11};
    const double end = _i ? 6.4e6 : 3e4;
    double phi[COUNT(tolerances)];
    for (int i = 0; i < COUNT(tolerances); i++) {
        kof_inspiral *inspiral =
            from_orbit(orbit_of((elements){0.9, 8.5, 0.5, 0.8}), radiation(1e-5),
                       SETTINGS(.kind = _i, .tolerance = tolerances[i]));
        phi[i] = whole(inspiral, end).last[KOF_INSPIRAL_PHI];
        CLOSE(phi[i], phi[0], 10 * tolerances[i]);
    }
}
END_TEST

START_TEST(a_functional_is_derived_on_the_osculating_geodesic)
{
    const kof_options *options = OPTIONS(.order = 3);
    kof_plan *plan = plan_of(loaded("strain"), options);
    kof_inspiral *inspiral =
        from_orbit(orbit_of(starts[_i / 2]), radiation(1e-3), SETTINGS(.kind = _i % 2));
    const result got = blank_result(TIMES, 2, 3), wanted = blank_result(TIMES, 2, 3);
    double rows[TIMES][COLUMNS], states[TIMES][KOF_POINT_COLUMNS];
    size_t done;
    OK(kof_inspiral_advance(inspiral, TIMES, spaced(0, 2000, TIMES), 0, rows[0], plan, got.values,
                            &done, why));
    for (size_t i = 0; i < TIMES; i++) {
        states[i][0] = starts[_i / 2].a;
        memcpy(states[i] + 1, rows[i] + KOF_INSPIRAL_R, 6 * sizeof(double));
    }
    OK(kof_derive_points(plan, KOF_BY_STATE, TIMES, states[0], wanted.values, NULL, NULL, why));
    SMALL(worst_mismatch(got, wanted), 1e-10);
}
END_TEST

START_TEST(a_force_can_make_an_orbit_eccentric_and_tilt_it)
{
    kof_functional *force = formula("fx = 0; fy = 0; fz = 2e-9*x");
    const run got =
        whole(from_orbit(orbit_of((elements){0, 100, 0, 1}), force, SETTINGS(.kind = 0)), 1e5);
    /* The torque turns L at k r^2 / 2, so far out the tilt grows by k r^2 t / (2 L). */
    CLOSE(acos(got.last[KOF_INSPIRAL_X]), 2e-9 * 1e4 * 1e5 / 20, 0.1);
    /* A uniform force f raises e by 3 f L t / 2, until the periapsis has moved. */
    const run pushed = whole(from_orbit(orbit_of((elements){0, 1e4, 0, 1}),
                                        formula("fx = 1e-12; fy = 0; fz = 0"), SETTINGS(.kind = 0)),
                             1e8);
    CLOSE(pushed.last[KOF_INSPIRAL_E], 1.5e-12 * 100 * 1e8, 0.02);
}
END_TEST

/* The body must not jump when the sense of its orbit changes. */
START_TEST(lz_can_pass_through_zero)
{
    const double sense = _i & 2 ? -1 : 1;
    kof_functional *torque = formula("parameter k = 0; fx = k*y; fy = -k*x; fz = 0");
    kof_plan *plan = plan_of(loaded("harmonic_position"), OPTIONS(.order = 1));
    enum { MANY = 20000 };
    const result path = blank_result(MANY, 3, 1);
    size_t done;
    OK(kof_functional_set(torque, "k", 1e-6 * sense, why));
    const kof_orbit *orbit = orbit_of((elements){0.8, 12, 0.2, 0.02 * sense});
    HOLDS(sense *
              whole(from_orbit(orbit, torque, SETTINGS(.kind = _i % 2)), 2e3).last[KOF_INSPIRAL_X] <
          -0.01);
    OK(kof_inspiral_advance(from_orbit(orbit, torque, SETTINGS(.kind = _i % 2)), MANY,
                            spaced(0, 2e3, MANY), 0, NULL, plan, path.values, &done, why));
    for (size_t i = 1; i < MANY; i++)
        for (size_t c = 0; c < 3; c++)
            NEAR(entry(path, i, c, 0) - entry(path, i - 1, c, 0), 0.1 * entry(path, i, c, 1), 1e-3);
}
END_TEST

START_TEST(a_thrust_unbinds_the_orbit)
{
    kof_functional *thrust = formula("let k = 1e-2/r^3; fx = k*vx; fy = k*vy; fz = k*vz");
    const run got =
        follow(from_orbit(orbit_of((elements){0.5, 10, 0.9, 0.5}), thrust, SETTINGS(.kind = _i)),
               _i ? 1e12 : 1e8);
    OK(got.status);
    HOLDS(_i ? got.progress.ending == KOF_UNBOUND
             : got.done == TIMES && got.last[KOF_INSPIRAL_ENERGY] > 1 &&
                   isnan(got.last[KOF_INSPIRAL_E]));
}
END_TEST

START_TEST(given_rates_of_the_elements_drive_an_averaged_inspiral)
{
    kof_functional *given = formula("p_dot = -1e-4*p; e_dot = -2e-4*e; x_dot = -3e-4");
    const run got = whole(
        from_orbit(orbit_of((elements){0.9, 20, 0.5, 0.4}), given, SETTINGS(.kind = KOF_AVERAGED)),
        5e3);
    CLOSE(got.last[KOF_INSPIRAL_P], 20 * exp(-0.5), 1e-10);
    CLOSE(got.last[KOF_INSPIRAL_E], 0.5 * exp(-1), 1e-10);
    CLOSE(got.last[KOF_INSPIRAL_X], -1, 1e-10);
    HOLDS(got.progress.tolerance == 1e-10);
}
END_TEST

START_TEST(a_force_that_is_not_finite_ends_the_run_with_the_time)
{
    kof_functional *force =
        formula("let k = 1e-5*(1 + sqrt(Lz - 2)); fx = -k*u_x; fy = -k*u_y; fz = -k*u_z");
    const kof_orbit *orbit = orbit_of((elements){0.5, 15, 0.2, 0.5});
    const run got = follow(from_orbit(orbit, force, SETTINGS(.kind = _i)), 1e4);
    EXPECT(KOF_FAILED, got.status, "ends at t = ");
    HOLDS(strstr(why, "finite") && got.done > 10 && got.last[KOF_INSPIRAL_T] <= got.progress.t);
    NEAR(got.last[KOF_INSPIRAL_LZ], 2, 2e-3);
}
END_TEST

START_TEST(stiff_and_rough_forces_end_or_pass)
{
    static const char *const forces[] = {
        "fx = -1e9*u_x; fy = -1e9*u_y; fz = -1e9*u_z", "fx = 0; fy = 0; fz = -1e4*vz",
        "fx = 0; fy = 0; fz = -1e-4*sign(z)",          "fx = 0; fy = 0; fz = -0.1*sign(vz)",
        "fx = 1e-5*sin(1e9*x); fy = 0; fz = 0",        "fx = -1e-6*vx/(r - 8.1)^2; fy = 0; fz = 0"};
    kof_inspiral *inspiral =
        from_orbit(orbit_of(starts[0]), formula(forces[_i / 2]), SETTINGS(.kind = _i % 2));
    const run got = follow(inspiral, 1e3);
    if (got.status != KOF_OK)
        EXPECT(KOF_FAILED, got.status, "at t = ");
    HOLDS(got.status != KOF_OK || got.done == TIMES || got.progress.ending != KOF_GOING);
    HOLDS(got.progress.steps < 50000);
}
END_TEST

START_TEST(jumps_in_a_force_cost_no_accuracy)
{
    double z[2];
    for (int i = 0; i < 2; i++) {
        kof_inspiral *inspiral =
            from_orbit(orbit_of(starts[0]), formula("fx = 0; fy = 0; fz = -1e-4*sign(z)"),
                       SETTINGS(.tolerance = i ? 1e-10 : 1e-13));
        z[i] = whole(inspiral, 3e3).last[KOF_INSPIRAL_THETA];
    }
    NEAR(z[1], z[0], 1e-6);
}
END_TEST

START_TEST(a_noisy_force_loosens_the_tolerance_and_says_so)
{
    kof_functional *given =
        formula("p_dot = -1e-4*p*(1 + 1e-10*sin(1e13*p)); e_dot = 0; x_dot = 0");
    const run got = whole(from_orbit(orbit_of((elements){0.9, 20, 0.5, 0.4}), given,
                                     SETTINGS(.kind = KOF_AVERAGED, .tolerance = 1e-15)),
                          5e3);
    HOLDS(got.progress.tolerance > 1e-14 && got.progress.tolerance < 1e-9);
    CLOSE(got.last[KOF_INSPIRAL_P], 20 * exp(-0.5), 1e-10);
}
END_TEST

START_TEST(a_long_slow_inspiral_without_spin_keeps_the_tolerance)
{
    const run got = follow(from_orbit(orbit_of((elements){0, 50, 1e-7, 0.1}), radiation(1e-7),
                                      SETTINGS(.kind = KOF_AVERAGED)),
                           1e13);
    HOLDS(got.progress.ending == KOF_AT_SEPARATRIX && got.progress.tolerance == 1e-10);
    HOLDS(got.progress.steps < 100);
}
END_TEST

/* A thin disc acts in proportion to its column, here 1, whatever its profile. */
START_TEST(a_thin_disc_is_not_stepped_over)
{
    static const char *const profiles[] = {"exp(-pi*(z/0.25)^2)/0.25", "exp(-pi*z^2)",
                                           "(1 - sign(abs(z) - 0.25))"};
    const kof_orbit *orbit = orbit_of((elements){0, 50, 0, 0.6});
    char text[200];
    snprintf(text, sizeof text, "let k = 1e-7*%s; fx = -k*u_x; fy = -k*u_y; fz = -k*u_z",
             profiles[_i]);
    /* It is crossed 20 times, at the speed 0.8 (r - 1) Omega. */
    const double omega = pow(50, -1.5), loss = 20 * 1e-7 / (0.8 * 49 * omega);
    const run got =
        whole(from_orbit(orbit, formula(text), SETTINGS(.kind = _i % 2)), 20 * M_PI / omega);
    CLOSE(1 - got.last[KOF_INSPIRAL_LZ] / constants_of(orbit).Lz, loss, 1e-3);
}
END_TEST

/* dLz/dt = k phi, with phi = 7 + Omega t. */
START_TEST(a_force_sees_phi_through_all_its_turns)
{
    kof_functional *torque = formula("let k = 1e-12*phi/(x^2 + y^2); fx = -k*y; fy = k*x; fz = 0");
    kof_orbit *orbit = orbit_of((elements){0.5, 20, 0, 1});
    kof_inspiral *made;
    double rates[KOF_RATE_COLUMNS];
    OK(kof_orbit_set_start(orbit, 0, 0, 7, why));
    const run got = whole(from_orbit(orbit, torque, SETTINGS(.kind = KOF_OSCULATING)), 1e4);
    CLOSE(got.last[KOF_INSPIRAL_LZ] - constants_of(orbit).Lz,
          1e-8 * (7 + 5e3 * frequencies_of(orbit).omega_phi), 1e-5);
    REFUSED(kof_rates(orbit, 1, &torque, rates, NULL, why), "not periodic");
    REFUSED(kof_inspiral_create(&made, orbit, 1, &torque, SETTINGS(.kind = KOF_AVERAGED), why),
            "not periodic");
}
END_TEST

START_TEST(a_steady_thrust_drives_an_averaged_orbit_away)
{
    kof_functional *thrust = formula("fx = 1e-5*vx; fy = 1e-5*vy; fz = 1e-5*vz");
    const run away =
        follow(from_orbit(orbit_of(starts[0]), thrust, SETTINGS(.kind = KOF_AVERAGED)), 1e7);
    HOLDS(away.status == KOF_OK && away.progress.ending == KOF_UNBOUND);
}
END_TEST

START_TEST(bad_settings_are_refused)
{
    kof_inspiral *made = NULL;
    const kof_orbit *orbit = orbit_of(paper_orbit);
    const double unbound[] = {0.9, 100, 1, 0, -0.5, 0.001, 0.001};
    kof_functional *given = formula("p_dot = -1; e_dot = 0; x_dot = 0");
    REFUSED(kof_inspiral_create(&made, orbit, 0, NULL, SETTINGS(.kind = 2), why), "kind = 2");
    REFUSED(kof_inspiral_create(&made, orbit, 0, NULL, SETTINGS(.tolerance = 1), why), "tolerance");
    REFUSED(kof_inspiral_create(&made, orbit, 1, &given, SETTINGS(.kind = 0), why), "averaged");
    REFUSED(kof_inspiral_create_at(&made, unbound, 0, NULL, SETTINGS(.kind = 1), why), "bound");
    REFUSED(kof_inspiral_create_at(&made, (double[]){0, 9, 1, 0, 1, 0, 0}, 0, NULL,
                                   SETTINGS(.kind = 0), why),
            "timelike");
    REFUSED(kof_inspiral_create(&made, orbit, 0, NULL, SETTINGS(.longest_step = -1), why),
            "longest_step");
    REFUSED(kof_inspiral_create(&made, orbit, 0, NULL, SETTINGS(.stop_p = NAN), why), "stop_p");
    REFUSED(kof_inspiral_create(&made, orbit, 0, NULL, SETTINGS(.stop_frequency = -1), why),
            "stop_frequency");
    REFUSED(kof_inspiral_create(&made, orbit, 0, NULL, SETTINGS(.threads = -1), why), "threads");
    HOLDS(!made);
}
END_TEST

void inspirals_tests(TCase *tests)
{
    tcase_add_loop_test(tests, with_no_force_the_body_follows_its_geodesic, 0, 4 * COUNT(starts));
    tcase_add_loop_test(tests, plunges_and_scatterings_keep_their_constants, 0, 8);
    tcase_add_test(tests, a_radial_fall_takes_its_known_time);
    tcase_add_loop_test(tests, a_drag_lets_lz_decay_exponentially, 0, 2 * COUNT(starts));
    tcase_add_loop_test(tests, an_averaged_inspiral_follows_the_osculating_one_to_the_separatrix, 0,
                        7);
    tcase_add_loop_test(tests, results_depend_on_neither_the_times_nor_the_calls, 0, 2);
    tcase_add_loop_test(tests, tighter_tolerances_converge, 0, 2);
    tcase_add_loop_test(tests, a_functional_is_derived_on_the_osculating_geodesic, 0, 12);
    tcase_add_test(tests, a_force_can_make_an_orbit_eccentric_and_tilt_it);
    tcase_add_loop_test(tests, lz_can_pass_through_zero, 0, 4);
    tcase_add_loop_test(tests, a_thrust_unbinds_the_orbit, 0, 2);
    tcase_add_test(tests, given_rates_of_the_elements_drive_an_averaged_inspiral);
    tcase_add_loop_test(tests, a_force_that_is_not_finite_ends_the_run_with_the_time, 0, 2);
    tcase_add_loop_test(tests, stiff_and_rough_forces_end_or_pass, 0, 12);
    tcase_add_test(tests, jumps_in_a_force_cost_no_accuracy);
    tcase_add_test(tests, a_noisy_force_loosens_the_tolerance_and_says_so);
    tcase_add_test(tests, a_long_slow_inspiral_without_spin_keeps_the_tolerance);
    tcase_add_loop_test(tests, a_thin_disc_is_not_stepped_over, 0, 3);
    tcase_add_test(tests, a_force_sees_phi_through_all_its_turns);
    tcase_add_test(tests, a_steady_thrust_drives_an_averaged_orbit_away);
    tcase_add_test(tests, bad_settings_are_refused);
}
