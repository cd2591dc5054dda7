/* Sharing a call's points among a plan's threads, so that it ends as it would in one. */
#include <string.h>

#include "plan.h"
#include "threads.h"

typedef struct {
    kof_plan *plan;
    range_fn *work;
    const void *call;
    size_t count, piece_size;
} share;

/* A failure outranks a warning; among equals the earlier point is reported. */
static bool outranks(kof_status status, size_t point, const job_outcome *other)
{
    if (status == KOF_OK || other->status == KOF_OK)
        return status != KOF_OK;
    if (is_failure(status) != is_failure(other->status))
        return is_failure(status);
    return point < other->point;
}

static void do_piece(void *context, size_t thread, size_t piece)
{
    const share *all = context;
    plan_job *job = &all->plan->jobs[thread];
    const size_t first = piece * all->piece_size, left = all->count - first;
    if (is_failure(job->outcome.status))
        return;
    job->point = first;
    const kof_status status =
        all->work(all->call, job, first, left < all->piece_size ? left : all->piece_size);
    if (outranks(status, job->point, &job->outcome)) {
        job->outcome.status = status;
        job->outcome.point = job->point;
        memcpy(job->outcome.why, job->why, sizeof job->why);
    }
}

kof_status plan_share(kof_plan *plan, size_t count, size_t piece_size, range_fn *work,
                      const void *call)
{
    plan_job *first = &plan->jobs[0];
    if (plan->threads == 1 || count <= piece_size)
        return work(call, first, 0, count);
    for (size_t i = 0; i < plan->threads; i++)
        plan->jobs[i].outcome.status = KOF_OK;
    threads_run(plan->threads, (count - 1) / piece_size + 1, do_piece,
                &(share){plan, work, call, count, piece_size});
    const job_outcome *worst = &first->outcome;
    for (size_t i = 1; i < plan->threads; i++) {
        const job_outcome *outcome = &plan->jobs[i].outcome;
        if (outranks(outcome->status, outcome->point, worst))
            worst = outcome;
    }
    first->point = worst->point;
    return worst->status == KOF_OK ? KOF_OK : FAIL(worst->status, first->why, "%s", worst->why);
}
