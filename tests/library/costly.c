/* Costly rates, which an averaged inspiral finds at few orbits. The same functional without the
 * flag, which is called at every node, gives the expected values. */
#include "inspiral_support.h"

static const elements generic = {0.9, 8.5, 0.5, 0.8};

/* How the functional behaves, and what it has seen. */
static struct {
    void (*law)(const kof_constants *orbit, double rates[3]);
    double tolerance; /* its own; if not 0, it errs by what it is allowed to, and says so */
    double noise;     /* of which it says nothing */
    double least_p;   /* it fails below this */
    double strict_p;  /* and below this if it is asked for more than six digits */
    int calls, tight_calls;
    int64_t threads;
    double lowest_p;
} mock;

static void peters(const kof_constants *o, double rates[3])
{
    const double scale = -1e-5 * pow(1 - o->e * o->e, 1.5) / pow(o->p, 4), e2 = o->e * o->e;
    rates[0] = scale * o->p * 64 / 5 * (1 + 7 * e2 / 8);
    rates[1] = scale * o->e * 304 / 15 * (1 + 121 * e2 / 304);
    rates[2] = 0;
}

/* Like the true rates, these blow up at the separatrix and lower x. */
static void strong_field(const kof_constants *o, double rates[3])
{
    const double separatrix = separatrix_of((elements){o->a, o->p, o->e, o->x});
    peters(o, rates);
    rates[2] = rates[0] / o->p * 0.2 * (1 - o->x * o->x) / pow(o->p, 1.5);
    rates[0] *= (o->p - 2 + o->x) / (o->p - separatrix);
}

static void steady(const kof_constants *o, double rates[3])
{
    (void)o;
    rates[0] = 0;
    rates[1] = 3e-8;
    rates[2] = -2e-7;
}

static void none(const kof_constants *o, double rates[3])
{
    (void)o;
    rates[0] = rates[1] = rates[2] = 0;
}

static void steep(const kof_constants *o, double rates[3])
{
    peters(o, rates);
    rates[0] *= 2 + tanh(4 * (o->p - 7.8));
}

static void with_jump(const kof_constants *o, double rates[3])
{
    peters(o, rates);
    rates[0] *= o->p < 8.3 ? 1.01 : 1;
}

/* As from a table with straight lines between its entries. */
static void with_corners(const kof_constants *o, double rates[3])
{
    const double share = fmod(o->p, 0.05) / 0.05;
    peters(o, rates);
    rates[0] *= 1 + 1e-4 * share * (1 - share);
}

/* From -1 to 1, and unrelated for different orbits. */
static double scatter(const kof_constants *o, int component)
{
    return sin(1e9 * (o->p + o->e) + component);
}

static int32_t mock_rates(void *state, const kof_batch *batch, char *message)
{
    const kof_constants *o = batch->orbit;
    const kof_effort *effort = batch->effort;
    double rates[3], error = 0;
    (void)state;
    if (o->p < mock.least_p || (o->p < mock.strict_p && effort && effort->tolerance < 1e-6)) {
        snprintf(message, KOF_MESSAGE_SIZE, "off the table");
        return 1;
    }
    if (effort) {
        if (effort->watch && effort->watch(effort->watch_context, 0.5))
            return KOF_PLUGIN_INTERRUPTED;
        error = mock.tolerance > 0 ? fmax(mock.tolerance, effort->tolerance) : 0;
        mock.calls++;
        mock.tight_calls += error < 3 * mock.tolerance;
        mock.threads = effort->threads;
        mock.lowest_p = fmin(mock.lowest_p, o->p);
    }
    mock.law(o, rates);
    for (int c = 0; c < 3; c++) {
        const double share = effort ? error * sin(3 * o->p + c) + mock.noise * scatter(o, c) : 0;
        for (size_t i = 0; i < batch->count; i++)
            batch->out[(size_t)c * batch->stride + i] = rates[c] * (1 + share);
        if (effort)
            effort->errors[c] = error * fabs(rates[c]);
    }
    return 0;
}

static kof_inspiral *driven(uint32_t flags, elements start, const char *other,
                            kof_inspiral_options options)
{
    kof_descriptor *d = keep(malloc(sizeof *d), free);
    static const char *const labels[] = {"p_dot", "e_dot", "x_dot"};
    *d = probe(mock_rates);
    d->labels = labels;
    d->components = 3;
    d->flags |= flags;
    kof_functional *forces[] = {created(d), other ? formula(other) : NULL};
    kof_inspiral *made = NULL;
    options.size = sizeof options;
    options.kind = KOF_AVERAGED;
    mock.calls = mock.tight_calls = 0;
    mock.lowest_p = INFINITY;
    OK(kof_inspiral_create(&made, orbit_of(start), other ? 2 : 1, forces, &options, why));
    return keep(made, release_inspiral);
}

