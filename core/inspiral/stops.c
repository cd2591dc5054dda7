#include "stops.h"

#include <string.h>

#include "orbit/geodesic.h"

/* A start is on a wanted value within this share, since an osculating p has been through a state
 * and back. */
#define ROUNDING 1e-14

static const int endings[STOPS] = {KOF_AT_STOP_P, KOF_AT_STOP_FREQUENCY};

typedef struct {
    const stop_values *stops;
    const course *path;
    int which;
} search;

static bool has_any(const stop_values *self)
{
    return self->wanted[STOP_P] > 0 || self->wanted[STOP_FREQUENCY] > 0;
}

static void measure_at(const course *path, double since, double values[STOPS])
{
    double y[VARIABLES];
    stepper_at(&path->step, since, y);
    path->kind->measure(path->model, y, values);
}

/* Whether the value has reached the wanted one from the last, or has ceased to exist. */
static bool has_changed(const stop_values *self, int which, double value)
{
    const double wanted = self->wanted[which];
    return self->last[which] > wanted ? !(value > wanted) : !(value < wanted);
}

static bool has_changed_at(const void *context, extended since)
{
    const search *s = context;
    double values[STOPS];
    measure_at(s->path, (double)since, values);
    return has_changed(s->stops, s->which, values[s->which]);
}

void stops_start(stop_values *self, course *path)
{
    if (!has_any(self))
        return;
    measure_at(path, 0, self->last);
    for (int j = 0; j < STOPS; j++)
        if (fabs(self->last[j] - self->wanted[j]) < ROUNDING * self->wanted[j])
            course_end(path, 0, endings[j]);
}

/* Looks for one stop between two times of the step, and says whether it is there. */
static bool find_stop(const stop_values *self, course *path, int which, double before, double after)
{
    double values[STOPS];
    const double since =
        (double)bisect(has_changed_at, &(search){self, path, which}, before, after);
    measure_at(path, since, values);
    if (isnan(values[which]) || since > path->reach)
        return false;
    course_end(path, since, endings[which]);
    return true;
}

void stops_apply(stop_values *self, course *path)
{
    const stepper *step = &path->step;
    double before = 0, values[STOPS];
    bool has_stopped = false;
    for (int i = 0; has_any(self) && i < NODES && !has_stopped && before < path->reach; i++) {
        const double since = fmin(step->place[i] * step->length, path->reach);
        measure_at(path, since, values);
        for (int j = 0; j < STOPS; j++)
            if (self->wanted[j] > 0 && !isnan(self->last[j]) && has_changed(self, j, values[j]))
                has_stopped |= find_stop(self, path, j, before, since);
        memcpy(self->last, values, sizeof values);
        before = since;
    }
}

const char *ending_in_words(int64_t ending)
{
    static const char *const reasons[] = {
        [KOF_GOING] = "it has not ended",
        [KOF_AT_SEPARATRIX] = "the orbit has reached the separatrix",
        [KOF_AT_HORIZON] = "the body has reached the horizon",
        [KOF_UNBOUND] = "the orbit is becoming unbound, and has no averages",
        [KOF_RUNAWAY] = "the force has run away on the way to the horizon",
        [KOF_AT_STOP_P] = "p has reached the value to stop at",
        [KOF_AT_STOP_FREQUENCY] = "the orbital frequency has reached the value to stop at"};
    return reasons[ending];
}
