/* The inspiral handle: a model's steps, one after another, and the caller's times within them. */
#include "inspiral.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "options.h"
#include "plan/plan.h"
#include "stops.h"
#include "versioning.h"

struct kof_inspiral {
    course path;
    stop_values stops;
    watcher watcher;
    const inspiral_model *kind;
    void *model; /* with room for a second */
    double direction, tolerance;
    /* These times count from 0 upward, in either direction. */
    double earliest, end; /* that can be asked for without another step */
    bool has_ended;       /* and a time beyond the end has been asked for */
    bool has_lost_place;  /* at a time that has been asked for */
    uint64_t steps;
    char warning[KOF_MESSAGE_SIZE];
};

static kof_status create(kof_inspiral **inspiral, inspiral_start start,
                         const kof_inspiral_options *options, char *why)
{
    kof_inspiral_options ours;
    const vector_path *path;
    double y[VARIABLES] = {0};
    REQUIRE(inspiral, why);
    REQUIRE(options, why);
    TRY(inspiral_options_read(options, &ours, why));
    TRY(inspiral_options_settle(&ours, why));
    TRY(path_choose(&path, why));
    kof_inspiral *made = aligned_alloc(_Alignof(kof_inspiral), sizeof *made);
    if (!made)
        return OUT_OF_MEMORY(why);
    const inspiral_model *kind = ours.kind == KOF_AVERAGED ? &averaged_model : &osculating_model;
    *made = (kof_inspiral){.stops.wanted = {ours.stop_p, ours.stop_frequency},
                           .watcher = {.watch = ours.watch, .context = ours.watch_context},
                           .kind = kind,
                           .model = calloc(2, kind->size),
                           .direction = ours.backward ? -1 : 1,
                           .tolerance = ours.tolerance};
    start.tolerance = ours.tolerance;
    start.direction = made->direction;
    start.longest_step = ours.longest_step > 0 ? ours.longest_step : INFINITY;
    memcpy(start.stops, made->stops.wanted, sizeof start.stops);
    start.threads = ours.threads;
    start.watcher = &made->watcher;
    const kof_status status =
        made->model ? kind->init(made->model, &start, y, why) : OUT_OF_MEMORY(why);
    if (status != KOF_OK) {
        kof_inspiral_destroy(made);
        return status;
    }
    course_init(&made->path, kind, made->model, (char *)made->model + kind->size, y,
                start.longest_step, path);
    stops_start(&made->stops, &made->path);
    *inspiral = made;
    return KOF_OK;
}

kof_status kof_inspiral_create(kof_inspiral **inspiral, const kof_orbit *orbit, size_t count,
                               kof_functional *const *forces, const kof_inspiral_options *options,
                               char *why)
{
    KEEP_FLOATS();
    TRY(orbit_check(orbit, why));
    return create(inspiral, (inspiral_start){.orbit = orbit, .count = count, .forces = forces},
                  options, why);
}

kof_status kof_inspiral_create_at(kof_inspiral **inspiral, const double state[KOF_POINT_COLUMNS],
                                  size_t count, kof_functional *const *forces,
                                  const kof_inspiral_options *options, char *why)
{
    KEEP_FLOATS();
    REQUIRE(state, why);
    return create(inspiral, (inspiral_start){.state = state, .count = count, .forces = forces},
                  options, why);
}

void kof_inspiral_destroy(kof_inspiral *inspiral)
{
    if (inspiral && inspiral->model) {
        inspiral->kind->release(inspiral->model);
        free(inspiral->model);
    }
    free(inspiral);
}

/* The host's t. Adding zero keeps the start from being -0. */
static double signed_time(const kof_inspiral *self, double elapsed)
{
    return self->direction * elapsed + 0.0;
}

static kof_status stopped(const kof_inspiral *self, kof_status status, const char *cause, char *why)
{
    const double t = signed_time(self, self->end);
    if (status == KOF_INTERRUPTED)
        return FAIL(status, why, "the inspiral was interrupted at t = %.10g", t);
    return FAIL(status == KOF_NO_MEMORY || status == KOF_BAD_PLUGIN ? status : KOF_FAILED, why,
                "the inspiral ends at t = %.10g: %s", t, cause);
}

