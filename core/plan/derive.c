/* kof_derive: from a call to the method, over one thread or several. */
#include <string.h>

#include "estimators/exact.h"
#include "estimators/trust.h"
#include "options.h"
#include "promises.h"

typedef struct {
    kof_plan *plan;
    int where;
    const double *at;
    double *out, *errors;
} request;

/* Puts the exact derivatives up to fit_from in front of the estimated ones. */
static kof_status join_exact(plan_job *job, const orbit_site *site, double *out, double *errors)
{
    const plan_task *task = job->task;
    const int from = task->options.fit_from;
    const size_t known = (size_t)from + 1, terms = (size_t)task->options.order + 1;
    double *values = job->results, *rounding = values + task->components * terms;
    TRY(exact_at(job, site->point, site->age, from, values, rounding));
    for (size_t c = 0; c < task->components; c++) {
        memcpy(out + c * terms, values + c * known, known * sizeof *out);
        memcpy(errors + c * terms, rounding + c * known, known * sizeof *errors);
    }
    return KOF_OK;
}

/* Writes a warning to `why` if nothing has gone wrong so far. */
static kof_status estimate_point(const kof_plan *plan, plan_job *job, int where, const double *at,
                                 double *out, double *errors, char *why)
{
    const plan_task *task = job->task;
    const size_t terms = (size_t)task->options.order + 1, size = task->components * terms;
    const size_t found = (size_t)task->terms, skipped = terms - found;
    double *values = job->results, *doubts = values + size;
    orbit_site site;
    if (!errors)
        errors = doubts + size;
    orbit_find_site(job->orbit, where, at, &site);
    const kof_status of_method = plan->estimator->estimate(job, plan->state, &site, values, doubts);
    if (is_failure(of_method))
        return of_method;
    for (size_t c = 0; c < task->components; c++) {
        memcpy(out + c * terms + skipped, values + c * found, found * sizeof *out);
        memcpy(errors + c * terms + skipped, doubts + c * found, found * sizeof *errors);
    }
    if (skipped)
        TRY(join_exact(job, &site, out, errors));

    trust_verdict verdict;
    char name[KOF_MESSAGE_SIZE];
    double *kin = job->magnitudes + task->components;
    task_kin_sizes(task, job->magnitudes, kin);
    const trust_case estimate = {task->components, out, errors, job->magnitudes, kin};
    const kof_status status = trust_review(job->orbit, &site, &task->options, &estimate, &verdict);
    if (status != KOF_OK) {
        evaluator_name(job->evaluator, verdict.component, name);
        trust_explain(status, name, &verdict, where, at, is_failure(status) ? job->why : why);
    }
    return status == KOF_OK ? of_method : status;
}

static kof_status derive_range(const void *context, plan_job *job, size_t first, size_t count)
{
    const request *call = context;
    const plan_task *task = job->task;
    const size_t size = task->components * ((size_t)task->options.order + 1);
    const size_t step = numbers_per_point(call->where);
    const double *at = call->at + first * step;
    double *out = call->out + first * size;
    double *errors = call->errors ? call->errors + first * size : NULL;
    if (!call->plan->estimator)
        return exact_derive(job, call->where, count, at, out, errors);
    kof_status worst = KOF_OK;
    for (size_t i = 0; i < count; i++) {
        const kof_status status =
            estimate_point(call->plan, job, call->where, at + i * step, out + i * size,
                           errors ? errors + i * size : NULL, worst == KOF_OK ? job->why : NULL);
        if (is_failure(status))
            return status;
        worst = status == KOF_OK ? worst : status;
    }
    return worst;
}

kof_status kof_derive(kof_plan *plan, const kof_orbit *orbit, int32_t where, size_t count,
                      const double *at, double *out, double *errors, char *why)
{
    KEEP_FLOATS();
    REQUIRE(plan, why);
    TRY(orbit_check_points(orbit, where, count, at, why));
    plan_job *job = &plan->jobs[0];
    TRY(options_check_range(&plan->task.options, evaluator_extra_terms(job->evaluator),
                            &orbit->shape, why));
    if (!count)
        return KOF_OK;
    REQUIRE(out, why);
    plan_begin(plan, orbit, plan->estimator ? BLOCK : count);
    if (plan->estimator)
        TRY(plan_report(job, plan_prepare(plan), why));
    /* A fit with given harmonics has no terms for the motions that `depends` leaves out. */
    if (plan->estimator && !plan->estimator->state_holds_samples && plan->task.options.harmonics)
        TRY(plan_report(job, promises_check_motions(plan, where, count, at), why));
    const request call = {plan, where, at, out, errors};
    return plan_report(
        job, plan_share(plan, count, plan->estimator ? 2 : EXACT_PIECE, derive_range, &call), why);
}
