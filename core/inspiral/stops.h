/* The p and the frequency at which the host wants an inspiral to end. */
#ifndef KOF_CORE_STOPS_H
#define KOF_CORE_STOPS_H

#include "course.h"

typedef struct stop_values {
    double wanted[STOPS]; /* 0 for none */
    double last[STOPS];   /* as last measured; NaN if the body had no bound orbit */
} stop_values;

/* Takes the first measure, and ends a course that starts on a wanted value. */
void stops_start(stop_values *self, course *path);

/* Ends the course where its last step first reaches a wanted value, if it does. */
void stops_apply(stop_values *self, course *path);

/* The static text of kof_progress.reason. */
const char *ending_in_words(int64_t ending);

#endif
