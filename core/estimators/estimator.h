/* The interface that the estimators share. They see a functional only through job_sample. */
#ifndef KOF_CORE_ESTIMATOR_H
#define KOF_CORE_ESTIMATOR_H

#include "worldline/clock.h"
#include "worldline/evaluator.h"

/* What is asked of a plan. */
typedef struct plan_task {
    kof_options options;
    size_t components;
    size_t functionals;
    size_t *widths;   /* [functional]: its components */
    bool is_pure;     /* every functional is KOF_PURE */
    uint32_t depends; /* of any of the functionals */
    int max_m;        /* 0 if one that depends on phi does not say */
    int terms;        /* to estimate: derivatives fit_from to order */
} plan_task;

static inline bool task_knows_m(const plan_task *task)
{
    return !(task->depends & KOF_ON_PHI) || task->max_m;
}

/* A component may be nothing but the rounding of the others of its functional, as where symmetry
 * makes it vanish. Writes the largest of sizes[component] in each component's functional. */
void task_kin_sizes(const plan_task *task, const double *sizes, double *out);

/* The worst that one of several threads has met. */
typedef struct job_outcome {
    kof_status status;
    size_t point;
    char why[KOF_MESSAGE_SIZE];
} job_outcome;

/* One thread's share of a call. */
typedef struct plan_job {
    const plan_task *task;
    const kof_orbit *orbit;
    kof_orbit *own_orbit; /* for points that bring their geodesic; NULL until one needs it */
    const vector_path *path;
    evaluator *evaluator;
    double *raw;        /* for job_sample and exact.c */
    double *results;    /* 3 x [components][order + 1] */
    double *magnitudes; /* 2 x [component]; the first is how large each gets near the point */
    double *scratch;    /* the estimator's, through job_scratch */
    size_t scratch_size;
    char why[KOF_MESSAGE_SIZE];
    size_t point; /* that `why` is about */
    job_outcome outcome;
} plan_job;

/* Where the modes of a spectrum go. */
typedef struct mode_table {
    double *rows; /* NULL to count only */
    size_t capacity, count;
} mode_table;

typedef struct estimator {
    /* Refuses settings that the method cannot obey on any orbit. */
    kof_status (*check)(const plan_task *task, char *why);
    /* Makes *state, which is NULL or was made for another orbit, right for job->orbit.
     * Even after a failure, *state is fit for `release` and for another try. */
    kof_status (*prepare)(plan_job *job, void **state);
    /* Writes [components][terms] derivatives of the sampled function, their errors, and
     * job->magnitudes.
     * This and `spectrum` return KOF_UNTRUSTED if the method has broken down on the whole orbit. */
    kof_status (*estimate)(plan_job *job, const void *state, const orbit_site *site, double *out,
                           double *errors);
    /* `state` is prepared only if it holds samples. */
    kof_status (*spectrum)(plan_job *job, const void *state, mode_table *modes);
    bool state_holds_samples; /* so it outlasts a call only if the task is pure */
    void (*release)(void *state);
} estimator;

extern const estimator analytic_estimator, t_fit_estimator, mino_fit_estimator;

/* Writes the exact derivative `order` to values[point][component], and the next one to `slopes`
 * unless that is NULL. */
kof_status job_sample(plan_job *job, const orbit_points *points, int order, double *values,
                      double *slopes);

/* At least `count` doubles, whose contents last until a larger request; NULL without memory. */
double *job_scratch(plan_job *job, size_t count);

/* Sets modes->count, and refuses if there are rows but too few of them. */
kof_status modes_reserve(mode_table *modes, size_t count, char *why);

void modes_put(mode_table *modes, size_t row, size_t component, const int index[MOTIONS],
               double omega, double re, double im);

/* Warns, and gives the cause, if a component's modes miss it by too large a share of its peak. */
kof_status modes_review(plan_job *job, size_t component, double miss, const char *cause);

#endif
