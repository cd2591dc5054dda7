/* Rates that a functional gives, of the elements or of the constants, and costly ones. */
#include "inspiral_support.h"

enum { CONSTANTS = KOF_RATE_ENERGY, ELEMENTS = KOF_RATE_P };

static const char *const labels[] = {"E_dot", "Lz_dot", "Q_dot", "p_dot", "e_dot", "x_dot"};

/* Generic, circular, equatorial, polar, retrograde, without spin, far, and beside the separatrix.
 */
static const elements shapes[] = {
    {0.9, 6, 0.5, 0.866}, {0.9, 7, 0, 0.5},     {0.9, 6, 0.3, 1},   {0.9, 6, 0, 1},
    {0.9, 12, 0, -1},     {0.7, 9, 0.4, 0},     {0.7, 9, 0, 0},     {-0.5, 11, 0.6, -0.3},
    {0, 10, 0.2, 0.7},    {0.5, 1e4, 0.9, 0.2}, {0, 6.607, 0.3, 1}, {0.9, 8, 1e-3, 0.999999}};

typedef struct {
    double value[KOF_RATE_COLUMNS], error[KOF_RATE_COLUMNS];
} rates;

static rates rates_of(size_t count, kof_functional *const *forces, elements shape)
{
    rates got;
    OK(kof_rates(orbit_of(shape), count, forces, got.value, got.error, why));
    return got;
}

/* A host's functional of three constant rates, which notes how it is called. */
typedef struct {
    double values[3], error;
    int calls;
    size_t points;
    kof_effort effort;
} source;

static int32_t give(void *state, const kof_batch *batch, char *message)
{
    source *self = state;
    const kof_effort *effort = batch->effort;
    (void)message;
    self->calls++;
    self->points += batch->count;
    for (size_t c = 0; c < 3; c++) {
        for (size_t i = 0; i < batch->count; i++)
            batch->out[c * batch->stride + i] = self->values[c];
        if (effort)
            effort->errors[c] = self->error;
    }
    if (!effort)
        return 0;
    self->effort = *effort;
    return effort->watch && effort->watch(effort->watch_context, 0.5) ? KOF_PLUGIN_INTERRUPTED : 0;
}

static kof_functional *giving(source *from, int first, bool is_costly)
{
    kof_descriptor descriptor = probe(give);
    descriptor.labels = labels + first;
    descriptor.components = 3;
    descriptor.flags = is_costly ? KOF_COSTLY : 0;
    descriptor.context = from;
    return created(&descriptor);
}

/* The six rates of a force are found point by point, without the Jacobians under test. */
START_TEST(either_three_rates_give_all_six)
{
    const elements shape = shapes[_i / 4];
    const int first = _i & 1 ? ELEMENTS : CONSTANTS;
    kof_functional *force = radiation(1e-7);
    const rates wanted = rates_of(1, &force, shape);
    source from = {0};
    memcpy(from.values, wanted.value + first, sizeof from.values);
    kof_functional *given = giving(&from, first, _i & 2);
    const rates got = rates_of(1, &given, shape);
    const double pace = fabs(wanted.value[KOF_RATE_P]) / shape.p;
    const double usual[] = {1 / shape.p, sqrt(shape.p), shape.p, shape.p, 1, 1};
    for (int j = 0; j < KOF_RATE_COLUMNS; j++) {
        NEAR(got.value[j], wanted.value[j], 3 * (got.error[j] + wanted.error[j]));
        SMALL(got.error[j], 1e-9 * pace * usual[j]);
    }
    HOLDS(shape.e > 0 || got.value[KOF_RATE_E] == 0);
}
END_TEST

START_TEST(given_rates_and_forces_add)
{
    source costly = {{-2e-9, -3e-8, 1e-8}, 0, 0, 0, {0}};
    kof_functional *all[] = {giving(&costly, CONSTANTS, true), radiation(1e-5),
                             formula("E_dot = -1e-9*r; Lz_dot = 0; Q_dot = -1e-8*nz^2"),
                             formula("p_dot = -1e-7; e_dot = 1e-8*e; x_dot = -1e-8*xI")};
    rates sum = rates_of(COUNT(all), all, paper_orbit);
    for (int i = 0; i < COUNT(all); i++) {
        const rates one = rates_of(1, all + i, paper_orbit);
        for (int j = 0; j < KOF_RATE_COLUMNS; j++)
            sum.value[j] -= one.value[j];
    }
    for (int j = 0; j < KOF_RATE_COLUMNS; j++)
        SMALL(sum.value[j], sum.error[j]);
}
END_TEST

START_TEST(an_inspiral_changes_the_constants_at_their_given_rates)
{
    static const elements starts[] = {{0.9, 9, 0.4, 0.6}, {0.9, 9, 0.4, 1}, {0.7, 12, 0.5, 0}};
    const kof_orbit *orbit = orbit_of(starts[_i]);
    const kof_constants start = constants_of(orbit);
    kof_functional *given = formula("E_dot = -1e-9; Lz_dot = -3e-8; Q_dot = -2e-8*Q");
    const run got = whole(from_orbit(orbit, given, SETTINGS(.kind = KOF_AVERAGED)), 2e6);
    NEAR(got.last[KOF_INSPIRAL_ENERGY], start.E - 2e-3, 1e-11);
    NEAR(got.last[KOF_INSPIRAL_LZ], start.Lz - 6e-2, 1e-9);
    NEAR(got.last[KOF_INSPIRAL_CARTER], start.Q * exp(-4e-2), 1e-9);
}
END_TEST

