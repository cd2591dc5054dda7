/* kof_rates: the rates of one orbit, as accurately as they can be had. */
#include <math.h>

#include "bounds.h"
#include "costly.h"
#include "rates.h"
#include "versioning.h"

/* An average may move by a few times as much as its last refinement moved it. */
#define DOUBT_MARGIN 3

/* Rates with fewer than three digits get a warning. */
#define TRUSTED_SHARE 1e-3

typedef struct {
    mean_rates mean;
    bounded_rates costly;
    double doubt;
} findings;

static kof_status read_effort(const kof_rates_options *options, kof_effort *effort, char *why)
{
    kof_rates_options ours;
    TRY(read_struct(&ours, sizeof ours, options, sizeof(uint64_t), "kof_rates_options", why));
    if (ours.threads < 0 || ours.threads > MAX_THREADS)
        return REFUSE(why, "threads = %lld is outside 0 to %d", (long long)ours.threads,
                      MAX_THREADS);
    *effort = (kof_effort){.size = sizeof *effort,
                           .threads = ours.threads,
                           .watch = ours.watch,
                           .watch_context = ours.watch_context};
    return KOF_OK;
}

/* The costly rates come last, so that a refusal comes at once. */
static kof_status find(const force_set *set, const kof_orbit *orbit, const kof_effort *effort,
                       findings *found, char *why)
{
    rate_grid grid = rates_first_grid(set);
    TRY(forces_check_periodic(set, orbit, why));
    TRY(rates_confirm(set, orbit, GRID_ROUNDING, FINEST_GRID, &grid, &found->mean, &found->doubt,
                      why));
    return costly_rates(set, orbit, effort, &found->costly, why);
}

static kof_status review(const force_set *set, const kof_orbit *orbit, const findings *found,
                         const double *rates, char *why)
{
    const mean_rates *mean = &found->mean;
    const double e = orbit->shape.e;
    if (found->doubt > TRUSTED_SHARE)
        return FAIL(KOF_UNTRUSTED, why,
                    "the rates may be off by %.1g of their size: the force is not smooth enough to "
                    "average on the finest grid",
                    found->doubt);
    if (rates_are_too_fast(mean, orbit, why))
        return KOF_UNTRUSTED;
    const double error = mean->error[KOF_RATE_E] + found->costly.error[KOF_RATE_E];
    const double pace = (mean->size[KOF_RATE_P] + found->costly.size[KOF_RATE_P]) / orbit->shape.p;
    if (set->gives_constants && error > TRUSTED_SHARE * (fabs(rates[KOF_RATE_E]) + e * pace))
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
    kof_status status =
        forces_init(&set, count, forces, WITH_KINEMATICS | ALLOWS_ELEMENT_RATES, why);
    if (status == KOF_OK)
        status = find(&set, orbit, &effort, &found, why);
    forces_release(&set);
    TRY(status);
    for (int j = 0; j < KOF_RATE_COLUMNS; j++) {
        out[j] = found.mean.value[j] + found.costly.value[j];
        if (errors)
            errors[j] = DOUBT_MARGIN * found.doubt * found.mean.size[j] + found.mean.error[j] +
                        found.costly.error[j];
    }
    return review(&set, orbit, &found, out, why);
}

kof_status kof_rates(const kof_orbit *orbit, size_t count, kof_functional *const *forces,
                     double *out, double *errors, char *why)
{
    const kof_rates_options options = {.size = sizeof options};
    TRY(orbit_check(orbit, why));
    REQUIRE(out, why);
    return kof_rates_with(orbit, count, forces, &options, out, errors, why);
}
