#include "plan.h"

#include <stdlib.h>

#include "estimators/exact.h"
#include "options.h"
#include "promises.h"
#include "threads.h"

/* Sums up what the functionals declare. */
static kof_status gather(kof_plan *plan, size_t count, kof_functional *const *functionals,
                         char *why)
{
    plan_task *task = &plan->task;
    bool knows_m = true;
    task->functionals = count;
    task->is_pure = true;
    for (size_t i = 0; i < count; i++) {
        if (!functionals[i])
            return REFUSE(why, "functional %zu of the plan is NULL", i);
        const kof_descriptor *d = &functionals[i]->descriptor;
        task->components += d->components;
        task->depends |= d->depends;
        if (d->depends & KOF_ON_PHI) {
            knows_m &= d->max_m > 0;
            task->max_m = task->max_m > (int)d->max_m ? task->max_m : (int)d->max_m;
        }
        task->is_pure &= (d->flags & KOF_PURE) != 0;
        if (!d->derivatives)
            plan->values_only = d->name;
        if (!(d->flags & KOF_THREAD_SAFE))
            plan->threads = 1;
    }
    if (!knows_m)
        task->max_m = 0;
    if (task->components > MAX_COMPONENTS)
        return REFUSE(why, "the plan has %zu components; the limit is %d", task->components,
                      MAX_COMPONENTS);
    return KOF_OK;
}

static kof_status choose_method(kof_plan *plan, char *why)
{
    static const estimator *const estimators[] = {[KOF_ANALYTIC] = &analytic_estimator,
                                                  [KOF_T_FIT] = &t_fit_estimator,
                                                  [KOF_MINO_FIT] = &mino_fit_estimator};
    kof_options *options = &plan->task.options;
    if (options->method == KOF_DEFAULT_METHOD)
        options->method = plan->values_only ? KOF_MINO_FIT : KOF_EXACT;
    plan->estimator = estimators[options->method];
    plan->task.terms = options->order - options->fit_from + 1;

    const char *need = !plan->estimator && options->order ? "the exact method"
                       : options->fit_from                ? "fit-from"
                       : options->joint                   ? "a joint fit"
                                                          : NULL;
    if (need && plan->values_only)
        return REFUSE(why,
                      "%s gives only values, and %s needs its derivatives; mino-fit, t-fit and "
                      "analytic work from values alone",
                      plan->values_only, need);
    if (plan->estimator)
        return plan->estimator->check(&plan->task, why);
    if (options->harmonics || options->points || options->window > 0 || options->fit_from ||
        options->joint)
        return REFUSE(why,
                      "harmonics, points, window, fit-from and joint do not apply to the exact "
                      "method; choose mino-fit, t-fit or analytic");
    return KOF_OK;
}

static kof_status create_job(kof_plan *plan, plan_job *job, size_t count,
                             kof_functional *const *functionals, char *why)
{
    const plan_task *task = &plan->task;
    const kof_options *options = &task->options;
    const size_t terms = (size_t)options->order + 1;
    const size_t raw =
        plan->estimator ? BLOCK * ((size_t)options->fit_from + 2) : EXACT_NUDGES * terms;
    job->task = task;
    job->raw = malloc((raw + 3 * terms + 2) * task->components * sizeof(double));
    if (!job->raw)
        return OUT_OF_MEMORY(why);
    job->results = job->raw + raw * task->components;
    job->magnitudes = job->results + 3 * terms * task->components;
    const int highest =
        plan->estimator ? options->fit_from + (options->joint != 0) : options->order;
    return evaluator_create(&job->evaluator, count, functionals, highest, options->wrt, why);
}

