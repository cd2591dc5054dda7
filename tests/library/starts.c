/* kof_inspiral_find_start. */
#include "inspiral_support.h"

static double start_for(elements o, double t, kof_functional *force,
                        const kof_inspiral_options *options)
{
    double p = NAN;
    OK(kof_inspiral_find_start(o.a, o.e, o.x, t, 1, &force, options, &p, why));
    return p;
}

static double duration(elements o, kof_functional *force)
{
    const kof_inspiral_options *options = SETTINGS(.kind = KOF_AVERAGED, .tolerance = 1e-12);
    return to_the_end(from_orbit(orbit_of(o), force, options), 1).progress.t;
}

START_TEST(an_inspiral_from_the_start_ends_on_time)
{
    static const struct {
        elements shape;
        double t;
    } cases[] = {{{0.5, 0, 0.1, 0.8}, 6.4e6}, {{0, 0, 0, 1}, 1e3},     {{0.7, 0, 0.3, -1}, 1e9},
                 {{0.9, 0, 0, 0}, 1e6},       {{0.5, 0, 0.8, 1}, 3e7}, {{0, 0, 0, 1}, 1e19},
                 {{0.5, 0, 0.3, 0.5}, 10}};
    elements o = cases[_i].shape;
    o.p = start_for(o, cases[_i].t, radiation(1e-5), SETTINGS(.tolerance = 0));
    CLOSE(duration(o, radiation(1e-5)), cases[_i].t, 1e-8);
}
END_TEST

/* Under p_dot = -k / p^3, p^4 falls by 4 k in each unit of time. */
START_TEST(a_start_is_found_for_each_kind_of_stop)
{
    const elements o = {0, 0, 0, 1};
    kof_functional *in = formula("p_dot = -1e-3/p^3; e_dot = 0; x_dot = 0");
    kof_functional *out = formula("p_dot = 1e-3/p^3; e_dot = 0; x_dot = 0");
    CLOSE(start_for(o, 1e7, in, SETTINGS(.stop_p = 20)), pow(2e5, 0.25), 1e-10);
    CLOSE(start_for(o, 1e7, in, SETTINGS(.stop_frequency = 1.0 / 64)), pow(105536, 0.25), 1e-10);
    CLOSE(start_for(o, 1e7, out, SETTINGS(.stop_p = 20)), pow(1.2e5, 0.25), 1e-10);
    CLOSE(start_for(o, -1e7, in, SETTINGS(.stop_p = 20, .backward = 1)), pow(1.2e5, 0.25), 1e-10);
    CLOSE(start_for(o, 1e7, in, SETTINGS(.stop_p = 3)), pow(4e4 + pow(6.006, 4), 0.25), 1e-10);
}
END_TEST

/* A drag that quickens outward, a trap at p = 20, and rates that exist only inside p = 12. */
START_TEST(a_start_is_found_under_forces_unlike_radiation)
{
    static const char *const forces[] = {"fx = -1e-7*vx; fy = -1e-7*vy; fz = -1e-7*vz",
                                         "p_dot = 1e-7*(p - 20); e_dot = 0; x_dot = 0",
                                         "p_dot = -4e-7*sqrt(12 - p); e_dot = 0; x_dot = 0"};
    elements o = {0.5, 0, 0.1, 1};
    o.p = start_for(o, 1e7, formula(forces[_i]), SETTINGS(.tolerance = 0));
    CLOSE(duration(o, formula(forces[_i])), 1e7, 1e-8);
}
END_TEST

/* Peters' rates, which count their cost as Teukolsky fluxes have it: by the digits asked for. */
static int32_t costly_peters(void *cost, const kof_batch *batch, char *message)
{
    const double p = batch->orbit->p, e = batch->orbit->e, e2 = e * e;
    const double scale = -1e-5 * pow(1 - e2, 1.5) / (p * p * p);
    const double tolerance = fmax(batch->effort->tolerance, 1e-7);
    const double rates[] = {scale * 64 / 5 * (1 + 7 * e2 / 8),
                            scale * 304 / 15 * e / p * (1 + 121 * e2 / 304), 0};
    (void)message;
    for (size_t c = 0; c < 3; c++) {
        batch->out[c * batch->stride] = rates[c] * (1 + tolerance / 4);
        batch->effort->errors[c] = tolerance * fabs(rates[c]);
    }
    *(double *)cost += pow(log10(tolerance), 2);
    return 0;
}

START_TEST(with_costly_rates_the_search_costs_under_three_inspirals)
{
    static const double times[] = {6.4e6, 1e5, 1e9};
    double cost = 0;
    kof_descriptor descriptor = probe(costly_peters);
    descriptor.labels = (const char *const[]){"p_dot", "e_dot", "x_dot"};
    descriptor.components = 3;
    descriptor.flags = KOF_COSTLY;
    descriptor.context = &cost;
    kof_functional *rates = created(&descriptor);
    elements o = {0.9, 0, _i % 2 ? 0.6 : 0.2, 1};
    o.p = start_for(o, times[_i], rates, SETTINGS(.tolerance = 0));
    const double of_search = cost;
    CLOSE(duration(o, rates), times[_i], 1e-6);
    SMALL(of_search / (cost - of_search), 3);
}
END_TEST

static int32_t stop_at_once(void *context, double share)
{
    (void)context, (void)share;
    return 1;
}

START_TEST(a_search_that_cannot_succeed_says_why)
{
    kof_functional *force = radiation(1e-5), *out = formula("p_dot = 1e-6; e_dot = 0; x_dot = 0");
    kof_functional *quick = formula("p_dot = -1e-6*p^2; e_dot = 0; x_dot = 0");
    const kof_inspiral_options *plain = SETTINGS(.tolerance = 0);
    double p = -1;
    REFUSED(kof_inspiral_find_start(0.9, 0.3, 0.5, 1e6, 1, &out, plain, &p, why), "do not bring");
    REFUSED(kof_inspiral_find_start(0.9, 0.3, 0.5, 1, 1, &quick, SETTINGS(.stop_p = 1e9), &p, why),
            "it ends at");
    REFUSED(kof_inspiral_find_start(0.9, 0.3, 0.5, 0, 1, &force, plain, &p, why), "t = 0");
    REFUSED(kof_inspiral_find_start(0.9, 0.3, 0.5, NAN, 1, &force, plain, &p, why), "finite");
    REFUSED(kof_inspiral_find_start(0.9, 1.5, 0.5, 1e6, 1, &force, plain, &p, why), "e = 1.5");
    REFUSED(kof_inspiral_find_start(0.9, 0.3, 0.5, 1e6, 0, NULL, plain, &p, why),
            "without a force");
    EXPECT(KOF_INTERRUPTED,
           kof_inspiral_find_start(0.9, 0.3, 0.5, 1e6, 1, &force, SETTINGS(.watch = stop_at_once),
                                   &p, why),
           "");
    HOLDS(p == -1);
}
END_TEST

void starts_tests(TCase *tests)
{
    tcase_add_loop_test(tests, an_inspiral_from_the_start_ends_on_time, 0, 7);
    tcase_add_test(tests, a_start_is_found_for_each_kind_of_stop);
    tcase_add_loop_test(tests, a_start_is_found_under_forces_unlike_radiation, 0, 3);
    tcase_add_loop_test(tests, with_costly_rates_the_search_costs_under_three_inspirals, 0, 3);
    tcase_add_test(tests, a_search_that_cannot_succeed_says_why);
}
