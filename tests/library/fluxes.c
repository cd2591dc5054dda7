/* The true fluxes. tests/reference checks their error estimates on many more orbits. */
#include "heap.h"
#include "suites.h"
#include "teukolsky_support.h"

enum { E_FAR, E_HOLE, L_FAR, L_HOLE, Q_FAR, Q_HOLE, P_DOT, E_DOT, X_DOT, VALUES };

static void expect_within_errors(const fluxes *got, int column, double factor, const fluxes *wanted)
{
    NEAR(got->value[column], factor * wanted->value[column],
         got->error[column] + fabs(factor) * wanted->error[column]);
}

START_TEST(far_out_the_rates_are_those_of_peters)
{
    static const double eccentricities[] = {0, 1e-9, 0.05, 0.4, 0.9};
    const double p = 1e6, e = eccentricities[_i], common = pow(1 - e * e, 1.5) / pow(p, 3);
    const fluxes got = fluxes_of((elements){0.9, p, e, e < 0.5 ? 0.3 : -1}, 1e-6);
    CLOSE(got.value[P_DOT], -64. / 5 * common * (1 + 7 * e * e / 8), 2e-5);
    CLOSE(got.value[E_DOT], -304. / 15 * common * e / p * (1 + 121 * e * e / 304), 2e-5);
}
END_TEST

/* Tagoshi, Shibata, Tanaka and Sasaki (1996) at infinity, Tagoshi, Mano and Takasugi (1997) at the
 * horizon, and Ryan (1995) for the inclination. */
START_TEST(far_out_circular_orbits_follow_the_post_newtonian_series)
{
    const double a = 0.8, v = 0.005, newton = 32. / 5 * pow(v, 10), p = 1 / (v * v);
    const fluxes flat = fluxes_of((elements){a, p, 0, 1}, 1e-10);
    const double series = 1 - 1247. / 336 * v * v + (4 * M_PI - 73. / 12 * a) * pow(v, 3) +
                          (33. / 16 * a * a - 44711. / 9072) * pow(v, 4) +
                          (3749. / 336 * a - 8191. / 672 * M_PI) * pow(v, 5);
    CLOSE(flat.value[E_FAR], newton * series, 1e-11);
    CLOSE(flat.value[E_HOLE], -newton * pow(v, 5) * (a + 3 * a * a * a) / 4, 1e-3);
    const fluxes tilted = fluxes_of((elements){a, p, 0, 0.6}, 1e-10);
    CLOSE(tilted.value[X_DOT], -244. / 15 * a * pow(v, 11) * (1 - 0.6 * 0.6), 0.01);
}
END_TEST

START_TEST(without_spin_nothing_depends_on_the_inclination)
{
    static const double inclinations[] = {0.7, 0, -0.4, 1 - 1e-13};
    const double x = inclinations[_i], Lz = constants_of(orbit_of((elements){0, 12, 0.2, 1})).Lz;
    const fluxes flat = fluxes_of((elements){0, 12, 0.2, 1}, 1e-8);
    const fluxes got = fluxes_of((elements){0, 12, 0.2, x}, 1e-6);
    for (int side = 0; side < 2; side++) {
        expect_within_errors(&got, E_FAR + side, 1, &flat);
        expect_within_errors(&got, L_FAR + side, x, &flat);
        expect_within_errors(&got, P_DOT + side, 1, &flat);
        NEAR(got.value[Q_FAR + side], 2 * Lz * (1 - x) * (1 + x) * flat.value[L_FAR + side],
             got.error[Q_FAR + side]);
    }
    SMALL(got.value[X_DOT], got.error[X_DOT]);
}
END_TEST

START_TEST(reversing_the_spin_and_the_orbit_mirrors_the_fluxes)
{
    const fluxes one = fluxes_of((elements){0.9, 9, 0.25, 0.6}, 1e-5);
    const fluxes other = fluxes_of((elements){-0.9, 9, 0.25, -0.6}, 1e-5);
    for (int i = 0; i < VALUES; i++)
        CLOSE(other.value[i], (i == L_FAR || i == L_HOLE || i == X_DOT ? -1 : 1) * one.value[i],
              1e-9);
}
END_TEST

static double carter_at(elements shape, const fluxes *rates, double t, double others[2])
{
    const kof_constants c = constants_of(
        orbit_of((elements){shape.a, shape.p + t * rates->value[P_DOT],
                            shape.e + t * rates->value[E_DOT], shape.x + t * rates->value[X_DOT]}));
    others[0] = c.E;
    others[1] = c.Lz;
    return c.Q;
}