#define COSTLY(start, other, ...)                                                                  \
    driven(KOF_COSTLY, start, other, (kof_inspiral_options){__VA_ARGS__})
#define PLAIN(start, other, ...) driven(0, start, other, (kof_inspiral_options){__VA_ARGS__})

static void expect_alike(const double *row, const double *wanted, double tolerance)
{
    CLOSE(row[KOF_INSPIRAL_T], wanted[KOF_INSPIRAL_T], tolerance);
    CLOSE(row[KOF_INSPIRAL_P], wanted[KOF_INSPIRAL_P], 10 * tolerance);
    NEAR(row[KOF_INSPIRAL_E], wanted[KOF_INSPIRAL_E], 10 * tolerance);
    NEAR(row[KOF_INSPIRAL_X], wanted[KOF_INSPIRAL_X], 10 * tolerance);
    for (int j = KOF_INSPIRAL_W_R; j <= KOF_INSPIRAL_W_THETA; j++)
        CLOSE(row[j], wanted[j], tolerance);
}

#define YEAR 6.4e6

/* Peters (1964): p is proportional to this. */
static double peters_p(double e)
{
    return pow(e, 12.0 / 19) * pow(1 + 121 * e * e / 304, 870.0 / 2299);
}

START_TEST(costly_rates_follow_peters_curve_from_any_start)
{
    static const elements starts[] = {{0.9, 8.5, 0.5, 0.8}, {0, 1e4, 0.9, 1}, {-0.5, 30, 1e-6, -1}};
    const elements start = starts[_i];
    mock.law = peters;
    const run got = to_the_end(COSTLY(start, NULL, .stop_p = 7), 1);
    CLOSE(peters_p(got.last[KOF_INSPIRAL_E]) / peters_p(start.e), 7 / start.p, 1e-8);
    HOLDS(got.last[KOF_INSPIRAL_X] == start.x && mock.lowest_p > 7 - 1e-9);
}
END_TEST

START_TEST(costly_rates_reach_the_separatrix_as_plain_ones_do)
{
    static const elements starts[] = {
        {0.9, 8.5, 0.5, 0.8}, {0, 9, 0, 1}, {0.9, 8, 0.3, 3e-4}, {0.9, 12, 0.7, -1}};
    mock.law = strong_field;
    const run wanted = to_the_end(PLAIN(starts[_i], NULL, 0), 1);
    const run got = to_the_end(COSTLY(starts[_i], NULL, 0), 1);
    HOLDS(got.progress.ending == KOF_AT_SEPARATRIX && !got.progress.warning);
    HOLDS(mock.calls < 80);
    expect_alike(got.last, wanted.last, 3e-9);
    HOLDS(_i != 1 || (got.last[KOF_INSPIRAL_E] == 0 && got.last[KOF_INSPIRAL_X] == 1));
    HOLDS(_i != 2 || got.last[KOF_INSPIRAL_X] < 0);
}
END_TEST

START_TEST(costly_rates_lead_backward_from_the_separatrix)
{
    elements start = {0.5, 0, 0.2, 0.6};
    start.p = separatrix_of(start) * (1 + 1e-6);
    mock.law = strong_field;
    expect_alike(whole(COSTLY(start, NULL, .backward = 1), -YEAR).last,
                 whole(PLAIN(start, NULL, .backward = 1), -YEAR).last, 3e-8);
}
END_TEST

START_TEST(a_backward_start_may_be_nearer_to_the_separatrix_than_the_rates_reach)
{
    const elements start = {0, 6 * (1 + 1e-11), 0, 1};
    mock.law = strong_field;
    const run wanted = whole(PLAIN(start, NULL, .backward = 1), -YEAR);
    mock.least_p = 6 * (1 + 1e-6);
    expect_alike(whole(COSTLY(start, NULL, .backward = 1), -YEAR).last, wanted.last, 3e-8);
}
END_TEST

START_TEST(rates_that_refuse_a_tolerance_beside_the_separatrix_are_asked_for_less)
{
    mock.law = strong_field;
    mock.tolerance = 1e-7;
    mock.strict_p = 6.15;
    const elements start = {0, 6.2, 0, 1};
    expect_alike(to_the_end(COSTLY(start, NULL, 0), 1).last,
                 to_the_end(PLAIN(start, NULL, 0), 1).last, 1e-5);
}
END_TEST

START_TEST(costly_rates_are_those_of_the_path_that_other_forces_bend)
{
    static const char *const others[] = {
        "fx = -1e-8*vx; fy = -1e-8*vy; fz = -1e-8*vz",
        "p_dot = 1e-6*(e - 0.3); e_dot = -6e-8; x_dot = 0", /* p rises, and then falls */
        "p_dot = 0; x_dot = 0; e_dot = -1e-7*Heaviside(p - 8)*Heaviside(8.1 - p)"};
    mock.law = strong_field;
    const run wanted = whole(PLAIN(generic, others[_i], 0), YEAR / 2);
    expect_alike(whole(COSTLY(generic, others[_i], 0), YEAR / 2).last, wanted.last, 3e-9);
    HOLDS(mock.calls < 60);
}
END_TEST

