/* What the library promises to a plugin's callbacks, and what it does when they fail. */
#include "suites.h"

enum { RETURNS_ERROR, GIVES_NAN, GIVES_INFINITY, GIVES_NO_REASON, FILLS_THE_MESSAGE, FAULTS };

/* Goes wrong beyond r = 11, which the paper's orbit reaches near apoapsis. */
static int32_t fails_far_out(void *fault, const kof_batch *batch, char *message)
{
    copy_radius(NULL, batch, message);
    for (size_t i = 0; i < batch->count; i++) {
        if (batch->field[KOF_R][i] < 11)
            continue;
        switch (*(const int *)fault) {
        case RETURNS_ERROR:
            return snprintf(message, KOF_MESSAGE_SIZE, "beyond the table");
        case GIVES_NAN:
            batch->out[batch->order * batch->stride + i] = NAN;
            break;
        case GIVES_INFINITY:
            batch->out[i] = -INFINITY;
            break;
        case FILLS_THE_MESSAGE:
            memset(message, '%', KOF_MESSAGE_SIZE);
            return 1;
        default:
            return -1;
        }
    }
    return 0;
}

START_TEST(a_failure_in_the_middle_of_a_batch_names_the_functional_and_the_cause)
{
    static const char *const causes[] = {"beyond the table", "not finite", "not finite",
                                         "no reason", "%%%%"};
    enum { POINTS = 700 };
    kof_descriptor descriptor = probe(fails_far_out);
    descriptor.derivatives = fails_far_out;
    descriptor.context = &_i;
    const kof_orbit *orbit = orbit_of(paper_orbit);
    const double *t = spaced(0, 2 * M_PI / frequencies_of(orbit).omega_r, POINTS);
    const result got = blank_result(POINTS, 1, 2);
    for (int method = KOF_EXACT; method <= KOF_MINO_FIT; method++) {
        kof_plan *plan =
            plan_of(created(&descriptor), OPTIONS(.order = 2, .method = method, .threads = _i % 3));
        EXPECT(KOF_FAILED, kof_derive(plan, orbit, KOF_T, POINTS, t, got.values, NULL, why),
               causes[_i]);
        HOLDS(strstr(why, "probe") && strlen(why) < KOF_MESSAGE_SIZE);
        EXPECT(KOF_FAILED, kof_average(plan, orbit, got.values, NULL, why), causes[_i]);
        /* The plan still serves an orbit that stays inside. */
        OK(kof_derive(plan, orbit_of((elements){0.9, 6, 0.2, 0.5}), KOF_T, 1, t, got.values, NULL,
                      why));
        CLOSE(got.values[0], 5, 1e-13);
    }
}
END_TEST

static int32_t spoils_padding(void *state, const kof_batch *batch, char *message)
{
    for (size_t i = 0; i < (batch->order + 1) * batch->stride; i++)
        batch->out[i] = NAN;
    return copy_radius(state, batch, message);
}

START_TEST(nan_in_the_padding_is_no_failure)
{
    kof_descriptor descriptor = probe(spoils_padding);
    descriptor.derivatives = spoils_padding;
    CLOSE(derive(created(&descriptor), orbit_of(paper_orbit), OPTIONS(.order = _i), KOF_T, 3,
                 spaced(0, 1, 3))
              .values[0],
          4, 1e-15);
}
END_TEST

START_TEST(a_component_that_is_never_written_is_named)
{
    kof_descriptor descriptor = probe(copy_radius);
    descriptor.labels = (const char *const[]){"written", "forgotten"};
    descriptor.components = 2;
    EXPECT(KOF_FAILED,
           attempt(created(&descriptor), orbit_of(paper_orbit), OPTIONS(.order = 2), KOF_T, 1,
                   &(double){1})
               .status,
           "probe.forgotten");
}
END_TEST

