#include "exact.h"

#include <float.h>
#include <math.h>

/* The largest of a few draws can fall well short of the true error, so the bar is wider. */
#define SPREAD_MARGIN 3

double exact_spread(double spread, double value, double drawn)
{
    return isfinite(drawn) ? fmax(spread, fabs(drawn - value)) : INFINITY;
}

double exact_error_bar(double spread, double value, size_t order)
{
    /* Rounding in the orbit's own coefficients is the same at every point. */
    const double roundings = 2 * ((double)order + 2);
    return SPREAD_MARGIN * spread + roundings * DBL_EPSILON * fabs(value);
}

/* The only error is rounding, in the angles and in the recursion. Moving the angles by their own
 * uncertainty shows the first and draws the second afresh. */
static kof_status exact_errors(plan_job *job, orbit_point point, double age, int order,
                               const double *values, double *errors)
{
    static const double direction[EXACT_NUDGES][MOTIONS] = {
        {1, 1, 1}, {-1, 1, -1}, {1, -1, -1}, {-1, -1, 1}};
    const geodesic *shape = &job->orbit->shape;
    /* An angle's uncertainty is two roundings of its size, which grows with the time. */
    const double step = 2 * DBL_EPSILON * (2 + shape->J * age);
    /* With periapsis near the horizon, the constants of motion use up their extended precision. */
    const double shared = (double)LDBL_EPSILON / shape->delta[0];
    const size_t size = job->task->components * (size_t)(order + 1);
    orbit_points near;
    points_set_one(&near, point);
    near.count = EXACT_NUDGES;
    for (size_t i = 0; i < EXACT_NUDGES; i++) {
        near.psi[i] += step * direction[i][RADIAL];
        near.chi[i] += step * direction[i][POLAR];
        near.node[i] += step * direction[i][NODAL];
    }
    evaluator_shake(job->evaluator, 1);
    const kof_status status = evaluator_run(job->evaluator, path_for(job->path, EXACT_NUDGES),
                                            shape, &near, order, job->raw, job->why);
    evaluator_shake(job->evaluator, 0);
    TRY(status);
    for (size_t j = 0; j < size; j++) {
        double spread = 0;
        for (size_t i = 0; i < EXACT_NUDGES; i++)
            spread = exact_spread(spread, values[j], job->raw[i * size + j]);
        const size_t k = j % (size_t)(order + 1);
        errors[j] =
            exact_error_bar(spread, values[j], k) + shared * (double)(k + 2) * fabs(values[j]);
    }
    return KOF_OK;
}

kof_status exact_at(plan_job *job, orbit_point point, double age, int order, double *values,
                    double *errors)
{
    orbit_points points;
    points_set_one(&points, point);
    TRY(evaluator_run(job->evaluator, path_for(job->path, 1), &job->orbit->shape, &points, order,
                      values, job->why));
    return exact_errors(job, point, age, order, values, errors);
}

/* Given angles go straight to the states: finding the node first would only be undone. */
static kof_status derive_block(plan_job *job, int where, size_t count, const double *at,
                               double *out, located_points *found)
{
    evaluator *runner = job->evaluator;
    if (where == KOF_PHASES)
        points_take_angles(&found->points, count, at);
    else
        orbit_locate(job->orbit, job->path, where, count, at, found);
    job->path->states(&job->orbit->shape, &found->points, where == KOF_PHASES,
                      evaluator_fields(runner), evaluator_states(runner));
    return evaluator_apply(runner, job->path, job->task->options.order, out, job->why);
}

kof_status exact_derive(plan_job *job, int where, size_t count, const double *at, double *out,
                        double *errors)
{
    const int order = job->task->options.order;
    const size_t size = job->task->components * (size_t)(order + 1);
    const size_t step = numbers_per_point(where);
    located_points found;
    for (size_t first = 0; first < count; first += BLOCK) {
        const size_t block = count - first < BLOCK ? count - first : BLOCK;
        TRY(derive_block(job, where, block, at + first * step, out + first * size, &found));
        if (errors && where == KOF_PHASES)
            job->path->darwin(&job->orbit->shape, &found.points);
        for (size_t i = first; errors && i < first + block; i++) {
            const orbit_point point = points_get(&found.points, i - first);
            TRY(exact_errors(job, point, orbit_age(job->orbit, where, at + i * step, point), order,
                             out + i * size, errors + i * size));
        }
    }
    return KOF_OK;
}
