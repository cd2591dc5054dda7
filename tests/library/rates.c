/* Averaged rates, against closed forms and against the change of the orbit's own constants. */
#include "inspiral_support.h"

#define WEAK 1e-8
#define DRAG "fx = -1e-8*u_x; fy = -1e-8*u_y; fz = -1e-8*u_z"

typedef struct {
    double value[KOF_RATE_COLUMNS], error[KOF_RATE_COLUMNS];
} rates;

static rates rates_of(kof_functional *force, elements shape)
{
    rates got;
    OK(kof_rates(orbit_of(shape), 1, &force, got.value, got.error, why));
    return got;
}

/* Peters, Phys. Rev. 136, B1224 (1964). The corrections fall as 1/p. */
START_TEST(far_orbits_have_the_rates_of_peters)
{
    const double p = _i % 2 ? 1e5 : 1e7, e = 0.1 + 0.2 * (_i % 5), q = 1e-5, e2 = e * e;
    const double scale = -q / (1 + q) * pow(1 - e2, 1.5) / (p * p * p);
    const rates got = rates_of(loaded("radiation_reaction"), (elements){0.7, p, e, uniform(-1, 1)});
    CLOSE(got.value[KOF_RATE_P], scale * 64 / 5 * (1 + 7 * e2 / 8), 30 / p);
    CLOSE(got.value[KOF_RATE_E], scale * 304 / 15 * e / p * (1 + 121 * e2 / 304), 30 / p);
    CLOSE(got.value[KOF_RATE_ENERGY],
          scale * 32 / 5 / (p * p) * (1 + 73 * e2 / 24 + 37 * e2 * e2 / 96), 30 / p);
}
END_TEST

/* Under f = -k u, dLz/dt = -k Lz at every point. */
START_TEST(a_drag_takes_angular_momentum_in_proportion)
{
    const elements shape = random_elements(0.95);
    const rates got = rates_of(formula(DRAG), shape);
    NEAR(got.value[KOF_RATE_LZ], -WEAK * constants_of(orbit_of(shape)).Lz, got.error[KOF_RATE_LZ]);
    SMALL(got.error[KOF_RATE_LZ], 1e-11 * WEAK);
}
END_TEST

START_TEST(the_rates_of_the_elements_give_those_of_the_constants)
{
    static const char *const forces[] = {
        DRAG, "let k = 1e-8; fx = k*y*vz; fy = k*(z*vx/r - vy); fz = -k*vz*x^2/r"};
    elements o = random_elements(0.8);
    o.x = _i % 4 ? 0.95 * o.x : 0;
    o.e += 0.02;
    const rates got =
        rates_of(_i % 3 == 2 ? loaded("radiation_reaction") : formula(forces[_i % 3]), o);
    const double *d = got.value;
    const double step = 1e-5 / (fabs(d[KOF_RATE_P]) + fabs(d[KOF_RATE_E]) + fabs(d[KOF_RATE_X]));
    kof_constants ends[2];
    for (int side = 0; side < 2; side++) {
        const double dt = side ? step : -step;
        ends[side] = constants_of(orbit_of((elements){
            o.a, o.p + dt * d[KOF_RATE_P], o.e + dt * d[KOF_RATE_E], o.x + dt * d[KOF_RATE_X]}));
    }
    NEAR(ends[1].E - ends[0].E, 2 * step * d[KOF_RATE_ENERGY], 1e-14);
    NEAR(ends[1].Lz - ends[0].Lz, 2 * step * d[KOF_RATE_LZ], 1e-13);
    NEAR(ends[1].Q - ends[0].Q, 2 * step * d[KOF_RATE_CARTER], 1e-12);
}
END_TEST

/* e_dot / e and x_dot / (1 - x^2) are smooth, so they hardly change between small values. */
START_TEST(nearly_circular_and_nearly_equatorial_orbits_keep_their_digits)
{
    kof_functional *force = _i % 2 ? loaded("radiation_reaction") : formula(DRAG);
    const elements o = random_elements(0.5);
    double of_e[2], of_x[2];
    for (int i = 0; i < 2; i++) {
        const double e = i ? 1e-4 : 1e-6, x = copysign(1 - (i ? 1e-8 : 1e-11), o.x);
        of_e[i] = rates_of(force, (elements){o.a, o.p, e, o.x}).value[KOF_RATE_E] / e;
        of_x[i] =
            rates_of(force, (elements){o.a, 12, o.e, x}).value[KOF_RATE_X] / ((1 - x) * (1 + x));
    }
    CLOSE(of_e[0], of_e[1], 3e-7);
    CLOSE(of_x[0], of_x[1], 3e-7);
    SMALL(rates_of(force, (elements){o.a, o.p, 0, o.x}).value[KOF_RATE_E], 0);
    const rates flat = rates_of(force, (elements){o.a, 12, o.e, copysign(1, o.x)});
    HOLDS(flat.value[KOF_RATE_X] == 0 && flat.value[KOF_RATE_CARTER] == 0);
}
END_TEST

