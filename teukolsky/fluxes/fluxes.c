/* The fluxes of one orbit.
 *
 * The rate of a small e comes from the modes n = +-1, whose amplitudes are e times those of n = 0
 * and so drown in rounding as e vanishes. The same holds for z_max and k = +-1. But e_dot / e,
 * x_dot / z_max^2, Q_dot / z_max^2 and all other fluxes are smooth in e^2 and z_max^2. So they are
 * found on two nearby orbits where these are larger, and extrapolated from there. */
#include "fluxes.h"

#include "versioning.h"

#define DEFAULT_TOLERANCE 1e-7
#define TIGHTEST_TOLERANCE 1e-10
#define LOOSEST_TOLERANCE 1e-2

/* A minute or two of one core. */
#define DEFAULT_MOST_MODES 20000000

/* The relative error of e_dot is below this over e, and that of x_dot below this over z_max. */
#define SIDEBAND_ROUNDING 2e-12

/* The extrapolation's own error is kept near this share of the tolerance. */
#define FOR_EXTRAPOLATION 0.002

/* Twice the first result less the second has three times their errors. */
#define NEIGHBOURS_TOLERANCE 0.3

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

static kof_status sum_orbit(team *all, const kof_orbit *orbit, sum_request request, sum_result *out,
                            char *why)
{
    source from;
    balance charges;
    TRY(source_of(orbit, &from, why));
    balance_of(&from, &charges);
    request.balance = &charges;
    return sum_modes(all, &request, out, why);
}

/* What each neighbour adds to e^2 and to z_max^2, and that as a share of the range over which the
 * fluxes change. */
typedef struct {
    double e2, z2, share;
} shift;

static kof_status choose_shift(const geodesic *shape, double tolerance, shift *out, char *why)
{
    const double least = SIDEBAND_ROUNDING / tolerance, e = shape->e, z = shape->z_max;
    *out = (shift){0};
    if (!(e > 0 && e < least) && !(z > 0 && z < least))
        return KOF_OK;
    double separatrix;
    TRY(kof_separatrix(shape->a, e, shape->x, &separatrix, why));
    /* The separatrix moves by up to 2 e, and by a few times z_max^2. */
    const double room = fmin((shape->p - separatrix) / 4, 1);
    out->share = sqrt(FOR_EXTRAPOLATION * tolerance);
    if (e > 0 && e < least && e * e < out->share * room * room)
        out->e2 = out->share * room * room;
    if (z > 0 && z < least && z * z < out->share * room)
        out->z2 = out->share * room;
    return KOF_OK;
}

/* The sum on the neighbour that is `steps` shifts away, scaled to the orbit's own e and z_max. */
static kof_status sum_neighbour(team *all, const geodesic *shape, shift by, int steps,
                                sum_request request, sum_result *out, char *why)
{
    const extended e = shape->precise.e, z2 = (extended)shape->z_max * shape->z_max;
    orbit_elements moved = {shape->a, shape->precise.p, by.e2 ? sqrtl(e * e + steps * by.e2) : e,
                            shape->x, z2 + steps * by.z2};
    if (by.z2)
        moved.x = shape->sense * sqrtl(1 - moved.z2);
    const double middle = (request.progress[0] + request.progress[1]) / 2;
    request.progress[2 - steps] = middle;
    request.tolerance *= NEIGHBOURS_TOLERANCE;
    kof_orbit *orbit;
    TRY(kof_orbit_create(&orbit, why));
    kof_status status = orbit_set(orbit, &moved, why);
    if (status == KOF_OK)
        status = sum_orbit(all, orbit, request, out, why);
    kof_orbit_destroy(orbit);
    TRY(status);
    const double of_e = by.e2 ? (double)(e / moved.e) : 1,
                 of_z = by.z2 ? (double)(z2 / moved.z2) : 1;
    for (int side = 0; side < SIDES; side++)
        for (int i = 0; i < CHARGES; i++) {
            const double factor = i == OF_E ? of_e : i == OF_X || i == OF_CARTER ? of_z : 1;
            out->value.of[side][i] *= factor;
            out->error.of[side][i] *= factor;
        }
    return KOF_OK;
}

kof_status fluxes_find(team *all, const kof_orbit *orbit, const sum_request *request,
                       sum_result *out, char *why)
{
    shift by;
    TRY(orbit_check(orbit, why));
    TRY(choose_shift(&orbit->shape, request->tolerance, &by, why));
    if (!by.e2 && !by.z2)
        return sum_orbit(all, orbit, *request, out, why);
    sum_request unvisited = *request;
    sum_result far;
    unvisited.visit = NULL;
    TRY(sum_neighbour(all, &orbit->shape, by, 1, *request, out, why));
    TRY(sum_neighbour(all, &orbit->shape, by, 2, unvisited, &far, why));
    for (int side = 0; side < SIDES; side++)
        for (int i = 0; i < CHARGES; i++) {
            const double step = out->value.of[side][i] - far.value.of[side][i];
            out->value.of[side][i] += step;
            out->error.of[side][i] =
                2 * out->error.of[side][i] + far.error.of[side][i] + 4 * by.share * fabs(step);
        }
    return KOF_OK;
}

typedef struct {
    const kof_orbit *orbit;
    sum_request request;
    sum_result result;
} flux_call;

static kof_status lead(team *all, void *context, char *why)
{
    flux_call *call = context;
    return fluxes_find(all, call->orbit, &call->request, &call->result, why);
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
