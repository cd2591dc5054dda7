/* Single Teukolsky modes. tests/reference compares them with sums in arbitrary precision. */
#include <complex.h>

#include "suites.h"
#include "teukolsky_support.h"

enum { COLUMNS = KOF_WAVE_COLUMNS };

static const double *mode_of(elements shape, int l, int m, int k, int n)
{
    double *row = numbers(COLUMNS);
    OK(kof_modes(orbit_of(shape), NULL, 1, (int32_t[]){l, m, k, n}, row, why));
    return row;
}

static double complex amplitude(const double *row, int column)
{
    return row[column] + I * row[column + 1];
}

static void expect_amplitudes(const double *got, const double *wanted, double sign,
                              bool is_mirrored, double tolerance)
{
    for (int column = KOF_WAVE_Z_RE; column <= KOF_WAVE_ZH_RE; column += 2) {
        const double complex Z = amplitude(wanted, column);
        SMALL(cabs(amplitude(got, column) - sign * (is_mirrored ? conj(Z) : Z)),
              tolerance * cabs(Z));
    }
}

START_TEST(a_mode_has_the_value_of_the_double_sum_in_arbitrary_precision)
{
    /* From tests/reference/mode_oracle.py, with 64 by 48 points. */
    const double wanted[COLUMNS] = {[KOF_WAVE_Z_RE] = 0.00091498252220181,
                                    0.0012291915437236992,
                                    -0.00021584147176506143,
                                    -0.00036350733637381384};
    const double *got = mode_of((elements){0.9, 6, 0.3, 0.6}, 3, 2, 1, 1);
    CLOSE(got[KOF_WAVE_OMEGA], 0.2125015097926256, 1e-14);
    CLOSE(got[KOF_WAVE_EIGENVALUE], 9.001667573878803, 1e-14);
    expect_amplitudes(got, wanted, 1, false, 1e-13);
}
END_TEST

START_TEST(the_mirror_image_of_a_mode_is_its_conjugate)
{
    for (int trial = 0; trial < 30; trial++) {
        elements shape = random_elements(0.7);
        const int l = 2 + trial % 5, m = (int)rint(uniform(-l, l));
        const int k = l - trial % 2 - (shape.x < 0 ? -m : m);
        shape.e = fmax(shape.e, 0.2);
        shape.p += 1;
        expect_amplitudes(mode_of(shape, l, -m, -k, -1), mode_of(shape, l, m, k, 1),
                          (l + k) % 2 ? -1 : 1, true, 1e-7);
    }
}
END_TEST

START_TEST(a_wide_circular_orbit_radiates_as_its_quadrupole)
{
    const double p = 1e8;
    const double *row = mode_of((elements){0.7, p, 0, 1}, 2, 2, 0, 0);
    CLOSE(row[KOF_WAVE_ENERGY_INFINITY], 16 / (5 * pow(p, 5)), 1e-7);
    NEAR(row[KOF_WAVE_EIGENVALUE], 4, 1e-10);
}
END_TEST

/* The first two orders, from Press and Teukolsky's expansion. */
START_TEST(the_eigenvalue_follows_perturbation_theory)
{
    for (int l = 2; l < 40; l += 7)
        for (int m = -l; m <= l; m += l) {
            const double *row = mode_of((elements){0.9, 1e3, 0.2, 0.5}, l, m, 1, 1);
            const double c = 0.9 * row[KOF_WAVE_OMEGA];
            const double wanted = (l + 2) * (l - 1) - 2 * m * c * (1 + 4.0 / (l * (l + 1)));
            NEAR(row[KOF_WAVE_EIGENVALUE], wanted, 2 * c * c + 1e-12);
        }
}
END_TEST

START_TEST(modes_are_continuous_through_the_polar_orbit)
{
    for (int m = -3; m <= 3; m++) {
        const double *above = mode_of((elements){0.9, 8, 0.3, 0}, 3, m, 3 - m, 1);
        const double *below = mode_of((elements){0.9, 8, 0.3, -1e-12}, 3, m, 3 + m, 1);
        expect_amplitudes(below, above, m % 2 ? -1 : 1, false, 1e-9);
    }
}
END_TEST