/* An equatorial orbit stays circular if E_dot = Omega Lz_dot. */
START_TEST(fluxes_of_a_circular_orbit_keep_it_circular)
{
    const kof_orbit *orbit = orbit_of((elements){0.9, 12, 0, _i ? -1 : 1});
    kof_functional *given = formula("Lz_dot = -1e-7*xI; E_dot = Lz_dot/(xI*p^1.5 + a); Q_dot = 0");
    const run got = whole(from_orbit(orbit, given, SETTINGS(.kind = KOF_AVERAGED)), 5e5);
    NEAR(fabs(got.last[KOF_INSPIRAL_LZ]), fabs(constants_of(orbit).Lz) - 0.05, 1e-9);
    HOLDS(got.last[KOF_INSPIRAL_E] == 0 && fabs(got.last[KOF_INSPIRAL_X]) == 1);
}
END_TEST

/* Here p + 2 x falls steadily, however fast x is driven to 1. */
START_TEST(fast_damping_leaves_a_circular_equatorial_orbit_in_few_steps)
{
    kof_functional *given =
        formula("parameter k = 1; e_dot = -k*e; x_dot = k*(1 - xI); p_dot = -1e-7 - 2*x_dot");
    OK(kof_functional_set(given, "k", pow(10, -0.4 * _i), why));
    const run got = whole(
        from_orbit(orbit_of((elements){0.9, 12, 0.3, 0.8}), given, SETTINGS(.kind = KOF_AVERAGED)),
        1e7);
    HOLDS(got.last[KOF_INSPIRAL_E] == 0 && got.last[KOF_INSPIRAL_X] == 1);
    NEAR(got.last[KOF_INSPIRAL_P], 10.6, 1e-9);
    HOLDS(got.progress.steps < 100);
}
END_TEST

START_TEST(rates_of_the_constants_that_lead_to_no_orbit_are_refused)
{
    double out[KOF_RATE_COLUMNS];
    kof_inspiral *inspiral;
    kof_functional *given = formula("E_dot = -1e-9; Lz_dot = -1e-8; Q_dot = -1e-8");
    REFUSED(kof_rates(orbit_of((elements){0.9, 9, 0, 0.5}), 1, &given, out, NULL, why), "circular");
    REFUSED(kof_rates(orbit_of((elements){0.9, 9, 0.3, 1}), 1, &given, out, NULL, why), "Q_dot");
    REFUSED(kof_inspiral_create(&inspiral, orbit_of(paper_orbit), 1, &given,
                                SETTINGS(.kind = KOF_OSCULATING), why),
            "only an averaged");
}
END_TEST

START_TEST(a_rate_of_e_that_is_lost_in_the_constants_gets_a_warning)
{
    double out[KOF_RATE_COLUMNS];
    kof_functional *given = formula("Lz_dot = -1e-7; E_dot = Lz_dot/(p^1.5 + a); Q_dot = 0");
    EXPECT(KOF_UNTRUSTED,
           kof_rates(orbit_of((elements){0.9, 9, 1e-8, 1}), 1, &given, out, NULL, why), "e_dot");
}
END_TEST

static int32_t stop_if_asked(void *is_asked, double share)
{
    HOLDS(share == 0.5);
    return *(bool *)is_asked;
}

START_TEST(costly_rates_are_found_once_with_the_callers_effort)
{
    source from = {{-1e-6, -1e-8, 0}, 1e-12, 0, 0, {0}};
    kof_functional *given = giving(&from, ELEMENTS, true);
    bool stops = false;
    const kof_rates_options options = {sizeof options, 3, stop_if_asked, &stops};
    const kof_orbit *orbit = orbit_of(paper_orbit);
    rates got;
    OK(kof_rates_with(orbit, 1, &given, &options, got.value, got.error, why));
    HOLDS(from.calls == 1 && from.points == 1);
    HOLDS(from.effort.threads == 3 && from.effort.tolerance == 0);
    HOLDS(got.value[KOF_RATE_P] == -1e-6 && got.error[KOF_RATE_P] == 1e-12);
    HOLDS(got.error[KOF_RATE_LZ] > 1e-12);
    stops = true;
    EXPECT(KOF_INTERRUPTED, kof_rates_with(orbit, 1, &given, &options, got.value, NULL, why),
           "interrupted");
    from.error = NAN;
    EXPECT(KOF_FAILED, kof_rates(orbit, 1, &given, got.value, NULL, why), "reports an error");
    REFUSED(kof_rates_with(orbit, 1, &given, &(kof_rates_options){sizeof options, -1, NULL, NULL},
                           got.value, NULL, why),
            "threads");
}
END_TEST

START_TEST(a_force_cannot_be_costly)
{
    kof_descriptor descriptor = descriptor_of(radiation(1e-5));
    double out[KOF_RATE_COLUMNS];
    descriptor.flags |= KOF_COSTLY;
    kof_functional *force = created(&descriptor);
    REFUSED(kof_rates(orbit_of(paper_orbit), 1, &force, out, NULL, why), "KOF_COSTLY");
}
END_TEST

void given_rates_tests(TCase *tests)
{
    tcase_add_loop_test(tests, either_three_rates_give_all_six, 0, 4 * COUNT(shapes));
    tcase_add_test(tests, given_rates_and_forces_add);
    tcase_add_loop_test(tests, an_inspiral_changes_the_constants_at_their_given_rates, 0, 3);
    tcase_add_loop_test(tests, fluxes_of_a_circular_orbit_keep_it_circular, 0, 2);
    tcase_add_loop_test(tests, fast_damping_leaves_a_circular_equatorial_orbit_in_few_steps, 0, 8);
    tcase_add_test(tests, rates_of_the_constants_that_lead_to_no_orbit_are_refused);
    tcase_add_test(tests, a_rate_of_e_that_is_lost_in_the_constants_gets_a_warning);
    tcase_add_test(tests, costly_rates_are_found_once_with_the_callers_effort);
    tcase_add_test(tests, a_force_cannot_be_costly);
}
