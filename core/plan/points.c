/* kof_derive_points: points that each bring their own geodesic. */
#include <float.h>
#include <math.h>
#include <stdlib.h>

#include "estimators/exact.h"
#include "options.h"
#include "orbit/given.h"
#include "plan.h"

typedef struct {
    kof_plan *plan;
    int form;
    double farthest;
    size_t size; /* of one point's result */
    const double *points;
    double *out, *errors;
} request;

/* Fills the states, or with no room for motions only checks. Returns how many points are sound. */
static size_t read_block(const request *call, const double *points, size_t count, uint32_t fields,
                         orbit_points *angles, orbit_states *states)
{
    const vector_path *path = call->plan->path;
    if (call->form == KOF_BY_STATE)
        return path->from_states(points, count, call->farthest, fields, states);
    const size_t sound = path->from_elements(points, count, call->farthest, angles, states);
    if (sound == count && states->motions)
        path->states(NULL, angles, true, fields, states);
    return sound;
}

/* Phases in t need the tables of the orbit, so they go one at a time. */
static kof_status derive_on_orbit(const request *call, plan_job *job, const double *point,
                                  double *out)
{
    TRY(given_orbit(call->form, point, job->own_orbit, job->why));
    job->orbit = job->own_orbit;
    return exact_derive(job, KOF_T, 1, &(double){0}, out, NULL);
}

static kof_status derive_block(const request *call, plan_job *job, const double *points,
                               size_t count, double *out)
{
    if (call->form == KOF_BY_T_PHASES)
        return derive_on_orbit(call, job, points, out);
    const size_t lanes = call->plan->path->lanes;
    const uint32_t fields = evaluator_fields(job->evaluator);
    const bool is_alone = !evaluator_takes_many_orbits(job->evaluator);
    orbit_states *states = evaluator_states(job->evaluator);
    orbit_points angles;
    kof_constants constants;
    const size_t sound = read_block(call, points, count, fields, &angles, states);
    if (sound < count)
        return given_refusal(call->form, points + sound * KOF_POINT_COLUMNS, call->farthest,
                             job->why);
    if (call->form == KOF_BY_STATE && (is_alone || fields & ELEMENT_FIELDS))
        given_add_elements(points, lanes, states);
    if (is_alone) {
        constants = given_constants(states, lanes);
        states->orbit = &constants;
    }
    return evaluator_apply(job->evaluator, call->plan->path, job->task->options.order, out,
                           job->why);
}

static size_t block_size(const request *call, const plan_job *job)
{
    const bool is_mixed =
        call->form != KOF_BY_T_PHASES && evaluator_takes_many_orbits(job->evaluator);
    return is_mixed ? MIXED_BLOCK : 1;
}

/* The only error is rounding. Moving the point by its own shows how much that matters, and draws
 * the rounding of the recursion afresh, however much of it cancels. */
static kof_status find_errors(const request *call, plan_job *job, const double *point,
                              const double *values, double *errors)
{
    const size_t terms = (size_t)job->task->options.order + 1;
    const size_t step = block_size(call, job) > 1 ? EXACT_NUDGES : 1;
    for (size_t j = 0; j < call->size; j++)
        errors[j] = 0;
    for (size_t first = 0; first < NUDGE_DIRECTIONS; first += step) {
        double moved[EXACT_NUDGES][KOF_POINT_COLUMNS];
        for (size_t i = 0; i < step; i++)
            given_nudge(call->form, point, first + i, moved[i]);
        evaluator_shake(job->evaluator, 1 + first);
        const kof_status status = derive_block(call, job, moved[0], step, job->raw);
        evaluator_shake(job->evaluator, 0);
        if (status != KOF_OK && status != KOF_INVALID)
            return status;
        /* A point within rounding of the light cone or the horizon has no digit that is sure. */
        for (size_t j = 0; j < step * call->size; j++) {
            const size_t entry = j % call->size;
            errors[entry] =
                status ? INFINITY : exact_spread(errors[entry], values[entry], job->raw[j]);
        }
    }
    for (size_t j = 0; j < call->size; j++)
        errors[j] = exact_error_bar(errors[j], values[j], j % terms);
    return KOF_OK;
}

static kof_status derive_exactly(const request *call, plan_job *job, size_t first, size_t count)
{
    const double *points = call->points + first * KOF_POINT_COLUMNS;
    double *out = call->out + first * call->size;
    job->point = first;
    TRY(derive_block(call, job, points, count, out));
    for (size_t i = 0; call->errors && i < count; i++)
        TRY(find_errors(call, job, points + i * KOF_POINT_COLUMNS, out + i * call->size,
                        call->errors + (first + i) * call->size));
    return KOF_OK;
}

static kof_status derive_range(const void *context, plan_job *job, size_t first, size_t count)
{
    const request *call = context;
    const size_t end = first + count, step = block_size(call, job);
    for (; first < end; first += step) {
        const size_t size = end - first < step ? end - first : step;
        const kof_status status = derive_exactly(call, job, first, size);
        if (status == KOF_OK)
            continue;
        /* A callback does not say at which point it failed. */
        for (size_t i = 0; size > 1 && i < size; i++)
            TRY(derive_exactly(call, job, first + i, 1));
        job->point = first;
        return status;
    }
    return KOF_OK;
}

