/* A model's steps, one after another. */
#ifndef KOF_CORE_COURSE_H
#define KOF_CORE_COURSE_H

#include "model.h"

/* What the steps so far have shown of the force. */
typedef struct step_record {
    int short_steps, tiny_steps;
    double noise;   /* the least tolerance that the force has been seen to allow */
    double loosest; /* of the steps' tolerances */
} step_record;

typedef struct course {
    stepper step;
    const inspiral_model *kind;
    void *model, *backup;
    double longest;
    /* The step starts at the sum of these. The second holds what the first rounds away. */
    double start[2];
    double reach;        /* how much of the step holds */
    double y[VARIABLES]; /* there */
    bool is_cut_short;   /* by the model's margin */
    int ending;          /* at the step's reach */
    step_record record;
} course;

/* Starts with a step of no length at y. `backup` is room for a copy of the model. */
void course_init(course *self, const inspiral_model *kind, void *model, void *backup,
                 const double y[VARIABLES], double longest, const vector_path *path);

/* Takes the next step. After a failure or an interruption, the course has a step of no length where
 * the last one ended, and is otherwise as it was. */
kof_status course_step(course *self, char why[KOF_MESSAGE_SIZE]);

/* Ends the inspiral within the step. */
void course_end(course *self, double since, int ending);

/* The last double that the step reaches. At an ending it is the first that is not before it, so
 * that this time gives the final state even if many steps lie within its rounding. */
double course_time(const course *self);

/* From the step's start to this time, but not outside of what holds. */
double course_since(const course *self, double time);

#endif
