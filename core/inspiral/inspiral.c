/* The inspiral handle: a model's steps, one after another, and the caller's times within them. */
#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "model.h"
#include "plan/plan.h"
#include "versioning.h"

#define DEFAULT_TOLERANCE 1e-10
#define LOOSEST_FOR_NOISE 1e-8

struct kof_inspiral {
    stepper step;
    const inspiral_model *kind;
    void *model;
    double end;          /* the last time of the step */
    double y[VARIABLES]; /* at the next one's start */
    bool has_step;       /* that reaches back to the last time asked for */
    bool is_cut_short;   /* by the model's margin */
    double last_asked;
    int short_steps, tiny_steps;
    double noise; /* the least tolerance that the force has been seen to allow */
    kof_progress progress;
};

static kof_status read_options(const kof_inspiral_options *theirs, kof_inspiral_options *ours,
                               char *why)
{
    REQUIRE(theirs, why);
    TRY(read_struct(ours, sizeof *ours, theirs, sizeof ours->size, "kof_inspiral_options", why));
    if (ours->kind != KOF_OSCULATING && ours->kind != KOF_AVERAGED)
        return REFUSE(why, "kind = %lld is neither KOF_OSCULATING nor KOF_AVERAGED",
                      (long long)ours->kind);
    if (ours->tolerance == 0)
        ours->tolerance = DEFAULT_TOLERANCE;
    if (!(ours->tolerance >= 1e-15 && ours->tolerance <= 1e-3))
        return REFUSE(why, "tolerance = %s is outside 1e-15 to 1e-3", shown(ours->tolerance));
    return KOF_OK;
}

static kof_status create(kof_inspiral **inspiral, inspiral_start start,
                         const kof_inspiral_options *options, char *why)
{
    kof_inspiral_options ours;
    const vector_path *path;
    flow equations;
    REQUIRE(inspiral, why);
    REQUIRE(options, why);
    TRY(read_options(options, &ours, why));
    TRY(path_choose(&path, why));
    kof_inspiral *made = aligned_alloc(_Alignof(kof_inspiral), sizeof *made);
    if (!made)
        return OUT_OF_MEMORY(why);
    *made = (kof_inspiral){.kind = ours.kind == KOF_AVERAGED ? &averaged_model : &osculating_model,
                           .progress = {.size = sizeof(kof_progress), .tolerance = ours.tolerance}};
    made->model = calloc(1, made->kind->size);
    start.tolerance = ours.tolerance;
    const kof_status status = made->model
                                  ? made->kind->init(made->model, &start, made->y, &equations, why)
                                  : OUT_OF_MEMORY(why);
    if (status != KOF_OK) {
        kof_inspiral_destroy(made);
        return status;
    }
    stepper_init(&made->step, equations, path);
    *inspiral = made;
    return KOF_OK;
}

kof_status kof_inspiral_create(kof_inspiral **inspiral, const kof_orbit *orbit, size_t count,
                               kof_functional *const *forces, const kof_inspiral_options *options,
                               char *why)
{
    KEEP_FLOATS();
    TRY(orbit_check(orbit, why));
    return create(inspiral, (inspiral_start){orbit, NULL, count, forces, 0}, options, why);
}

kof_status kof_inspiral_create_at(kof_inspiral **inspiral, const double state[KOF_POINT_COLUMNS],
                                  size_t count, kof_functional *const *forces,
                                  const kof_inspiral_options *options, char *why)
{
    KEEP_FLOATS();
    REQUIRE(state, why);
    return create(inspiral, (inspiral_start){NULL, state, count, forces, 0}, options, why);
}

void kof_inspiral_destroy(kof_inspiral *inspiral)
{
    if (inspiral && inspiral->model) {
        inspiral->kind->release(inspiral->model);
        free(inspiral->model);
    }
    free(inspiral);
}

