#include "design.h"

#include <math.h>
#include <stdlib.h>

/* Of the highest frequency: half as many again as Nyquist's limit. */
#define SAMPLES_PER_PERIOD 3.0

void design_release(fit_design *design)
{
    free(design->x);
    free(design->weights);
    comb_release(&design->comb);
    *design = (fit_design){0};
}

static kof_status make_grid(plan_job *job, size_t count, fit_design *design)
{
    design_release(design);
    design->x = malloc(count * sizeof *design->x);
    if (!design->x)
        return OUT_OF_MEMORY(job->why);
    for (size_t i = 0; i < count; i++)
        design->x[i] = (2 * (double)i - (double)(count - 1)) / (double)(count - 1);
    design->grid = (fit_grid){count, design->x, job->task->options.joint != 0, 0, NULL};
    return KOF_OK;
}

kof_status design_comb(plan_job *job, size_t count, fit_design *design)
{
    if (design->comb.q)
        return KOF_OK;
    TRY(make_grid(job, count, design));
    const kof_status status = comb_create(&design->comb, &design->grid, job->task->terms, job->why);
    if (status != KOF_OK)
        design_release(design);
    return status;
}

kof_status design_for_lattice(plan_job *job, const mode_lattice *lattice, double half_width,
                              fit_design *design)
{
    double top = 0;
    for (int m = 0; m < MOTIONS; m++)
        top += lattice->reach[m] * fabs(lattice->frequency[m]);
    const double each_side = ceil(SAMPLES_PER_PERIOD / 2 * top * half_width / M_PI);
    const double needed = fmax(2 * each_side + 1, LATTICE_POINTS);
    const int given = job->task->options.points;
    if (!given && needed > MAX_POINTS)
        return REFUSE(job->why,
                      "these harmonics need %.0f points in this window, and the limit is %d",
                      needed, MAX_POINTS);
    TRY(make_grid(job, given ? (size_t)given : (size_t)needed, design));
    design->half_width = half_width;
    return KOF_OK;
}

size_t design_room(const plan_job *job, const fit_design *design)
{
    return grid_rows(&design->grid) * (job->task->components + 1);
}

kof_status design_sample(plan_job *job, const fit_design *design, const orbit_line *through,
                         double half_width, double *room, fit_window *window)
{
    const kof_options *options = &job->task->options;
    const size_t count = design->grid.count, components = job->task->components;
    *window = (fit_window){.grid = design->grid,
                           .half_width = half_width,
                           .components = components,
                           .values = room,
                           .path = job->path,
                           .column = room + grid_rows(&design->grid) * components};
    orbit_line line = *through;
    for (int m = 0; m < MOTIONS; m++)
        line.rate[m] *= half_width;
    for (size_t first = 0; first < count; first += BLOCK) {
        const size_t size = count - first < BLOCK ? count - first : BLOCK;
        double *values = room + first * components, rates[BLOCK];
        double *slopes = options->joint ? values + count * components : NULL;
        located_points found;
        orbit_follow(job->orbit, job->path, &line, size, design->x + first, &found);
        TRY(job_sample(job, &found.points, options->fit_from, values, slopes));
        if (slopes)
            clock_rates(job->orbit, &found.points, line.clock, options->wrt, rates);
        for (size_t i = 0; slopes && i < size * components; i++)
            slopes[i] *= SLOPE_WEIGHT * half_width * rates[i / components];
    }
    return KOF_OK;
}
