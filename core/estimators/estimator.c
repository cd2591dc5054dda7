#include "estimator.h"

#include <stdlib.h>

/* A spectrum is used for more than one digit, so it is held to a stricter share of the peak than a
 * derivative is. */
#define SPECTRUM_TOLERANCE 1e-6

void task_kin_sizes(const plan_task *task, const double *sizes, double *out)
{
    for (size_t f = 0; f < task->functionals; f++) {
        double largest = 0;
        for (size_t c = 0; c < task->widths[f]; c++)
            largest = larger(largest, *sizes++);
        for (size_t c = 0; c < task->widths[f]; c++)
            *out++ = largest;
    }
}

kof_status job_sample(plan_job *job, const orbit_points *points, int order, double *values,
                      double *slopes)
{
    const int highest = order + (slopes != NULL);
    const size_t terms = (size_t)highest + 1;
    TRY(evaluator_run(job->evaluator, job->path, &job->orbit->shape, points, highest,
                      highest ? job->raw : values, job->why));
    for (size_t i = 0; highest && i < points->count * job->task->components; i++) {
        values[i] = job->raw[i * terms + (size_t)order];
        if (slopes)
            slopes[i] = job->raw[i * terms + (size_t)highest];
    }
    return KOF_OK;
}

double *job_scratch(plan_job *job, size_t count)
{
    if (count > job->scratch_size) {
        free(job->scratch);
        job->scratch = malloc(count * sizeof(double));
        job->scratch_size = job->scratch ? count : 0;
    }
    return job->scratch;
}

kof_status modes_reserve(mode_table *modes, size_t count, char *why)
{
    if (count > MAX_CELLS / KOF_MODE_COLUMNS)
        return REFUSE(why, "a spectrum of %zu modes exceeds the limit of %d; use fewer harmonics",
                      count, MAX_CELLS / KOF_MODE_COLUMNS);
    if (modes->rows && modes->capacity < count)
        return REFUSE(why, "the spectrum has %zu modes, but `capacity` is %zu", count,
                      modes->capacity);
    modes->count = count;
    return KOF_OK;
}

void modes_put(mode_table *modes, size_t row, size_t component, const int index[MOTIONS],
               double omega, double re, double im)
{
    double *out = modes->rows + row * KOF_MODE_COLUMNS;
    out[KOF_MODE_COMPONENT] = (double)component;
    out[KOF_MODE_M] = index[NODAL];
    out[KOF_MODE_K] = index[POLAR];
    out[KOF_MODE_N] = index[RADIAL];
    out[KOF_MODE_OMEGA] = omega;
    out[KOF_MODE_RE] = re;
    out[KOF_MODE_IM] = im;
}

kof_status modes_review(plan_job *job, size_t component, double miss, const char *cause)
{
    if (miss <= SPECTRUM_TOLERANCE)
        return KOF_OK;
    char name[KOF_MESSAGE_SIZE];
    evaluator_name(job->evaluator, component, name);
    return FAIL(
        KOF_UNTRUSTED, job->why,
        "the modes of %s do not add up to it, and may miss by %.1g of its largest value: %s", name,
        miss, cause);
}