static bool is_past_margin(const void *context, extended t)
{
    const kof_inspiral *self = context;
    double y[VARIABLES];
    stepper_at(&self->step, (double)t, y);
    return self->kind->margin(self->model, y) <= 0;
}

/* Ends the step at its last node, or where the model's margin runs out. */
static void find_end(kof_inspiral *self)
{
    stepper *step = &self->step;
    self->is_cut_short = false;
    self->end = step->start + step->length;
    for (int i = 1; i < NODES && !self->is_cut_short; i++) {
        const double t = step->start + step->place[i] * step->length;
        node_of(step->y, i, self->y);
        self->is_cut_short =
            self->kind->margin(self->model, self->y) <= 0 && is_past_margin(self, t);
        if (self->is_cut_short)
            self->end = (double)bisect(is_past_margin, self,
                                       step->start + step->place[i - 1] * step->length, t);
    }
    if (self->is_cut_short)
        stepper_at(step, self->end, self->y);
}

/* Counts a run of steps that are too short. Passing one jump in a force takes some tens of them. */
static int counted(int run, bool is_short)
{
    return is_short ? run + 1 : run > 20 ? run - 20 : 0;
}

/* Steps that stay short may be chasing the force's own rounding, which no step can remove. */
static bool loosen(kof_inspiral *self, const step_setting *setting)
{
    const bool can = setting->tolerance < LOOSEST_FOR_NOISE;
    self->noise = can ? fmin(10 * setting->tolerance, LOOSEST_FOR_NOISE) : self->noise;
    self->short_steps = 0;
    return can;
}

static kof_status try_steps(kof_inspiral *self, char cause[KOF_MESSAGE_SIZE])
{
    enum { MOST_REPEATS = 12 };
    step_setting setting;
    bool is_good = false;
    for (int i = 0; i < MOST_REPEATS && !is_good; i++) {
        TRY(self->kind->prepare(self->model, self->y, &setting, cause));
        setting.settled *= fmax(self->noise / setting.tolerance, 1);
        setting.tolerance = fmax(setting.tolerance, self->noise);
        const kof_status status = stepper_step(&self->step, self->end, self->y, &setting, cause);
        if (status == KOF_FAILED && !*cause && loosen(self, &setting))
            continue;
        TRY(status);
        TRY(self->kind->review(self->model, &self->step, &is_good, cause));
    }
    self->progress.tolerance = fmax(self->progress.tolerance, setting.tolerance);
    self->tiny_steps = counted(self->tiny_steps, self->step.length < 1e-3 * setting.pace);
    self->short_steps = counted(self->short_steps, self->step.length < 0.03 * setting.pace);
    if (self->short_steps > self->kind->most_tiny_steps / 3)
        loosen(self, &setting);
    *cause = '\0';
    return is_good && self->tiny_steps <= self->kind->most_tiny_steps ? KOF_OK : KOF_FAILED;
}

static const char *why_stuck(const kof_inspiral *self)
{
    if (DBL_EPSILON * self->end > 1e-4 * self->step.last_pace)
        return "t has grown so large that its rounding hides the motion; start again from the last "
               "elements or state";
    return "the force is too stiff or too rough there, so the steps have become too short";
}

static kof_status take_step(kof_inspiral *self, char *why)
{
    char cause[KOF_MESSAGE_SIZE];
    if (self->is_cut_short) {
        self->progress.ending = self->kind->arrive(self->model, &self->step, self->end, self->y);
        self->is_cut_short = false;
    }
    if (self->progress.ending != KOF_GOING)
        return KOF_OK;
    self->has_step = false;
    const kof_status status = try_steps(self, cause);
    if (status != KOF_OK)
        return FAIL(status == KOF_NO_MEMORY ? status : KOF_FAILED, why,
                    "the inspiral ends at t = %.10g: %s", self->end,
                    *cause ? cause : why_stuck(self));
    find_end(self);
    self->has_step = true;
    self->progress.steps++;
    return KOF_OK;
}

