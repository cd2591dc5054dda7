/* The library against arbitrary precision, on every kind of orbit. */
#include "suites.h"
#include "table.h"

/* Near the separatrix the radial period magnifies the rounding of the constants. */
static double conditioning(const table_orbit *o)
{
    return fmax(1, 1e-3 * pow(o->upsilon_theta / o->upsilon_r, 3));
}

START_TEST(constants_and_frequencies_have_full_precision)
{
    const table_orbit *o = &table.orbits[_i];
    const kof_orbit *orbit = orbit_of(o->shape);
    const kof_constants c = constants_of(orbit);
    const kof_frequencies f = frequencies_of(orbit);
    CLOSE(c.E, o->E, 1e-15);
    NEAR(c.Lz, o->Lz, 1e-15 * fabs(o->Lz) + 1e-23);
    CLOSE(c.Q, o->Q, 1e-15);
    CLOSE(f.upsilon_r, o->upsilon_r, 1e-13);
    CLOSE(f.upsilon_theta, o->upsilon_theta, 1e-14);
    CLOSE(f.upsilon_phi, o->upsilon_phi, 1e-14);
    CLOSE(f.gamma, o->gamma, 1e-13);
    CLOSE(f.omega_r, o->upsilon_r / o->gamma, 1e-13);
    CLOSE(f.omega_theta, o->upsilon_theta / o->gamma, 1e-13);
    CLOSE(f.omega_phi, o->upsilon_phi / o->gamma, 1e-13);
}
END_TEST

START_TEST(positions_agree_at_either_clock)
{
    const table_orbit *o = &table.orbits[_i];
    const kof_orbit *orbit = table_start(o);
    const double *points[] = {point_at(orbit, KOF_LAMBDA, o->lambda), point_at(orbit, KOF_T, o->t)};
    for (int i = 0; i < COUNT(points); i++) {
        /* Away from apoapsis, a rounded t leaves the phases uncertain by gamma / t'. */
        const double r = o->shape.p / (1 + o->shape.e * cos(o->psi));
        const double tolerance =
            1e-13 * conditioning(o) * (i ? fmax(1, 0.01 * o->gamma / (r * r)) : 1);
        CLOSE(points[i][KOF_TRAJECTORY_T], o->t, tolerance);
        CLOSE(points[i][KOF_TRAJECTORY_LAMBDA], o->lambda, tolerance);
        CLOSE(points[i][KOF_TRAJECTORY_PSI], o->psi, tolerance);
        CLOSE(points[i][KOF_TRAJECTORY_CHI], o->chi, tolerance);
        CLOSE(points[i][KOF_TRAJECTORY_PHI], o->phi, tolerance);
        CLOSE(points[i][KOF_TRAJECTORY_R], r, 10 * tolerance);
        NEAR(cos(points[i][KOF_TRAJECTORY_THETA]), sqrt(1 - o->shape.x * o->shape.x) * cos(o->chi),
             tolerance * fabs(o->chi));
    }
}
END_TEST

static size_t component_named(const kof_functional *functional, const char *label)
{
    const kof_descriptor descriptor = descriptor_of(functional);
    for (size_t c = 0; c < descriptor.components; c++)
        if (strcmp(descriptor.labels[c], label) == 0)
            return c;
    fail_at(__FILE__, __LINE__, "%s has no component %s", descriptor.name, label);
}

static void compare_row(const table_row *row, kof_functional *functional, double by_8, double by_16)
{
    const size_t c = component_named(functional, row->label);
    const result got =
        derive(functional, orbit_of(row->orbit->shape),
               OPTIONS(.order = TABLE_ORDER, .wrt = row->wrt), KOF_PHASES, 1, table.start);
    /* On a circle the flux is all but constant, so its derivatives have no size of their own. */
    const double turning =
        strcmp(row->functional, "flux") != 0 || row->orbit->shape.e > 0.01
            ? 0
            : 2 * row->orbit->upsilon_theta / (row->wrt == KOF_LAMBDA ? 1 : row->orbit->gamma);
    for (size_t k = 0; k <= TABLE_ORDER; k++) {
        const double error = fabs(entry(got, 0, c, k) - row->values[k]);
        const double size = fmax(largest(got, k), largest(got, 0) * pow(turning, (double)k));
        ENSURE(error <= (k <= 8 ? by_8 : by_16) * size,
               "derivative %zu of %s.%s by clock %d on the %s orbit is off by %.2g of %.2g", k,
               row->functional, row->label, row->wrt, row->orbit->name, error, size);
    }
}

START_TEST(exact_derivatives_agree_to_order_16)
{
    compare_row(&table.rows[_i], loaded(table.rows[_i].functional), 1e-12, 1e-10);
}
END_TEST

START_TEST(a_plugin_that_takes_only_lambda_agrees_too)
{
    kof_descriptor descriptor = descriptor_of(loaded(table.rows[_i].functional));
    descriptor.flags &= ~(uint32_t)KOF_ACCEPTS_T;
    compare_row(&table.rows[_i], created(&descriptor), 1e-11, 1e-9);
}
END_TEST

START_TEST(the_exact_methods_error_bars_cover_its_rounding)
{
    int covered = 0;
    for (const table_row *row = table.rows; row < table.rows + table.row_count; row++) {
        kof_functional *functional = loaded(row->functional);
        const result got = derive_at(functional, table_start(row->orbit),
                                     OPTIONS(.order = TABLE_ORDER, .wrt = row->wrt), 0);
        const size_t first = component_named(functional, row->label) * got.terms;
        for (size_t k = 0; k <= TABLE_ORDER; k++)
            covered += fabs(got.values[first + k] - row->values[k]) <= got.errors[first + k];
    }
    NEAR(covered / (table.row_count * (TABLE_ORDER + 1.0)), 1, 0.05);
}
END_TEST

void reference_tests(TCase *tests)
{
    tcase_add_loop_test(tests, constants_and_frequencies_have_full_precision, 0, table.orbit_count);
    tcase_add_loop_test(tests, positions_agree_at_either_clock, 0, table.orbit_count);
    tcase_add_loop_test(tests, exact_derivatives_agree_to_order_16, 0, table.row_count);
    tcase_add_loop_test(tests, a_plugin_that_takes_only_lambda_agrees_too, 0, table.row_count);
    tcase_add_test(tests, the_exact_methods_error_bars_cover_its_rounding);
}
