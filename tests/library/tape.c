/* series.h records a formula once and plays it many times. None of that may show in the results. */
#include <kof/series.h>

#include "suites.h"

enum { POINTS = 300, ORDER = 5, MANY = 70 };

static kof_descriptor tape_descriptor(kof_evaluate_fn *evaluate, uint32_t components, void *context,
                                      uint32_t flags)
{
    static char names[MANY][16];
    static const char *labels[MANY];
    for (int i = 0; i < MANY; i++) {
        snprintf(names[i], sizeof names[i], "c%d", i);
        labels[i] = names[i];
    }
    kof_descriptor descriptor = probe(evaluate);
    descriptor.labels = labels;
    descriptor.components = components;
    descriptor.derivatives = evaluate;
    descriptor.flags |= flags;
    descriptor.context = context;
    return descriptor;
}

/* Component c of the plan's results must be factors[c] times r, which comes without series.h. */
static void expect_multiples(kof_plan *plan, const kof_orbit *orbit, int order, size_t points,
                             size_t components, const double *factors)
{
    const double *t = spaced(1, 400, POINTS);
    kof_descriptor plain = probe(copy_radius);
    plain.derivatives = copy_radius;
    const result r = derive(created(&plain), orbit, OPTIONS(.order = order), KOF_T, points, t);
    const result got = blank_result(points, components, order);
    OK(kof_derive(plan, orbit, KOF_T, points, t, got.values, NULL, why));
    for (size_t k = 0; k < got.terms; k++) {
        const double tolerance = 1e-13 * largest(r, k);
        for (size_t i = 0; i < points; i++)
            for (size_t c = 0; c < components; c++)
                NEAR(entry(got, i, c, k) / factors[c], entry(r, i, 0, k), tolerance);
    }
}

/* ---- Series that are made in place, in the batch's results ---- */

static void reusing_formula(kof_frame *at, const void *state)
{
    const kof_series r = kof_field(at, KOF_R), early = kof_scale(r, 7);
    const kof_series five =
        kof_combine(5, (const double[]){1, 1, 1, 1, 1}, (const kof_series[]){r, r, r, r, r});
    const kof_series six = kof_add(five, r), two = kof_scale(r, 2);
    (void)state;
    kof_put(at, 0, five); /* after another series has read it */
    kof_put(at, 1, five); /* in a second place */
    kof_put(at, 2, two);
    kof_put(at, 2, six); /* in place of one that is needed below */
    kof_put(at, 3, kof_add(two, six));
    kof_put(at, 4, r);
    kof_put(at, 4, early); /* in place of one that was put after it was made */
}
KOF_FORMULA(evaluate_reusing, reusing_formula)

START_TEST(a_series_keeps_its_value_however_it_is_put)
{
    const kof_descriptor descriptor = tape_descriptor(evaluate_reusing, 5, NULL, 0);
    const int order = _i * ORDER;
    expect_multiples(plan_of(created(&descriptor), OPTIONS(.order = order)), orbit_of(paper_orbit),
                     order, POINTS, 5, (const double[]){5, 5, 6, 8, 7});
}
END_TEST

static void wide_formula(kof_frame *at, const void *state)
{
    const kof_series r = kof_field(at, KOF_R);
    kof_series multiple = r;
    (void)state;
    for (int c = 0; c < MANY; c++) {
        const kof_series next = kof_add(multiple, r);
        kof_put(at, c, next);
        kof_put(at, c, multiple);
        multiple = next;
    }
}
KOF_FORMULA(evaluate_wide, wide_formula)

START_TEST(each_of_many_components_can_be_put_twice)
{
    const kof_descriptor descriptor = tape_descriptor(evaluate_wide, MANY, NULL, KOF_PURE);
    expect_multiples(plan_of(created(&descriptor), OPTIONS(.order = ORDER)), orbit_of(paper_orbit),
                     ORDER, POINTS, MANY, spaced(1, MANY, MANY));
}
END_TEST

/* ---- When a tape is kept ---- */

typedef struct {
    double factor;
    int component;
    bool reads_orbit;
} scaling;

static int recordings;

static void scaling_formula(kof_frame *at, const void *state)
{
    const scaling *by = state;
    const double factor = by->factor * (by->reads_orbit ? kof_orbit_of(at)->p : 1);
    recordings++;
    kof_put(at, by->component, kof_scale(kof_field(at, KOF_R), factor));
}
KOF_FORMULA(evaluate_scaling, scaling_formula)

START_TEST(a_formula_sees_what_the_host_changes_between_calls)
{
    scaling by = {0};
    const kof_descriptor descriptor = tape_descriptor(evaluate_scaling, 1, &by, 0);
    kof_plan *plan = plan_of(created(&descriptor), OPTIONS(.order = ORDER));
    for (int i = 2; i < 5; i++) {
        by.factor = i;
        expect_multiples(plan, orbit_of(paper_orbit), ORDER, POINTS, 1, &by.factor);
    }
    HOLDS(recordings < POINTS / 8);
}
END_TEST

