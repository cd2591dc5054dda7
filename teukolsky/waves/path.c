/* Making a path, and extending it. */
#include "path.h"

#include <string.h>

#include "bounds.h"
#include "inspiral/stops.h"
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

/* A stretch ends where one of these has changed so much that nine nodes just carry the amplitudes:
 * the logarithms of p, of its distance from the separatrix and of 1 - e, and the inclination. */
#define CHANGE_OF_P 0.25
#define CHANGE_OF_GAP 1.2
#define CHANGE_OF_E 0.2
#define CHANGE_OF_TILT 0.15

/* Or else after this many steps, if they have doubled the time. So the track is never found far
 * beyond the times that are wanted. */
enum { MOST_STEPS_AHEAD = 48 };

/* About how far from the separatrix an inspiral ends. */
#define LAST_GAP 3e-3

static int32_t pass_watch(void *context, double share)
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
                                          .watch = path->crew.watch ? pass_watch : NULL,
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

static kof_status check_q(double q, char *why)
{
    return q > 0 && q <= 1 ? KOF_OK
                           : REFUSE(why, "q = %s; it must be above 0, and at most 1", shown(q));
}

kof_status read_inspiral_options(const kof_inspiral_options *given, kof_inspiral_options *out,
                                 team_options *crew, char *why)
{
    *out = (kof_inspiral_options){.size = sizeof *out};
    if (given)
        TRY(read_struct(out, sizeof *out, given, sizeof out->size, "kof_inspiral_options", why));
    *crew = (team_options){out->threads, out->watch, out->watch_context};
    return KOF_OK;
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
    team_options crew;
    REQUIRE(path, why);
    if (count)
        REQUIRE(forces, why);
    TRY(orbit_check(orbit, why));
    TRY(read_path_options(options, &own, why));
    TRY(read_inspiral_options(inspiral, &steps, &crew, why));
    const bool has_other_forces = count || own.without_fluxes;
    if (has_other_forces && own.q == 0)
        return REFUSE(why, "a path with other forces, or without the fluxes, needs its q");
    if (has_other_forces)
        TRY(check_q(own.q, why));
    kof_path *made = calloc(1, sizeof *made);
    if (!made)
        return OUT_OF_MEMORY(why);
    const geodesic *shape = &orbit->shape;
    made->crew = crew;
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

static void release(kof_path *path)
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
        release(path);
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

/* Where the orbit is, in units of the changes that end a stretch. */
static void place_at(const kof_path *path, double t, double place[4])
{
    double at[3], separatrix = 0;
    track_elements(&path->track, t, at);
    kof_separatrix(path->recipe.a, at[1], at[2], &separatrix, NULL);
    place[0] = log(at[0]) / CHANGE_OF_P;
    place[1] = log(fmax(at[0] - separatrix, DBL_EPSILON)) / CHANGE_OF_GAP;
    place[2] = log1p(-at[1]) / CHANGE_OF_E;
    place[3] = acos(at[2]) / CHANGE_OF_TILT;
}

typedef struct {
    const kof_path *path;
    double start[4];
} stretch_start;

static bool has_changed(const void *context, extended t)
{
    const stretch_start *from = context;
    double place[4], most = 0;
    place_at(from->path, (double)t, place);
    for (int i = 0; i < 4; i++)
        most = fmax(most, fabs(place[i] - from->start[i]));
    return most >= 1;
}

/* Only what a second try could mend is returned at once. */
static kof_status add_step(kof_path *path, char *why)
{
    char cause[KOF_MESSAGE_SIZE];
    kof_progress now = {.size = sizeof now};
    const kof_status status =
        track_advance(&path->track, path->inspiral, path->recipe.direction, cause);
    if (status == KOF_INTERRUPTED)
        return FAIL(status, why, "interrupted");
    if (status == KOF_NO_MEMORY)
        return OUT_OF_MEMORY(why);
    path->failure = status;
    if (status != KOF_OK && path->recipe.has_other_forces)
        memcpy(path->cause, cause, sizeof cause);
    else if (status != KOF_OK)
        explain(path->cause, "for q = %g, %s", path->recipe.q, cause);
    TRY(kof_inspiral_progress(path->inspiral, &now, why));
    /* The track looks far ahead. Lost phases are for the strain to refuse, if it gets there. */
    const track_step *last = path->track.count ? &path->track.steps[path->track.count - 1] : NULL;
    if (now.warning && last &&
        fabs(last->first[TRACK_W_THETA]) + last->end * fabs(last->rate[TRACK_W_THETA][0]) <
            MAX_ANGLE / 4)
        explain(path->warning, "%s", now.warning);
    return KOF_OK;
}

static bool track_is_over(const kof_path *path)
{
    return path->track.ending != KOF_GOING || path->failure != KOF_OK;
}

static kof_status find_stretch_end(kof_path *path, double start, double *end, char *why)
{
    const track *found = &path->track;
    while (track_end(found) <= start && !track_is_over(path))
        TRY(add_step(path, why));
    if (track_end(found) <= start && path->failure != KOF_OK)
        return FAIL(path->failure, why, "%s", path->cause);
    stretch_start from = {.path = path};
    place_at(path, start, from.start);
    for (size_t first = track_find(found, start), i = first;; i++) {
        while (i == found->count && !track_is_over(path))
            TRY(add_step(path, why));
        if (i == found->count)
            return KOF_OK;
        const track_step *step = &found->steps[i];
        *end = step->end;
        if (has_changed(&from, step->end)) {
            *end = (double)bisect(has_changed, &from, fmax(step->start, start), step->end);
            *end = fmax(*end, nextafter(start, INFINITY));
            return KOF_OK;
        }
        if (i - first >= MOST_STEPS_AHEAD && step->end >= 2 * start)
            return KOF_OK;
    }
}

typedef struct {
    stretch_request request;
    stretch *out;
} stretch_call;

static kof_status lead(team *all, void *context, char *why)
{
    const stretch_call *call = context;
    return stretch_find(all, &call->request, call->out, why);
}

/* Of the way to the goal or to the separatrix, where each halving of the gap takes the same work.
 */
static double share_at(const kof_path *path, double t, double goal)
{
    double first[4], now[4];
    place_at(path, 0, first);
    place_at(path, t, now);
    const double done = first[1] - now[1], left = now[1] - log(LAST_GAP) / CHANGE_OF_GAP;
    return fmin(fmax(t / goal, done > 0 ? done / (done + fmax(left, 0)) : 0), 1);
}

/* The goal, in the track's time, is only for the watch. */
static kof_status add_stretch(kof_path *path, double goal, char *why)
{
    const recipe *made = &path->recipe;
    double end = 0;
    path->stage[0] = path->stage[1] = path->share;
    TRY(find_stretch_end(path, path_reach(path), &end, why));
    if (path->stretch_count && end <= path_reach(path))
        return KOF_OK; /* The inspiral has turned out to end here. */
    stretch *all = realloc(path->stretches, (path->stretch_count + 1) * sizeof *all);
    if (!all)
        return OUT_OF_MEMORY(why);
    path->stretches = all;
    stretch_call call = {{.track = &path->track,
                          .a = made->a,
                          .lost_power = made->lost_power,
                          .most_modes = made->most_modes,
                          .start = path_reach(path),
                          .end = end,
                          .before = path->stretch_count ? &all[path->stretch_count - 1] : NULL,
                          .boundary = &path->boundary},
                         &all[path->stretch_count]};
    const team_options crew = {path->crew.threads, path->crew.watch ? pass_watch : NULL, path};
    path->stage[1] = share_at(path, end, goal);
    TRY(team_run(&crew, lead, &call, why));
    path->stretch_count++;
    return KOF_OK;
}

static bool has_ended(const kof_path *path)
{
    return path->stretch_count && path->track.ending != KOF_GOING &&
           path_reach(path) >= track_end(&path->track);
}

static bool covers(const kof_path *path, double pace, double t)
{
    return has_ended(path) || (path->stretch_count && fabs(t) <= path_reach(path) / pace);
}

static kof_status extend(kof_path *path, double pace, double t, char *why)
{
    path->share = 0;
    while (!covers(path, pace, t))
        TRY(add_stretch(path, fabs(t) * pace, why));
    return KOF_OK;
}

/* A loaded path starts anew, since another machine or release need not join it smoothly. It stays
 * as it was unless that succeeds. */
static kof_status extend_loaded(kof_path *path, double pace, double t, char *why)
{
    if (path->recipe.has_other_forces)
        return REFUSE(why,
                      "this path was stored up to t = %.10g, and without its other forces it "
                      "cannot go on to t = %.10g",
                      path->recipe.direction * path_reach(path), t);
    kof_path stored = *path;
    *path = (kof_path){.recipe = stored.recipe, .crew = stored.crew};
    kof_status status = load_fluxes(path, why);
    if (status == KOF_OK)
        status = start_inspiral(path, 0, NULL, 0, why);
    if (status == KOF_OK)
        status = extend(path, pace, t, why);
    release(status == KOF_OK ? &stored : path);
    if (status != KOF_OK)
        *path = stored;
    return status;
}

kof_status kof_path_extend(kof_path *path, double q, double t, char *why)
{
    KEEP_FLOATS();
    double pace;
    TRY(path_pace(path, q, &pace, why));
    if (!(t * path->recipe.direction >= 0))
        return REFUSE(why, "t = %s; this path runs %s from 0", shown(t),
                      path->recipe.direction > 0 ? "forward" : "backward");
    if (covers(path, pace, t))
        return KOF_OK;
    return (path->inspiral ? extend : extend_loaded)(path, pace, t, why);
}

kof_status kof_path_progress(const kof_path *path, double q, kof_progress *out, char *why)
{
    KEEP_FLOATS();
    double pace;
    TRY(path_pace(path, q, &pace, why));
    REQUIRE(out, why);
    const int64_t ending = has_ended(path) ? path->track.ending : KOF_GOING;
    const kof_progress now = {.size = sizeof now,
                              .ending = ending,
                              .reason = ending_in_words(ending),
                              .t = path->recipe.direction * (path_reach(path) / pace) + 0.0,
                              .steps = path->track.count,
                              .tolerance = path->track.tolerance,
                              .warning = *path->warning ? path->warning : NULL};
    return write_struct(out, &now, "kof_progress", why);
}
