/* kof_rates: the rates of one orbit, as accurately as they can be had. */
#include "orbit_rates.h"

#include <math.h>

#include "bounds.h"
#include "costly.h"
#include "refinement.h"
#include "versioning.h"

/* An average may move by a few times as much as its last refinement moved it. */
#define DOUBT_MARGIN 3

/* Rates with fewer than three digits get a warning. */
#define TRUSTED_SHARE 1e-3

/* The azimuths at which `depends` and `max_m` are tested. They find a cloud 0.7 rad wide. */
enum { TESTING_AZIMUTHS = 9 };

typedef struct {
    mean_rates mean;
    bounded_rates costly;
    bool gives_constants;
    double doubt[KOF_RATE_COLUMNS]; /* by which each mean may still move */
} findings;

static kof_status read_effort(const kof_rates_options *options, kof_effort *effort, char *why)
{
    kof_rates_options ours;
    TRY(read_struct(&ours, sizeof ours, options, sizeof(uint64_t), "kof_rates_options", why));
    TRY(check_up_to("threads", ours.threads, MAX_THREADS, why));
    *effort = (kof_effort){.size = sizeof *effort,
                           .threads = ours.threads,
                           .watch = ours.watch,
                           .watch_context = ours.watch_context};
    return KOF_OK;
}

/* With a tolerance of 0, it takes every care. */
static kof_status add_group(const force_group *force, const kof_orbit *orbit, double tolerance,
                            findings *found, char *why)
{
    const bool is_careful = tolerance == 0;
    refinement job = {.force = force,
                      .orbit = orbit,
                      .tolerance = fmax(tolerance, GRID_ROUNDING),
                      .most_points = is_careful ? FINEST_GRID : USUAL_GRID,
                      .stops_at_noise = !is_careful};
    TRY(refinement_move(&job, first_grid(force), why));
    TRY((is_careful ? refinement_confirm : refinement_grow)(&job, why));
    if (is_careful)
        TRY(refinement_check_promises(&job, TESTING_AZIMUTHS, why));
    rates_add(&found->mean, &job.mean);
    for (int j = 0; j < KOF_RATE_COLUMNS; j++)
        found->doubt[j] += job.doubt * job.mean.size[j];
    return KOF_OK;
}

/* The costly rates come last, so that a refusal comes at once. */
static kof_status find(const force_set *set, const kof_orbit *orbit, const kof_effort *effort,
                       findings *found, char *why)
{
    *found = (findings){.gives_constants = set->gives_constants};
    TRY(forces_check_periodic(set, orbit, why));
    TRY(rates_of_nothing(orbit, &found->mean, why));
    for (size_t i = 0; i < set->group_count; i++)
        TRY(add_group(&set->groups[i], orbit, effort->tolerance, found, why));
    return costly_rates(set, orbit, effort, &found->costly, why);
}

kof_status rates_roughly(const force_set *forces, const kof_orbit *orbit, const kof_effort *effort,
                         double out[KOF_RATE_COLUMNS], char *why)
{
    findings found;
    TRY(find(forces, orbit, effort, &found, why));
    for (int j = 0; j < KOF_RATE_COLUMNS; j++)
        out[j] = found.mean.value[j] + found.costly.value[j];
    return KOF_OK;
}

/* The largest doubt of a rate, as a share of its size. */
static double worst_doubt(const findings *found)
{
    double worst = 0;
    for (int j = 0; j < KOF_RATE_COLUMNS; j++)
        if (found->doubt[j] > 0)
            worst = fmax(worst, found->doubt[j] / (found->mean.size[j] + found->costly.size[j]));
    return worst;
}

static kof_status review(const kof_orbit *orbit, const findings *found, const double *rates,
                         char *why)
{
    const mean_rates *mean = &found->mean;
    const double e = orbit->shape.e;
    if (worst_doubt(found) > TRUSTED_SHARE)
        return FAIL(KOF_UNTRUSTED, why,
                    "the rates may be off by %.1g of their size: the force is not smooth enough to "
                    "average on the finest grid",
                    worst_doubt(found));
    if (rates_are_too_fast(mean, orbit, why))
        return KOF_UNTRUSTED;
    const double error = mean->error[KOF_RATE_E] + found->costly.error[KOF_RATE_E];
    const double pace = (mean->size[KOF_RATE_P] + found->costly.size[KOF_RATE_P]) / orbit->shape.p;
    if (found->gives_constants && error > TRUSTED_SHARE * (fabs(rates[KOF_RATE_E]) + e * pace))
        return FAIL(KOF_UNTRUSTED, why,
                    "e_dot may be off by %.1g: at e = %.3g it is a tiny difference of the given "
                    "E_dot, Lz_dot and Q_dot; give p_dot, e_dot and x_dot instead",
                    error, e);
    return KOF_OK;
}

kof_status kof_rates_with(const kof_orbit *orbit, size_t count, kof_functional *const *forces,
                          const kof_rates_options *options, double *out, double *errors, char *why)
{
    KEEP_FLOATS();
    force_set set;
    findings found;
    kof_effort effort;
    TRY(orbit_check(orbit, why));
    REQUIRE(options, why);
    REQUIRE(out, why);
    TRY(read_effort(options, &effort, why));
    kof_status status = forces_init(&set, count, forces, why);
    if (status == KOF_OK)
        status = find(&set, orbit, &effort, &found, why);
    forces_release(&set);
    TRY(status);
    for (int j = 0; j < KOF_RATE_COLUMNS; j++) {
        out[j] = found.mean.value[j] + found.costly.value[j];
        if (errors)
            errors[j] = DOUBT_MARGIN * found.doubt[j] + found.mean.error[j] + found.costly.error[j];
    }
    return review(orbit, &found, out, why);
}

kof_status kof_rates(const kof_orbit *orbit, size_t count, kof_functional *const *forces,
                     double *out, double *errors, char *why)
{
    const kof_rates_options options = {.size = sizeof options};
    TRY(orbit_check(orbit, why));
    REQUIRE(out, why);
    return kof_rates_with(orbit, count, forces, &options, out, errors, why);
}
