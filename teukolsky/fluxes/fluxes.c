/* kof_fluxes and its options. */
#include "fluxes.h"

#include "small_elements.h"
#include "versioning.h"

#define DEFAULT_TOLERANCE 1e-7
#define TIGHTEST_TOLERANCE 1e-10
#define LOOSEST_TOLERANCE 1e-2

/* A few minutes of one core. */
#define DEFAULT_MOST_MODES 20000000

kof_status settle_tolerance(double *tolerance, char *why)
{
    if (*tolerance == 0)
        *tolerance = DEFAULT_TOLERANCE;
    if (*tolerance >= TIGHTEST_TOLERANCE && *tolerance <= LOOSEST_TOLERANCE)
        return KOF_OK;
    return REFUSE(why, "tolerance = %s; that of the fluxes must be from %g to %g",
                  shown(*tolerance), TIGHTEST_TOLERANCE, LOOSEST_TOLERANCE);
}

uint64_t settled_most_modes(uint64_t most_modes)
{
    return most_modes ? most_modes : DEFAULT_MOST_MODES;
}

kof_status read_flux_options(const kof_flux_options *given, kof_flux_options *out,
                             team_options *crew, char *why)
{
    *out = (kof_flux_options){.size = sizeof *out};
    if (given)
        TRY(read_struct(out, sizeof *out, given, sizeof(uint64_t), "kof_flux_options", why));
    out->most_modes = settled_most_modes(out->most_modes);
    *crew = (team_options){out->threads, out->watch, out->watch_context};
    return settle_tolerance(&out->tolerance, why);
}

typedef struct {
    const kof_orbit *orbit;
    sum_request request;
    sum_result result;
} flux_call;

static kof_status lead(team *all, void *context, char *why)
{
    flux_call *call = context;
    return sum_any_orbit(all, call->orbit, &call->request, &call->result, why);
}

static void write_columns(const tally *sums, double *out)
{
    for (int i = 0; i < 3; i++) {
        out[KOF_FLUX_ENERGY_INFINITY + 2 * i] = sums->of[AT_INFINITY][OF_ENERGY + i];
        out[KOF_FLUX_ENERGY_HORIZON + 2 * i] = sums->of[AT_HORIZON][OF_ENERGY + i];
        out[KOF_FLUX_P_DOT + i] = sums->of[AT_INFINITY][OF_P + i] + sums->of[AT_HORIZON][OF_P + i];
    }
    out[KOF_FLUX_L_MAX] = out[KOF_FLUX_MODES] = 0;
}

kof_status kof_fluxes(const kof_orbit *orbit, const kof_flux_options *options, double *out,
                      double *errors, char *why)
{
    KEEP_FLOATS();
    REQUIRE(out, why);
    kof_flux_options settled;
    team_options crew;
    TRY(read_flux_options(options, &settled, &crew, why));
    flux_call call = {.orbit = orbit,
                      .request = {.tolerance = settled.tolerance,
                                  .most_modes = (double)settled.most_modes,
                                  .progress = {0, 1}}};
    TRY(team_run(&crew, lead, &call, why));
    write_columns(&call.result.value, out);
    out[KOF_FLUX_L_MAX] = call.result.l_max;
    out[KOF_FLUX_MODES] = call.result.modes;
    if (errors)
        write_columns(&call.result.error, errors);
    return KOF_OK;
}
