/* Formulas: the language, its messages and limits, and what the descriptor claims.
 * tests/install/test_python_formulas.py compares random ones with arbitrary precision. */
#include <fenv.h>
#include <locale.h>
#include <pthread.h>

#include "heap.h"
#include "suites.h"

static void release_functional(void *functional)
{
    kof_functional_destroy(functional);
}

static kof_functional *formula(const char *text)
{
    kof_functional *made = NULL;
    OK(kof_functional_from_formula(&made, text, NULL, why));
    return keep(made, release_functional);
}

static result along(kof_functional *f, elements shape, const kof_options *options)
{
    return derive(f, orbit_of(shape), options, KOF_T, 11, spaced(0, 200, 11));
}

/* The head, the body so many times, the middle, and the tail as many times. */
static char *repeated(const char *head, const char *body, const char *middle, const char *tail,
                      size_t count)
{
    char *text = keep(
        malloc(strlen(head) + strlen(middle) + count * (strlen(body) + strlen(tail)) + 1), free);
    char *end = stpcpy(text, head);
    for (size_t i = 0; i < count; i++)
        end = stpcpy(end, body);
    end = stpcpy(end, middle);
    for (size_t i = 0; i < count; i++)
        end = stpcpy(end, tail);
    return text;
}

START_TEST(a_formula_agrees_with_its_plugin_in_every_clock_and_method)
{
    kof_functional *f = formula("parameter q = 1; let mu = q/(1 + q); let s = (x^2 + y^2 + z^2)/3\n"
                                "xx = mu*(x^2 - s); xy = mu*x*y; xz = x*z*mu\n"
                                "yy = mu*(y**2 - s); yz = mu*y*z; zz = -xx - yy");
    OK(kof_functional_set(f, "q", 1e-5, why));
    const int method = _i < 3 ? KOF_EXACT : _i - 1;
    const kof_options *options =
        OPTIONS(.order = _i < 3 ? 14 : 2, .wrt = _i < 3 ? _i : KOF_T, .method = method);
    SMALL(worst_mismatch(along(f, paper_orbit, options),
                         along(loaded("mass_quadrupole"), paper_orbit, options)),
          _i < 3 ? 1e-12 : 1e-6);
}
END_TEST

/* At the start of the paper's orbit r = 4. */
static const struct {
    const char *text;
    double value;
} meanings[] = {
    {"f = -r**2", -16},
    {"f = 2^-1*r", 2},
    {"f = r^3^2", 262144},
    {"f = 2^-r^2", 1.0 / 65536},
    {"f = r/2/4 - 1 - 2", -2.5},
    {"f = 1 - -+r", 5},
    {"f = (1 - r)^3 + (1 - r)^-2*9 + (-2)^3 + (-r)^0", -33},
    {"parameter n = -1 - 2; f = (1 - r)^n*27", -1},
    {"f = 1.e1 + .5 + 2E-1*e", 10.6},
    {"let r = 2*r; let sin = 3; E = r*sin", 24},
    {";;f = (r + # one\n 1)\n\n# two; g = 1", 5},
    {"\uFEFFlet w\u00A0= \u2212r\r\n# old line end\rf = 2\u00D7w \u2013 1\r\n", -9},
    {"f = x*u_y - y*u_x - Lz + 1", 1},
    {"f = (E - u_x*vx - u_y*vy - u_z*vz)*ut", 1},
    {"f = d_dlambda(z + r^2*ny)/d_dtau(z + r^2*ny)/Sigma", 1},
    {"f = Delta + p + xI + d_dt(a)", 8.81 + 6 + 0.866},
};

START_TEST(a_formula_means_what_the_manual_says)
{
    const result got =
        derive_at(formula(meanings[_i].text), orbit_of(paper_orbit), OPTIONS(.order = 2), 0);
    HOLDS(got.components == 1);
    CLOSE(got.values[0], meanings[_i].value, 1e-14);
}
END_TEST

