/* The search for the best window, which the fits to a plugin and to samples share.
 *
 * Rung 0 is the first window, and each rung is LADDER_STEP times as wide as the one below. Every
 * component climbs by itself, so its result is the same whatever it is fitted beside. */
#ifndef KOF_CORE_LADDER_H
#define KOF_CORE_LADDER_H

#include "comb.h"

#define LADDER_STEP 1.5

/* Fits the comb to the wanted components on one rung, or clears *exists if it has no window.
 * Rung 0 comes first, always exists, and is for all components, with wanted = NULL. */
typedef kof_status ladder_rung(void *source, int rung, const bool *wanted, fit_result out,
                               bool *exists);

typedef struct fit_ladder {
    ladder_rung *fit;
    void *source;
    size_t components;
    int terms;
    /* Given samples may be few, uneven or noisy, so that one window says little about the next. */
    bool is_uneven;
    double *room; /* ladder_room doubles */
} fit_ladder;

size_t ladder_room(size_t components, int terms);

/* Takes each derivative from the window that gives it the smallest error. */
kof_status ladder_climb(const fit_ladder *ladder, fit_result best);

/* Replaces the reference's errors by those of `values`, and its values by them. */
void ladder_judge(fit_result reference, const double *values, size_t count);

#endif