START_TEST(modes_that_an_orbit_lacks_are_zero)
{
    const double *rows[] = {mode_of((elements){0.9, 8, 0, 0.5}, 2, 2, 0, 1),
                            mode_of((elements){0.9, 12, 0.3, -1}, 2, 2, 1, 0)};
    for (int i = 0; i < COUNT(rows); i++)
        for (int column = KOF_WAVE_Z_RE; column < COLUMNS; column++)
            NEAR(rows[i][column], 0, 0);
    const double *still = mode_of(paper_orbit, 2, 0, 0, 0);
    NEAR(still[KOF_WAVE_ENERGY_INFINITY], 0, 0);
    NEAR(still[KOF_WAVE_ENERGY_HORIZON], 0, 0);
}
END_TEST

typedef struct {
    double count, energy[2], last[4];
    int stop;
} listed;

static int32_t add_rows(void *context, size_t count, const double *rows)
{
    listed *all = context;
    for (; count--; rows += COLUMNS) {
        int place = 0;
        while (place < 3 && rows[place] == all->last[place])
            place++;
        HOLDS(rows[place] > all->last[place]);
        memcpy(all->last, rows, sizeof all->last);
        all->count++;
        all->energy[0] += rows[KOF_WAVE_ENERGY_INFINITY];
        all->energy[1] += rows[KOF_WAVE_ENERGY_HORIZON];
    }
    return all->stop;
}

START_TEST(the_listed_modes_come_in_order_and_add_up_to_the_fluxes)
{
    const elements shape = {0.7, 12, 0.2, -0.8};
    const fluxes total = fluxes_of(shape, 1e-3);
    listed all = {0};
    OK(kof_modes_list(orbit_of(shape), FLUX_OPTIONS(.tolerance = 1e-3), add_rows, &all, why));
    NEAR(all.count, total.value[KOF_FLUX_MODES], 0);
    NEAR(all.last[KOF_WAVE_L], total.value[KOF_FLUX_L_MAX], 0);
    CLOSE(all.energy[0], total.value[KOF_FLUX_ENERGY_INFINITY], 1e-5);
    NEAR(all.energy[1], total.value[KOF_FLUX_ENERGY_HORIZON], total.error[KOF_FLUX_ENERGY_HORIZON]);
    EXPECT(KOF_INTERRUPTED,
           kof_modes_list(orbit_of(shape), FLUX_OPTIONS(.tolerance = 1e-2), add_rows,
                          &(listed){.stop = 1}, why),
           "interrupted");
}
END_TEST

START_TEST(impossible_modes_are_refused)
{
    const kof_orbit *orbit = orbit_of(paper_orbit);
    double row[COLUMNS];
    REFUSED(kof_modes(orbit, NULL, 1, (int32_t[]){1, 0, 0, 0}, row, why), "l is at least 2");
    REFUSED(kof_modes(orbit, NULL, 1, (int32_t[]){2, INT32_MIN, 0, 0}, row, why), "|m| at most l");
    REFUSED(kof_modes(orbit, NULL, 1, (int32_t[]){301, 0, 0, 0}, row, why), "range");
    REFUSED(kof_modes(orbit, NULL, 1, (int32_t[]){2, 2, INT32_MAX, 0}, row, why), "range");
    EXPECT(KOF_FAILED, kof_modes(orbit, NULL, 1, (int32_t[]){2, 2, 0, 1000000}, row, why), "range");
    REFUSED(kof_modes(orbit, NULL, 1, NULL, row, why), "NULL");
    REFUSED(kof_modes(empty_orbit(), NULL, 1, (int32_t[]){2, 2, 0, 0}, row, why), "orbit");
}
END_TEST

void modes_tests(TCase *tests)
{
    tcase_add_test(tests, a_mode_has_the_value_of_the_double_sum_in_arbitrary_precision);
    tcase_add_test(tests, the_mirror_image_of_a_mode_is_its_conjugate);
    tcase_add_test(tests, a_wide_circular_orbit_radiates_as_its_quadrupole);
    tcase_add_test(tests, the_eigenvalue_follows_perturbation_theory);
    tcase_add_test(tests, modes_are_continuous_through_the_polar_orbit);
    tcase_add_test(tests, modes_that_an_orbit_lacks_are_zero);
    tcase_add_test(tests, the_listed_modes_come_in_order_and_add_up_to_the_fluxes);
    tcase_add_test(tests, impossible_modes_are_refused);
}
