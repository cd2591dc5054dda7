/* Points that each bring their own geodesic. Their accuracy is tests/reference/points_study.py's.
 */
#include "formula_support.h"

enum { COLUMNS = KOF_POINT_COLUMNS };

static const double plunge[COLUMNS] = {0.9, 4, 1, 2, -0.3, 0.01, 0.05};

static result at_points(kof_plan *plan, int components, int order, int form, size_t count,
                        const double *points)
{
    const result got = blank_result(count, (size_t)components, order);
    OK(kof_derive_points(plan, form, count, points, got.values, got.errors, NULL, why));
    return got;
}

/* Bound, plunging and escaping ones, some on the axis and some around an extremal hole. */
static double *random_states(size_t count)
{
    double *all = numbers(count * COLUMNS);
    for (size_t i = 0; i < count; i++) {
        const double r = uniform(4, 30), a = i % 7 ? uniform(-1, 1) : 1;
        const double state[COLUMNS] = {a,
                                       r,
                                       i % 5 ? uniform(0, M_PI) : 0,
                                       uniform(-9, 9),
                                       uniform(-0.25, 0.25),
                                       uniform(-0.25, 0.25) / r,
                                       uniform(-0.25, 0.25) / r};
        memcpy(all + i * COLUMNS, state, sizeof state);
    }
    return all;
}

static double *random_bound_points(size_t count)
{
    double *all = numbers(count * COLUMNS);
    for (size_t i = 0; i < count; i++) {
        const elements o = random_elements(0.8);
        const double point[COLUMNS] = {
            o.a, o.p, i % 4 ? o.e : 0, o.x, uniform(-9, 9), uniform(-9, 9), uniform(-9, 9)};
        memcpy(all + i * COLUMNS, point, sizeof point);
    }
    return all;
}

START_TEST(each_form_gives_what_the_points_own_orbit_gives)
{
    enum { COUNT = 40 };
    const int form = KOF_BY_STATE + _i % 3;
    const kof_options *options = OPTIONS(.order = 8, .wrt = KOF_T + _i / 3);
    kof_functional *f = loaded("current_octupole");
    kof_plan *plan = plan_of(f, options);
    double *points = random_bound_points(COUNT);
    for (double *point = points; point < points + (size_t)COUNT * COLUMNS; point += COLUMNS) {
        kof_orbit *orbit = orbit_of((elements){point[0], point[1], point[2], point[3]});
        OK((form == KOF_BY_T_PHASES ? kof_orbit_set_t_start : kof_orbit_set_start)(
            orbit, point[4], point[5], point[6], why));
        if (form == KOF_BY_STATE)
            put_state(orbit, 0, point);
        SMALL(
            worst_mismatch(at_points(plan, 10, 8, form, 1, point), derive_at(f, orbit, options, 0)),
            1e-11);
    }
}
END_TEST

START_TEST(a_result_depends_on_neither_its_neighbours_nor_the_threads)
{
    enum { COUNT = 2100, ORDER = 3 };
    static const char *const names[] = {"strain", "flux", "radiation_reaction"};
    const int form = KOF_BY_STATE + _i % 3;
    kof_functional *f = loaded(names[_i / 3]);
    const int components = (int)descriptor_of(f).components;
    const double *points = form == KOF_BY_STATE ? random_states(COUNT) : random_bound_points(COUNT);
    const result all = at_points(plan_of(f, OPTIONS(.order = ORDER, .threads = 3)), components,
                                 ORDER, form, COUNT, points);
    kof_plan *plan = plan_of(f, OPTIONS(.order = ORDER));
    const size_t size = all.size / COUNT;
    for (size_t first = 0, count = 1; first + count <= COUNT;
         first += count, count = count % 11 + 1) {
        const result few =
            at_points(plan, components, ORDER, form, count, points + first * COLUMNS);
        HOLDS(same_bits(few.values, all.values + first * size, few.size));
        HOLDS(same_bits(few.errors, all.errors + first * size, few.size));
    }
}
END_TEST

