/* The host's watch on a long call. */
#ifndef KOF_CORE_WATCHER_H
#define KOF_CORE_WATCHER_H

#include "status.h"

typedef struct watcher {
    kof_watch_fn *watch; /* may be NULL */
    void *context;
    double share; /* of the call's work that is done */
    double due;   /* the reading of the clock from which the host is to be asked again */
} watcher;

/* Call it as the host's call begins. */
void watcher_start(watcher *self);

/* Both return KOF_INTERRUPTED if the host says so. The second asks only if that is due. */
kof_status watcher_ask(watcher *self, char *why);
kof_status watcher_poll(watcher *self, char *why);

/* A kof_watch_fn for a functional, whose own share of the work means nothing to the host. */
int32_t watcher_relay(void *self, double share);

#endif
