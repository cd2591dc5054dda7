/* Where inspirals start and end, in which direction they go, and how a host stops them. */
#include "inspiral_support.h"

static const elements generic = {0.9, 10, 0.4, 0.6};

/* p = 10 exp(-t / 1e4) */
static kof_functional *decay(void)
{
    return formula("p_dot = -1e-4*p; e_dot = 0; x_dot = 0");
}

START_TEST(a_backward_inspiral_returns_to_the_start)
{
    const int kind = _i % 2;
    const double span = 3e3;
    const kof_orbit *orbit = orbit_of(_i / 2 ? (elements){0.9, 14, 0.4, -0.01} : generic);
    kof_functional *force = formula("fx = -2e-6*(vx + y); fy = -2e-6*(vy - x); fz = -2e-6*vz");
    const run out = whole(from_orbit(orbit, force, SETTINGS(.kind = kind)), span);
    HOLDS(out.last[KOF_INSPIRAL_X] > 0);
    double state[KOF_POINT_COLUMNS] = {0.9};
    kof_inspiral *made = NULL;
    memcpy(state + 1, out.last + KOF_INSPIRAL_R, 6 * sizeof *state);
    OK(kof_inspiral_create_at(&made, state, 1, &force, SETTINGS(.kind = kind, .backward = 1), why));
    const run back = whole(keep(made, release_inspiral), -span);
    HOLDS(back.progress.t <= -span);
    for (int j = KOF_INSPIRAL_P; j <= KOF_INSPIRAL_PHI_DOT; j++)
        NEAR(back.last[j], out.rows[0][j], 1e-6);
    size_t done;
    REFUSED(kof_inspiral_advance(made, 1, &(double){1}, 0, NULL, NULL, NULL, &done, why),
            "never increase");
}
END_TEST

START_TEST(an_inspiral_stops_at_p_from_either_side)
{
    const double p = _i ? 13 : 7;
    const run got =
        to_the_end(from_orbit(orbit_of(generic), decay(),
                              SETTINGS(.kind = KOF_AVERAGED, .backward = _i, .stop_p = p)),
                   _i ? -1 : 1);
    HOLDS(got.progress.ending == KOF_AT_STOP_P);
    CLOSE(got.progress.t, 1e4 * log(10 / p), 1e-10);
    CLOSE(got.last[KOF_INSPIRAL_P], p, 1e-13);
}
END_TEST

START_TEST(both_kinds_stop_at_p_and_at_a_frequency)
{
    const int kind = _i % 2, backward = _i / 2 % 2, by_frequency = _i / 4;
    const elements start = {0.9, 14, 0.4, -0.6};
    const double omega = fabs(frequencies_of(orbit_of(start)).omega_phi) * (backward ? 0.98 : 1.02);
    const double p = backward ? 14.2 : 13.8;
    const run got = to_the_end(
        from_orbit(orbit_of(start), radiation(1e-3),
                   SETTINGS(.kind = kind, .backward = backward, .stop_p = by_frequency ? 0 : p,
                            .stop_frequency = by_frequency ? omega : 0)),
        backward ? -1 : 1);
    HOLDS(got.progress.ending == (by_frequency ? KOF_AT_STOP_FREQUENCY : KOF_AT_STOP_P));
    if (by_frequency)
        CLOSE(-frequencies_of(orbit_of(elements_in(got.last, start.a))).omega_phi, omega, 1e-11);
    else
        CLOSE(got.last[KOF_INSPIRAL_P], p, 1e-11);
}
END_TEST

START_TEST(a_start_on_the_stop_ends_at_once)
{
    const run got = to_the_end(
        from_orbit(orbit_of(generic), radiation(1e-3), SETTINGS(.kind = _i, .stop_p = generic.p)),
        1);
    HOLDS(got.progress.ending == KOF_AT_STOP_P && got.progress.t == 0);
}
END_TEST

START_TEST(no_step_is_longer_than_the_longest)
{
    const run got = whole(
        from_orbit(orbit_of(generic), radiation(1e-5), SETTINGS(.kind = _i, .longest_step = 4)),
        400);
    HOLDS(got.progress.steps >= 100 && got.progress.steps <= 102);
}
END_TEST

START_TEST(a_start_beside_the_separatrix_stops_at_once)
{
    static const elements shapes[] = {{0.9, 0, 0.5, 0.8}, {0, 0, 0, 1}, {0.99, 0, 0.8, -0.3}};
    elements o = shapes[_i / 3];
    o.p = separatrix_of(o) * (1 + pow(100, -5 - _i % 3));
    const run got =
        to_the_end(from_orbit(orbit_of(o), radiation(1e-5), SETTINGS(.kind = KOF_AVERAGED)), 1);
    HOLDS(got.progress.ending == KOF_AT_SEPARATRIX && got.progress.steps == 0);
    HOLDS(got.progress.t == 0 && got.last[KOF_INSPIRAL_P] == o.p);
}
END_TEST

START_TEST(a_backward_inspiral_leaves_the_separatrix)
{
    elements o = {0.9, 0, 0.3, 0.8};
    o.p = separatrix_of(o) * (1 + 1e-10);
    const run got = whole(
        from_orbit(orbit_of(o), decay(), SETTINGS(.kind = KOF_AVERAGED, .backward = 1)), -1e4);
    CLOSE(got.last[KOF_INSPIRAL_P], o.p * M_E, 1e-10);
}
END_TEST

