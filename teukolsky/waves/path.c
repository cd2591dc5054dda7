/* Making a path, with the inspiral that drives it. extension.c takes it further. */
#include "path.h"

#include "inspiral/options.h"
#include "teukolsky/fluxes/fluxes.h"
#include "versioning.h"

#define DEFAULT_LOST_POWER 1e-5
#define LEAST_LOST_POWER 1e-12
#define MOST_LOST_POWER 1e-2

/* Any would do. This is the default of the functionals. */
#define TRACK_Q 1e-5

/* Under smooth rates such tight steps cost next to nothing, and keep differences of waveforms free
 * of their noise. */
#define SMOOTH_STEPS 1e-12

int32_t path_watch(void *context, double share)
{
    kof_path *path = context;
    path->share = fmax(path->share, path->stage[0] + share * (path->stage[1] - path->stage[0]));
    return path->crew.watch(path->crew.watch_context, path->share);
}

static kof_status load_fluxes(kof_path *path, char *why)
{
    const recipe *made = &path->recipe;
    TRY(kof_functional_load(&path->fluxes, "teukolsky", why));
    TRY(kof_functional_set(path->fluxes, "q", made->q, why));
    TRY(kof_functional_set(path->fluxes, "tolerance", made->tolerance, why));
    return kof_functional_set(path->fluxes, "most_modes", made->most_modes, why);
}

static kof_status start_inspiral(kof_path *path, size_t count, kof_functional *const *forces,
                                 double longest_step, char *why)
{
    const recipe *made = &path->recipe;
    const kof_inspiral_options options = {.size = sizeof options,
                                          .kind = KOF_AVERAGED,
                                          .tolerance = made->step_tolerance,
                                          .longest_step = longest_step,
                                          .backward = made->direction < 0,
                                          .stop_p = made->stop_p,
                                          .stop_frequency = made->stop_frequency,
                                          .threads = path->crew.threads,
                                          .watch = path->crew.watch ? path_watch : NULL,
                                          .watch_context = path};
    kof_functional **all = calloc(count + 1, sizeof(kof_functional *));
    if (!all)
        return OUT_OF_MEMORY(why);
    for (size_t i = 0; i < count; i++)
        all[i] = forces[i];
    all[count] = path->fluxes;
    kof_orbit *orbit = NULL;
    kof_status status = kof_orbit_create(&orbit, why);
    if (status == KOF_OK)
        status = kof_orbit_set_elements(orbit, made->a, made->p, made->e, made->x, why);
    if (status == KOF_OK)
        status = kof_inspiral_create(&path->inspiral, orbit, count + (path->fluxes != NULL), all,
                                     &options, why);
    kof_orbit_destroy(orbit);
    free((void *)all);
    return status;
}

kof_status path_restart(kof_path *path, char *why)
{
    TRY(load_fluxes(path, why));
    return start_inspiral(path, 0, NULL, 0, why);
}

static kof_status check_q(double q, char *why)
{
    return q > 0 && q <= 1 ? KOF_OK
                           : REFUSE(why, "q = %s; it must be above 0, and at most 1", shown(q));
}

static kof_status read_path_options(const kof_path_options *given, kof_path_options *out, char *why)
{
    *out = (kof_path_options){.size = sizeof *out};
    if (given)
        TRY(read_struct(out, sizeof *out, given, sizeof out->size, "kof_path_options", why));
    if (out->lost_power == 0)
        out->lost_power = DEFAULT_LOST_POWER;
    if (!(out->lost_power >= LEAST_LOST_POWER && out->lost_power <= MOST_LOST_POWER))
        return REFUSE(why, "lost_power = %s; it must be from %g to %g", shown(out->lost_power),
                      LEAST_LOST_POWER, MOST_LOST_POWER);
    out->most_modes = settled_most_modes(out->most_modes);
    return settle_tolerance(&out->tolerance, why);
}

kof_status kof_path_create(kof_path **path, const kof_orbit *orbit, size_t count,
                           kof_functional *const *forces, const kof_path_options *options,
                           const kof_inspiral_options *inspiral, char *why)
{
    KEEP_FLOATS();
    kof_path_options own;
    kof_inspiral_options steps;
    REQUIRE(path, why);
    if (count)
        REQUIRE(forces, why);
    TRY(orbit_check(orbit, why));
    TRY(read_path_options(options, &own, why));
    TRY(inspiral_options_read(inspiral, &steps, why));
    const bool has_other_forces = count || own.without_fluxes;
    if (has_other_forces && own.q == 0)
        return REFUSE(why, "a path with other forces, or without the fluxes, needs its q");
    if (has_other_forces)
        TRY(check_q(own.q, why));
    kof_path *made = calloc(1, sizeof *made);
    if (!made)
        return OUT_OF_MEMORY(why);
    const geodesic *shape = &orbit->shape;
    made->crew = crew_of(&steps);
    made->recipe = (recipe){.a = shape->a,
                            .p = shape->p,
                            .e = shape->e,
                            .x = shape->x,
                            .q = has_other_forces ? own.q : TRACK_Q,
                            .tolerance = own.tolerance,
                            .lost_power = own.lost_power,
                            .most_modes = (double)own.most_modes,
                            .step_tolerance = steps.tolerance,
                            .stop_p = steps.stop_p,
                            .stop_frequency = steps.stop_frequency,
                            .direction = steps.backward ? -1 : 1,
                            .has_other_forces = has_other_forces};
    if (!has_other_forces && steps.tolerance == 0)
        made->recipe.step_tolerance = SMOOTH_STEPS;
    kof_status status = own.without_fluxes ? KOF_OK : load_fluxes(made, why);
    if (status == KOF_OK)
        status =
            start_inspiral(made, count, forces, has_other_forces ? steps.longest_step : 0, why);
    if (status == KOF_OK)
        *path = made;
    else
        kof_path_destroy(made);
    return status;
}

void path_release(kof_path *path)
{
    for (size_t i = 0; i < path->stretch_count; i++)
        stretch_release(&path->stretches[i]);
    free(path->stretches);
    free(path->track.steps);
    free(path->boundary.modes);
    kof_inspiral_destroy(path->inspiral);
    kof_functional_destroy(path->fluxes);
}

void kof_path_destroy(kof_path *path)
{
    if (path)
        path_release(path);
    free(path);
}

kof_status path_pace(const kof_path *path, double q, double *pace, char *why)
{
    REQUIRE(path, why);
    TRY(check_q(q, why));
    const double own = path->recipe.q;
    if (path->recipe.has_other_forces && q != own)
        return REFUSE(why, "q = %s, but this path has other forces, and holds only for q = %s",
                      shown(q), shown(own));
    *pace = q == own ? 1 : q / (1 + q) / (own / (1 + own));
    return KOF_OK;
}
