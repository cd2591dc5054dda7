#include "exact.h"

#include <float.h>
#include <math.h>

enum { NUDGES = 4 };

/* The only error is rounding, in the angles and in the recursion. Moving the angles by their own
 * uncertainty shows the first and draws the second afresh. */
kof_status exact_errors(plan_job *job, orbit_point point, double age, int order,
                        const double *values, double *errors)
{
    static const double direction[NUDGES][MOTIONS] = {
        {1, 1, 1}, {-1, 1, -1}, {1, -1, -1}, {-1, -1, 1}};
    const geodesic *shape = &job->orbit->shape;
    const double step = 2 * DBL_EPSILON * (2 + shape->J * age);
    const size_t size = job->task->components * (size_t)(order + 1);
    orbit_points near;
    points_set_one(&near, point);
    near.count = NUDGES;
    for (size_t i = 0; i < NUDGES; i++) {
        near.psi[i] += step * direction[i][RADIAL];
        near.chi[i] += step * direction[i][POLAR];
        near.node[i] += step * direction[i][NODAL];
    }
    TRY(evaluator_run(job->evaluator, path_for(job->path, NUDGES), shape, &near, order, job->raw,
                      job->why));
    for (size_t j = 0; j < size; j++) {
        double spread = 0;
        for (size_t i = 0; i < NUDGES; i++)
            spread = fmax(spread, fabs(job->raw[i * size + j] - values[j]));
        /* Rounding in the orbit's own coefficients is the same at every point. */
        const double power = (double)(j % (size_t)(order + 1)) + 2;
        errors[j] = 3 * spread + 2 * power * DBL_EPSILON * fabs(values[j]);
    }
    return KOF_OK;
}

kof_status exact_derive(plan_job *job, int where, size_t count, const double *at, double *out,
                        double *errors)
{
    const int order = job->task->options.order;
    const size_t size = job->task->components * (size_t)(order + 1);
    located_points found;
    for (size_t first = 0; first < count; first += BLOCK) {
        const double *block = at + first * numbers_per_point(where);
        orbit_locate(job->orbit, job->path, where, count - first < BLOCK ? count - first : BLOCK,
                     block, &found);
        TRY(evaluator_run(job->evaluator, job->path, &job->orbit->shape, &found.points, order,
                          out + first * size, job->why));
        for (size_t i = 0; errors && i < found.points.count; i++) {
            const orbit_point point = points_get(&found.points, i);
            TRY(exact_errors(
                job, point,
                orbit_age(job->orbit, where, block + i * numbers_per_point(where), point), order,
                out + (first + i) * size, errors + (first + i) * size));
        }
    }
    return KOF_OK;
}