/* Below e = 0.1 the rate of e comes from the radial action instead. */
START_TEST(the_rates_of_the_elements_balance_the_fluxes)
{
    const elements shape = {0.9, 7, _i ? 0.09 : 0.3, 0.8};
    const fluxes got = fluxes_of(shape, 1e-3);
    const double step = 0.01;
    double later[3], earlier[3];
    later[2] = carter_at(shape, &got, step, later);
    earlier[2] = carter_at(shape, &got, -step, earlier);
    for (size_t i = 0; i < 3; i++)
        CLOSE((earlier[i] - later[i]) / (2 * step), got.value[2 * i] + got.value[2 * i + 1], 1e-7);
}
END_TEST

START_TEST(tiny_eccentricities_and_tilts_keep_the_digits_of_their_rates)
{
    const double e = 1e-5, z2 = 0x1p-33;
    const fluxes small = fluxes_of((elements){0.9, 8, e, 1 - z2 / 2}, 1e-6);
    const fluxes tiny = fluxes_of((elements){0.9, 8, 1e-100, 1 - 0x1p-53}, 1e-7);
    for (int i = 0; i < VALUES; i++) {
        const bool is_tilted = i == Q_FAR || i == Q_HOLE || i == X_DOT;
        expect_within_errors(&tiny, i,
                             i == E_DOT  ? 1e-100 / e
                             : is_tilted ? 0x1p-52 / z2
                                         : 1,
                             &small);
    }
    SMALL(tiny.error[E_DOT] / 1e-100, 1e-7 * fabs(tiny.value[P_DOT]) / 8);
}
END_TEST

START_TEST(the_errors_cover_a_tighter_sum_and_keep_the_tolerance)
{
    double resonant;
    OK(kof_resonance(0.9, 0.2, 0.9, 2, 3, &resonant, why));
    const elements shapes[] = {{0.9, resonant, 0.2, 0.9},
                               {0.999, 12, 0.1, 0},
                               {0.5, 30, 0.85, -1},
                               near_separatrix(0, 0.01, 1, 1e-3),
                               near_separatrix(0.9, 0, -0.5, 1e-3),
                               near_separatrix(0.95, 0.3, 1, 1e-3)};
    const elements shape = shapes[_i];
    const double tolerance = 1e-3;
    const fluxes loose = fluxes_of(shape, tolerance), tight = fluxes_of(shape, tolerance / 100);
    const double pace = fabs(tight.value[P_DOT]) / shape.p;
    for (int i = 0; i < VALUES; i++)
        expect_within_errors(&loose, i, 1, &tight);
    SMALL(loose.error[E_FAR], tolerance * tight.value[E_FAR]);
    SMALL(loose.error[E_FAR], 30 * fabs(loose.value[E_FAR] - tight.value[E_FAR]));
    SMALL(loose.error[Q_FAR], tolerance * tight.value[Q_FAR]);
    SMALL(loose.error[P_DOT], tolerance * pace * shape.p);
    SMALL(loose.error[E_DOT], tolerance * pace * shape.e);
    SMALL(loose.error[X_DOT], tolerance * pace * (1 - shape.x * shape.x));
}
END_TEST

/* Its first shells rise with l, but it needs only a fifth of this limit. */
START_TEST(a_sum_close_to_a_fast_hole_is_not_taken_for_hopeless)
{
    double out[KOF_FLUX_COLUMNS];
    OK(kof_fluxes(orbit_of(near_separatrix(0.999, 0.6, 1, 1e-3)),
                  FLUX_OPTIONS(.tolerance = 1e-2, .most_modes = 100000), out, NULL, why));
    HOLDS(out[KOF_FLUX_L_MAX] > 20);
}
END_TEST

START_TEST(the_functional_gives_the_rates_times_nu)
{
    const elements shape = {0.5, 15, 0.1, 0.9};
    const fluxes wanted = fluxes_of(shape, 1e-3);
    kof_functional *rates = loaded("teukolsky");
    OK(kof_functional_set(rates, "q", 0.25, why));
    OK(kof_functional_set(rates, "tolerance", 1e-3, why));
    const result got =
        derive(rates, orbit_of(shape), OPTIONS(.order = 1), KOF_T, 40, spaced(0, 9, 40));
    for (size_t i = 0; i < 3; i++) {
        CLOSE(entry(got, 39, i, 0), 0.2 * wanted.value[P_DOT + i], 1e-15);
        NEAR(entry(got, 39, i, 1), 0, 0);
    }
}
END_TEST

