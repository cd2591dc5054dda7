/* The true fluxes of the paper's orbit, and the year of inspirals.c under them. */
#include <float.h>
#include <kof/teukolsky.h>
#include <math.h>

#include "bench.h"

#define MASS_RATIO 1e-5

/* The peer solves every so many-th mode. A waveform is summed in calls of so many samples. */
enum { PEER_STRIDE = 397, CALL = 1 << 16 };

typedef struct {
    const kof_orbit *orbit;
    kof_flux_options options;
    double out[KOF_FLUX_COLUMNS];
} flux_job;

static void find_fluxes(void *context)
{
    flux_job *job = context;
    must(kof_fluxes(job->orbit, &job->options, job->out, NULL, why));
}

typedef struct {
    size_t seen;
    FILE *sample; /* may be NULL */
} mode_sink;

static int32_t take_modes(void *context, size_t count, const double *rows)
{
    mode_sink *sink = context;
    for (size_t i = 0; i < count; i++)
        if (sink->seen++ % PEER_STRIDE == 0 && sink->sample)
            fwrite(rows + i * KOF_WAVE_COLUMNS, sizeof *rows, KOF_WAVE_COLUMNS, sink->sample);
    return 0;
}

static void list_modes(void *sink)
{
    must(kof_modes_list(work.orbit, NULL, take_modes, sink, why));
}

void write_sample_modes(FILE *stream)
{
    flux_job total = {work.orbit, {.size = sizeof total.options}, {0}};
    find_fluxes(&total);
    fwrite(&(double){total.out[KOF_FLUX_ENERGY_INFINITY] / PEER_STRIDE}, sizeof(double), 1, stream);
    list_modes(&(mode_sink){0, stream});
}

static kof_orbit *orbit_at(double p, double e, double x)
{
    kof_orbit *orbit;
    must(kof_orbit_create(&orbit, why));
    must(kof_orbit_set_elements(orbit, 0.9, p, e, x, why));
    return orbit;
}

void flux_rows(const python_peers *peers, int round)
{
    const double theirs = peers->of[TEUKOLSKY_MODE].time;
    flux_job job = {work.orbit, {.size = sizeof job.options}, {0}};
    const double alone = best_time(find_fluxes, &job, 1), modes = job.out[KOF_FLUX_MODES];
    /* A mode's mirror image comes free, so only half of them count. */
    record("a mode, within the fluxes to 1e-7", alone / (modes / 2), "pybhpt", theirs);
    record("all fluxes to 1e-7", alone, "100 of pybhpt's modes", 100 * theirs);
    job.options.threads = 2;
    record("the same on two threads", best_time(find_fluxes, &job, 1), "one thread", alone);
    if (round % SLOW_ROUNDS)
        return;
    record("a listed mode, to rounding", best_time(list_modes, &(mode_sink){0}, modes), "pybhpt",
           theirs);
    kof_orbit *hard = orbit_at(6, 0.7, 0.5);
    job = (flux_job){hard, {.size = sizeof job.options, .tolerance = 1e-8}, {0}};
    record("fluxes to 1e-8 at e = 0.7, x = 0.5", best_time(find_fluxes, &job, 1), "", 0);
    kof_orbit_destroy(hard);
}

typedef struct {
    double end;
    int64_t threads;
    kof_path *path; /* the last one made */
} year_job;

static void follow(void *context)
{
    const year_job *job = context;
    const kof_inspiral_options options = {
        .size = sizeof options, .kind = KOF_AVERAGED, .threads = job->threads};
    kof_orbit *orbit = orbit_at(8.5, 0.5, 0.8);
    kof_functional *rates;
    kof_inspiral *inspiral;
    double row[KOF_INSPIRAL_COLUMNS];
    size_t done;
    must(kof_functional_load(&rates, "teukolsky", why));
    must(kof_inspiral_create(&inspiral, orbit, 1, &rates, &options, why));
    must(kof_inspiral_advance(inspiral, 1, &job->end, 0, row, NULL, NULL, &done, why));
    kof_inspiral_destroy(inspiral);
    kof_functional_destroy(rates);
    kof_orbit_destroy(orbit);
}

static void sum_again(void *context)
{
    static double t[CALL], plus[CALL], cross[CALL];
    const year_job *job = context;
    const kof_source source = {
        .size = sizeof source, .q = MASS_RATIO, .theta = 1, .distance = 1, .threads = job->threads};
    kof_progress reach = {.size = sizeof reach};
    must(kof_path_progress(job->path, MASS_RATIO, &reach, why));
    const size_t samples = (size_t)(fmin(job->end, reach.t) / YEAR * YEAR_SAMPLES);
    for (size_t first = 0; first < samples; first += CALL) {
        const size_t count = samples - first < CALL ? samples - first : CALL;
        for (size_t i = 0; i < count; i++)
            t[i] = (double)(first + i) * (YEAR / YEAR_SAMPLES);
        must(kof_path_strain(job->path, &source, count, t, plus, cross, why));
    }
}

static void make_waveform(void *context)
{
    year_job *job = context;
    const kof_inspiral_options options = {.size = sizeof options, .threads = job->threads};
    kof_orbit *orbit = orbit_at(8.5, 0.5, 0.8);
    kof_path_destroy(job->path);
    must(kof_path_create(&job->path, orbit, 0, NULL, NULL, &options, why));
    must(kof_path_extend(job->path, MASS_RATIO, job->end, why));
    kof_orbit_destroy(orbit);
    sum_again(job);
}

void true_year_rows(const python_peers *peers, int round)
{
    static const struct {
        const char *name;
        void (*task)(void *context);
        double end;
    } cases[] = {{"the true year's trajectory", follow, YEAR},
                 {"its waveform, with the trajectory", make_waveform, YEAR},
                 {"another waveform on the kept path", sum_again, YEAR},
                 {"the trajectory to the separatrix", follow, DBL_MAX},
                 {"the waveform to the separatrix", make_waveform, DBL_MAX}};
    year_job job = {0};
    /* The two longest cases are timed in fewer rounds. */
    const size_t count = round % SLOW_ROUNDS ? 3 : sizeof cases / sizeof *cases;
    for (size_t i = 0; i < count; i++) {
        char shared[64];
        job.end = cases[i].end;
        job.threads = 1;
        const double alone = best_time(cases[i].task, &job, 1);
        record(cases[i].name, alone, "Pn5AAK waveform", peers->of[WAVEFORM].time);
        job.threads = 2;
        snprintf(shared, sizeof shared, "%s, two threads", cases[i].name);
        record(shared, best_time(cases[i].task, &job, 1), "one thread", alone);
    }
    kof_path_destroy(job.path);
}
