/* A year of inspiral into a hole of a million solar masses, from its start to its last result. */
#include <kof/inspiral.h>
#include <stdlib.h>

#include "bench.h"

typedef struct {
    int kind;
    size_t count;
    const double *t;
    double *strain; /* NULL for rows instead */
} year;

static void follow(void *context)
{
    const year *job = context;
    const kof_inspiral_options options = {.size = sizeof options, .kind = job->kind};
    kof_orbit *orbit;
    kof_functional *force, *strain;
    kof_inspiral *inspiral;
    double row[KOF_INSPIRAL_COLUMNS];
    size_t done;
    must(kof_orbit_create(&orbit, why));
    must(kof_orbit_set_elements(orbit, 0.9, 8.5, 0.5, 0.8, why));
    must(kof_functional_load(&force, "radiation_reaction", why));
    must(kof_functional_load(&strain, "strain", why));
    must(kof_functional_set(strain, "theta", 1, why));
    kof_plan *plan = job->strain ? plan_for(strain, (kof_options){.order = 0}) : NULL;
    must(kof_inspiral_create(&inspiral, orbit, 1, &force, &options, why));
    must(kof_inspiral_advance(inspiral, job->count, job->t, 0, plan ? NULL : row, plan, job->strain,
                              &done, why));
    if (done < job->count)
        abort();
    kof_inspiral_destroy(inspiral);
    kof_plan_destroy(plan);
    kof_functional_destroy(strain);
    kof_functional_destroy(force);
    kof_orbit_destroy(orbit);
}

void inspiral_rows(const python_peers *peers, int round)
{
    const double end = YEAR, aak = peers->of[WAVEFORM].time;
    record("an averaged year", best_time(follow, &(year){KOF_AVERAGED, 1, &end, NULL}, 1),
           "PN5 trajectory", peers->of[TRAJECTORY].time);
    if (round % SLOW_ROUNDS)
        return;
    double *t = malloc(3 * sizeof(double) * YEAR_SAMPLES);
    if (!t)
        exit(1);
    for (int i = 0; i < YEAR_SAMPLES; i++)
        t[i] = i * (YEAR / YEAR_SAMPLES);
    record("its waveform, 3.2e6 samples",
           best_time(follow, &(year){KOF_AVERAGED, YEAR_SAMPLES, t, t + YEAR_SAMPLES}, 1),
           "Pn5AAK waveform", aak);
    record("an osculating year", best_time(follow, &(year){KOF_OSCULATING, 1, &end, NULL}, 1),
           "Pn5AAK waveform", aak);
    free(t);
}