START_TEST(forces_add)
{
    kof_functional *both[] = {formula("fx = -1e-7*vx; fy = 0; fz = 0"),
                              loaded("radiation_reaction")};
    const rates first = rates_of(both[0], paper_orbit), second = rates_of(both[1], paper_orbit);
    double sum[KOF_RATE_COLUMNS];
    OK(kof_rates(orbit_of(paper_orbit), 2, both, sum, NULL, why));
    for (int j = 0; j < KOF_RATE_COLUMNS; j++)
        NEAR(sum[j], first.value[j] + second.value[j], first.error[j] + second.error[j]);
}
END_TEST

/* The drag acts north of a latitude. Without spin, chi grows evenly on average. */
START_TEST(the_error_of_a_rough_forces_average_covers_the_truth)
{
    static const double edges[] = {0, 0.3, -0.98, 0.99};
    kof_functional *force = formula("parameter edge = 0; let k = 1e-8*(1 + sign(nz - 0.8*edge))/2\n"
                                    "fx = -k*u_x; fy = -k*u_y; fz = -k*u_z");
    const kof_orbit *orbit = orbit_of((elements){0, 12, 0.3, 0.6});
    rates got;
    OK(kof_functional_set(force, "edge", edges[_i], why));
    HOLDS(kof_rates(orbit, 1, &force, got.value, got.error, why) <= KOF_UNTRUSTED);
    NEAR(got.value[KOF_RATE_LZ], -WEAK * constants_of(orbit).Lz * acos(edges[_i]) / M_PI,
         got.error[KOF_RATE_LZ]);
    SMALL(got.error[KOF_RATE_LZ], 0.01 * WEAK);
}
END_TEST

/* The second force damps e at the rate 0.025, and is far too weak to change anything else. */
START_TEST(a_force_that_is_too_fast_to_average_gets_a_warning)
{
    static const char *const cases[][2] = {
        {"fx = -1e-2*vx; fy = -1e-2*vy; fz = -1e-2*vz", "energy or angular momentum"},
        {"let k = 0.05*d_dt(r)/r; fx = -k*x; fy = -k*y; fz = -k*z", "eccentricity or tilt"},
        {"fx = 0; fy = 0; fz = -0.05*vz", "eccentricity or tilt"}};
    kof_functional *force = formula(cases[_i][0]);
    const kof_orbit *orbit = orbit_of((elements){0.9, 12, 1e-3, 1 - 1e-6});
    double out[KOF_RATE_COLUMNS];
    EXPECT(KOF_UNTRUSTED, kof_rates(orbit, 1, &force, out, NULL, why), cases[_i][1]);
    HOLDS(strstr(why, "osculating"));
    const run got = whole(from_orbit(orbit, force, SETTINGS(.kind = KOF_AVERAGED)), 1);
    HOLDS(got.progress.warning && strstr(got.progress.warning, "osculating"));
}
END_TEST

START_TEST(radiation_is_not_too_fast_to_average_even_at_the_separatrix)
{
    const elements o = {0.5, 8, _i % 2 ? 0.4 : 0.01, _i / 2 ? 0.6 : 1};
    const run got = to_the_end(
        from_orbit(orbit_of(o), radiation(1e-3), SETTINGS(.kind = KOF_AVERAGED, .tolerance = 1e-6)),
        1);
    ENSURE(!got.progress.warning, "%s", got.progress.warning);
}
END_TEST

#define GAS_DISC                                                                                   \
    "parameter density = 1; let R = sqrt(x^2 + y^2); let W = 1/(r^1.5 + a)\n"                      \
    "let ux = vx + W*y; let uy = vy - W*x; let u2 = ux^2 + uy^2 + vz^2 + (0.02*W*R)^2\n"           \
    "let k = 2.5e-9*density*exp(-z^2/(8e-4*R^2))/(R*u2^1.5); fx = -k*ux; fy = -k*uy; fz = -k*vz"

/* The gas orbits as a circular geodesic does, so a body that it has captured feels only radiation.
 * The first case's p is that of version 1.1, which had one grid for all the forces. */
START_TEST(a_gas_disc_captures_the_orbit)
{
    kof_functional *forces[] = {radiation(1e-5), formula(GAS_DISC)};
    const kof_inspiral_options *options = SETTINGS(.kind = KOF_AVERAGED);
    const elements start = {0.9, 12, _i ? 0.3 : 0.05, _i ? 0.8 : 0.995};
    kof_inspiral *inspiral;
    OK(kof_functional_set(forces[1], "density", _i ? 100 : 1, why));
    OK(kof_inspiral_create(&inspiral, orbit_of(start), 2, forces, options, why));
    const run got = whole(keep(inspiral, release_inspiral), 6.4e6);
    const double *captured = got.rows[TIMES - 20];
    HOLDS(got.progress.tolerance == 1e-10);
    SMALL(captured[KOF_INSPIRAL_E], 1e-10);
    NEAR(captured[KOF_INSPIRAL_X], 1, 1e-10);
    const run alone = whole(from_orbit(orbit_of(elements_in(captured, 0.9)), forces[0], options),
                            6.4e6 - captured[KOF_INSPIRAL_T]);
    CLOSE(got.last[KOF_INSPIRAL_P], alone.last[KOF_INSPIRAL_P], 1e-9);
    if (_i == 0)
        CLOSE(got.last[KOF_INSPIRAL_P], 11.5062542807, 1e-9);
}
END_TEST