static int32_t audits_batch(void *state, const kof_batch *batch, char *message)
{
    HOLDS(batch->size == sizeof *batch && message);
    HOLDS(batch->count >= 1 && batch->count <= batch->stride);
    HOLDS(batch->terms == batch->order + 3 && batch->components == 1 && batch->clock == KOF_LAMBDA);
    HOLDS(batch->orbit->size == sizeof(kof_constants) && batch->orbit->p == paper_orbit.p);
    HOLDS(batch->field_count > KOF_Z);
    /* Spoiling the scratch harms neither the fields nor the results. */
    for (size_t i = 0; batch->work && i < batch->work_count; i++)
        batch->work[i] = NAN;
    for (uint32_t field = 0; field < batch->field_count; field++)
        HOLDS(!batch->field[field] == (field != KOF_R && field != KOF_DT_DLAMBDA));
    for (size_t i = 0; i < batch->count; i++)
        HOLDS(isfinite(batch->field[KOF_DT_DLAMBDA][(batch->terms - 1) * batch->stride + i]));
    const char *path;
    OK(kof_simd(&path, message));
    HOLDS(batch->simd <= (strcmp(path, "baseline") == 0 ? KOF_SIMD_BASELINE
                          : strcmp(path, "avx2") == 0   ? KOF_SIMD_AVX2
                                                        : KOF_SIMD_AVX512));
    return copy_radius(state, batch, message);
}

static int32_t audits_values(void *state, const kof_batch *batch, char *message)
{
    HOLDS(batch->order == 0);
    return audits_batch(state, batch, message);
}

START_TEST(a_batch_is_as_the_header_describes_it)
{
    kof_descriptor descriptor = probe(audits_values);
    descriptor.derivatives = audits_batch;
    descriptor.derivatives_used = 2;
    const result got = derive(created(&descriptor), orbit_of(paper_orbit),
                              OPTIONS(.order = 3, .method = _i), KOF_T, 19, spaced(0, 99, 19));
    CLOSE(got.values[0], 4, 1e-13);
}
END_TEST

typedef struct {
    int allowed, created, destroyed;
} ledger;

static int32_t create_if_allowed(void *context, const double *parameters, void **state,
                                 char *message)
{
    ledger *book = context;
    (void)parameters;
    if (book->created == book->allowed)
        return snprintf(message, KOF_MESSAGE_SIZE, "no licence left");
    book->created++;
    *state = book;
    return 0;
}

static void note_destruction(void *state)
{
    ((ledger *)state)->destroyed++;
}

START_TEST(each_create_that_succeeds_is_destroyed_once)
{
    ledger book = {.allowed = _i};
    kof_descriptor descriptor = probe(copy_radius);
    descriptor.create = create_if_allowed;
    descriptor.destroy = note_destruction;
    descriptor.context = &book;
    kof_functional *f = created(&descriptor), *const thrice[] = {f, f, f};
    kof_plan *plan = NULL;
    const kof_status status = kof_plan_create(&plan, 3, thrice, OPTIONS(.order = 1), why);
    if (_i < 3) {
        EXPECT(KOF_FAILED, status, "probe failed in `create`: no licence left");
        HOLDS(!plan);
    }
    kof_plan_destroy(plan);
    HOLDS(book.created == _i && book.destroyed == _i);
}
END_TEST

static int32_t runs_out(void *state, const kof_batch *batch, char *message)
{
    (void)state;
    (void)batch;
    snprintf(message, KOF_MESSAGE_SIZE, "no room for the table");
    return KOF_PLUGIN_NO_MEMORY;
}

START_TEST(a_host_can_tell_that_a_plugin_ran_out_of_memory)
{
    const kof_descriptor descriptor = probe(runs_out);
    EXPECT(KOF_NO_MEMORY,
           attempt(created(&descriptor), orbit_of(paper_orbit), OPTIONS(.order = 0), KOF_T, 1,
                   &(double){1})
               .status,
           "no room for the table");
}
END_TEST

void callbacks_tests(TCase *tests)
{
    tcase_add_loop_test(
        tests, a_failure_in_the_middle_of_a_batch_names_the_functional_and_the_cause, 0, FAULTS);
    tcase_add_loop_test(tests, nan_in_the_padding_is_no_failure, 0, 2);
    tcase_add_test(tests, a_host_can_tell_that_a_plugin_ran_out_of_memory);
    tcase_add_test(tests, a_component_that_is_never_written_is_named);
    tcase_add_loop_test(tests, a_batch_is_as_the_header_describes_it, KOF_EXACT, KOF_MINO_FIT + 1);
    tcase_add_loop_test(tests, each_create_that_succeeds_is_destroyed_once, 0, 4);
}
