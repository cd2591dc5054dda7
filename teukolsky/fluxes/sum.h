/* The sum over all modes of an orbit, shell by shell in l, to a tolerance.
 *
 * Each shell is told what a mode must weigh to count, and how many digits it needs. Both follow
 * from the shells before it, so that the errors of all shells together stay within the tolerance.
 * The threads share the families of a shell, and their results are added in a fixed order. */
#ifndef KOF_TEUKOLSKY_SUM_H
#define KOF_TEUKOLSKY_SUM_H

#include "family.h"

/* Receives families[m + l]. A sum that has to start again shows l = 2 again. */
typedef kof_status shell_fn(void *context, const shell_request *shell, const family *families,
                            char *why);

typedef struct sum_request {
    const balance *balance;
    double tolerance;
    double share_of_tolerance; /* that this sum may use; 0 means all */
    double most_modes;         /* counted with their mirror images */
    double progress[2];        /* the part of the host's progress bar that this sum fills */
    shell_fn *visit;           /* may be NULL */
    void *context;
    bool keeps_weights;
} sum_request;

typedef struct sum_result {
    tally value, error;
    int l_max;
    double modes;
} sum_result;

kof_status sum_modes(team *all, const sum_request *request, sum_result *out, char *why);

#endif