START_TEST(costly_rates_need_not_be_those_of_waves)
{
    mock.law = _i == 0 ? steady : _i == 1 ? none : steep;
    const elements start = {0.9, 8.5, 0, 1};
    const run got = whole(COSTLY(start, NULL, 0), YEAR / 2);
    ENSURE(!got.progress.warning, "%s", got.progress.warning);
    ENSURE(mock.calls < 150, "it took %d calls", mock.calls);
    expect_alike(got.last, whole(PLAIN(start, NULL, 0), YEAR / 2).last, 3e-9);
}
END_TEST

START_TEST(a_year_takes_few_tight_calls_and_is_as_good_as_they_are)
{
    mock.law = strong_field;
    mock.tolerance = pow(100, -2 - _i);
    const run wanted = whole(PLAIN(generic, NULL, 0), YEAR / 2);
    const run got = whole(COSTLY(generic, NULL, .threads = 3), YEAR / 2);
    const int calls = mock.calls;
    expect_alike(got.last, wanted.last, mock.tolerance);
    HOLDS(mock.tight_calls <= 10 && calls <= 25 && mock.threads == 3);
    whole(COSTLY(generic, NULL, .tolerance = 1e-12), YEAR / 2);
    HOLDS(mock.calls == calls);
}
END_TEST

START_TEST(noisy_rates_are_followed_as_well_as_they_allow_with_a_warning)
{
    mock.law = strong_field;
    mock.noise = _i ? 1e-3 : 1e-6;
    const run got = whole(COSTLY(generic, NULL, 0), YEAR / 2);
    HOLDS(mock.calls < 100 && got.progress.warning && strstr(got.progress.warning, "noisy"));
    expect_alike(got.last, whole(PLAIN(generic, NULL, 0), YEAR / 2).last, mock.noise);
}
END_TEST

START_TEST(rates_that_are_not_smooth_are_as_good_as_the_warning_says)
{
    mock.law = _i ? with_corners : with_jump;
    const run got = whole(COSTLY(generic, NULL, 0), YEAR / 2);
    HOLDS(got.progress.warning);
    const double said = strtod(strrchr(got.progress.warning, ' '), NULL);
    ENSURE(mock.calls < 400 && said < 0.03, "%d calls: %s", mock.calls, got.progress.warning);
    expect_alike(got.last, whole(PLAIN(generic, NULL, 0), YEAR / 2).last, said);
}
END_TEST

START_TEST(a_jump_ahead_costs_no_accuracy_before_it)
{
    mock.law = with_jump;
    const run wanted = to_the_end(PLAIN(generic, NULL, .stop_p = 8.4), 1);
    const run got = whole(COSTLY(generic, NULL, 0), wanted.progress.t);
    HOLDS(!got.progress.warning);
    expect_alike(got.last, wanted.last, 3e-9);
}
END_TEST

START_TEST(costly_rates_fail_only_where_the_body_comes_to_fail)
{
    mock.law = peters;
    mock.least_p = 8;
    const run wanted = to_the_end(PLAIN(generic, NULL, .stop_p = 8.005), 1);
    kof_inspiral *inspiral = COSTLY(generic, NULL, 0);
    expect_alike(whole(inspiral, wanted.progress.t).last, wanted.last, 3e-9);
    size_t done;
    EXPECT(KOF_FAILED,
           kof_inspiral_advance(inspiral, 1, &(double){DBL_MAX}, 0, NULL, NULL, NULL, &done, why),
           "off the table");
}
END_TEST

/* A circular orbit takes the integral of dp / p_dot, which Simpson's rule gives to 1e-9 here. */
START_TEST(the_true_fluxes_drive_a_circular_orbit_in_the_time_of_their_integral)
{
    enum { INTERVALS = 80 };
    const double first = 10, last = 7, width = (last - first) / INTERVALS;
    kof_functional *fluxes = loaded("teukolsky");
    double time = 0, rates[KOF_RATE_COLUMNS];
    for (int i = 0; i <= INTERVALS; i++) {
        OK(kof_rates(orbit_of((elements){0.5, first + i * width, 0, 1}), 1, &fluxes, rates, NULL,
                     why));
        time += (i == 0 || i == INTERVALS ? 1 : i % 2 ? 4 : 2) * width / 3 / rates[KOF_RATE_P];
    }
    const kof_orbit *orbit = orbit_of((elements){0.5, first, 0, 1});
    const run got =
        to_the_end(from_orbit(orbit, fluxes, SETTINGS(.kind = KOF_AVERAGED, .stop_p = last)), 1);
    CLOSE(got.progress.t, time, 1e-7);
    kof_inspiral *osculating = NULL;
    REFUSED(
        kof_inspiral_create(&osculating, orbit, 1, &fluxes, SETTINGS(.kind = KOF_OSCULATING), why),
        "only an averaged inspiral");
}
END_TEST