static kof_status estimate_range(const request *call, plan_job *job, size_t count)
{
    char why[KOF_MESSAGE_SIZE], warning[KOF_MESSAGE_SIZE];
    size_t warned = count;
    for (size_t i = 0; i < count; i++) {
        kof_status status =
            given_orbit(call->form, call->points + i * KOF_POINT_COLUMNS, job->own_orbit, why);
        if (status == KOF_OK)
            status = kof_derive(call->plan, job->own_orbit, KOF_T, 1, &(double){0},
                                call->out + i * call->size,
                                call->errors ? call->errors + i * call->size : NULL, why);
        job->point = i;
        if (is_failure(status))
            return FAIL(status, job->why, "%s", why);
        if (status != KOF_OK && warned == count) {
            warned = i;
            explain(warning, "%s", why);
        }
    }
    job->point = warned;
    return warned == count ? KOF_OK : FAIL(KOF_UNTRUSTED, job->why, "%s", warning);
}

/* Finds any refusal before a result is written. */
static kof_status check_points(const request *call, plan_job *job, size_t count, bool is_estimated)
{
    orbit_states *states = evaluator_states(job->evaluator);
    orbit_points unused;
    char cause[KOF_MESSAGE_SIZE];
    states->motions = NULL;
    for (size_t first = 0; first < count; first += MIXED_BLOCK) {
        const double *points = call->points + first * KOF_POINT_COLUMNS;
        const size_t size = count - first < MIXED_BLOCK ? count - first : MIXED_BLOCK;
        const size_t sound = read_block(call, points, size, 0, &unused, states);
        for (size_t i = 0; is_estimated && i < sound; i++) {
            job->point = first + i;
            if (given_orbit(call->form, points + i * KOF_POINT_COLUMNS, job->own_orbit, cause))
                return REFUSE(job->why, "%s; only the exact method works on such a geodesic%s%s",
                              cause,
                              call->plan->values_only ? ", and it needs the derivatives of " : "",
                              call->plan->values_only ? call->plan->values_only : "");
        }
        job->point = first + sound;
        if (sound < size)
            return given_refusal(call->form, points + sound * KOF_POINT_COLUMNS, call->farthest,
                                 job->why);
    }
    return KOF_OK;
}

static kof_status derive_all(const request *call, size_t count)
{
    kof_plan *plan = call->plan;
    plan_job *job = &plan->jobs[0];
    /* A value needs no estimate, and so no bound orbit. */
    const bool is_estimated = plan->estimator && plan->task.options.order > 0;
    job->point = count;
    for (size_t i = 0; i < plan->threads && (is_estimated || call->form == KOF_BY_T_PHASES); i++)
        if (!plan->jobs[i].own_orbit)
            TRY(kof_orbit_create(&plan->jobs[i].own_orbit, job->why));
    plan_begin(plan, NULL, BLOCK);
    /* A single block is checked as it is read. */
    if (!is_estimated && count > 1 && count <= block_size(call, job) &&
        derive_exactly(call, job, 0, count) == KOF_OK)
        return KOF_OK;
    TRY(check_points(call, job, count, is_estimated));
    const kof_status status = is_estimated
                                  ? estimate_range(call, job, count)
                                  : plan_share(plan, count, EXACT_PIECE, derive_range, call);
    /* What only an orbit's tables show comes too late to be a refusal. */
    return status == KOF_INVALID && count > 1 ? KOF_FAILED : status;
}

kof_status kof_derive_points(kof_plan *plan, int32_t form, size_t count, const double *points,
                             double *out, double *errors, size_t *index, char *why)
{
    KEEP_FLOATS();
    if (index)
        *index = count;
    REQUIRE(plan, why);
    if (form != KOF_BY_STATE && form != KOF_BY_ANGLES && form != KOF_BY_T_PHASES)
        return REFUSE(why, "form = %d is none of KOF_BY_STATE, KOF_BY_ANGLES and KOF_BY_T_PHASES",
                      form);
    if (count > PTRDIFF_MAX / (KOF_POINT_COLUMNS * sizeof *points))
        return REFUSE(why, "count = %zu is more points than memory can hold", count);
    if (!count)
        return KOF_OK;
    REQUIRE(points, why);
    REQUIRE(out, why);
    const plan_job *job = &plan->jobs[0];
    const kof_options *options = &plan->task.options;
    const request call = {
        plan,   form, plan->farthest, plan->task.components * ((size_t)options->order + 1),
        points, out,  errors};
    const kof_status status = derive_all(&call, count);
    if (status == KOF_OK || job->point >= count)
        return plan_report(job, status, why);
    if (!index)
        return FAIL(status, why, "point %zu: %s", job->point, job->why);
    *index = job->point;
    return plan_report(job, status, why);
}