static const char *const mistakes[][2] = {
    {"g = 1\r\nf =\u00A0r*)", "line 2, column 7: expected a number, a name or '(', but found ')'\n"
                              "  f = r*)\n"
                              "        ^"},
    {"f = r +", "the formula ends"},
    {"f = (r\ng = 2", "line 1, column 5: expected a ')'"},
    {"f = r)", "no '('"},
    {"f = 2r", "2*r"},
    {"f = 2 (r)", "needs *"},
    {"f = r(r - 2)", "r*(...)"},
    {"f = Sin[theta]", "sin(...)"},
    {"f = sin[theta]", "round"},
    {"f = sin^2(theta)", "sin(theta)^2"},
    {"f = sigma", "the nearest is 'Sigma'"},
    {"let width = 2; f = widht", "the nearest is 'width'"},
    {"f = arctan(r)", "the nearest is 'atan'"},
    {"f = f + 1", "unknown name 'f'"},
    {"f = r*t", "clock"},
    {"f = cos(\u03B8)", "write theta"},
    {"f = r\xB2", "not UTF-8"},
    {"f = atan2(r)", "two arguments"},
    {"f = log(r, 2)", "one argument"},
    {"f = 1,5*r", "decimals"},
    {"f = 1d-3", "1e-3"},
    {"f = 1e999", "range"},
    {"f = 1e-999", "range"},
    {"f = r + atan(1/0)", "column 15: the result is not finite"},
    {"f = r; f = z", "already defined"},
    {"f = r g = z", "';'"},
    {"f = r\n + z", "inside parentheses"},
    {"parameter k = a; f = k", "must be a number"},
    {"let w = r # alone", "no component"},
    {"", "no component"},
};

START_TEST(a_mistake_is_named_and_located)
{
    kof_functional *untouched = NULL;
    REFUSED(kof_functional_from_formula(&untouched, mistakes[_i][0], NULL, why), mistakes[_i][1]);
    REFUSED(kof_functional_from_formula(&untouched, mistakes[_i][0], NULL, NULL), "");
    HOLDS(!untouched);
}
END_TEST

static const char *const outside[] = {
    "sqrt(-r)",        "(-r)^1.5",        "0*sqrt(-r)",      "sqrt(-r) - sqrt(-r)", "sqrt(-r)^0",
    "1/(1/(r - r))",   "exp(-1/(r - r))", "atan(r/0)",       "atan2(1, r/k)",       "(r/k)^-1",
    "d_dt(log(-r))",   "d_dt(log(-a))",   "tanh(1/(a - a))", "exp(log(k))*r",       "(r/r)^log(k)",
    "max(r, asin(r))", "sign(log(-r))",   "1/exp(1000*r)",   "d_dlambda(atanh(r))"};

START_TEST(no_later_operation_hides_a_value_outside_its_domain)
{
    kof_functional *f =
        formula(repeated("parameter k = 0; good = r; bad = ", "", outside[_i / 2], "", 0));
    const result got =
        attempt(f, orbit_of(paper_orbit), OPTIONS(.order = _i % 2 * 3), KOF_T, 1, &(double){0});
    EXPECT(KOF_FAILED, got.status, "formula.bad is not finite");
    HOLDS(strstr(why, "psi = 0"));
}
END_TEST

START_TEST(regular_expressions_work_on_the_axis_and_at_the_ends_of_domains)
{
    static const struct {
        elements shape;
        const char *text, *same;
    } pairs[] = {
        {{0.9, 8, 0.3, 0},
         "f = r*sin(theta)*a*sin(theta) + cos(2*theta)",
         "f = r*a*(1 - nz^2) + 2*nz^2 - 1"},
        {{0.9, 8, 0.3, 0},
         "f = (r*sin(theta))^4 + r*sin(theta)*cos(phi)",
         "f = r^4*(1 - nz^2)^2 + r*nx"},
        {{0.9, 8, 0.3, 1}, "f = r*(1 + sqrt(Q) + acos(xI) + abs(xI))", "f = 2*r"},
        {{0.9, 8, 0.3, 1e-6},
         "f = xI^2/sin(theta)^2 + sin(theta)^-2*1e-12",
         "f = 2e-12/(nx^2 + ny^2)"},
    };
    const kof_options *options = OPTIONS(.order = 6);
    SMALL(worst_mismatch(along(formula(pairs[_i].text), pairs[_i].shape, options),
                         along(formula(pairs[_i].same), pairs[_i].shape, options)),
          1e-12);
}
END_TEST

