/* The true rates of p, e and x, from kof_fluxes. This is an ordinary client of the library. */
#include <kof/teukolsky.h>
#include <math.h>
#include <stddef.h>

#include "moments.h"

enum { Q, TOLERANCE, MOST_MODES, PARAMETERS };
enum { RATES = 3 };

#define LOOSEST 1e-2

static const kof_parameter parameters[PARAMETERS] = {
    MASS_RATIO,
    {sizeof(kof_parameter), "tolerance", "the relative error of the rates", 1e-7, 1e-10, LOOSEST,
     0},
    {sizeof(kof_parameter), "most_modes", "an orbit that needs more modes is refused", 2e7, 1, 1e15,
     KOF_INTEGER},
};

/* The rates of the last orbit, which serve all further points of a run. */
typedef struct {
    kof_constants orbit;
    double rates[RATES];
} memo;

static int32_t find_rates(const kof_batch *batch, const kof_effort *effort, double rates[RATES],
                          char *why)
{
    const kof_constants *at = batch->orbit;
    const double q = batch->parameters[Q], nu = q / (1 + q);
    kof_flux_options options = {.size = sizeof options,
                                .tolerance = batch->parameters[TOLERANCE],
                                .most_modes = (uint64_t)batch->parameters[MOST_MODES]};
    if (isnan(at->p)) {
        snprintf(why, KOF_MESSAGE_SIZE, "the true fluxes need a stable bound orbit");
        return 1;
    }
    if (effort) {
        options.tolerance = fmin(fmax(options.tolerance, effort->tolerance), LOOSEST);
        options.threads = effort->threads;
        options.watch = effort->watch;
        options.watch_context = effort->watch_context;
    }
    double fluxes[KOF_FLUX_COLUMNS], errors[KOF_FLUX_COLUMNS];
    kof_orbit *orbit = NULL;
    kof_status status = kof_orbit_create(&orbit, why);
    if (status == KOF_OK)
        status = kof_orbit_set_elements(orbit, at->a, at->p, at->e, at->x, why);
    if (status == KOF_OK)
        status = kof_fluxes(orbit, &options, fluxes, errors, why);
    kof_orbit_destroy(orbit);
    if (status != KOF_OK)
        return status == KOF_INTERRUPTED ? KOF_PLUGIN_INTERRUPTED
               : status == KOF_NO_MEMORY ? KOF_PLUGIN_NO_MEMORY
                                         : 1;
    for (int i = 0; i < RATES; i++) {
        rates[i] = nu * fluxes[KOF_FLUX_P_DOT + i];
        if (effort && effort->errors)
            effort->errors[i] = nu * errors[KOF_FLUX_P_DOT + i];
    }
    return 0;
}

static bool is_same_orbit(const kof_constants *one, const kof_constants *other)
{
    return one->a == other->a && one->p == other->p && one->e == other->e && one->x == other->x;
}

/* The rates are constant along the orbit, so all their derivatives vanish. */
static int32_t evaluate(void *state, const kof_batch *batch, char *why)
{
    (void)state;
    const kof_effort *effort = batch->size > offsetof(kof_batch, effort) ? batch->effort : NULL;
    const bool remembers = !effort && batch->memo_size >= sizeof(memo);
    memo own, *last = remembers ? batch->memo : &own;
    if (!remembers || !batch->repeats || !is_same_orbit(&last->orbit, batch->orbit)) {
        last->orbit.p = NAN;
        const int32_t failure = find_rates(batch, effort, last->rates, why);
        if (failure)
            return failure;
        last->orbit = *batch->orbit;
    }
    for (size_t c = 0; c < RATES; c++)
        for (size_t k = 0; k <= batch->order; k++)
            for (size_t i = 0; i < batch->count; i++)
                batch->out[(c * (batch->order + 1) + k) * batch->stride + i] =
                    k ? 0 : last->rates[c];
    return 0;
}

static const kof_descriptor descriptor = {
    .size = sizeof descriptor,
    .name = "teukolsky",
    .summary = "the true rates of the elements under radiation, for an averaged inspiral",
    .labels = (const char *const[]){"p_dot", "e_dot", "x_dot"},
    .components = RATES,
    .depends = KOF_ON_R,
    .value = evaluate,
    .derivatives = evaluate,
    .flags = KOF_THREAD_SAFE | KOF_ACCEPTS_T | KOF_COSTLY,
    .parameter_count = PARAMETERS,
    .parameters = parameters,
};
KOF_PLUGIN(&descriptor)
