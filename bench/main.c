/* usage: kof-bench OUTSIDER.so KOF [PYTHON peers.py]
 * Prints the tables of docs/performance.md. */
#include <math.h>
#include <stdlib.h>

#include "bench.h"

enum { MOST_COMPONENTS = 22, LONG_SERIES = 128 * POINTS, HARMONICS = 20, ROUNDS = 10 };

static double out[POINTS * MOST_COMPONENTS * 25];

/* `count` points, `step` of them to a call. */
typedef struct {
    kof_plan *plan;
    int32_t where;
    size_t count, step;
    const double *at;
    double *out;
    size_t size; /* of one point's result */
} calls;

static void make_calls(void *context)
{
    const calls *c = context;
    const size_t numbers = c->where == KOF_PHASES ? 3 : 1;
    for (size_t i = 0; i < c->count; i += c->step)
        must(kof_derive(c->plan, work.orbit, c->where, c->step, c->at + numbers * i,
                        c->out + c->size * i, NULL, why));
}

/* Times a plan and destroys it. With a tolerance, its results must be the workload's. */
static double time_plan(kof_plan *plan, int32_t where, size_t count, size_t step, double tolerance)
{
    calls c = {plan, where, count, step, where == KOF_T ? work.t : work.phases[0], out, SIZE};
    const double time = best_time(make_calls, &c, (double)count);
    if (tolerance > 0)
        must_agree("a timed plan", out, count, tolerance);
    kof_plan_destroy(plan);
    return time;
}

static kof_plan *exact_plan(kof_functional *functional)
{
    return plan_for(functional, (kof_options){.order = ORDER});
}

/* Each step has another orbit, as in an inspiral. */
static void step_inspiral(void *plan)
{
    const kof_constants *c = &work.constants;
    for (int i = POINTS - 1; i >= 0; i--) {
        must(kof_orbit_set_elements(work.orbit, c->a, c->p + 1e-6 * i, c->e, c->x, why));
        must(kof_derive(plan, work.orbit, KOF_PHASES, 1, work.phases[i], out, NULL, why));
    }
}

static void set_up_orbits(void *unused)
{
    const kof_constants *c = &work.constants;
    (void)unused;
    for (int i = 99; i >= 0; i--) {
        must(kof_orbit_set_elements(work.orbit, c->a, c->p + 1e-6 * i, c->e, c->x, why));
        must(kof_orbit_frequencies(work.orbit, &work.frequencies, why));
    }
}

static void find_positions(void *where)
{
    const int32_t clock = *(int32_t *)where;
    must(
        kof_trajectory(work.orbit, clock, POINTS, clock == KOF_T ? work.t : work.lambda, out, why));
}

static void run_command(void *command)
{
    run_process(command, NULL, NULL);
}

/* Returns the batch's time. */
static double exact_rows(char **argv, double adolc, const python_peers *peers)
{
    const double batch = time_plan(exact_plan(work.quadrupole), KOF_PHASES, POINTS, POINTS, 1e-11);
    record("batch, from angles", batch, "ADOL-C", adolc);
    record("batch, from angles", batch, peers->of[HEYOKA].name, peers->of[HEYOKA].time);
    record("batch, from times t",
           time_plan(exact_plan(work.quadrupole), KOF_T, POINTS, POINTS, 1e-11), "ADOL-C", adolc);
    char *command[] = {
        argv[2], "derive", "mass_quadrupole", "-a",  "0.9",           "-p",      "6", "-e",
        "0.5",   "-x",     "0.866",           "--t", "0:1e6:2000000", "--order", "8", "--format",
        "npy",   NULL};
    record("kof derive --format npy, 2e6 times", best_time(run_command, command, 2e6), "ADOL-C",
           adolc);
    const double single = time_plan(exact_plan(work.quadrupole), KOF_PHASES, POINTS, 1, 1e-11);
    record("one point a call, from its angles", single, "ADOL-C", adolc);
    record("one point a call, from its time t",
           time_plan(exact_plan(work.quadrupole), KOF_T, POINTS, 1, 1e-11), "ADOL-C", adolc);
    kof_plan *plan = exact_plan(work.quadrupole);
    record("a new orbit and one point", best_time(step_inspiral, plan, POINTS), "one point a call",
           single);
    kof_plan_destroy(plan);

    kof_functional *outsider;
    must(kof_functional_load(&outsider, argv[1], why));
    record("a third party's plugin",
           time_plan(exact_plan(outsider), KOF_PHASES, POINTS, POINTS, 1e-11), "the built-in",
           batch);
    kof_functional_destroy(outsider);
    return batch;
}

static void shared_worldline_rows(void)
{
    kof_functional *three[3] = {work.quadrupole};
    must(kof_functional_load(&three[1], "mass_octupole", why));
    must(kof_functional_load(&three[2], "current_quadrupole", why));
    const kof_options options = {.size = sizeof options, .order = ORDER};
    for (int by_time = 0; by_time < 2; by_time++) {
        /* Fewer points keep all 22 components in the cache, as each of three calls has its own. */
        const int32_t where = by_time ? KOF_T : KOF_PHASES;
        const size_t count = POINTS / 4;
        double apart = 0;
        kof_plan *plan;
        for (int i = 0; i < 3; i++)
            apart += time_plan(exact_plan(three[i]), where, count, count, 0);
        must(kof_plan_create(&plan, 3, three, &options, why));
        record(by_time ? "M_ij, M_ijk, S_ij in one call, from t"
                       : "M_ij, M_ijk, S_ij in one call, from angles",
               time_plan(plan, where, count, count, 0), "three calls", apart);
    }
    kof_functional_destroy(three[1]);
    kof_functional_destroy(three[2]);
}

