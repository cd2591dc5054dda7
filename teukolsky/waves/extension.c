/* Extending a path, one stretch at a time.
 *
 * The track goes ahead until the orbit has changed as much as one stretch can hold. Then the
 * amplitudes are found up to there. Neither depends on the time that the host has asked for. */
#include <string.h>

#include "inspiral/inspiral.h"
#include "inspiral/stops.h"
#include "path.h"
#include "versioning.h"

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

enum { BY_P, BY_GAP, BY_E, BY_TILT, MEASURES };

/* Where the orbit is, in units of the changes that end a stretch. */
static void place_at(const kof_path *path, double t, double place[MEASURES])
{
    double at[3], separatrix = 0;
    track_elements(&path->track, t, at);
    kof_separatrix(path->recipe.a, at[TRACK_E], at[TRACK_X], &separatrix, NULL);
    place[BY_P] = log(at[TRACK_P]) / CHANGE_OF_P;
    place[BY_GAP] = log(fmax(at[TRACK_P] - separatrix, DBL_EPSILON)) / CHANGE_OF_GAP;
    place[BY_E] = log1p(-at[TRACK_E]) / CHANGE_OF_E;
    place[BY_TILT] = acos(at[TRACK_X]) / CHANGE_OF_TILT;
}

typedef struct {
    const kof_path *path;
    double start[MEASURES];
} stretch_start;

static bool has_changed(const void *context, extended t)
{
    const stretch_start *from = context;
    double place[MEASURES], most = 0;
    place_at(from->path, (double)t, place);
    for (int i = 0; i < MEASURES; i++)
        most = fmax(most, fabs(place[i] - from->start[i]));
    return most >= 1;
}

/* Only what a second try could mend is returned at once. */
static kof_status add_step(kof_path *path, char *why)
{
    char cause[KOF_MESSAGE_SIZE];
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
    /* Lost phases depend on the source's mass ratio, so they are for the strain to refuse. */
    inspiral_warn_of_forces(path->inspiral, path->warning);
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

/* Of the way to the goal, or to the separatrix. Each halving of the gap takes the same work. */
static double share_at(const kof_path *path, double t, double goal)
{
    double first[MEASURES], now[MEASURES];
    place_at(path, 0, first);
    place_at(path, t, now);
    const double done = first[BY_GAP] - now[BY_GAP];
    const double left = fmax(now[BY_GAP] - log(LAST_GAP) / CHANGE_OF_GAP, 0);
    const double to_separatrix = done > 0 ? done / (done + left) : 0;
    return fmin(fmax(t / goal, to_separatrix), 1);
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
    const team_options crew = {path->crew.threads, path->crew.watch ? path_watch : NULL, path};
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
    kof_status status = path_restart(path, why);
    if (status == KOF_OK)
        status = extend(path, pace, t, why);
    path_release(status == KOF_OK ? &stored : path);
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