/* Periapsis grazes the ring first, and a single node of the grid is then all that feels it. A ring
 * with soft edges and the same mass must take about as much from p. */
START_TEST(an_eccentric_orbit_crosses_a_ring_with_sharp_edges)
{
    static const char *const rings[] = {"Heaviside(r - 18)*Heaviside(18.2 - r)",
                                        "2*exp(-(r - 18.1)^2/0.01)/sqrt(pi)"};
    double loss[2];
    for (int i = 0; i < 2; i++) {
        kof_functional *forces[] = {formula("p_dot = -1e-6; e_dot = 0; x_dot = 0"),
                                    formula(repeated("let k = 1e-8*", "", rings[i],
                                                     "; fx = -k*vx; fy = -k*vy; fz = 0", 1))};
        kof_inspiral *inspiral;
        OK(kof_inspiral_create(&inspiral, orbit_of((elements){0.9, 19, 0.02, 1}), 2, forces,
                               SETTINGS(.kind = KOF_AVERAGED, .tolerance = 1e-5), why));
        loss[i] = 17 - whole(keep(inspiral, release_inspiral), 2e6).last[KOF_INSPIRAL_P];
    }
    CLOSE(loss[0], loss[1], 0.03);
}
END_TEST

static size_t points_seen;

static int32_t smooth_drag(void *state, const kof_batch *batch, char *message)
{
    (void)state, (void)message;
    points_seen += batch->count;
    for (size_t c = 0; c < 3; c++)
        for (size_t i = 0; i < batch->count; i++)
            batch->out[c * batch->stride + i] = -WEAK * batch->field[KOF_U_X + c][i];
    return 0;
}

START_TEST(a_smooth_force_is_not_found_on_the_grid_of_a_narrow_one)
{
    kof_descriptor descriptor = probe(smooth_drag);
    descriptor.labels = (const char *const[]){"fx", "fy", "fz"};
    descriptor.components = 3;
    descriptor.fields = KOF_READS_U;
    descriptor.depends = KOF_ON_ALL;
    descriptor.max_m = 1;
    kof_functional *forces[] = {created(&descriptor), formula(GAS_DISC)};
    double out[KOF_RATE_COLUMNS];
    OK(kof_rates(orbit_of(paper_orbit), 1, forces, out, NULL, why));
    const size_t alone = points_seen;
    OK(kof_rates(orbit_of(paper_orbit), 2, forces, out, NULL, why));
    HOLDS(points_seen == 2 * alone);
}
END_TEST

START_TEST(what_is_no_force_is_refused)
{
    static const char *const cases[][2] = {
        {"f = r", "no force"}, {"fx = 1; fz = 2", "fy"}, {"E_dot = 1; Lz_dot = 0", "Q_dot"}};
    kof_functional *force = formula(cases[_i][0]);
    double out[KOF_RATE_COLUMNS];
    REFUSED(kof_rates(orbit_of(paper_orbit), 1, &force, out, NULL, why), cases[_i][1]);
}
END_TEST

void rates_tests(TCase *tests)
{
    tcase_add_loop_test(tests, far_orbits_have_the_rates_of_peters, 0, 10);
    tcase_add_loop_test(tests, a_drag_takes_angular_momentum_in_proportion, 0, 10);
    tcase_add_loop_test(tests, the_rates_of_the_elements_give_those_of_the_constants, 0, 12);
    tcase_add_loop_test(tests, nearly_circular_and_nearly_equatorial_orbits_keep_their_digits, 0,
                        8);
    tcase_add_test(tests, forces_add);
    tcase_add_loop_test(tests, the_error_of_a_rough_forces_average_covers_the_truth, 0, 4);
    tcase_add_loop_test(tests, a_force_that_is_too_fast_to_average_gets_a_warning, 0, 3);
    tcase_add_loop_test(tests, radiation_is_not_too_fast_to_average_even_at_the_separatrix, 0, 4);
    tcase_add_loop_test(tests, a_gas_disc_captures_the_orbit, 0, 2);
    tcase_add_test(tests, an_eccentric_orbit_crosses_a_ring_with_sharp_edges);
    tcase_add_test(tests, a_smooth_force_is_not_found_on_the_grid_of_a_narrow_one);
    tcase_add_loop_test(tests, what_is_no_force_is_refused, 0, 3);
}