static int32_t stop_every_third(void *calls, double share)
{
    HOLDS(share >= 0 && share <= 1);
    return ++*(int *)calls % 3 == 0;
}

START_TEST(neither_the_times_nor_interruptions_change_a_costly_inspiral)
{
    mock.law = strong_field;
    mock.tolerance = 1e-7;
    const run plain = whole(COSTLY(generic, NULL, 0), YEAR);
    const int calls = mock.calls;
    int watched = 0, interruptions = 0;
    kof_inspiral *inspiral =
        COSTLY(generic, NULL, .watch = stop_every_third, .watch_context = &watched);
    double row[COLUMNS];
    for (size_t done = 0; !done; interruptions += !done) {
        const kof_status status = kof_inspiral_advance(inspiral, 1, plain.last + KOF_INSPIRAL_T, 0,
                                                       row, NULL, NULL, &done, why);
        HOLDS(status == (done ? KOF_OK : KOF_INTERRUPTED));
    }
    HOLDS(interruptions > 5 && mock.calls == calls && same_bits(row, plain.last, COLUMNS));
}
END_TEST

static double slope_of_phase(int element, double step)
{
    double phase[2];
    for (int side = 0; side < 2; side++) {
        double o[] = {generic.a, generic.p, generic.e, generic.x};
        o[element] *= 1 + (side ? step : -step);
        kof_inspiral *inspiral = COSTLY(((elements){o[0], o[1], o[2], o[3]}), NULL, 0);
        phase[side] = whole(inspiral, YEAR).last[KOF_INSPIRAL_W_PHI];
    }
    return (phase[1] - phase[0]) / (2 * step);
}

START_TEST(the_phases_are_smooth_in_the_start)
{
    mock.law = strong_field;
    mock.tolerance = 1e-7;
    CLOSE(slope_of_phase(_i, 1e-9), slope_of_phase(_i, 1e-7), 1e-3);
}
END_TEST

static int32_t note_share(void *last, double share)
{
    HOLDS(share >= *(double *)last && share <= 1);
    *(double *)last = share;
    return 0;
}

START_TEST(the_watch_sees_progress_on_the_way_to_the_end)
{
    double share = 0;
    mock.law = strong_field;
    to_the_end(COSTLY(generic, NULL, .watch = note_share, .watch_context = &share), 1);
    HOLDS(share > 0.8);
    share = 0;
    whole(COSTLY(generic, NULL, .watch = note_share, .watch_context = &share), 1);
    HOLDS(share > 0.5);
}
END_TEST

void costly_tests(TCase *tests)
{
    tcase_add_loop_test(tests, costly_rates_follow_peters_curve_from_any_start, 0, 3);
    tcase_add_loop_test(tests, costly_rates_reach_the_separatrix_as_plain_ones_do, 0, 4);
    tcase_add_test(tests, costly_rates_lead_backward_from_the_separatrix);
    tcase_add_test(tests, a_backward_start_may_be_nearer_to_the_separatrix_than_the_rates_reach);
    tcase_add_test(tests, rates_that_refuse_a_tolerance_beside_the_separatrix_are_asked_for_less);
    tcase_add_loop_test(tests, costly_rates_are_those_of_the_path_that_other_forces_bend, 0, 3);
    tcase_add_loop_test(tests, costly_rates_need_not_be_those_of_waves, 0, 3);
    tcase_add_loop_test(tests, a_year_takes_few_tight_calls_and_is_as_good_as_they_are, 0, 3);
    tcase_add_loop_test(tests, noisy_rates_are_followed_as_well_as_they_allow_with_a_warning, 0, 2);
    tcase_add_loop_test(tests, rates_that_are_not_smooth_are_as_good_as_the_warning_says, 0, 2);
    tcase_add_test(tests, a_jump_ahead_costs_no_accuracy_before_it);
    tcase_add_test(tests, costly_rates_fail_only_where_the_body_comes_to_fail);
    tcase_add_test(tests, the_true_fluxes_drive_a_circular_orbit_in_the_time_of_their_integral);
    tcase_add_test(tests, neither_the_times_nor_interruptions_change_a_costly_inspiral);
    tcase_add_loop_test(tests, the_phases_are_smooth_in_the_start, 0, 4);
    tcase_add_test(tests, the_watch_sees_progress_on_the_way_to_the_end);
}