START_TEST(a_pure_formula_is_recorded_again_only_for_an_orbit_that_it_reads)
{
    scaling by = {.factor = 3, .reads_orbit = _i};
    const kof_descriptor descriptor = tape_descriptor(evaluate_scaling, 1, &by, KOF_PURE);
    kof_plan *plan = plan_of(created(&descriptor), OPTIONS(.order = ORDER));
    kof_orbit *orbit = empty_orbit();
    for (int p = 6; p < 9; p++) {
        OK(kof_orbit_set_elements(orbit, 0.9, p, 0.5, 0.8, why));
        for (int call = 0; call < 2; call++)
            expect_multiples(plan, orbit, ORDER, POINTS, 1, &(double){_i ? 3 * p : 3});
    }
    HOLDS(recordings == (_i ? 3 : 1));
}
END_TEST

START_TEST(a_pure_formula_serves_calls_of_any_size_in_turn)
{
    static const size_t sizes[] = {1, POINTS, 3, 8, 5, POINTS, 1};
    scaling by = {.factor = 3};
    const kof_descriptor descriptor = tape_descriptor(evaluate_scaling, 1, &by, KOF_PURE);
    kof_plan *plan = plan_of(created(&descriptor), OPTIONS(.order = _i * ORDER));
    for (int i = 0; i < COUNT(sizes); i++)
        expect_multiples(plan, orbit_of(paper_orbit), _i * ORDER, sizes[i], 1, &by.factor);
}
END_TEST

static int32_t evaluate_twice(void *state, const kof_batch *batch, char *message)
{
    scaling by = {0};
    int32_t failed = 0;
    (void)state;
    for (; by.component < 2 && !failed; by.component++) {
        by.factor = 2 + by.component;
        failed = evaluate_scaling(&by, batch, message);
    }
    return failed;
}

START_TEST(a_callback_may_run_one_formula_with_several_states)
{
    const kof_descriptor descriptor = tape_descriptor(evaluate_twice, 2, NULL, KOF_PURE);
    expect_multiples(plan_of(created(&descriptor), OPTIONS(.order = ORDER)), orbit_of(paper_orbit),
                     ORDER, POINTS, 2, (const double[]){2, 3});
}
END_TEST

START_TEST(a_pure_formula_that_fails_does_so_every_time)
{
    scaling by = {.factor = 1, .component = 1};
    const kof_descriptor descriptor = tape_descriptor(evaluate_scaling, 1, &by, KOF_PURE);
    kof_plan *plan = plan_of(created(&descriptor), OPTIONS(.order = ORDER));
    for (int call = 0; call < 2; call++)
        EXPECT(KOF_FAILED,
               kof_derive(plan, orbit_of(paper_orbit), KOF_T, 1, &(double){1}, numbers(ORDER + 1),
                          NULL, why),
               "`components`");
}
END_TEST

/* ---- The library's side: runs of calls, and the memo ---- */

static int32_t audits_runs(void *longest, const kof_batch *batch, char *message)
{
    kof_batch *last = batch->memo;
    HOLDS(batch->callback == audits_runs && batch->memo_size >= sizeof *last);
    if (batch->repeats) {
        HOLDS(last->repeats + 1 == batch->repeats && last->stride == batch->stride);
        HOLDS(last->order == batch->order && last->simd == batch->simd);
        HOLDS(last->out == batch->out && last->work == batch->work && last->field == batch->field);
    }
    memset(batch->memo, 0xff, batch->memo_size);
    *last = *batch;
    if (*(uint64_t *)longest < batch->repeats)
        *(uint64_t *)longest = batch->repeats;
    return copy_radius(NULL, batch, message);
}

START_TEST(each_functional_of_a_plan_keeps_its_memo_through_a_run)
{
    uint64_t longest = 0;
    const kof_descriptor descriptor = tape_descriptor(audits_runs, 1, &longest, _i ? KOF_PURE : 0);
    scaling by = {.factor = 3};
    const kof_descriptor other = tape_descriptor(evaluate_scaling, 1, &by, KOF_PURE);
    kof_functional *const three[] = {created(&descriptor), created(&other), created(&descriptor)};
    kof_plan *plan = joint_plan(3, three, OPTIONS(.order = ORDER));
    for (int call = 0; call < 3; call++)
        expect_multiples(plan, orbit_of(paper_orbit), ORDER, 1, 3, (const double[]){1, 3, 1});
    HOLDS(longest == (_i ? 2 : 0));
    expect_multiples(plan, orbit_of(paper_orbit), ORDER, POINTS, 3, (const double[]){1, 3, 1});
    HOLDS(longest > 2);
}
END_TEST

void tape_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_series_keeps_its_value_however_it_is_put, 0, 2);
    tcase_add_test(tests, each_of_many_components_can_be_put_twice);
    tcase_add_test(tests, a_formula_sees_what_the_host_changes_between_calls);
    tcase_add_loop_test(tests, a_pure_formula_is_recorded_again_only_for_an_orbit_that_it_reads, 0,
                        2);
    tcase_add_loop_test(tests, a_pure_formula_serves_calls_of_any_size_in_turn, 0, 2);
    tcase_add_test(tests, a_callback_may_run_one_formula_with_several_states);
    tcase_add_test(tests, a_pure_formula_that_fails_does_so_every_time);
    tcase_add_loop_test(tests, each_functional_of_a_plan_keeps_its_memo_through_a_run, 0, 2);
}