/* Peters: a circular binary merges after 5 p^4 / (256 nu). */
START_TEST(a_wide_binary_has_elements_down_to_the_separatrix)
{
    const double p = _i ? 1e6 : 1e4, q = 1e-5;
    const kof_orbit *orbit = orbit_of((elements){0, p, 0, 1});
    const kof_inspiral_options *options = SETTINGS(.kind = KOF_AVERAGED);
    const run got = to_the_end(from_orbit(orbit, radiation(q), options), 1);
    HOLDS(got.progress.ending == KOF_AT_SEPARATRIX);
    CLOSE(got.progress.t, 5 * pow(p, 4) * (1 + q) / (256 * q), 20 / p);
    CLOSE(got.last[KOF_INSPIRAL_P], 6.006, 1e-9);
    const run half = whole(from_orbit(orbit, radiation(q), options), got.progress.t * 15 / 16);
    CLOSE(half.last[KOF_INSPIRAL_P], p / 2, 20 / p);
    HOLDS(isfinite(half.rows[0][KOF_INSPIRAL_R]) && isnan(half.last[KOF_INSPIRAL_R]));
    HOLDS(isfinite(half.last[KOF_INSPIRAL_ENERGY]) && strstr(half.progress.warning, "phases"));
}
END_TEST

/* Where x changes its sign, the inspiral looks for the body's place on its own account. */
START_TEST(lost_phases_get_a_warning_only_at_times_that_are_asked_for)
{
    kof_functional *slow = formula("p_dot = -1e-16; e_dot = 0; x_dot = -1e-16");
    kof_inspiral *inspiral = from_orbit(orbit_of((elements){0.5, 12, 0.1, 0.3}), slow,
                                        SETTINGS(.kind = KOF_AVERAGED, .stop_p = 11));
    const run unseen = to_the_end(inspiral, 1);
    HOLDS(unseen.last[KOF_INSPIRAL_X] < 0 && !unseen.progress.warning);
    kof_progress seen = {.size = sizeof seen};
    OK(kof_inspiral_progress(inspiral, &seen, why));
    HOLDS(isnan(unseen.last[KOF_INSPIRAL_R]) && seen.warning && strstr(seen.warning, "phases"));
}
END_TEST

START_TEST(a_force_too_fast_to_average_gets_a_warning)
{
    kof_functional *drag = formula(_i ? "fx = -1e-2*vx; fy = -1e-2*vy; fz = -1e-2*vz"
                                      : "fx = -1e-6*vx; fy = -1e-6*vy; fz = -1e-6*vz");
    const run got = whole(from_orbit(orbit_of(generic), drag, SETTINGS(.kind = KOF_AVERAGED)), 1);
    HOLDS(_i ? strstr(got.progress.warning, "osculating") != NULL : !got.progress.warning);
}
END_TEST

START_TEST(the_last_row_of_a_plunge_can_be_had)
{
    const run got = to_the_end(from_state((double[]){0.6, 6, 1, 0, -0.1, 0.01, 0.02}, NULL), 1);
    HOLDS(got.progress.ending == KOF_AT_HORIZON);
    NEAR(got.last[KOF_INSPIRAL_R], 1.801, 1e-9);
}
END_TEST

static int32_t stop_at_first(void *calls, double share)
{
    HOLDS(share >= 0 && share <= 1);
    return ++*(int *)calls <= 3;
}

START_TEST(an_interrupted_inspiral_goes_on_as_if_it_had_not_been)
{
    const double end = _i ? 1.5e5 : 2e3;
    const kof_orbit *orbit = orbit_of(generic);
    const run plain = whole(from_orbit(orbit, radiation(1e-3), SETTINGS(.kind = _i)), end);
    int calls = 0;
    kof_inspiral *watched =
        from_orbit(orbit, radiation(1e-3),
                   SETTINGS(.kind = _i, .watch = stop_at_first, .watch_context = &calls));
    double row[COLUMNS];
    size_t done = 0;
    while (!done) {
        const kof_status status = kof_inspiral_advance(watched, 1, plain.last + KOF_INSPIRAL_T, 0,
                                                       row, NULL, NULL, &done, why);
        if (!done)
            EXPECT(KOF_INTERRUPTED, status, "interrupted");
    }
    HOLDS(calls > 1 && same_bits(row, plain.last, COLUMNS));
}
END_TEST

void endings_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_backward_inspiral_returns_to_the_start, 0, 4);
    tcase_add_loop_test(tests, an_inspiral_stops_at_p_from_either_side, 0, 2);
    tcase_add_loop_test(tests, both_kinds_stop_at_p_and_at_a_frequency, 0, 8);
    tcase_add_loop_test(tests, a_start_on_the_stop_ends_at_once, 0, 2);
    tcase_add_loop_test(tests, no_step_is_longer_than_the_longest, 0, 2);
    tcase_add_loop_test(tests, a_start_beside_the_separatrix_stops_at_once, 0, 9);
    tcase_add_test(tests, a_backward_inspiral_leaves_the_separatrix);
    tcase_add_loop_test(tests, a_wide_binary_has_elements_down_to_the_separatrix, 0, 2);
    tcase_add_test(tests, lost_phases_get_a_warning_only_at_times_that_are_asked_for);
    tcase_add_loop_test(tests, a_force_too_fast_to_average_gets_a_warning, 0, 2);
    tcase_add_test(tests, the_last_row_of_a_plunge_can_be_had);
    tcase_add_loop_test(tests, an_interrupted_inspiral_goes_on_as_if_it_had_not_been, 0, 2);
}