START_TEST(the_descriptor_asks_for_and_claims_no_more_than_it_must)
{
    enum {
        R = KOF_READS(KOF_R),
        NZ = KOF_READS(KOF_NZ),
        PHI = KOF_READS(KOF_PHI),
        XYZ = KOF_READS_XYZ
    };
    static const struct {
        const char *text;
        uint32_t fields, depends, max_m, derivatives_used;
    } cases[] = {{"let unused = d_dt(p*x); f = r^2", R, KOF_ON_R, 0, 0},
                 {"f = sin(theta)^2*E", NZ | KOF_READS(KOF_ENERGY), KOF_ON_THETA, 0, 0},
                 {"f = d_dt(r)", R, KOF_ON_R | KOF_ON_THETA, 0, 1},
                 {"f = d_dt(d_dt(phi))", PHI, KOF_ON_R | KOF_ON_THETA, 0, 2},
                 {"f = -sqrt(vz^2 + vx^2 + vy^2)*vx", XYZ, KOF_ON_ALL, 1, 1},
                 {"f = z/(x*vy - y*vx)", XYZ, KOF_ON_R | KOF_ON_THETA, 0, 1},
                 {"f = z/(x*vy + y*vx)", XYZ, KOF_ON_ALL, 0, 1},
                 {"f = x^2*y/z; g = x", XYZ, KOF_ON_ALL, 3, 0},
                 {"f = sin(r - 2*phi)*cos(phi)", R | PHI, KOF_ON_ALL, 3, 0},
                 {"f = sin(phi/2)", PHI, KOF_ON_ALL, 0, 0}};
    for (int i = 0; i < COUNT(cases); i++) {
        const kof_descriptor d = descriptor_of(formula(cases[i].text));
        ENSURE(d.fields == cases[i].fields && d.depends == cases[i].depends &&
                   d.max_m == cases[i].max_m && d.derivatives_used == cases[i].derivatives_used,
               "%s: %x %u %u %u", cases[i].text, d.fields, d.depends, d.max_m, d.derivatives_used);
    }
}
END_TEST

/* r, by way of `count` lets that each use the last one twice. */
static char *chain(int count)
{
    char *text = keep(malloc(48 * (size_t)count + 48), free), *end = stpcpy(text, "let a0 = r\n");
    for (int i = 0; i < count; i++)
        end += sprintf(end, "let a%d=(a%d+a%d)/2\n", i + 1, i, i);
    sprintf(end, "f = a%d", count);
    return text;
}

static void *try_long_formulas(void *unused)
{
    const kof_options *options = OPTIONS(.order = 3);
    const result r = along(formula("f = r"), paper_orbit, options);
    const char *const same[] = {chain(100000), repeated("f = ", "(", "r", ")", 99999),
                                repeated("f = ", "r - (", "r", ")", 40000),
                                repeated("f = ", "--", "r", "", 40000)};
    for (int i = 0; i < COUNT(same); i++)
        HOLDS(worst_mismatch(along(formula(same[i]), paper_orbit, options), r) == 0);

    kof_functional *f;
    const char *const refused[][2] = {
        {repeated("f = ", "(", "r", ")", 100001), "100000 levels"},
        {repeated("f = ", "r^", "r", "", 100001), "100000 levels"},
        {repeated("f = ", "r+", "r", "", 1000001), "1000000 different"},
        {repeated("f = ", "    ", "r", "", 1000000), "4000000 bytes"},
        {repeated("f = ", "d_dt(", "vx", ")", 11), "the limit is 11"},
        {repeated("", "ff", "= r", "", 64), "the limit is 127"}};
    for (int i = 0; i < COUNT(refused); i++)
        REFUSED(kof_functional_from_formula(&f, refused[i][0], NULL, why), refused[i][1]);
    return unused;
}

