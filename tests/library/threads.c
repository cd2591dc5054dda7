/* The library's own threads, and a host's threads that share handles. */
#include <kof/teukolsky.h>
#include <pthread.h>

#include "suites.h"

START_TEST(threads_give_the_same_bits)
{
    const size_t count = _i == KOF_EXACT ? 5003 : 37;
    const double *t = spaced(-500, 500, count);
    const kof_orbit *orbit = orbit_of((elements){0.9, 7, 0.3, 0.5});
    kof_functional *f = loaded("mass_quadrupole");
    const result alone = derive(f, orbit, OPTIONS(.order = 5, .method = _i), KOF_T, count, t);
    for (int threads = 2; threads <= 8; threads *= 4) {
        const result got = derive(f, orbit, OPTIONS(.order = 5, .method = _i, .threads = threads),
                                  KOF_T, count, t);
        HOLDS(same_bits(got.values, alone.values, got.size) &&
              same_bits(got.errors, alone.errors, got.size));
    }
}
END_TEST

START_TEST(threads_give_the_same_warning)
{
    char alone[KOF_MESSAGE_SIZE];
    const kof_orbit *orbit = orbit_of(paper_orbit);
    kof_functional *f = values_of("r_cos_theta");
    EXPECT(KOF_UNTRUSTED,
           attempt(f, orbit, OPTIONS(.order = 24), KOF_T, 30, spaced(0, 200, 30)).status, "t = ");
    memcpy(alone, why, sizeof alone);
    why[0] = '\0';
    EXPECT(
        KOF_UNTRUSTED,
        attempt(f, orbit, OPTIONS(.order = 24, .threads = 4), KOF_T, 30, spaced(0, 200, 30)).status,
        alone);
}
END_TEST

static int32_t only_in_this_thread(void *thread, const kof_batch *batch, char *message)
{
    return pthread_equal(pthread_self(), *(pthread_t *)thread) ? copy_radius(NULL, batch, message)
                                                               : 1;
}

START_TEST(a_callback_stays_in_the_callers_thread_unless_both_sides_agree)
{
    pthread_t self = pthread_self();
    kof_descriptor descriptor = probe(only_in_this_thread);
    descriptor.context = &self;
    descriptor.flags = _i ? KOF_THREAD_SAFE : 0;
    OK(attempt(created(&descriptor), orbit_of(paper_orbit),
               OPTIONS(.order = 2, .threads = _i ? 0 : 4), KOF_T, 2000, spaced(0, 99, 2000))
           .status);
}
END_TEST

enum { WORKERS = 16, POINTS = 9, ORDER = 3, SIZE = POINTS * 7 * (ORDER + 1) };

typedef struct {
    pthread_rwlock_t *start; /* locked for writing until every worker exists */
    const kof_orbit *orbit;
    kof_functional *shared;
    int method;
    kof_status status;
    double out[SIZE];
} worker;

static void *work(void *context)
{
    static const double t[POINTS] = {-40, -30, -20, -10, 0, 10, 20, 30, 40};
    worker *self = context;
    const kof_options *options = OPTIONS(.order = ORDER, .method = self->method,
                                         .harmonics = self->method == KOF_T_FIT ? 2 : 0);
    kof_functional *both[] = {self->shared, NULL};
    kof_plan *plan = NULL;
    char message[KOF_MESSAGE_SIZE];
    if (self->start && pthread_rwlock_rdlock(self->start) == 0)
        pthread_rwlock_unlock(self->start);
    /* The orbit is fresh, so the workers race to build its tables. */
    self->status = kof_trajectory(self->orbit, KOF_T, POINTS, t, self->out, message);
    if (self->status == KOF_OK && kof_functional_load(&both[1], "absent", message) == KOF_NOT_FOUND)
        self->status = kof_functional_load(&both[1], "r_cos_theta", message);
    if (self->status == KOF_OK)
        self->status = kof_plan_create(&plan, 2, both, options, message);
    if (self->status == KOF_OK)
        self->status = kof_derive(plan, self->orbit, KOF_T, POINTS, t, self->out, NULL, message);
    kof_plan_destroy(plan);
    kof_functional_destroy(both[1]);
    return NULL;
}