static const struct {
    int form, column;
    double value;
    const char *words;
} faults[] = {
    {KOF_BY_STATE, 0, 1.01, "a = 1.01"},   {KOF_BY_STATE, 1, 1.4, "horizon"},
    {KOF_BY_STATE, 1, INFINITY, "finite"}, {KOF_BY_STATE, 2, NAN, "finite"},
    {KOF_BY_STATE, 2, -0.1, "theta"},      {KOF_BY_STATE, 3, INFINITY, "finite"},
    {KOF_BY_STATE, 4, 0.9, "timelike"},    {KOF_BY_STATE, 6, -1, "timelike"},
    {KOF_BY_ANGLES, 1, 3, "separatrix"},   {KOF_BY_ANGLES, 2, 1, "e = 1"},
    {KOF_BY_ANGLES, 3, -1.5, "x = -1.5"},  {KOF_BY_ANGLES, 5, NAN, "polar angle"},
    {KOF_BY_T_PHASES, 0, NAN, "a = "},     {KOF_BY_T_PHASES, 2, -0.1, "e = -0.1"},
};

START_TEST(the_first_bad_point_is_refused_with_its_index_and_cause)
{
    enum { COUNT = 1500 };
    static const double bound[COLUMNS] = {0.9, 8, 0.3, 0.5, 1, 2, 3};
    const int form = faults[_i].form;
    const size_t bad = 3 + 97 * (size_t)_i;
    double *points = numbers((size_t)COUNT * COLUMNS);
    const result got = blank_result(COUNT, 1, 2);
    kof_plan *plan = plan_of(loaded("r_cos_theta"), OPTIONS(.order = 2, .threads = 1 + _i % 2));
    size_t index;
    char number[32];
    for (size_t i = 0; i < COUNT; i++)
        memcpy(points + i * COLUMNS, form == KOF_BY_STATE ? plunge : bound, sizeof bound);
    points[bad * COLUMNS + (size_t)faults[_i].column] = faults[_i].value;
    points[(size_t)(COUNT - 1) * COLUMNS] = 2;
    REFUSED(kof_derive_points(plan, form, COUNT, points, got.values, NULL, &index, why),
            faults[_i].words);
    HOLDS(index == bad && same_bits(got.values, blank_result(COUNT, 1, 2).values, got.size));
    snprintf(number, sizeof number, "%zu", bad);
    REFUSED(kof_derive_points(plan, form, COUNT, points, got.values, NULL, NULL, why), number);
}
END_TEST

START_TEST(values_alone_are_estimated_only_where_the_geodesic_is_bound)
{
    double points[2][COLUMNS], out[2 * 3];
    size_t index;
    const kof_options *options = OPTIONS(.order = 2);
    const kof_orbit *orbit = orbit_of(paper_orbit);
    kof_plan *plan = plan_of(values_of("r_cos_theta"), options);
    put_state(orbit, 40, points[0]);
    memcpy(points[1], plunge, sizeof plunge);
    SMALL(worst_mismatch(at_points(plan, 1, 2, KOF_BY_STATE, 1, points[0]),
                         derive_at(loaded("r_cos_theta"), orbit, options, 40)),
          1e-8);
    REFUSED(kof_derive_points(plan, KOF_BY_STATE, 2, points[0], out, NULL, &index, why), "bound");
    HOLDS(index == 1);
}
END_TEST

