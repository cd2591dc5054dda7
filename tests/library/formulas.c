/* Formulas: the language, its messages, and what the descriptor claims.
 * tests/python/test_random_formulas.py compares random ones with arbitrary precision. */
#include "formula_support.h"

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
    {"f = 1 + sech(1000*r) + csch(-1000*r)", 1},
    {"f = Heaviside(r - 3) + 2*Heaviside(3 - r) + 4*Heaviside(0)", 3},
    {"f = Heaviside(r - 3, 0) + 2*Heaviside(3 - r, 1) + 4*Heaviside(a - 0.9, 1/4)", 2},
    {"f = Piecewise((sqrt(r - 8), r > 8), (r**2, r >= 3), (1/(r - r), True))", 16},
    {"f = Piecewise((1, (r > 3) & (r < 3.5)), (2, (r < 1) | ~(z <= -9) & Ne(a, 0)), (3, True))", 2},
    {"parameter k = 0; f = Piecewise((r/k, Ne(k, 0)), (Piecewise((r, Eq(e, 1/2))), True))", 4},
    {"let c = a >= 0.9; f = 2*Piecewise((0, False), (log(-a), ~c), (-r, c))^2", 32},
    {"f = d_dt(Piecewise((z, r > 3), (sqrt(-r), True))*ny)/d_dt(z*ny)", 1},
    {"f = re(r) + im(r) + conjugate(r) + arg(-r)/pi + arg(r)", 9},
    {"f = acot(0) + acot(r - r) + acot(-r/4)", 0.75 * M_PI},
    {"f = floor(-r/3) + 10*ceiling(r/3) + frac(-r/5) + Mod(-r, 3)", 20.2},
    {"f = log(r, 2)", 2},
    {"f = sinc(0) + sinc(r - 4) + 5*pi*sinc(-5*pi*r/8)", 4},
    {"f = Piecewise((r, r > 3), (nan, True))", 4},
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
    {"f = L_z", "the nearest is 'Lz'"},
    {"f = rdot", "d_dt(r)"},
    {"f = np.cos(theta)", "no prefix"},
    {"f = f + 1", "unknown name 'f'"},
    {"f = r*t", "clock"},
    {"f = cos(\u03B8)", "write theta"},
    {"f = r\xB2", "not UTF-8"},
    {"f = atan2(r)", "two arguments"},
    {"f = exp(r, 2)", "one argument"},
    {"f = Heaviside(r, 0, 1)", "one or two arguments"},
    {"f = r > 3", "found a condition"},
    {"f = r*(r > 3)", "Piecewise((1, r > 3), (0, True))"},
    {"f = Piecewise((1, 3 < r < 5), (0, True))", "(3 < r) & (r < 5)"},
    {"f = Piecewise((1, (r > 3) ^ (z > 0)), (0, True))", "found a condition"},
    {"f = Piecewise((1, r), (0, True))", "expected a condition"},
    {"f = Piecewise((r > 3, 1), (0, True))", "found a condition"},
    {"f = Piecewise((1, r == 3), (0, True))", "Eq(u, v)"},
    {"f = Piecewise(1, r > 3)", "pairs"},
    {"f = Piecewise((1, r > 3, 2))", "pairs"},
    {"f = Piecewise((1, r > 3) + 1)", "pairs"},
    {"f = Piecewise((1, False))", "not finite"},
    {"f = DiracDelta(r - 3)", "spike"},
    {"f = 1,5*r", "decimals"},
    {"f = 1d-3", "1e-3"},
    {"f = 1e999", "range"},
    {"f = 1e-999", "range"},
    {"f = r + atan(1/0)", "column 15: the result is not finite"},
    {"f = r; f = z", "already defined"},
    {"f = r g = z", "';'"},
    {"f = r\n + z", "inside parentheses"},
    {"f = r &\n + z", "inside parentheses"},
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

static const char *const outside[] = {"sqrt(-r)",
                                      "(-r)^1.5",
                                      "0*sqrt(-r)",
                                      "sqrt(-r) - sqrt(-r)",
                                      "sqrt(-r)^0",
                                      "1/(1/(r - r))",
                                      "exp(-1/(r - r))",
                                      "atan(r/0)",
                                      "atan2(1, r/k)",
                                      "(r/k)^-1",
                                      "d_dt(log(-r))",
                                      "d_dt(log(-a))",
                                      "tanh(1/(a - a))",
                                      "exp(log(k))*r",
                                      "(r/r)^log(k)",
                                      "max(r, asin(r))",
                                      "sign(log(-r))",
                                      "1/exp(1000*r)",
                                      "d_dlambda(atanh(r))",
                                      "im(sqrt(-r))",
                                      "Piecewise((r, r > 8), (nan, True))",
                                      "sinc(log(-r))",
                                      "Piecewise((r, r > 8))",
                                      "Piecewise((1, log(-r) > 0), (0, True))",
                                      "Piecewise((1, log(k) < 0), (0, True))",
                                      "Piecewise((sqrt(-r), r > 3), (0, True))"};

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

