/* The plan handle: a task, its method, and one job for each thread. */
#ifndef KOF_CORE_PLAN_H
#define KOF_CORE_PLAN_H

#include "estimators/estimator.h"

struct kof_plan {
    plan_task task;
    const kof_functional **functionals;
    const char *values_only; /* the name of a functional that has no derivatives */
    const vector_path *path;
    const estimator *estimator; /* NULL for the exact method */
    void *state;                /* the estimator's */
    bool is_prepared;           /* the state can serve another call, on the orbit `prepared_for` */
    kof_constants prepared_for;
    double farthest; /* the largest r at which no derivative underflows */
    size_t threads;
    plan_job jobs[];
};

/* Points every job at the orbit, for a call of so many points. */
void plan_begin(kof_plan *plan, const kof_orbit *orbit, size_t count);

/* Sets kof_batch.effort, for a plan of one KOF_COSTLY functional and one thread. */
void plan_set_effort(kof_plan *plan, const kof_effort *effort);

/* After plan_begin, makes the estimator's state right for the orbit, unless it already is. */
kof_status plan_prepare(kof_plan *plan);

/* Does points first to first + count - 1, and may say in job->point which one a status is about. */
typedef kof_status range_fn(const void *call, plan_job *job, size_t first, size_t count);

/* A piece must be long enough to repay handing it to a thread. */
enum { EXACT_PIECE = 4 * BLOCK };

/* Does all the points, in pieces if there are threads. The outcome is left in the first job. */
kof_status plan_share(kof_plan *plan, size_t count, size_t piece_size, range_fn *work,
                      const void *call);

/* Hands a job's status and message to the host. */
kof_status plan_report(const plan_job *job, kof_status status, char *why);

#endif
