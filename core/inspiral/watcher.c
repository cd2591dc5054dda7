#include "watcher.h"

#include <math.h>
#include <time.h>

/* Seconds between two questions: prompt for a person, and rare enough to cost nothing. */
#define INTERVAL 0.05

double watcher_clock(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

static void put_off(watcher *self)
{
    if (self->watch)
        self->due = watcher_clock() + INTERVAL;
}

void watcher_start(watcher *self, double span)
{
    self->span = span;
    self->passed = self->share = 0;
    put_off(self);
}

void watcher_pass(watcher *self, double time, double way)
{
    self->passed = fmax(time > 0 ? time / self->span : 0, way);
    self->share = fmax(self->share, self->passed);
}

void watcher_look_ahead(watcher *self, double part, double duration, double way)
{
    const double goal = fmin(fmax(self->passed + duration / self->span, way), 1);
    self->share = fmax(self->share, self->passed + part * (goal - self->passed));
}

kof_status watcher_ask(watcher *self, char *why)
{
    if (self->watch && self->watch(self->context, self->share))
        return FAIL(KOF_INTERRUPTED, why, "the watch has asked for a stop");
    put_off(self);
    return KOF_OK;
}

kof_status watcher_poll(watcher *self, char *why)
{
    return self->watch && watcher_clock() >= self->due ? watcher_ask(self, why) : KOF_OK;
}

int32_t watcher_relay(void *self, double share)
{
    (void)share;
    return watcher_ask(self, NULL) != KOF_OK;
}