START_TEST(hopeless_and_unsound_requests_are_refused_and_write_nothing)
{
    const kof_orbit *orbit = orbit_of(paper_orbit);
    double out[KOF_FLUX_COLUMNS] = {7};
    REFUSED(kof_fluxes(orbit, FLUX_OPTIONS(.tolerance = 1e-11), out, NULL, why), "1e-10");
    REFUSED(kof_fluxes(orbit, FLUX_OPTIONS(.tolerance = NAN), out, NULL, why), "tolerance");
    REFUSED(kof_fluxes(orbit, FLUX_OPTIONS(.threads = -1), out, NULL, why), "threads");
    REFUSED(kof_fluxes(empty_orbit(), NULL, out, NULL, why), "orbit");
    EXPECT(KOF_FAILED, kof_fluxes(orbit, FLUX_OPTIONS(.most_modes = 20000), out, NULL, why),
           "raise most_modes");
    EXPECT(KOF_FAILED, kof_fluxes(orbit_of((elements){0.5, 12, 0.9999, 0.5}), NULL, out, NULL, why),
           "raise most_modes");
    EXPECT(KOF_FAILED,
           kof_fluxes(orbit_of(near_separatrix(0, 1e-7, 1, 1e-5)), FLUX_OPTIONS(.tolerance = 1e-10),
                      out, NULL, why),
           "rounding");
    NEAR(out[0], 7, 0);
}
END_TEST

static int32_t stop_once_under_way(void *context, double share)
{
    count_visits(context, share);
    return share > 0;
}

START_TEST(the_watch_can_end_a_sum)
{
    watched seen = {0};
    double out[KOF_FLUX_COLUMNS];
    EXPECT(KOF_INTERRUPTED,
           kof_fluxes(orbit_of((elements){0.9, 6, 0.7, 0.5}),
                      FLUX_OPTIONS(.threads = 1 + _i, .watch = stop_once_under_way,
                                   .watch_context = &seen),
                      out, NULL, why),
           "interrupted");
    HOLDS(seen.visits > 1 && seen.share < 1);
}
END_TEST

START_TEST(a_sum_that_runs_out_of_memory_says_so_and_leaks_nothing)
{
    const kof_orbit *orbit = orbit_of((elements){0.5, 300, 0.01, 1});
    double out[KOF_FLUX_COLUMNS];
    frequencies_of(orbit);
    for (int refused = 1, requests = 1; refused <= requests; refused++) {
        heap_watch(refused);
        const kof_status status =
            kof_fluxes(orbit, FLUX_OPTIONS(.tolerance = 1e-2), out, NULL, why);
        const heap_report report = heap_stop();
        HOLDS(report.unfreed == 0 && (status == KOF_OK || status == KOF_NO_MEMORY));
        requests = report.requests + (status != KOF_OK);
        HOLDS(requests > refused || refused > 50);
    }
}
END_TEST

void fluxes_tests(TCase *tests)
{
    tcase_add_loop_test(tests, far_out_the_rates_are_those_of_peters, 0, 5);
    tcase_add_test(tests, far_out_circular_orbits_follow_the_post_newtonian_series);
    tcase_add_loop_test(tests, without_spin_nothing_depends_on_the_inclination, 0, 4);
    tcase_add_test(tests, reversing_the_spin_and_the_orbit_mirrors_the_fluxes);
    tcase_add_loop_test(tests, the_rates_of_the_elements_balance_the_fluxes, 0, 2);
    tcase_add_test(tests, tiny_eccentricities_and_tilts_keep_the_digits_of_their_rates);
    tcase_add_loop_test(tests, the_errors_cover_a_tighter_sum_and_keep_the_tolerance, 0, 6);
    tcase_add_test(tests, a_sum_close_to_a_fast_hole_is_not_taken_for_hopeless);
    tcase_add_test(tests, the_functional_gives_the_rates_times_nu);
    tcase_add_test(tests, hopeless_and_unsound_requests_are_refused_and_write_nothing);
    tcase_add_loop_test(tests, the_watch_can_end_a_sum, 0, 2);
    if (CAN_WATCH_HEAP)
        tcase_add_test(tests, a_sum_that_runs_out_of_memory_says_so_and_leaks_nothing);
}