static kof_status take_step(kof_inspiral *self, char *why)
{
    char cause[KOF_MESSAGE_SIZE];
    course *path = &self->path;
    self->has_ended = path->ending != KOF_GOING;
    if (self->has_ended)
        return KOF_OK;
    self->earliest = self->end;
    const kof_status status = course_step(path, cause);
    if (status != KOF_OK)
        return stopped(self, status, cause, why);
    stops_apply(&self->stops, path);
    self->end = course_time(path);
    self->steps += path->step.length > 0;
    return KOF_OK;
}

typedef struct {
    size_t count;
    const double *t;
    double *rows, *out;
    kof_plan *plan;
    size_t *done;
} request;

/* Writes the plan's results at the first *count points, or at as many as have a place or lack one
 * like the first. Leaves in *count how many are written, and in *index which one a status is for.
 */
static kof_status derive(const kof_inspiral *self, const request *call,
                         double (*points)[KOF_POINT_COLUMNS], size_t *count, size_t *index,
                         char *why)
{
    const plan_task *task = &call->plan->task;
    const size_t width = task->components * ((size_t)task->options.order + 1);
    const int form = self->kind->form;
    double *out = call->out + *call->done * width;
    size_t alike = 1;
    while (alike < *count && is_placed(points[alike]) == is_placed(points[0]))
        alike++;
    *count = alike;
    if (!is_placed(points[0])) {
        for (size_t i = 0; i < alike * width; i++)
            out[i] = NAN;
        return KOF_OK;
    }
    const kof_status status =
        kof_derive_points(call->plan, form, alike, points[0], out, NULL, index, why);
    *index = *index < alike ? *index : 0;
    if (!is_failure(status))
        return status;
    /* The times before a failure are not lost with it. */
    if (*index &&
        is_failure(kof_derive_points(call->plan, form, *index, points[0], out, NULL, NULL, NULL)))
        *index = 0;
    *count = *index;
    return status;
}

/* Writes the results at some of the next `count` times, which lie within the step. */
static kof_status sample(kof_inspiral *self, const request *call, size_t count, char *why)
{
    const size_t first = *call->done;
    const double *t = call->t + first;
    double *rows = call->rows ? call->rows + first * KOF_INSPIRAL_COLUMNS : NULL;
    double since[SAMPLE_BLOCK], points[SAMPLE_BLOCK][KOF_POINT_COLUMNS];
    char cause[KOF_MESSAGE_SIZE];
    size_t index = 0;
    for (size_t i = 0; i < count; i++)
        since[i] = course_since(&self->path, fabs(t[i]));
    kof_status status =
        self->kind->locate(self->model, &self->path.step, count, since, points, rows, cause);
    if (status != KOF_OK)
        count = 0;
    else if (call->plan)
        status = derive(self, call, points, &count, &index, cause);
    for (size_t i = 0; rows && i < count; i++)
        rows[i * KOF_INSPIRAL_COLUMNS + KOF_INSPIRAL_T] = t[i];
    for (size_t i = 0; i < count; i++)
        self->has_lost_place |= !is_placed(points[i]);
    *call->done += count;
    self->earliest = count ? fabs(t[count - 1]) : self->earliest;
    if (status == KOF_OK)
        return KOF_OK;
    return FAIL(status == KOF_INVALID ? KOF_FAILED : status, why, "at t = %s: %s", shown(t[index]),
                cause);
}

static kof_status check_times(const kof_inspiral *self, size_t count, const double *t, char *why)
{
    const bool is_forward = self->direction > 0;
    double before = signed_time(self, self->earliest);
    for (size_t i = 0; i < count; i++) {
        if (!isfinite(t[i]))
            return REFUSE(why, "t = %g is not finite", t[i]);
        if (is_forward ? t[i] < before : t[i] > before)
            return REFUSE(why,
                          "t = %s comes %s t = %s; %s inspiral starts at 0, and its times never %s",
                          shown(t[i]), is_forward ? "before" : "after", shown(before),
                          is_forward ? "an" : "a backward", is_forward ? "decrease" : "increase");
        before = t[i];
    }
    return KOF_OK;
}