/* The paper's orbit runs from r = 4 to 12, so it passes through both pieces. */
START_TEST(a_piecewise_has_the_derivatives_of_the_piece_that_holds)
{
    const kof_options *options = OPTIONS(.order = 8);
    kof_functional *f = formula("f = Piecewise((sqrt(r - 8)*x, r > 8), (z/(r - 3), True))");
    const result got = along(f, paper_orbit, options);
    const kof_orbit *orbit = orbit_of(paper_orbit);
    size_t outer = 0;
    for (size_t i = 0; i < got.points; i++) {
        const double t = 20 * (double)i;
        const bool is_outer = point_at(orbit, KOF_T, t)[KOF_TRAJECTORY_R] > 8;
        const result wanted =
            derive_at(formula(is_outer ? "f = sqrt(r - 8)*x" : "f = z/(r - 3)"), orbit, options, t);
        for (size_t k = 0; k <= 8; k++) {
            NEAR(entry(got, i, 0, k), wanted.values[k], wanted.errors[k]);
            SMALL(got.errors[i * got.terms + k], 30 * wanted.errors[k]);
        }
        outer += is_outer;
    }
    HOLDS(outer > 0 && outer < got.points);
}
END_TEST

START_TEST(on_a_step_there_is_a_value_but_no_derivative)
{
    static const char *const steps[] = {"f = Piecewise((2, r >= 4), (3, True))",
                                        "f = Heaviside(r - 4, 2)", "f = floor(r/2)"};
    const kof_orbit *orbit = orbit_of(paper_orbit);
    HOLDS(derive_at(formula(steps[_i]), orbit, OPTIONS(.order = 0), 0).values[0] == 2);
    EXPECT(KOF_FAILED,
           attempt(formula(steps[_i]), orbit, OPTIONS(.order = 1), KOF_T, 1, &(double){0}).status,
           "derivative 1");
}
END_TEST

