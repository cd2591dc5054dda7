/* The host's watch on a long call. */
#ifndef KOF_CORE_WATCHER_H
#define KOF_CORE_WATCHER_H

#include "status.h"

typedef struct watcher {
    kof_watch_fn *watch; /* may be NULL */
    void *context;
    double span;          /* the last time of the host's call */
    double passed, share; /* of that call: what the steps have covered, and what the host is told */
    double due;           /* the reading of the clock from which the host is to be asked again */
} watcher;

/* In seconds, from any origin. It never goes back. */
double watcher_clock(void);

/* Call it as the host's call begins. */
void watcher_start(watcher *self, double span);

/* Say how far the steps have come: in time, and as a share of the way to the inspiral's end. The
 * call is over when either runs out. */
void watcher_pass(watcher *self, double time, double way);

/* Say that this part is done of the work that will let them go on for so long, and that far. */
void watcher_look_ahead(watcher *self, double part, double duration, double way);

/* Both return KOF_INTERRUPTED if the host says so. The second asks only if that is due. */
kof_status watcher_ask(watcher *self, char *why);
kof_status watcher_poll(watcher *self, char *why);

/* A kof_watch_fn for a functional, whose own share of the work means nothing to the host. */
int32_t watcher_relay(void *self, double share);

#endif
