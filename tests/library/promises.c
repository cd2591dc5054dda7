/* What becomes of a functional whose `depends` or `max_m` is false. */
#include "inspiral_support.h"

enum { NO_PHI = KOF_ON_R | KOF_ON_THETA };

/* The formula as a plugin would have it, with these promises in place of the inferred ones. */
static kof_functional *promising(const char *text, uint32_t depends, uint32_t max_m)
{
    kof_descriptor descriptor = descriptor_of(formula(text));
    descriptor.depends = depends;
    descriptor.max_m = max_m;
    return created(&descriptor);
}

static const struct {
    const char *text;
    uint32_t depends, max_m;
    const char *flag;
} false_forces[] = {
    {"fx = -1e-6*vx; fy = 0; fz = 0", NO_PHI, 0, "KOF_ON_PHI"},
    {"let k = 1e-7*(2 + cos(4*phi)); fx = -k*vx; fy = -k*vy; fz = -k*vz", NO_PHI, 0, "KOF_ON_PHI"},
    {"let k = 1e-7*(2 + cos(6*phi)); fx = -k*vx; fy = -k*vy; fz = 0", KOF_ON_ALL, 1, "`max_m` = 1"},
    {"fx = -1e-6*vx*exp(-(r - 6.5)^2/0.1); fy = 0; fz = 0", NO_PHI, 0, "KOF_ON_PHI"},
    {"fx = -1e-6*vx*exp(-(nz - 0.3)^2/1e-3); fy = 0; fz = 0", NO_PHI, 0, "KOF_ON_PHI"},
    {"p_dot = -1e-6*(1 + nx^2); e_dot = 0; x_dot = 0", KOF_ON_R, 0, "KOF_ON_PHI"}};

START_TEST(rates_that_rest_on_a_false_promise_are_refused)
{
    kof_functional *forces[] = {promising(false_forces[_i / 2].text, false_forces[_i / 2].depends,
                                          false_forces[_i / 2].max_m),
                                radiation(1e-5)};
    const size_t count = _i % 2 ? 2 : 1;
    const kof_orbit *orbit = orbit_of(paper_orbit);
    double out[KOF_RATE_COLUMNS];
    kof_inspiral *inspiral;
    EXPECT(KOF_BAD_PLUGIN, kof_rates(orbit, count, forces, out, NULL, why),
           false_forces[_i / 2].flag);
    OK(kof_inspiral_create(&inspiral, orbit, count, forces, SETTINGS(.kind = KOF_AVERAGED), why));
    const run got = follow(keep(inspiral, release_inspiral), 1e5);
    EXPECT(KOF_BAD_PLUGIN, got.status, false_forces[_i / 2].flag);
    HOLDS(got.done <= 1);
}
END_TEST

START_TEST(a_promise_that_breaks_on_the_way_stops_the_inspiral)
{
    kof_functional *force =
        promising("fx = -1e-6*vx*(1 + Max(9 - r, 0)^4); fy = -1e-6*vy; fz = 0", NO_PHI, 0);
    const run got = follow(
        from_orbit(orbit_of((elements){0.9, 30, 0, 1}), force, SETTINGS(.kind = KOF_AVERAGED)),
        1e6);
    EXPECT(KOF_BAD_PLUGIN, got.status, "KOF_ON_PHI");
    HOLDS(got.done > 10 && got.last[KOF_INSPIRAL_P] > 9);
}
END_TEST

/* A drag that is the same at every azimuth, and an osculating inspiral, which averages nothing. */
START_TEST(a_false_promise_that_changes_no_result_is_let_pass)
{
    const char *text =
        _i ? "fx = -1e-5*phi*vx; fy = 0; fz = 0" : "fx = -1e-6*vx; fy = -1e-6*vy; fz = -1e-6*vz";
    const kof_inspiral_options *options = SETTINGS(.kind = _i ? KOF_OSCULATING : KOF_AVERAGED);
    const kof_orbit *orbit = orbit_of(paper_orbit);
    const run got = whole(from_orbit(orbit, promising(text, NO_PHI, 0), options), 1e3);
    const run wanted = whole(from_orbit(orbit, formula(text), options), 1e3);
    NEAR(got.last[KOF_INSPIRAL_P], wanted.last[KOF_INSPIRAL_P], 1e-12);
}
END_TEST

