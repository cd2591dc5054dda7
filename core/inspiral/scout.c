/* A copy of an averaged inspiral that runs ahead without phases, to show where the path leads. */
#include <float.h>
#include <stdlib.h>
#include <string.h>

#include "averaged.h"
#include "stops.h"

/* A scout takes as many steps as the inspiral has behind it, or else so many. So a path of tiny
 * steps costs a fixed multiple of itself, and its legs still double. */
enum { LEAST_STEPS = 64 };

typedef struct {
    course path;
    averaged model, backup;
    trail *found;
    double length, spacing; /* of the trail, and the least between its sites */
    site last;
} scout;

static void add_site(scout *self, const site *next)
{
    trail *found = self->found;
    if (sites_apart(&found->sites[found->count - 1], next) > self->spacing)
        found->sites[found->count++] = *next;
}

/* A full trail is thinned to half as many sites, evenly along its length. */
static void record(scout *self, double since)
{
    trail *found = self->found;
    double y[VARIABLES];
    stepper_at(&self->path.step, since, y);
    const site next = averaged_site(&self->model, y);
    self->length += sites_apart(&self->last, &next);
    self->last = next;
    add_site(self, &next);
    if (found->count < MOST_TRAIL)
        return;
    self->spacing = 2 * self->length / MOST_TRAIL;
    found->count = 1;
    for (size_t i = 1; i < MOST_TRAIL; i++)
        add_site(self, &found->sites[i]);
}

/* A force that fails ends the trail. The inspiral reports that itself, if it gets so far. */
static kof_status run_ahead(scout *self, char *why)
{
    const averaged *model = &self->model;
    const size_t most_steps = model->steps > LEAST_STEPS ? model->steps : LEAST_STEPS;
    course *path = &self->path;
    stop_values stops = {.wanted = {model->stops[STOP_P], model->stops[STOP_FREQUENCY]}};
    stops_start(&stops, path);
    for (size_t n = 0; n < most_steps && path->ending == KOF_GOING && course_time(path) < DBL_MAX &&
                       legs_room(model->costly, &self->last) > 0;
         n++) {
        const kof_status status = course_step(path, why);
        if (status == KOF_NO_MEMORY || status == KOF_INTERRUPTED)
            return status;
        if (status != KOF_OK)
            break;
        stops_apply(&stops, path);
        for (int i = 1; path->step.place[i] * path->step.length < path->reach; i++)
            record(self, path->step.place[i] * path->step.length);
        record(self, path->reach);
    }
    self->found->duration = course_time(path);
    self->found->way = averaged_share(model, path->y);
    self->spacing = 0;
    add_site(self, &self->last);
    return KOF_OK;
}

kof_status averaged_scout(void *context, double tolerance, trail *out, char *why)
{
    const scouting *from = context;
    char cause[KOF_MESSAGE_SIZE];
    double y[VARIABLES] = {0};
    scout *self = aligned_alloc(_Alignof(scout), sizeof *self);
    if (!self)
        return OUT_OF_MEMORY(why);
    memcpy(y, from->y, PHASES * sizeof *y);
    *self = (scout){.model = *from->model, .found = out, .last = averaged_site(from->model, y)};
    self->model.is_scout = true;
    self->model.tolerance = tolerance;
    self->model.grid_tolerance = fmax(self->model.grid_tolerance, tolerance);
    out->count = 1;
    out->sites[0] = self->last;
    course_init(&self->path, &averaged_model, &self->model, &self->backup, y,
                from->model->longest_step, from->model->orbit->path);
    const kof_status status = run_ahead(self, cause);
    free(self);
    return status == KOF_OK ? status : FAIL(status, why, "%s", cause);
}