START_TEST(a_rate_that_takes_the_coordinate_x_for_the_inclination_gets_a_warning)
{
    static const struct {
        const char *text;
        bool warns;
    } cases[] = {{"p_dot = 0; e_dot = 0; x_dot = -1e-6*x", true},
                 {"let s = 1 - x^2; E_dot = 0; Lz_dot = 0; Q_dot = -s/r", true},
                 {"p_dot = 0; e_dot = 0; x_dot = -1e-6*xI", false},
                 {"let x = xI; p_dot = 0; e_dot = 0; x_dot = -1e-6*x", false},
                 {"p_dot = -1/hypot(x, y); e_dot = 0; x_dot = 0", false},
                 {"x_dot = d_dt(x)", false},
                 {"fx = -x; fy = 0; fz = 0", false}};
    for (int i = 0; i < COUNT(cases); i++) {
        const char *text = "";
        OK(kof_functional_warning(formula(cases[i].text), &text, why));
        ENSURE(cases[i].warns ? text && strstr(text, "xI") : !text, "%s", cases[i].text);
    }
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
        {{0.9, 8, 0.3, 0.5}, "f = z*sinc(z)", "f = sin(z)"},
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

START_TEST(each_point_has_its_own_constants_and_needs_no_unused_element)
{
    /* The second state is unbound. */
    const double states[2][KOF_POINT_COLUMNS] = {{0.5, 12, 1, 0, 0.01, 0.01, 0.026},
                                                 {-1, 9, 2, 1, -0.5, 0.01, 0.02}};
    const kof_options *options = OPTIONS(.order = 1);
    double out[2][2][2];
    size_t index;
    kof_functional *f = formula("let unused = p; f = exp(a)*r; g = (x*u_y - y*u_x)/Lz");
    OK(kof_derive_points(plan_of(f, options), KOF_BY_STATE, 2, states[0], out[0][0], NULL, &index,
                         why));
    for (int i = 0; i < 2; i++) {
        CLOSE(out[i][0][1], exp(states[i][0]) * states[i][4], 1e-14);
        CLOSE(out[i][1][0], 1, 1e-13);
    }
    EXPECT(KOF_FAILED,
           kof_derive_points(plan_of(formula("f = r + p^0"), options), KOF_BY_STATE, 2, states[0],
                             out[0][0], NULL, &index, why),
           "formula.f");
    HOLDS(index == 1);
}
END_TEST

/* f cancels, in terms of the given size, and g is the same number in a form that does not. */
static const struct {
    const char *text;
    elements shape;
    double size;
} cancelling[] = {
    {"f = (1e8 + r) - 1e8; g = r", {0.9, 6, 0.5, 0.866}, 1e8},
    {"f = (1e8 + r) - (1e8 + nz); g = r - nz", {0.9, 6, 0.5, 0.866}, 1e8},
    {"f = exp(r/1e9) - 1; g = expm1(r/1e9)", {0.9, 6, 0.5, 0.866}, 1},
    {"let w = sqrt(1 - 2/r); f = w - 1; g = -2/r/(1 + w)", {0.5, 1e8, 0.3, 0.5}, 1},
    {"f = ut - 1; g = expm1(-log1p(-3/p)/2)", {0, 1e7, 0, 0.5}, 1},
    {"f = E - 1; g = expm1(log1p(-2/p) - log1p(-3/p)/2)", {0, 1e7, 0, 0.5}, 1},
    {"f = 1 - nz^2; g = nx^2 + ny^2", {0.5, 1e4, 0, 1e-6}, 1},
};

START_TEST(an_error_estimate_shows_what_cancels_against_a_steady_term)
{
    enum { POINTS = 20 };
    const elements o = cancelling[_i / 2].shape;
    kof_functional *f = formula(cancelling[_i / 2].text);
    const kof_options *options = OPTIONS(.order = 2);
    const result got = derive(f, orbit_of(o), options, KOF_T, POINTS, spaced(0, 200, POINTS));
    if (_i % 2) {
        double points[POINTS][KOF_POINT_COLUMNS];
        for (int i = 0; i < POINTS; i++)
            memcpy(points[i], (double[]){o.a, o.p, o.e, o.x, i, 1e-5 * i, 1}, sizeof points[i]);
        OK(kof_derive_points(plan_of(f, options), KOF_BY_ANGLES, POINTS, points[0], got.values,
                             got.errors, NULL, why));
    }
    for (size_t i = 0; i < POINTS; i++) {
        const double *bar = got.errors + i * got.components * got.terms;
        for (size_t k = 0; k < got.terms; k++)
            NEAR(entry(got, i, 0, k), entry(got, i, 1, k), bar[k] + bar[got.terms + k]);
        SMALL(bar[0], 1e-14 * cancelling[_i / 2].size);
    }
}
END_TEST

START_TEST(the_error_of_an_average_shows_what_cancels)
{
    double mean[2], bar[2];
    OK(kof_average(plan_of(formula(cancelling[_i].text), OPTIONS(.order = 0)),
                   orbit_of(cancelling[_i].shape), mean, bar, why));
    NEAR(mean[0], mean[1], bar[0] + bar[1]);
    SMALL(bar[0], 2e-14 * cancelling[_i].size);
}
END_TEST

START_TEST(a_value_at_the_edge_of_its_domain_has_no_sure_digit)
{
    const result got = derive_at(formula("f = sqrt(r - p); g = r"),
                                 orbit_of((elements){0, 8, 0, 1}), OPTIONS(.order = 0), 5);
    HOLDS(got.values[0] == 0 && isinf(got.errors[0]));
    SMALL(got.errors[1], 1e-13);
}
END_TEST

void formulas_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_formula_agrees_with_its_plugin_in_every_clock_and_method, 0, 6);
    tcase_add_loop_test(tests, a_formula_means_what_the_manual_says, 0, COUNT(meanings));
    tcase_add_loop_test(tests, a_mistake_is_named_and_located, 0, COUNT(mistakes));
    tcase_add_loop_test(tests, no_later_operation_hides_a_value_outside_its_domain, 0,
                        2 * COUNT(outside));
    tcase_add_test(tests, a_piecewise_has_the_derivatives_of_the_piece_that_holds);
    tcase_add_loop_test(tests, on_a_step_there_is_a_value_but_no_derivative, 0, 3);
    tcase_add_test(tests, a_rate_that_takes_the_coordinate_x_for_the_inclination_gets_a_warning);
    tcase_add_loop_test(tests, regular_expressions_work_on_the_axis_and_at_the_ends_of_domains, 0,
                        5);
    tcase_add_test(tests, the_descriptor_asks_for_and_claims_no_more_than_it_must);
    tcase_add_test(tests, each_point_has_its_own_constants_and_needs_no_unused_element);
    tcase_add_loop_test(tests, an_error_estimate_shows_what_cancels_against_a_steady_term, 0,
                        2 * COUNT(cancelling));
    tcase_add_loop_test(tests, the_error_of_an_average_shows_what_cancels, 0, COUNT(cancelling));
    tcase_add_test(tests, a_value_at_the_edge_of_its_domain_has_no_sure_digit);
}
