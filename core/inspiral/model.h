/* What a kind of inspiral provides: its equations, its limits, and the body at given times. */
#ifndef KOF_CORE_MODEL_H
#define KOF_CORE_MODEL_H

#include <kof/inspiral.h>

#include "rates/forces.h"
#include "stepper.h"

/* Where an inspiral starts: on an orbit, or else at a state. */
typedef struct inspiral_start {
    const kof_orbit *orbit;
    const double *state;
    size_t count;
    kof_functional *const *forces;
    double tolerance;
} inspiral_start;

enum { SAMPLE_BLOCK = MIXED_BLOCK };

typedef struct inspiral_model {
    size_t size;         /* of the model's own struct, which starts zeroed */
    int form;            /* of the points that `locate` gives */
    int most_tiny_steps; /* in a row, before the force counts as too stiff */
    /* Writes y at t = 0 and the equations. Even after a failure, the model is fit for `release`. */
    kof_status (*init)(void *model, const inspiral_start *start, double y[VARIABLES],
                       flow *equations, char *why);
    void (*release)(void *model);
    /* Readies the model for a step from y. */
    kof_status (*prepare)(void *model, const double y[VARIABLES], step_setting *setting, char *why);
    /* Sees the step that has been taken, and may have it taken again. */
    kof_status (*review)(void *model, stepper *step, bool *is_good, char *why);
    /* Positive while the equations hold. A step ends where it reaches zero. */
    double (*margin)(const void *model, const double y[VARIABLES]);
    /* There, at the last time of the step: returns the ending, or makes y fit to go on from. */
    int (*arrive)(void *model, const stepper *step, double t, double y[VARIABLES]);
    /* Writes the points at up to SAMPLE_BLOCK times of the step, and their rows unless NULL. */
    kof_status (*locate)(void *model, const stepper *step, size_t count, const double *t,
                         double (*points)[KOF_POINT_COLUMNS], double *rows, char *why);
} inspiral_model;

extern const inspiral_model osculating_model, averaged_model;

#endif
