/* No allocation once warm, and a status for every allocation that fails. */
#include <kof/inspiral.h>

#include "heap.h"
#include "suites.h"

static const char *const radiating[] = {"mass_quadrupole",
                                        "current_quadrupole",
                                        "mass_octupole",
                                        "current_octupole",
                                        "mass_hexadecapole",
                                        "strain",
                                        "flux"};

START_TEST(an_inspiral_step_allocates_nothing)
{
    enum { POINTS = 100 };
    const int order = _i / COUNT(radiating) * 8;
    kof_plan *plan = plan_of(loaded(radiating[_i % COUNT(radiating)]), OPTIONS(.order = order));
    kof_orbit *orbit = empty_orbit();
    const double *t = spaced(1, 500, POINTS);
    const result got = blank_result(POINTS, 15, order);
    OK(kof_derive(plan, orbit_of(paper_orbit), KOF_T, POINTS, t, got.values, got.errors, why));
    heap_watch(0);
    OK(kof_orbit_set_elements(orbit, 0.9, 7, 0.4, 0.5, why));
    OK(kof_derive(plan, orbit, KOF_PHASES, 1, t, got.values, NULL, why));
    OK(kof_orbit_set_constants(orbit, 0.9, 0.95, 2.5, 3, why));
    OK(kof_orbit_set_mino_start(orbit, 1, 2, 3, why));
    OK(kof_derive(plan, orbit, KOF_T, POINTS, t, got.values, got.errors, why));
    OK(kof_orbit_set_state(orbit, 0.9, (double[]){10, 1, 0}, (double[]){0, 0, 0.035}, why));
    OK(kof_trajectory(orbit, KOF_LAMBDA, POINTS, t, got.values, why));
    NEAR(heap_stop().requests, 0, 0);
}
END_TEST

START_TEST(a_running_inspiral_allocates_nothing)
{
    const kof_inspiral_options options = {.size = sizeof options, .kind = _i};
    kof_functional *force = loaded("radiation_reaction");
    kof_plan *plan = plan_of(loaded("strain"), OPTIONS(.order = 0));
    kof_inspiral *inspiral;
    double row[KOF_INSPIRAL_COLUMNS], out[2];
    size_t done;
    OK(kof_inspiral_create(&inspiral, orbit_of(paper_orbit), 1, &force, &options, why));
    OK(kof_inspiral_advance(inspiral, 1, &(double){1}, 0, row, plan, out, &done, why));
    heap_watch(0);
    OK(kof_inspiral_advance(inspiral, 1, &(double){_i ? 1e6 : 1e4}, 0, row, plan, out, &done, why));
    NEAR(heap_stop().requests, 0, 0);
    kof_inspiral_destroy(inspiral);
}
END_TEST

START_TEST(a_warm_estimator_allocates_nothing)
{
    kof_plan *plan = plan_of(values_of("mass_quadrupole"), OPTIONS(.order = 3, .method = _i));
    const kof_orbit *orbit = orbit_of(paper_orbit);
    const double *t = spaced(0, 200, 10);
    const result got = blank_result(10, 6, 3);
    heap_watch(0);
    OK(kof_derive(plan, orbit, KOF_T, 1, t, got.values, NULL, why));
    HOLDS(heap_stop().requests > 0);
    heap_watch(0);
    OK(kof_derive(plan, orbit, KOF_T, 10, t, got.values, got.errors, why));
    NEAR(heap_stop().requests, 0, 0);
}
END_TEST

enum {
    LOAD,
    DERIVE,
    SPECTRUM,
    AVERAGE,
    FIT,
    POINT,
    RATES,
    OSCULATING,
    AVERAGED,
    SAMPLES = 60,
    ROOM = 4096
};

static const struct {
    int task;
    const char *name;
    kof_options options;
} jobs[] = {
    {LOAD, "mass_quadrupole", {.order = 24}},
    {LOAD, "strain", {.order = 24}},
    {DERIVE, "flux", {.order = 24}},
    {DERIVE, "r_cos_theta", {.order = 2, .method = KOF_ANALYTIC}},
    {DERIVE, "r_cos_theta", {.order = 2, .method = KOF_T_FIT, .points = 50}},
    {DERIVE, "r_cos_theta", {.order = 2, .method = KOF_MINO_FIT, .harmonics = 3, .joint = 1}},
    {SPECTRUM, "r_cos_theta", {.method = KOF_ANALYTIC, .harmonics = 2}},
    {SPECTRUM, "r_cos_theta", {.method = KOF_MINO_FIT, .harmonics = 2}},
    {AVERAGE, "r_cos_theta", {.order = 0}},
    {FIT, "r_cos_theta", {.order = 2, .method = KOF_T_FIT, .harmonics = 2}},
    {POINT, "r_cos_theta", {.order = 2, .method = KOF_ANALYTIC}},
    {RATES, "radiation_reaction", {.order = 0}},
    {OSCULATING, "radiation_reaction", {.order = 0}},
    {AVERAGED, "radiation_reaction", {.order = 0}},
};

