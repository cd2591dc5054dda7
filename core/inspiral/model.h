/* What a kind of inspiral provides: its equations, its limits, and the body at given times.
 *
 * Here time always runs forward: a model that goes backward turns its slopes around. Times within a
 * step count from its start, so they keep their digits however long the inspiral has been going. */
#ifndef KOF_CORE_MODEL_H
#define KOF_CORE_MODEL_H

#include <kof/inspiral.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "rates/forces.h"
#include "stepper.h"
#include "watcher.h"

/* What the options can stop an inspiral at. */
enum { STOP_P, STOP_FREQUENCY, STOPS };

/* Where an inspiral starts: on an orbit, or else at a state. */
typedef struct inspiral_start {
    const kof_orbit *orbit;
    const double *state;
    size_t count;
    kof_functional *const *forces;
    double tolerance;
    double direction; /* of t: 1 or -1 */
    double longest_step;
    double stops[STOPS]; /* 0 for none */
    int64_t threads;
    watcher *watcher;
} inspiral_start;

enum { SAMPLE_BLOCK = MIXED_BLOCK };

/* Forces are probed at least this finely, as a share of the radius. It leaves a margin under the
 * 0.3% that the manual promises. */
#define PROBE_SPACING 0.0025

typedef struct inspiral_model {
    /* Of the model's own struct, which starts zeroed. A copy of it must be all that is needed to
     * undo a step. */
    size_t size;
    int form;            /* of the points that `locate` gives */
    int most_tiny_steps; /* in a row, before the force counts as too stiff */
    /* Writes y at t = 0. Even after a failure, the model is fit for `release`. */
    kof_status (*init)(void *model, const inspiral_start *start, double y[VARIABLES], char *why);
    void (*release)(void *model);
    flow (*equations)(void *model);
    /* Readies the model for a step from y, which took so long to reach. It may find instead that
     * the inspiral ends right there, and then writes *ending. It may move y within the tolerance.
     */
    kof_status (*prepare)(void *model, double elapsed, double y[VARIABLES], step_setting *setting,
                          int *ending, char *why);
    /* Sees the step that has been taken, and may have it taken again. */
    kof_status (*review)(void *model, stepper *step, bool *is_good, char *why);
    /* Positive while the equations hold. A step ends where it reaches zero. */
    double (*margin)(const void *model, const double y[VARIABLES]);
    /* Why the inspiral ends there, or KOF_GOING. */
    int (*ending)(const void *model, const double y[VARIABLES]);
    /* If it goes on, this makes y fit for that, once the step's rows are done. May be NULL. */
    void (*resume)(void *model, const stepper *step, double since, double y[VARIABLES]);
    /* Drops what it has kept for the rows of a step that is gone. May be NULL. */
    void (*forget)(void *model);
    /* Writes p and |omega_phi|, or NaN where there are none. */
    void (*measure)(const void *model, const double y[VARIABLES], double values[STOPS]);
    /* Writes the points at up to SAMPLE_BLOCK times of the step, and their rows unless NULL. Where
     * the body's place is not known, the last column of its point is NaN. */
    kof_status (*locate)(void *model, const stepper *step, size_t count, const double *since,
                         double (*points)[KOF_POINT_COLUMNS], double *rows, char *why);
    /* A guess at how much of the way to its end an inspiral has come. May be NULL. */
    double (*share)(const void *model, const double y[VARIABLES]);
    /* Writes what the user should know of the forces, or an empty text. May be NULL. */
    void (*warn)(const void *model, char text[KOF_MESSAGE_SIZE]);
    /* The warning for a host that has asked for a time at which the body has no place, or NULL. */
    const char *without_place;
} inspiral_model;

static inline bool is_placed(const double point[KOF_POINT_COLUMNS])
{
    return !isnan(point[KOF_POINT_COLUMNS - 1]);
}

static inline void add_warning(char text[KOF_MESSAGE_SIZE], const char *more)
{
    const size_t used = strlen(text);
    snprintf(text + used, KOF_MESSAGE_SIZE - used, "%s%s", used ? "; also, " : "", more);
}

extern const inspiral_model osculating_model, averaged_model;

#endif