kof_status kof_plan_create(kof_plan **plan, size_t count, kof_functional *const *functionals,
                           const kof_options *options, char *why)
{
    KEEP_FLOATS();
    kof_plan head = {0};
    REQUIRE(plan, why);
    REQUIRE(functionals, why);
    REQUIRE(options, why);
    if (count < 1 || count > MAX_COMPONENTS)
        return REFUSE(why, "a plan takes 1 to %d functionals, not %zu", MAX_COMPONENTS, count);
    TRY(options_read(&head.task.options, options, why));
    TRY(path_choose(&head.path, why));
    head.threads = threads_available(head.task.options.threads);
    TRY(gather(&head, count, functionals, why));
    TRY(choose_method(&head, why));

    kof_plan *made = calloc(1, sizeof *made + head.threads * sizeof(plan_job) +
                                   count * (sizeof(size_t) + sizeof(kof_functional *)));
    if (!made)
        return OUT_OF_MEMORY(why);
    *made = head;
    made->task.widths = (size_t *)(made->jobs + made->threads);
    made->functionals = (const kof_functional **)(made->task.widths + count);
    for (size_t i = 0; i < count; i++) {
        made->functionals[i] = functionals[i];
        made->task.widths[i] = functionals[i]->descriptor.components;
    }
    kof_status status = KOF_OK;
    for (size_t i = 0; i < made->threads && status == KOF_OK; i++)
        status = create_job(made, &made->jobs[i], count, functionals, why);
    if (status != KOF_OK) {
        kof_plan_destroy(made);
        return status;
    }
    made->farthest =
        options_farthest(&made->task.options, evaluator_extra_terms(made->jobs[0].evaluator));
    *plan = made;
    return KOF_OK;
}

void kof_plan_destroy(kof_plan *plan)
{
    KEEP_FLOATS();
    if (!plan)
        return;
    if (plan->estimator && plan->state)
        plan->estimator->release(plan->state);
    for (size_t i = 0; i < plan->threads; i++) {
        evaluator_destroy(plan->jobs[i].evaluator);
        kof_orbit_destroy(plan->jobs[i].own_orbit);
        free(plan->jobs[i].raw);
        free(plan->jobs[i].scratch);
    }
    free(plan);
}

void plan_begin(kof_plan *plan, const kof_orbit *orbit, size_t count)
{
    for (size_t i = 0; i < plan->threads; i++) {
        plan->jobs[i].orbit = orbit;
        plan->jobs[i].path = path_for(plan->path, count);
    }
}

void plan_set_effort(kof_plan *plan, const kof_effort *effort)
{
    evaluator_set_effort(plan->jobs[0].evaluator, effort);
}

kof_status plan_prepare(kof_plan *plan)
{
    plan_job *job = &plan->jobs[0];
    const kof_constants *now = &job->orbit->shape.constants, *then = &plan->prepared_for;
    TRY(orbit_prepare_motion(job->orbit, job->why));
    if (plan->is_prepared && now->a == then->a && now->p == then->p && now->e == then->e &&
        now->x == then->x && now->Q == then->Q)
        return KOF_OK;
    plan->is_prepared = false;
    TRY(plan->estimator->prepare(job, &plan->state));
    if (plan->estimator->state_holds_samples)
        TRY(promises_check_azimuths(plan));
    plan->is_prepared = plan->task.is_pure || !plan->estimator->state_holds_samples;
    plan->prepared_for = *now;
    return KOF_OK;
}

kof_status plan_report(const plan_job *job, kof_status status, char *why)
{
    return status == KOF_OK ? KOF_OK : FAIL(status, why, "%s", job->why);
}

kof_status kof_spectrum(kof_plan *plan, const kof_orbit *orbit, size_t capacity, double *out,
                        size_t *count, char *why)
{
    KEEP_FLOATS();
    REQUIRE(plan, why);
    REQUIRE(count, why);
    TRY(orbit_check(orbit, why));
    if (!plan->estimator)
        return REFUSE(why, "the exact method has no spectrum; choose analytic, t-fit or mino-fit");
    if (plan->task.options.fit_from)
        return REFUSE(why, "a spectrum is of the functional itself, so it takes no fit-from");
    plan_job *job = &plan->jobs[0];
    mode_table modes = {out, capacity, 0};
    plan_begin(plan, orbit, BLOCK);
    TRY(orbit_prepare_motion(orbit, why));
    if (plan->estimator->state_holds_samples)
        TRY(plan_report(job, plan_prepare(plan), why));
    else
        TRY(plan_report(job, promises_check_motions(plan, KOF_T, 1, &(double){0}), why));
    const kof_status status = plan->estimator->spectrum(job, plan->state, &modes);
    if (!is_failure(status))
        *count = modes.count;
    return plan_report(job, status, why);
}
