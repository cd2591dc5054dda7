/* A path: the track of an inspiral, and the stretches of amplitudes along it.
 *
 * Under the true fluxes alone, the elements depend on time only through nu t, and so does nu times
 * each phase. Such a path is found at one mass ratio, and rescaled to any other. */
#ifndef KOF_TEUKOLSKY_PATH_H
#define KOF_TEUKOLSKY_PATH_H

#include <kof/teukolsky.h>

#include "amplitudes.h"

/* All that decides a path, but for other forces. */
typedef struct recipe {
    double a, p, e, x;
    double q; /* at which the track is found */
    double tolerance, lost_power, most_modes;
    double step_tolerance, stop_p, stop_frequency;
    double direction; /* 1, or -1 backward */
    bool has_other_forces;
} recipe;

struct kof_path {
    recipe recipe;
    track track;
    stretch *stretches;
    size_t stretch_count;
    char warning[KOF_MESSAGE_SIZE];

    /* What extends it. A path that was loaded has no inspiral. */
    team_options crew;
    kof_functional *fluxes;
    kof_inspiral *inspiral;
    survey boundary;
    /* For the watch: the share of the call's work that is done, and where this stage will end. */
    double share, stage[2];
    /* The track may fail beyond the times that are wanted. Then this waits until they are. */
    kof_status failure;
    char cause[KOF_MESSAGE_SIZE];
};

/* In the track's time. */
static inline double path_reach(const kof_path *path)
{
    return path->stretch_count ? path->stretches[path->stretch_count - 1].end : 0;
}

/* Writes what a time at the mass ratio q is multiplied by, to give the track's. */
kof_status path_pace(const kof_path *path, double q, double *pace, char *why);

static inline team_options crew_of(const kof_inspiral_options *options)
{
    return (team_options){options->threads, options->watch, options->watch_context};
}

/* A kof_watch_fn for one stage of the work, whose context is the path. It calls the host's. */
int32_t path_watch(void *context, double share);

/* Starts the inspiral of a path that has only its crew, and a recipe without other forces. */
kof_status path_restart(kof_path *path, char *why);

/* Frees what the path holds, but not its struct. */
void path_release(kof_path *path);

#endif