/* u . u = -1, Lz = x u_y - y u_x, and dtau/dlambda = Sigma, with all their derivatives. */
START_TEST(the_fields_obey_their_identities)
{
    enum { COUNT = 200, ORDER = 6 };
    kof_functional *f = formula("norm = ut*(u_x*vx + u_y*vy + u_z*vz - E) + 1\n"
                                "turning = x*u_y - y*u_x - Lz\n"
                                "clock = d_dlambda(z) - Sigma*ut*vz\n"
                                "sigma = Sigma - r^2 - (a*nz)^2");
    const result got = at_points(plan_of(f, OPTIONS(.order = ORDER)), 4, ORDER, KOF_BY_STATE, COUNT,
                                 random_states(COUNT));
    for (size_t order = 0; order <= ORDER; order++)
        SMALL(largest(got, order), 1e-12);
}
END_TEST

/* The body turns with the hole, and the terms in the rates of t and phi all but cancel. */
START_TEST(beside_an_extremal_horizon_a_state_keeps_its_own_rate)
{
    kof_plan *plan = plan_of(formula("f = phi"), OPTIONS(.order = 1));
    for (int i = 0; i < 200; i++) {
        const double a = 1 - pow(10, uniform(-13, -10)), gap = pow(10, uniform(-5, -3));
        const double r = 1 + sqrt(1 - a * a) + gap, wide = r * r + a * a;
        const double state[COLUMNS] = {a, r, 1, 0, 0, 0, a / wide + uniform(-0.1, 0.1) * gap};
        CLOSE(at_points(plan, 1, 1, KOF_BY_STATE, 1, state).values[1], state[6], 2e-15);
    }
}
END_TEST

START_TEST(a_state_has_elements_only_if_it_is_bound)
{
    double state[COLUMNS], out[3];
    kof_plan *plan = plan_of(formula("f = p; g = e; h = xI"), OPTIONS(.order = 0));
    put_state(orbit_of(paper_orbit), 40, state);
    const double *got = at_points(plan, 3, 0, KOF_BY_STATE, 1, state).values;
    CLOSE(got[0], paper_orbit.p, 1e-13);
    CLOSE(got[1], paper_orbit.e, 1e-13);
    CLOSE(got[2], paper_orbit.x, 1e-13);
    EXPECT(KOF_FAILED, kof_derive_points(plan, KOF_BY_STATE, 1, plunge, out, NULL, NULL, why), "");
}
END_TEST

/* As a plugin of 1.0 would, this takes a constant from the batch's one orbit. */
static int32_t spin_times_radius(void *state, const kof_batch *batch, char *message)
{
    const int32_t status = copy_radius(state, batch, message);
    for (size_t i = 0; i < (batch->order + 1) * batch->stride; i++)
        batch->out[i] *= batch->orbit->a;
    return status;
}

START_TEST(a_functional_without_the_flag_sees_one_geodesic_at_a_time)
{
    enum { COUNT = 150 };
    kof_descriptor old = probe(spin_times_radius);
    old.derivatives = spin_times_radius;
    const double *states = random_states(COUNT);
    const kof_options *options = OPTIONS(.order = 4);
    SMALL(worst_mismatch(
              at_points(plan_of(created(&old), options), 1, 4, KOF_BY_STATE, COUNT, states),
              at_points(plan_of(formula("f = a*r"), options), 1, 4, KOF_BY_STATE, COUNT, states)),
          1e-13);
}
END_TEST

void points_tests(TCase *tests)
{
    tcase_add_loop_test(tests, each_form_gives_what_the_points_own_orbit_gives, 0, 9);
    tcase_add_loop_test(tests, a_result_depends_on_neither_its_neighbours_nor_the_threads, 0, 9);
    tcase_add_loop_test(tests, the_first_bad_point_is_refused_with_its_index_and_cause, 0,
                        COUNT(faults));
    tcase_add_test(tests, values_alone_are_estimated_only_where_the_geodesic_is_bound);
    tcase_add_test(tests, the_fields_obey_their_identities);
    tcase_add_test(tests, beside_an_extremal_horizon_a_state_keeps_its_own_rate);
    tcase_add_test(tests, a_state_has_elements_only_if_it_is_bound);
    tcase_add_test(tests, a_functional_without_the_flag_sees_one_geodesic_at_a_time);
}
