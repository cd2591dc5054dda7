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

enum { PROBES = 127 };

/* The highest harmonic of any component that stands clear of rounding. */
static size_t highest_harmonic(const double *values, size_t components)
{
    double cosine[PROBES], sine[PROBES], largest = 0;
    size_t highest = 0;
    for (size_t i = 0; i < PROBES; i++) {
        cosine[i] = cos(2 * M_PI * (double)i / PROBES);
        sine[i] = sin(2 * M_PI * (double)i / PROBES);
    }
    for (size_t i = 0; i < PROBES * components; i++)
        largest = larger(largest, fabs(values[i]));
    for (size_t c = 0; c < components; c++) {
        double scale = 1e-5 * largest;
        for (size_t i = 0; i < PROBES; i++)
            scale = larger(scale, fabs(values[i * components + c]));
        for (size_t n = PROBES / 2; n > highest; n--) {
            double re = 0, im = 0;
            for (size_t i = 0; i < PROBES; i++) {
                re += values[i * components + c] * cosine[i * n % PROBES];
                im += values[i * components + c] * sine[i * n % PROBES];
            }
            if (fabs(re) + fabs(im) > 1e-9 * PROBES * scale)
                highest = n;
        }
    }
    return highest;
}

kof_status torus_probe(plan_job *job, int clock, int order, size_t size[MOTIONS])
{
    const plan_task *task = job->task;
    double *values = job_scratch(job, BLOCK * task->components), steps[PROBES];
    if (!values)
        return OUT_OF_MEMORY(job->why);
    for (size_t i = 0; i < PROBES; i++)
        steps[i] = 2 * M_PI * (double)i / PROBES;
    size[NODAL] = 1;
    for (int m = 0; m < (task_knows_m(task) ? NODAL : MOTIONS); m++) {
        orbit_line line = {.clock = clock, .origin = {1, 2, 0.5}};
        located_points found;
        line.rate[NODAL] = m == POLAR ? -job->orbit->shape.sense : 0;
        line.rate[m] = 1;
        orbit_follow(job->orbit, job->path, &line, PROBES, steps, &found);
        TRY(job_sample(job, &found.points, order, values, NULL));
        const size_t highest = highest_harmonic(values, task->components);
        for (size[m] = 16; size[m] <= 2 * highest;)
            size[m] *= 2;
    }
    return KOF_OK;
}