START_TEST(averages_and_fourier_series_that_rest_on_a_false_promise_are_refused)
{
    kof_functional *f = _i ? promising("g = r; f = r*nx + 1e-6*nx^3", KOF_ON_ALL, 2)
                           : promising("g = r; f = r + 1e-6*nx", NO_PHI, 0);
    const char *words =
        _i ? "formula.f has harmonics of phi above its `max_m` = 2" : "formula.f changes with phi";
    kof_plan *plan = plan_of(f, OPTIONS(.method = KOF_ANALYTIC));
    const kof_orbit *orbit = orbit_of(paper_orbit);
    double out[2];
    size_t count;
    EXPECT(KOF_BAD_PLUGIN, kof_average(plan, orbit, out, NULL, why), words);
    EXPECT(KOF_BAD_PLUGIN, kof_spectrum(plan, orbit, 0, NULL, &count, why), words);
    for (int again = 0; again < 2; again++)
        EXPECT(KOF_BAD_PLUGIN, kof_derive(plan, orbit, KOF_T, 1, &(double){0}, out, NULL, why),
               words);
}
END_TEST

static const struct {
    uint32_t depends;
    const char *flag;
} omissions[] = {{KOF_ON_THETA | KOF_ON_PHI, "KOF_ON_R"},
                 {KOF_ON_R | KOF_ON_PHI, "KOF_ON_THETA"},
                 {NO_PHI, "KOF_ON_PHI"}};

START_TEST(a_fit_of_harmonics_that_leaves_out_a_motion_is_refused)
{
    const int method = _i % 2 ? KOF_T_FIT : KOF_MINO_FIT;
    kof_functional *f = promising("f = r*nx", omissions[_i / 2].depends, 0);
    const kof_orbit *orbit = orbit_of(paper_orbit);
    const kof_options *options = OPTIONS(.order = 2, .method = method, .harmonics = 3);
    size_t count;
    EXPECT(KOF_BAD_PLUGIN, attempt(f, orbit, options, KOF_T, 1, &(double){0}).status,
           omissions[_i / 2].flag);
    EXPECT(KOF_BAD_PLUGIN,
           kof_spectrum(plan_of(f, OPTIONS(.method = method)), orbit, 0, NULL, &count, why),
           omissions[_i / 2].flag);
}
END_TEST

/* Beside the separatrix the radial period is many times the others. */
START_TEST(an_automatic_fit_does_not_rest_on_depends)
{
    static const elements shapes[] = {
        {0.9, 6, 0.5, 0.866}, {0, 6.21, 0.1, 0.6}, {0, 6.001, 0, 0.6}};
    const kof_options *options = OPTIONS(.order = 4, .method = _i % 2 ? KOF_T_FIT : KOF_MINO_FIT);
    const char *text = "f = r*nx*nz^2";
    const result got = attempt(promising(text, KOF_ON_R, 0), orbit_of(shapes[_i / 2]), options,
                               KOF_T, 11, spaced(0, 200, 11));
    const result wanted = along(formula(text), shapes[_i / 2], OPTIONS(.order = 4));
    OK(got.status);
    for (size_t i = 0; i < got.size; i++)
        NEAR(got.values[i], wanted.values[i], got.errors[i]);
}
END_TEST

static int32_t in_single_precision(void *state, const kof_batch *batch, char *message)
{
    (void)state, (void)message;
    for (size_t i = 0; i < batch->count; i++) {
        const float x = (float)batch->field[KOF_X][i], y = (float)batch->field[KOF_Y][i];
        batch->out[i] = x * x + y * y;
    }
    return 0;
}

START_TEST(rounding_is_not_taken_for_a_false_promise)
{
    kof_descriptor descriptor = probe(in_single_precision);
    descriptor.fields = KOF_READS_XYZ;
    descriptor.depends = NO_PHI;
    const kof_orbit *orbit = orbit_of(random_elements(0.6));
    const kof_options *options = OPTIONS(.order = 1, .method = KOF_MINO_FIT, .harmonics = 4);
    kof_functional *cancelling = promising("f = x*u_y - y*u_x - Lz", NO_PHI, 0);
    HOLDS(attempt(_i % 2 ? created(&descriptor) : cancelling, orbit, options, KOF_T, 4,
                  spaced(0, 90, 4))
              .status <= KOF_UNTRUSTED);
}
END_TEST

void promises_tests(TCase *tests)
{
    tcase_add_loop_test(tests, rates_that_rest_on_a_false_promise_are_refused, 0,
                        2 * COUNT(false_forces));
    tcase_add_test(tests, a_promise_that_breaks_on_the_way_stops_the_inspiral);
    tcase_add_loop_test(tests, a_false_promise_that_changes_no_result_is_let_pass, 0, 2);
    tcase_add_loop_test(tests, averages_and_fourier_series_that_rest_on_a_false_promise_are_refused,
                        0, 2);
    tcase_add_loop_test(tests, a_fit_of_harmonics_that_leaves_out_a_motion_is_refused, 0, 6);
    tcase_add_loop_test(tests, an_automatic_fit_does_not_rest_on_depends, 0, 6);
    tcase_add_loop_test(tests, rounding_is_not_taken_for_a_false_promise, 0, 20);
}
