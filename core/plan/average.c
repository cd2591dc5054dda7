/* Orbit averages, by the trapezoidal rule over the Mino phases. It converges geometrically, and
 * unlike a grid in t it does not step over periapsis. */
#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "estimators/exact.h"
#include "estimators/fourier/torus.h"
#include "promises.h"

/* A grid grows until halving it moves each mean by less than this share of the mean size. */
#define SETTLED 1e-14

/* The rounding of a mean, as a share of the mean size. */
#define ROUNDING (16 * DBL_EPSILON)

/* With an error above this share of the mean size, not even the first digit is sure. */
#define NO_DIGIT 0.1

enum { MOST_POINTS = 1 << 23 }; /* about a second's work */

/* Weighted sums: over every second point of one motion, over all points, and of absolute values. */
enum { ALL = MOTIONS, ABSOLUTE, SUMS };
typedef extended sums[SUMS];

typedef struct {
    const plan_job *job;
    sums *of; /* [component], and then the weights themselves */
} tally;

static void add_up(void *context, const torus_strip *strip, const double *values)
{
    const orbit_points *points = &strip->points;
    const tally *total = context;
    const size_t components = total->job->task->components;
    double weight[BLOCK];
    clock_rates(total->job->orbit, points, KOF_LAMBDA, total->job->task->options.wrt, weight);
    for (size_t c = 0; c <= components; c++) {
        extended by_parity[2] = {0}, absolute = 0;
        for (size_t i = 0; i < points->count; i++) {
            const double term = weight[i] * (c < components ? values[i * components + c] : 1);
            by_parity[i % 2] += term;
            absolute += fabs(term);
        }
        const extended all = by_parity[0] + by_parity[1];
        total->of[c][RADIAL] += by_parity[0];
        total->of[c][POLAR] += strip->first[POLAR] % 2 ? 0 : all;
        total->of[c][NODAL] += strip->first[NODAL] % 2 ? 0 : all;
        total->of[c][ALL] += all;
        total->of[c][ABSOLUTE] += absolute;
    }
}

static double mean(const tally *total, size_t component, int which)
{
    return (double)(total->of[component][which] / total->of[total->job->task->components][which]);
}

/* How far a component's mean moves when one motion's grid is halved. */
static double movement(const tally *total, size_t component, int motion)
{
    return fabs(mean(total, component, motion) - mean(total, component, ALL));
}

static kof_status converge(plan_job *job, tally *total, int motions)
{
    const size_t components = job->task->components;
    size_t size[MOTIONS];
    TRY(torus_probe(job, KOF_LAMBDA, 0, size));
    if (motions == NODAL)
        size[NODAL] = (size_t)job->task->max_m + 1;
    for (bool grown = true; grown;) {
        memset(total->of, 0, (components + 1) * sizeof(sums));
        TRY(torus_walk(job, KOF_LAMBDA, 0, size, add_up, total));
        grown = false;
        for (int m = 0; m < motions; m++) {
            bool moves = false;
            for (size_t c = 0; c < components; c++)
                moves |= movement(total, c, m) > SETTLED * mean(total, c, ABSOLUTE);
            if (moves && 2 * size[RADIAL] * size[POLAR] * size[NODAL] <= MOST_POINTS) {
                size[m] *= 2;
                grown = true;
            }
        }
    }
    return KOF_OK;
}

kof_status kof_average(kof_plan *plan, const kof_orbit *orbit, double *out, double *errors,
                       char *why)
{
    KEEP_FLOATS();
    REQUIRE(plan, why);
    REQUIRE(out, why);
    TRY(orbit_check(orbit, why));
    TRY(orbit_prepare_motion(orbit, why));
    const plan_task *task = &plan->task;
    plan_job *job = &plan->jobs[0];
    tally total = {job, calloc(task->components + 1, sizeof(sums))};
    if (!total.of)
        return OUT_OF_MEMORY(why);
    /* max_m + 1 azimuths average exactly; an unknown max_m needs refining like the others. */
    const int motions = task_knows_m(task) ? NODAL : MOTIONS;
    plan_begin(plan, orbit, BLOCK);
    kof_status status = plan_report(job, converge(job, &total, motions), why);
    if (status == KOF_OK)
        status = plan_report(job, promises_check_azimuths(plan), why);
    /* What cancels inside the functional need not average out. It shows at any point, and most of
     * the time is spent near apoapsis. */
    const orbit_point outer = {.psi = 3, .chi = 1, .node = 1};
    double *rounding = job->results + task->components;
    if (errors && status == KOF_OK)
        status = plan_report(job, exact_at(job, outer, 0, 0, job->results, rounding), why);
    for (size_t c = 0; c < task->components && !is_failure(status); c++) {
        const double size = mean(&total, c, ABSOLUTE);
        double error = ROUNDING * size;
        for (int m = 0; m < motions; m++)
            error += movement(&total, c, m);
        out[c] = mean(&total, c, ALL);
        if (errors)
            errors[c] = error + rounding[c];
        if (!(error <= NO_DIGIT * size)) {
            char name[KOF_MESSAGE_SIZE];
            evaluator_name(job->evaluator, c, name);
            status = FAIL(KOF_UNTRUSTED, why,
                          "the average of %s does not converge, so no digit can be trusted", name);
        }
    }
    free(total.of);
    return status;
}
