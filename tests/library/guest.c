/* The library leaves the host's process as it found it, and does not depend on its settings. */
#include <fenv.h>
#include <locale.h>
#include <unistd.h>

#include "suites.h"

#define LOCALES TOP_BUILD "/tests/library/locales"

START_TEST(a_locale_with_decimal_commas_changes_nothing)
{
    char text[8];
    const kof_options *options = OPTIONS(.order = 3, .method = KOF_MINO_FIT);
    const result plain = derive_at(loaded("strain"), orbit_of(paper_orbit), options, 5);
    HOLDS(setenv("LOCPATH", LOCALES, 1) == 0 && setlocale(LC_NUMERIC, "de_DE"));
    HOLDS(same_bits(derive_at(loaded("strain"), orbit_of(paper_orbit), options, 5).values,
                    plain.values, plain.size));
    REFUSED(kof_orbit_set_elements(empty_orbit(), 0.5, 2.5, 0.25, 1, why), "p = 2.5 ");
    REFUSED(kof_functional_set(loaded("strain"), "mass_lmax", 2.5, why), "2.5");
    snprintf(text, sizeof text, "%.1f", 0.5);
    HOLDS(strcmp(text, "0,5") == 0);
}
END_TEST

/* Fortran hosts often trap these. */
START_TEST(ordinary_work_raises_no_invalid_overflow_or_division_flag)
{
    const elements shapes[] = {paper_orbit, {0, 10, 0, 1}, {0.9, 8, 0.3, 0}};
    kof_functional *f = loaded("mass_quadrupole");
    const result got = blank_result(3, 6, 4);
    for (int i = 0; i < COUNT(shapes); i++) {
        kof_plan *plan = plan_of(f, OPTIONS(.order = 4, .method = _i));
        feclearexcept(FE_ALL_EXCEPT);
        OK(kof_derive(plan, orbit_of(shapes[i]), KOF_T, 3, (double[]){0, 1, 2}, got.values,
                      got.errors, why));
        const int raised = fetestexcept(FE_INVALID | FE_OVERFLOW | FE_DIVBYZERO);
        ENSURE(!raised, "orbit %d raises the flags %#x", i, (unsigned)raised);
    }
}
END_TEST

/* main.c fails any test in which a handler of GSL or LAPACK prints. */
START_TEST(extreme_settings_reach_no_error_handler)
{
    static const int harmonics[] = {0, 1, 4}, points[] = {0, 1, 2, 3, 9, 40}, orders[] = {0, 1, 24};
    static const double windows[] = {0, 1e-9, 5};
    const kof_orbit *orbit = orbit_of(_i % 2 ? paper_orbit : (elements){0, 10, 0, 1});
    kof_functional *f = loaded("r_cos_theta");
    double *out = numbers((size_t)KOF_MODE_COLUMNS * 121);
    int computed = 0;
    for (int i = 0; i < 3 * 6 * 3 * 3; i++) {
        const kof_options *options =
            OPTIONS(.method = _i / 2 ? KOF_T_FIT : KOF_MINO_FIT, .harmonics = harmonics[i % 3],
                    .order = orders[i / 3 % 3], .window = windows[i / 9 % 3],
                    .points = points[i / 27], .joint = i % 2);
        kof_plan *plan;
        size_t count;
        if (kof_plan_create(&plan, 1, &f, options, why) != KOF_OK)
            continue;
        if (kof_derive(plan, orbit, KOF_T, 1, &(double){3}, out, NULL, why) <= KOF_UNTRUSTED) {
            ENSURE(isfinite(out[options->order]), "setting %d gives %g", i, out[options->order]);
            computed++;
        }
        if (options->window < 1 && kof_spectrum(plan, orbit, 121, out, &count, why) == KOF_OK)
            ENSURE(isfinite(out[KOF_MODE_RE]), "setting %d gives a mode of %g", i,
                   out[KOF_MODE_RE]);
        kof_plan_destroy(plan);
    }
    HOLDS(computed >= 40);
}
END_TEST

START_TEST(the_environment_chooses_the_vector_path)
{
    const char *path, *wanted = getenv("KOF_SIMD");
    kof_orbit *orbit;
    OK(kof_simd(&path, why));
    HOLDS(wanted && strcmp(path, wanted) == 0);
    setenv("KOF_SIMD", "mmx", 1);
    REFUSED(kof_simd(&path, why), "mmx");
    REFUSED(kof_orbit_create(&orbit, why), "baseline");
}
END_TEST

void guest_tests(TCase *tests)
{
    if (access(LOCALES "/de_DE/LC_NUMERIC", R_OK) == 0)
        tcase_add_test(tests, a_locale_with_decimal_commas_changes_nothing);
    else
        puts("Skipping the locale test: localedef could not make de_DE (Debian: locales)");
    tcase_add_loop_test(tests, ordinary_work_raises_no_invalid_overflow_or_division_flag, KOF_EXACT,
                        KOF_MINO_FIT + 1);
    tcase_add_loop_test(tests, extreme_settings_reach_no_error_handler, 0, 4);
    tcase_add_test(tests, the_environment_chooses_the_vector_path);
}