static kof_status follow(int kind, kof_functional *force, kof_plan *plan, const kof_orbit *orbit,
                         double *out)
{
    const kof_inspiral_options options = {.size = sizeof options, .kind = kind};
    kof_inspiral *inspiral = NULL;
    size_t done;
    kof_status status = kof_inspiral_create(&inspiral, orbit, 1, &force, &options, why);
    if (status == KOF_OK)
        status =
            kof_inspiral_advance(inspiral, 1, &(double){30}, 0, out + 3, plan, out, &done, why);
    kof_inspiral_destroy(inspiral);
    return status;
}

static kof_status compute(int task, kof_functional *f, kof_plan *plan, const kof_orbit *orbit,
                          const kof_options *options, double *out)
{
    double times[SAMPLES], values[SAMPLES];
    size_t count;
    for (int i = 0; i < SAMPLES; i++)
        values[i] = cos((times[i] = i) / 100);
    const kof_samples samples = {sizeof samples, SAMPLES, 1,    KOF_T, KOF_ON_R,
                                 times,          values,  NULL, 0};
    switch (task) {
    case SPECTRUM:
        return kof_spectrum(plan, orbit, ROOM / KOF_MODE_COLUMNS, out, &count, why);
    case AVERAGE:
        return kof_average(plan, orbit, out, NULL, why);
    case FIT:
        return kof_fit(orbit, &samples, options, KOF_T, 1, times + 30, out, NULL, why);
    case POINT:
        return kof_derive_points(plan, KOF_BY_T_PHASES, 1, (double[]){0.5, 12, 0.2, 0.7, 1, 2, 3},
                                 out, NULL, NULL, why);
    case RATES:
        return kof_rates(orbit, 1, &f, out, NULL, why);
    case OSCULATING:
    case AVERAGED:
        return follow(task == AVERAGED, f, plan, orbit, out);
    default:
        return kof_derive(plan, orbit, KOF_T, 1, times + 30, out, NULL, why);
    }
}

static kof_status last_failure;

/* A call that failed for want of memory says so, and succeeds when it is made again. */
static bool must_repeat(kof_status status)
{
    if (status == KOF_OK)
        return false;
    ENSURE(*why, "status %d comes with no message", status);
    last_failure = status;
    return true;
}

#define PERSIST(call) (must_repeat(call) ? OK(call) : (void)0)

static heap_report run_job(int index, const kof_descriptor *descriptor, int refused, double *out)
{
    kof_options options = jobs[index].options;
    kof_orbit *orbit;
    kof_functional *f;
    kof_plan *plan;
    options.size = sizeof options;
    why[0] = '\0';
    last_failure = KOF_OK;
    heap_watch(refused);
    PERSIST(kof_orbit_create(&orbit, why));
    OK(kof_orbit_set_elements(orbit, 0.5, 12, 0.2, 0.7, why));
    PERSIST(jobs[index].task == LOAD ? kof_functional_load(&f, jobs[index].name, why)
                                     : kof_functional_create(&f, descriptor, why));
    PERSIST(kof_plan_create(&plan, 1, &f, &options, why));
    PERSIST(compute(jobs[index].task, f, plan, orbit, &options, out));
    kof_plan_destroy(plan);
    kof_functional_destroy(f);
    kof_orbit_destroy(orbit);
    return heap_stop();
}

START_TEST(every_failed_allocation_gives_a_status_and_no_leak)
{
    const kof_descriptor descriptor =
        descriptor_of(loaded(jobs[_i].task == LOAD ? "flux" : jobs[_i].name));
    double *wanted = numbers(ROOM);
    const int requests = run_job(_i, &descriptor, 0, wanted).requests;
    int failures = 0;
    for (int refused = 1; refused <= requests; refused++) {
        double *got = numbers(ROOM);
        const int unfreed = run_job(_i, &descriptor, refused, got).unfreed;
        ENSURE(unfreed == 0, "%d blocks leak when request %d fails", unfreed, refused);
        ENSURE(same_bits(got, wanted, ROOM), "the result changes when request %d fails", refused);
        /* dlopen does not say why it failed in a way that a program can read. */
        ENSURE(!last_failure || jobs[_i].task == LOAD || strstr(why, "memory"), "request %d: %s",
               refused, why);
        failures += last_failure == KOF_NO_MEMORY;
    }
    HOLDS(failures >= 4);
}
END_TEST

void allocation_tests(TCase *tests)
{
    if (!CAN_WATCH_HEAP) {
        puts("SKIPPED [1] allocation.c: malloc cannot be replaced in this build");
        return;
    }
    tcase_add_loop_test(tests, an_inspiral_step_allocates_nothing, 0, 3 * COUNT(radiating));
    tcase_add_loop_test(tests, a_running_inspiral_allocates_nothing, KOF_OSCULATING,
                        KOF_AVERAGED + 1);
    tcase_add_loop_test(tests, a_warm_estimator_allocates_nothing, KOF_ANALYTIC, KOF_MINO_FIT + 1);
    tcase_add_loop_test(tests, every_failed_allocation_gives_a_status_and_no_leak, 0, COUNT(jobs));
}