typedef struct {
    const double *t;
    double *rows, *out;
    kof_plan *plan;
    size_t *done;
} request;

/* Writes the results at the next `count` times, which lie within the step. */
static kof_status sample(kof_inspiral *self, const request *call, size_t count, char *why)
{
    const size_t first = *call->done;
    const double *t = call->t + first;
    double *rows = call->rows ? call->rows + first * KOF_INSPIRAL_COLUMNS : NULL;
    double points[SAMPLE_BLOCK][KOF_POINT_COLUMNS];
    char cause[KOF_MESSAGE_SIZE];
    size_t index = 0;
    kof_status status = self->kind->locate(self->model, &self->step, count, t, points, rows, cause);
    if (status == KOF_OK && call->plan) {
        const plan_task *task = &call->plan->task;
        double *out = call->out + first * task->components * ((size_t)task->options.order + 1);
        status = kof_derive_points(call->plan, self->kind->form, count, points[0], out, NULL,
                                   &index, cause);
        index = index < count ? index : 0;
        /* The times before a failure are not lost with it. */
        if (is_failure(status) && index &&
            is_failure(kof_derive_points(call->plan, self->kind->form, index, points[0], out, NULL,
                                         NULL, NULL)))
            index = 0;
    }
    count = is_failure(status) ? index : count;
    for (size_t i = 0; rows && i < count; i++)
        rows[i * KOF_INSPIRAL_COLUMNS + KOF_INSPIRAL_T] = t[i];
    *call->done += count;
    self->last_asked = count ? t[count - 1] : self->last_asked;
    if (status == KOF_OK)
        return KOF_OK;
    return FAIL(status == KOF_INVALID ? KOF_FAILED : status, why, "at t = %s: %s", shown(t[index]),
                cause);
}

static kof_status check_times(const kof_inspiral *self, size_t count, const double *t, char *why)
{
    double before = self->has_step ? fmax(self->last_asked, self->step.start) : self->end;
    for (size_t i = 0; i < count; i++) {
        if (!isfinite(t[i]))
            return REFUSE(why, "t = %g is not finite", t[i]);
        if (t[i] < before)
            return REFUSE(
                why,
                "t = %s comes before t = %s; an inspiral starts at 0, and its times never decrease",
                shown(t[i]), shown(before));
        before = t[i];
    }
    return KOF_OK;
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
    const request call = {t, rows, out, plan, done};
    char warning[KOF_MESSAGE_SIZE];
    kof_status worst = KOF_OK;
    for (size_t steps = 0; *done < count;) {
        size_t ready = 0;
        while (inspiral->has_step && ready < SAMPLE_BLOCK && *done + ready < count &&
               t[*done + ready] <= inspiral->end)
            ready++;
        if (!ready &&
            (inspiral->progress.ending != KOF_GOING || (most_steps && steps++ == most_steps)))
            break;
        const kof_status status =
            ready ? sample(inspiral, &call, ready, warning) : take_step(inspiral, warning);
        if (is_failure(status) || (status != KOF_OK && worst == KOF_OK))
            worst = FAIL(status, why, "%s", warning);
        if (is_failure(worst))
            break;
    }
    return worst;
}

kof_status kof_inspiral_progress(const kof_inspiral *inspiral, kof_progress *out, char *why)
{
    static const char *const reasons[] = {
        [KOF_GOING] = "it has not ended",
        [KOF_AT_SEPARATRIX] = "the orbit has reached the separatrix",
        [KOF_AT_HORIZON] = "the body has reached the horizon",
        [KOF_UNBOUND] = "the orbit is becoming unbound, and has no averages",
        [KOF_RUNAWAY] = "the force has run away on the way to the horizon"};
    REQUIRE(inspiral, why);
    REQUIRE(out, why);
    kof_progress now = inspiral->progress;
    now.t = inspiral->end;
    now.reason = reasons[now.ending];
    return write_struct(out, &now, "kof_progress", why);
}