START_TEST(many_threads_share_an_orbit_and_a_functional)
{
    static worker workers[WORKERS];
    const elements shape = {0.5, 12, 0.1, 0.9};
    const kof_orbit *orbit = orbit_of(shape);
    kof_functional *shared = loaded("mass_quadrupole");
    pthread_t threads[WORKERS];
    pthread_rwlock_t start;
    HOLDS(pthread_rwlock_init(&start, NULL) == 0 && pthread_rwlock_wrlock(&start) == 0);
    for (int i = 0; i < WORKERS; i++) {
        workers[i] = (worker){
            .start = &start, .orbit = orbit, .shared = shared, .method = KOF_EXACT + i % 4};
        HOLDS(pthread_create(&threads[i], NULL, work, &workers[i]) == 0);
    }
    pthread_rwlock_unlock(&start);
    for (int i = 0; i < WORKERS; i++)
        HOLDS(pthread_join(threads[i], NULL) == 0);
    pthread_rwlock_destroy(&start);
    for (int i = 0; i < WORKERS; i++) {
        worker alone = {.orbit = orbit_of(shape), .shared = shared, .method = workers[i].method};
        work(&alone);
        OK(workers[i].status);
        HOLDS(same_bits(workers[i].out, alone.out, SIZE));
    }
}
END_TEST

static const elements mild = {0.7, 15, 0.2, 0.8};

START_TEST(threads_give_the_same_fluxes)
{
    double fluxes[2][KOF_FLUX_COLUMNS];
    for (int i = 0; i < 2; i++) {
        const kof_flux_options options = {
            .size = sizeof options, .tolerance = 1e-6, .threads = 1 + i};
        OK(kof_fluxes(orbit_of(mild), &options, fluxes[i], NULL, why));
    }
    HOLDS(same_bits(fluxes[0], fluxes[1], KOF_FLUX_COLUMNS));
}
END_TEST

enum { SAMPLES = 20000 };

typedef struct {
    kof_path *path;
    kof_source source;
    const double *t;
    double *strain; /* plus, and then cross */
    kof_status status;
} observer;

static observer observer_of_a_new_path(int64_t threads)
{
    const kof_path_options options = {
        .size = sizeof options, .tolerance = 1e-3, .lost_power = 1e-3};
    const kof_inspiral_options inspiral = {.size = sizeof inspiral, .threads = threads};
    observer made = {.source = {.size = sizeof(kof_source),
                                .q = 1e-4,
                                .theta = 1,
                                .distance = 1,
                                .threads = threads},
                     .t = spaced(0, 1e5, SAMPLES),
                     .strain = numbers(2 * (size_t)SAMPLES)};
    OK(kof_path_create(&made.path, orbit_of(mild), 0, NULL, &options, &inspiral, why));
    OK(kof_path_extend(made.path, made.source.q, 1e5, why));
    return made;
}

static void *observe(void *context)
{
    observer *self = context;
    self->status = kof_path_strain(self->path, &self->source, SAMPLES, self->t, self->strain,
                                   self->strain + SAMPLES, NULL);
    return NULL;
}

START_TEST(threads_make_and_share_a_path_with_the_same_strain)
{
    observer alone = observer_of_a_new_path(1), first = observer_of_a_new_path(2), second = first;
    second.strain = numbers(2 * (size_t)SAMPLES);
    pthread_t thread;
    HOLDS(pthread_create(&thread, NULL, observe, &second) == 0);
    observe(&first);
    HOLDS(pthread_join(thread, NULL) == 0);
    observe(&alone);
    HOLDS(alone.status == KOF_OK && first.status == KOF_OK && second.status == KOF_OK);
    HOLDS(same_bits(first.strain, alone.strain, 2 * (size_t)SAMPLES) &&
          same_bits(second.strain, alone.strain, 2 * (size_t)SAMPLES));
    kof_path_destroy(alone.path);
    kof_path_destroy(first.path);
}
END_TEST

void threads_tests(TCase *tests)
{
    tcase_add_loop_test(tests, threads_give_the_same_bits, KOF_EXACT, KOF_MINO_FIT + 1);
    tcase_add_test(tests, threads_give_the_same_warning);
    tcase_add_loop_test(tests, a_callback_stays_in_the_callers_thread_unless_both_sides_agree, 0,
                        2);
    tcase_add_test(tests, many_threads_share_an_orbit_and_a_functional);
    tcase_add_test(tests, threads_give_the_same_fluxes);
    tcase_add_test(tests, threads_make_and_share_a_path_with_the_same_strain);
}