/* How many of the next times lie within the step, up to a block. */
static size_t count_ready(const kof_inspiral *self, const request *call)
{
    const double *t = call->t + *call->done;
    const size_t left = call->count - *call->done;
    size_t ready = 0;
    while (ready < SAMPLE_BLOCK && ready < left && fabs(t[ready]) <= self->end)
        ready++;
    return ready;
}

static void update_share(kof_inspiral *self, const request *call)
{
    const double reached = fmin(self->end, fabs(call->t[*call->done]));
    const bool has_way = self->watcher.watch && self->kind->share && reached == self->end;
    watcher_pass(&self->watcher, reached,
                 has_way ? self->kind->share(self->model, self->path.y) : 0);
}

/* Lets the host's watch see how far the call has come. With `is_due`, the clock has no say. */
static kof_status report(kof_inspiral *self, const request *call, bool is_due, char *why)
{
    update_share(self, call);
    const kof_status status = (is_due ? watcher_ask : watcher_poll)(&self->watcher, NULL);
    return status == KOF_OK ? status : stopped(self, status, "", why);
}

static kof_status serve(kof_inspiral *self, const request *call, size_t most_steps, char *why)
{
    char message[KOF_MESSAGE_SIZE];
    kof_status worst = KOF_OK;
    if (!call->count)
        return KOF_OK;
    watcher_start(&self->watcher, fabs(call->t[call->count - 1]));
    update_share(self, call);
    for (size_t steps = 0; *call->done < call->count && !is_failure(worst);) {
        const size_t ready = count_ready(self, call);
        if (!ready && (self->has_ended || (most_steps && steps == most_steps)))
            break;
        steps += !ready;
        const kof_status status =
            ready ? sample(self, call, ready, message) : take_step(self, message);
        if (is_failure(status) || (status != KOF_OK && worst == KOF_OK))
            worst = FAIL(status, why, "%s", message);
        /* The watch sees the first step of every call, however quick the call is. */
        if (!is_failure(worst) && *call->done < call->count && !self->has_ended)
            TRY(report(self, call, !ready && steps == 1, why));
    }
    return worst;
}

void inspiral_warn_of_forces(const kof_inspiral *inspiral, char text[KOF_MESSAGE_SIZE])
{
    *text = '\0';
    if (inspiral->kind->warn)
        inspiral->kind->warn(inspiral->model, text);
}

kof_status kof_inspiral_advance(kof_inspiral *inspiral, size_t count, const double *t,
                                size_t most_steps, double *rows, kof_plan *plan, double *out,
                                size_t *done, char *why)
{
    KEEP_FLOATS();
    REQUIRE(done, why);
    *done = 0;
    REQUIRE(inspiral, why);
    if (count)
        REQUIRE(t, why);
    if (count && plan)
        REQUIRE(out, why);
    TRY(check_times(inspiral, count, t, why));
    const kof_status status =
        serve(inspiral, &(request){count, t, rows, out, plan, done}, most_steps, why);
    inspiral_warn_of_forces(inspiral, inspiral->warning);
    if (inspiral->has_lost_place && inspiral->kind->without_place)
        add_warning(inspiral->warning, inspiral->kind->without_place);
    return status;
}

kof_status kof_inspiral_progress(const kof_inspiral *inspiral, kof_progress *out, char *why)
{
    REQUIRE(inspiral, why);
    REQUIRE(out, why);
    const int ending = inspiral->has_ended ? inspiral->path.ending : KOF_GOING;
    const kof_progress now = {.size = sizeof now,
                              .ending = ending,
                              .reason = ending_in_words(ending),
                              .t = signed_time(inspiral, inspiral->end),
                              .steps = inspiral->steps,
                              .tolerance = fmax(inspiral->tolerance, inspiral->path.record.loosest),
                              .warning = *inspiral->warning ? inspiral->warning : NULL};
    return write_struct(out, &now, "kof_progress", why);
}