START_TEST(long_formulas_work_up_to_the_limits_on_a_small_stack)
{
    pthread_attr_t attributes;
    pthread_t thread;
    HOLDS(!pthread_attr_init(&attributes));
    HOLDS(ADDRESS_SANITIZER || THREAD_SANITIZER ||
          !pthread_attr_setstacksize(&attributes, 128 << 10));
    HOLDS(!pthread_create(&thread, &attributes, try_long_formulas, NULL) &&
          !pthread_join(thread, NULL));
}
END_TEST

START_TEST(the_hosts_locale_and_rounding_change_no_constant)
{
    const char *text = "parameter k = 0.1; f = (1/3 + 0.7 + exp(-745) + k/3)*r";
    const kof_options *options = OPTIONS(.order = 1);
    const result usual = along(formula(text), paper_orbit, options);
    setenv("LOCPATH", TOP_BUILD "/tests/library/locales", 1);
    setlocale(LC_NUMERIC, "de_DE");
    fesetround(_i ? FE_UPWARD : FE_DOWNWARD);
    feenableexcept(FE_INVALID | FE_DIVBYZERO | FE_UNDERFLOW);
    kof_functional *f = formula(text);
    REFUSED(kof_functional_from_formula(&f, "f = 1/0", NULL, why), "not finite");
    fesetenv(FE_DFL_ENV);
    HOLDS(same_bits(along(f, paper_orbit, options).values, usual.values, usual.size));
}
END_TEST

static kof_status use_once(const char *text, const kof_orbit *orbit, double *out)
{
    kof_functional *f = NULL;
    kof_plan *plan = NULL;
    kof_status status = kof_functional_from_formula(&f, text, NULL, why);
    status = status ? status : kof_plan_create(&plan, 1, &f, OPTIONS(.order = 1), why);
    status =
        status ? status : kof_derive(plan, orbit, KOF_PHASES, 1, (double[3]){0}, out, NULL, why);
    kof_plan_destroy(plan);
    kof_functional_destroy(f);
    return status;
}

START_TEST(a_long_tape_is_kept_and_no_failed_allocation_leaks)
{
    const char *text = chain(2000);
    const kof_orbit *orbit = orbit_of(paper_orbit);
    kof_plan *plan = plan_of(formula(text), OPTIONS(.order = 1));
    double *t = spaced(0, 100, 256), *out = numbers(512);
    OK(kof_derive(plan, orbit, KOF_T, 256, t, out, NULL, why));
    heap_watch(0);
    const kof_status again = kof_derive(plan, orbit, KOF_T, 256, t, out, NULL, why);
    HOLDS(heap_stop().requests == 0 && again == KOF_OK);

    kof_status status = KOF_NO_MEMORY;
    int refused = 0;
    while (status == KOF_NO_MEMORY) {
        heap_watch(++refused);
        status = use_once(text, orbit, out);
        HOLDS(heap_stop().unfreed == 0);
    }
    HOLDS(status == KOF_OK && refused > 30 && out[0] == 4);
}
END_TEST

void formulas_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_formula_agrees_with_its_plugin_in_every_clock_and_method, 0, 6);
    tcase_add_loop_test(tests, a_formula_means_what_the_manual_says, 0, COUNT(meanings));
    tcase_add_loop_test(tests, a_mistake_is_named_and_located, 0, COUNT(mistakes));
    tcase_add_loop_test(tests, no_later_operation_hides_a_value_outside_its_domain, 0,
                        2 * COUNT(outside));
    tcase_add_loop_test(tests, regular_expressions_work_on_the_axis_and_at_the_ends_of_domains, 0,
                        4);
    tcase_add_test(tests, the_descriptor_asks_for_and_claims_no_more_than_it_must);
    tcase_add_test(tests, long_formulas_work_up_to_the_limits_on_a_small_stack);
    tcase_add_loop_test(tests, the_hosts_locale_and_rounding_change_no_constant, 0, 2);
    if (CAN_WATCH_HEAP)
        tcase_add_test(tests, a_long_tape_is_kept_and_no_failed_allocation_leaks);
}
