#include "torus.h"

#include <math.h>

static kof_status check_periodic(plan_job *job, int order, double *values)
{
    const size_t components = job->task->components;
    orbit_points pair;
    points_set_one(&pair, (orbit_point){.psi = 1, .chi = 2, .node = 0.5});
    pair.count = 2;
    pair.winding[1] = 1;
    TRY(job_sample(job, &pair, order, values, NULL));
    for (size_t c = 0; c < components; c++) {
        const double before = values[c], after = values[components + c];
        if (fabs(after - before) > 1e-6 * (fabs(before) + fabs(after))) {
            char name[KOF_MESSAGE_SIZE];
            evaluator_name(job->evaluator, c, name);
            return REFUSE(job->why,
                          "%s is not periodic in phi, so it has no Fourier series and no average; "
                          "the exact method and the fits can differentiate it",
                          name);
        }
    }
    return KOF_OK;
}

/* Index i of n as a number of steps in [-n/2, n/2): small phases keep their digits. */
static double steps_from_zero(size_t i, size_t n)
{
    return 2 * i < n ? (double)i : (double)i - (double)n;
}

kof_status torus_walk(plan_job *job, int clock, int order, const size_t size[MOTIONS],
                      torus_sink *sink, void *context)
{
    double *values = job_scratch(job, BLOCK * job->task->components);
    if (!values)
        return OUT_OF_MEMORY(job->why);
    if (job->task->depends & KOF_ON_PHI)
        TRY(check_periodic(job, order, values));
    size_t i[MOTIONS];
    for (i[POLAR] = 0; i[POLAR] < size[POLAR]; i[POLAR]++) {
        const double polar =
            2 * M_PI * steps_from_zero(i[POLAR], size[POLAR]) / (double)size[POLAR];
        const orbit_line line = {.clock = clock,
                                 .origin = {0, polar, -job->orbit->shape.sense * polar},
                                 .rate = {2 * M_PI / (double)size[RADIAL]}};
        for (i[RADIAL] = 0; i[RADIAL] < size[RADIAL]; i[RADIAL] += BLOCK) {
            const size_t count =
                size[RADIAL] - i[RADIAL] < BLOCK ? size[RADIAL] - i[RADIAL] : BLOCK;
            double steps[BLOCK];
            located_points found;
            for (size_t j = 0; j < count; j++)
                steps[j] = steps_from_zero(i[RADIAL] + j, size[RADIAL]);
            orbit_follow(job->orbit, job->path, &line, count, steps, &found);
            /* Turning about the axis moves only the node, so one solve serves every azimuth. */
            orbit_points turned = found.points;
            for (i[NODAL] = 0; i[NODAL] < size[NODAL]; i[NODAL]++) {
                const double turn =
                    2 * M_PI * steps_from_zero(i[NODAL], size[NODAL]) / (double)size[NODAL];
                for (size_t j = 0; j < whole_vectors(count); j++)
                    turned.node[j] = found.points.node[j] + turn;
                TRY(job_sample(job, &turned, order, values, NULL));
                sink(context, i, &turned, values);
            }
        }
    }
    return KOF_OK;
}
