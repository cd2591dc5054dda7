#include "torus.h"

#include <math.h>

#include "estimators/trust.h"

/* A turn of phi that changes a value by more than this share has done more than round it anew. */
#define PERIODIC_SHARE 1e-6
/* A probe's harmonic above this share of the peak is no rounding, even of a noisy functional. */
#define CLEAR_SHARE 1e-9
enum { LEAST_SIZE = 16 }; /* of a grid, along one phase */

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
        if (fabs(after - before) > PERIODIC_SHARE * (fabs(before) + fabs(after))) {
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

typedef struct {
    plan_job *job;
    int order;
    const size_t *size;
    torus_sink *sink;
    void *context;
    double *values;
} walker;

/* Samples the image of points that were found at one azimuth. The orbit is the same when all its
 * phases change sign, when the polar one gains half a turn, and when it turns about the axis. */
static kof_status sample_image(const walker *walk, const orbit_points *found, size_t radial,
                               size_t polar, bool is_mirrored, bool is_opposite)
{
    const size_t *size = walk->size, padded = whole_vectors(found->count);
    const double sign = is_mirrored ? -1 : 1, half_turn = is_opposite ? -sign * M_PI : 0;
    torus_strip strip;
    strip.is_reversed = is_mirrored;
    strip.first[RADIAL] = is_mirrored ? (size[RADIAL] - radial) % size[RADIAL] : radial;
    strip.first[POLAR] =
        ((is_mirrored ? size[POLAR] - polar : polar) + (is_opposite ? size[POLAR] / 2 : 0)) %
        size[POLAR];
    strip.points.count = found->count;
    for (size_t j = 0; j < padded; j++) {
        strip.points.psi[j] = sign * found->psi[j];
        strip.points.chi[j] = sign * found->chi[j] + half_turn;
        strip.points.winding[j] = sign * found->winding[j];
    }
    for (size_t i = 0; i < size[NODAL]; i++) {
        const double turn = 2 * M_PI * steps_from_zero(i, size[NODAL]) / (double)size[NODAL] -
                            walk->job->orbit->shape.sense * half_turn;
        strip.first[NODAL] = i;
        for (size_t j = 0; j < padded; j++)
            strip.points.node[j] = sign * found->node[j] + turn;
        TRY(job_sample(walk->job, &strip.points, walk->order, walk->values, NULL));
        walk->sink(walk->context, &strip, walk->values);
    }
    return KOF_OK;
}

kof_status torus_walk(plan_job *job, int clock, int order, const size_t size[MOTIONS],
                      torus_sink *sink, void *context)
{
    double *values = job_scratch(job, BLOCK * job->task->components);
    const walker walk = {job, order, size, sink, context, values};
    if (!values)
        return OUT_OF_MEMORY(job->why);
    if (job->task->depends & KOF_ON_PHI)
        TRY(check_periodic(job, order, values));
    /* A quarter of the polar range and its images cover the grid. Its ends need no mirror. */
    const size_t quarter = size[POLAR] / 4;
    for (size_t polar = 0; polar <= quarter; polar++) {
        const double phase = 2 * M_PI * (double)polar / (double)size[POLAR];
        const orbit_line line = {.clock = clock,
                                 .origin = {0, phase, -job->orbit->shape.sense * phase},
                                 .rate = {2 * M_PI / (double)size[RADIAL]}};
        for (size_t radial = 0; radial < size[RADIAL]; radial += BLOCK) {
            const size_t count = size[RADIAL] - radial < BLOCK ? size[RADIAL] - radial : BLOCK;
            double steps[BLOCK];
            located_points found;
            for (size_t j = 0; j < count; j++)
                steps[j] = steps_from_zero(radial + j, size[RADIAL]);
            orbit_follow(job->orbit, job->path, &line, count, steps, &found);
            for (int image = 0; image < (polar == 0 || polar == quarter ? 2 : 4); image++)
                TRY(sample_image(&walk, &found.points, radial, polar, image / 2, image % 2));
        }
    }
    return KOF_OK;
}

enum { PROBES = 127 };

typedef struct {
    double cosine[PROBES], sine[PROBES];
} probe_waves;

/* The highest harmonic of values[i * step] that stands clear of the rounding of `scale`, or `known`
 * if that is higher. */
static size_t harmonic_above(const probe_waves *waves, const double *values, size_t step,
                             double scale, size_t known)
{
    for (size_t n = PROBES / 2; n > known; n--) {
        double re = 0, im = 0;
        for (size_t i = 0; i < PROBES; i++) {
            re += values[i * step] * waves->cosine[i * n % PROBES];
            im += values[i * step] * waves->sine[i * n % PROBES];
        }
        if (fabs(re) + fabs(im) > CLEAR_SHARE * PROBES * scale)
            return n;
    }
    return known;
}

/* Over all components. `peak` is work space for two numbers to each. */
static size_t highest_harmonic(const plan_task *task, const double *values, double *peak)
{
    const size_t components = task->components;
    double *kin = peak + components;
    probe_waves waves;
    for (size_t i = 0; i < PROBES; i++) {
        waves.cosine[i] = cos(2 * M_PI * (double)i / PROBES);
        waves.sine[i] = sin(2 * M_PI * (double)i / PROBES);
    }
    for (size_t c = 0; c < components; c++) {
        peak[c] = 0;
        for (size_t i = 0; i < PROBES; i++)
            peak[c] = larger(peak[c], fabs(values[i * components + c]));
    }
    task_kin_sizes(task, peak, kin);
    size_t highest = 0;
    for (size_t c = 0; c < components; c++) {
        const size_t own = harmonic_above(&waves, values + c, components, peak[c], highest);
        /* A faint component that fills the whole band holds the rounding of its kin. */
        const bool is_noisy = own + 2 > PROBES / 2 && peak[c] < FAINT_SHARE * kin[c];
        highest =
            is_noisy ? harmonic_above(&waves, values + c, components, FAINT_SHARE * kin[c], highest)
                     : own;
    }
    return highest;
}

kof_status torus_probe(plan_job *job, int clock, int order, size_t size[MOTIONS])
{
    const plan_task *task = job->task;
    double *values = job_scratch(job, (BLOCK + 2) * task->components), steps[PROBES];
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
        const size_t highest = highest_harmonic(task, values, values + BLOCK * task->components);
        for (size[m] = LEAST_SIZE; size[m] <= 2 * highest;)
            size[m] *= 2;
    }
    return KOF_OK;
}