static void orbit_rows(const python_peers *peers)
{
    record("orbit set-up, with tables", best_time(set_up_orbits, NULL, 100), peers->of[SETUP].name,
           peers->of[SETUP].time);
    record("positions at lambda", best_time(find_positions, &(int32_t){KOF_LAMBDA}, POINTS),
           peers->of[AT_LAMBDA].name, peers->of[AT_LAMBDA].time);
    record("positions at t", best_time(find_positions, &(int32_t){KOF_T}, POINTS),
           peers->of[AT_T].name, peers->of[AT_T].time);
}

static void find_spectrum(void *functional)
{
    kof_plan *plan =
        plan_for(functional, (kof_options){.method = KOF_ANALYTIC, .harmonics = HARMONICS});
    size_t count;
    must(kof_spectrum(plan, work.orbit, sizeof out / sizeof *out / KOF_MODE_COLUMNS, out, &count,
                      why));
    kof_plan_destroy(plan);
}

static void fit_one_point(void *options)
{
    kof_plan *plan = plan_for(work.quadrupole, *(kof_options *)options);
    must(kof_derive(plan, work.orbit, KOF_T, 1, work.t, out, NULL, why));
    kof_plan_destroy(plan);
}

static void estimator_rows(void)
{
    kof_functional *r_cos_theta;
    must(kof_functional_load(&r_cos_theta, "r_cos_theta", why));
    const double spectrum = best_time(find_spectrum, r_cos_theta, 1);
    record("analytic spectrum, 41 x 41 modes", spectrum, "quadrature for each mode",
           quadrature_time(out, HARMONICS));
    kof_functional_destroy(r_cos_theta);

    kof_options fit = {.order = ORDER, .method = KOF_MINO_FIT};
    record("automatic mino-fit, new plan and one point", best_time(fit_one_point, &fit, 1), "", 0);
    record("automatic mino-fit, long series",
           time_plan(plan_for(work.quadrupole, fit), KOF_T, POINTS, POINTS, 1e-3), "", 0);
    fit.harmonics = 2;
    fit.points = 101;
    fit.window = 0.5;
    fit.order = 6;
    const double dgelsy = dgelsy_time();
    record("a 101 x 125 fit, with its plan made",
           time_plan(plan_for(work.quadrupole, fit), KOF_T, POINTS, POINTS, 0), "LAPACKE_dgelsy",
           dgelsy);
}

static void thread_row(void)
{
    double *memory = malloc((size_t)LONG_SERIES * (1 + 2 * SIZE) * sizeof(double)), time[2];
    if (!memory)
        exit(1);
    double *results[2] = {memory + LONG_SERIES, memory + (size_t)LONG_SERIES * (1 + SIZE)};
    for (int i = 0; i < LONG_SERIES; i++)
        memory[i] = 0.5 * i;
    for (int i = 0; i < 2; i++) {
        calls c = {plan_for(work.quadrupole, (kof_options){.order = ORDER, .threads = i + 1}),
                   KOF_T,
                   LONG_SERIES,
                   LONG_SERIES,
                   memory,
                   results[i],
                   SIZE};
        time[i] = best_time(make_calls, &c, LONG_SERIES);
        kof_plan_destroy(c.plan);
    }
    for (size_t i = 0; i < (size_t)LONG_SERIES * SIZE; i++) {
        if (results[0][i] != results[1][i]) {
            fprintf(stderr, "bench: two threads differ from one\n");
            exit(1);
        }
    }
    record("two threads, 131072 times t", time[1], "one thread", time[0]);
    free(memory);
}

static void order_rows(void)
{
    for (int order = 4; order <= 24; order += order < 8 ? 4 : 8) {
        char what[48];
        snprintf(what, sizeof what, "batch, from angles, order %d", order);
        if (order != ORDER)
            record(what,
                   time_plan(plan_for(work.quadrupole, (kof_options){.order = order}), KOF_PHASES,
                             POINTS, POINTS, 0),
                   "", 0);
    }
}

int main(int argc, char **argv)
{
    /* In the sums of series products alone: the worldline takes 8 products to 7 terms, 12 to 8 and
     * 3 to 9; the moment takes 3 products and 3 squares to 9 terms. */
    const double multiply_adds = 8 * 28 + 12 * 36 + 3 * 45 + 3 * 45 + 3 * 25;
    const char *path;
    if (argc < 3)
        return 2;
    workload_init();
    must(kof_simd(&path, why));
    const python_peers peers = python_times(argc > 3 ? argv + 3 : (char *[]){"true", NULL});
    /* Rounds spread each measurement over the whole run, so a busy spell favours nobody. */
    double batch = INFINITY, peak = 0;
    for (int round = 0; round < ROUNDS; round++) {
#ifdef HAVE_ADOLC
        const double adolc = adolc_time();
#else
        const double adolc = 0;
#endif
        batch = fmin(batch, exact_rows(argv, adolc, &peers));
        point_rows();
        shared_worldline_rows();
        formula_rows();
        orbit_rows(&peers);
        estimator_rows();
        thread_row();
        order_rows();
        inspiral_rows(&peers, round);
        flux_rows(&peers, round);
        true_year_rows(&peers, round);
        peak = fmax(peak, peak_rate());
    }
    printf("kof %s, vector path %s\n\n", kof_version(), path);
    print_rows();
    printf("\nThe batch does %.1f multiply-adds a nanosecond, %.0f%% of the core's peak of %.1f.\n",
           multiply_adds / batch, 100 * multiply_adds / batch / peak, peak);
    kof_functional_destroy(work.quadrupole);
    kof_orbit_destroy(work.orbit);
    return 0;
}
