#include "course.h"

#include <float.h>
#include <string.h>

#include "orbit/geodesic.h"

/* Rounding in a force loosens the tolerance tenfold at a time, and no further than this. */
#define LOOSEST_FOR_NOISE 1e-8
#define LOOSENING 10

/* Shares of the pace. A run of short steps suggests noise, and one of tiny steps a stiff force. */
#define SHORT_STEP 0.03
#define TINY_STEP 1e-3

/* Passing one jump in a force takes some tens of short steps, so each long one excuses so many. */
enum { EXCUSED_STEPS = 20 };

/* The tolerance can be loosened so many times before a run of tiny steps counts as stiffness. */
enum { LOOSENINGS = 3 };

/* How often a model may send one step back. */
enum { MOST_REPEATS = 12 };

/* Sums of a few steps must not overflow, even on the way to t = DBL_MAX. */
#define LONGEST_STEP (DBL_MAX / 16)

void course_init(course *self, const inspiral_model *kind, void *model, void *backup,
                 const double y[VARIABLES], double longest, const vector_path *path)
{
    *self = (course){
        .kind = kind, .model = model, .backup = backup, .longest = fmin(longest, LONGEST_STEP)};
    memcpy(self->y, y, sizeof self->y);
    stepper_init(&self->step, kind->equations(model), path);
    stepper_rest(&self->step, y);
}

/* Writes a + b as the nearest double and the rest, by Knuth's two-sum. */
static void add_exactly(double a, double b, double sum[2])
{
    sum[0] = a + b;
    const double part = sum[0] - a;
    sum[1] = (a - (sum[0] - part)) + (b - part);
}

static void time_of_reach(const course *self, double time[2])
{
    add_exactly(self->start[0], self->reach, time);
    add_exactly(time[0], time[1] + self->start[1], time);
}

double course_time(const course *self)
{
    double time[2];
    time_of_reach(self, time);
    if (!isfinite(time[0]))
        return DBL_MAX;
    if (self->ending != KOF_GOING)
        return time[1] > 0 ? nextafter(time[0], DBL_MAX) : time[0];
    return time[1] < 0 ? nextafter(time[0], 0) : time[0];
}

double course_since(const course *self, double time)
{
    const double since = (time - self->start[0]) - self->start[1];
    return since < 0 ? 0 : since > self->reach ? self->reach : since;
}

static bool is_past_margin(const void *context, extended since)
{
    const course *self = context;
    double y[VARIABLES];
    stepper_at(&self->step, (double)since, y);
    return self->kind->margin(self->model, y) <= 0;
}

void course_end(course *self, double since, int ending)
{
    self->reach = since;
    self->ending = ending;
    stepper_at(&self->step, since, self->y);
}

/* Ends the step at its last node, or where the model's margin runs out. */
static void find_reach(course *self)
{
    stepper *step = &self->step;
    self->reach = step->length;
    for (int i = 1; i < NODES && !self->is_cut_short; i++) {
        const double since = step->place[i] * step->length;
        node_of(step->y, i, self->y);
        self->is_cut_short =
            self->kind->margin(self->model, self->y) <= 0 && is_past_margin(self, since);
        if (self->is_cut_short)
            self->reach =
                (double)bisect(is_past_margin, self, step->place[i - 1] * step->length, since);
    }
    if (self->is_cut_short) {
        stepper_at(step, self->reach, self->y);
        self->ending = self->kind->ending(self->model, self->y);
    }
}

static int counted(int run, bool is_short)
{
    if (is_short)
        return run + 1;
    return run > EXCUSED_STEPS ? run - EXCUSED_STEPS : 0;
}

/* Steps that stay short may be chasing the force's own rounding, which no step can remove. */
static bool loosen(step_record *record, const step_setting *setting)
{
    const bool can = setting->tolerance < LOOSEST_FOR_NOISE;
    record->noise = can ? fmin(LOOSENING * setting->tolerance, LOOSEST_FOR_NOISE) : record->noise;
    record->short_steps = 0;
    return can;
}

/* Returns whether the steps are still long enough to go on. */
static bool record_step(course *self, const step_setting *setting)
{
    step_record *record = &self->record;
    const double share = self->step.length / fmin(setting->pace, self->longest);
    record->loosest = fmax(record->loosest, setting->tolerance);
    record->tiny_steps = counted(record->tiny_steps, share < TINY_STEP);
    record->short_steps = counted(record->short_steps, share < SHORT_STEP);
    if (record->short_steps > self->kind->most_tiny_steps / LOOSENINGS)
        loosen(record, setting);
    return record->tiny_steps <= self->kind->most_tiny_steps;
}

static kof_status try_steps(course *self, char why[KOF_MESSAGE_SIZE])
{
    step_record *record = &self->record;
    step_setting setting;
    bool is_good = false;
    for (int i = 0; i < MOST_REPEATS && !is_good; i++) {
        TRY(self->kind->prepare(self->model, self->start[0], self->y, &setting, &self->ending,
                                why));
        if (self->ending != KOF_GOING)
            return KOF_OK;
        setting.longest = fmin(setting.longest, self->longest);
        setting.settled *= fmax(record->noise / setting.tolerance, 1);
        setting.tolerance = fmax(setting.tolerance, record->noise);
        const kof_status status = stepper_step(&self->step, self->y, &setting, why);
        if (status == KOF_FAILED && !*why) {
            if (loosen(record, &setting))
                continue;
            break;
        }
        TRY(status);
        TRY(self->kind->review(self->model, &self->step, &is_good, why));
    }
    if (is_good && record_step(self, &setting))
        return KOF_OK;
    return FAIL(KOF_FAILED, why,
                "the force is too stiff or too rough there, so the steps have become too short");
}

kof_status course_step(course *self, char why[KOF_MESSAGE_SIZE])
{
    stepper *step = &self->step;
    double start[2];
    if (self->is_cut_short && self->kind->resume)
        self->kind->resume(self->model, step, self->reach, self->y);
    if (self->kind->forget)
        self->kind->forget(self->model);
    time_of_reach(self, start);
    memcpy(self->start, start, sizeof start);
    self->is_cut_short = false;
    self->reach = 0;

    const step_record record = self->record;
    const step_outlook outlook = step->outlook;
    memcpy(self->backup, self->model, self->kind->size);
    const kof_status status = try_steps(self, why);
    if (status == KOF_OK && self->ending == KOF_GOING) {
        find_reach(self);
        return KOF_OK;
    }
    self->record = record;
    step->outlook = outlook;
    memcpy(self->model, self->backup, self->kind->size);
    stepper_rest(step, self->y);
    return status;
}
