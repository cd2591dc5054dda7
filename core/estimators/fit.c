/* Automatic settings fit the comb over a ladder of windows. Explicit ones are obeyed as given, and
 * their error is their distance from the automatic result, plus its own. */
#include "fit.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "comb.h"
#include "lattice.h"

enum {
    AUTOMATIC_POINTS = 96,
    LATTICE_POINTS = 101,   /* the least, unless `points` is given */
    LATTICE_WINDOWS = 5,    /* tried, unless `window` is given */
    SPECTRUM_HARMONICS = 5, /* unless `harmonics` is given */
};

/* An even grid with its comb, or with a lattice's weights for one width. */
typedef struct {
    fit_grid grid;
    double *x;
    comb_basis comb;
    double half_width, *weights;
} fit_design;

typedef struct {
    const fit_clock *clock;
    double half_width; /* of the `window` that was asked for, or 0 */
    fit_design automatic, given[LATTICE_WINDOWS];
    int given_count;
} fit_state;

/* One point's estimate in progress. */
typedef struct {
    plan_job *job;
    const orbit_line *line;
    clock_change change;
    size_t size;     /* of a result: components x terms */
    fit_result next; /* the latest window's */
    double *samples;
} fit_run;

kof_status fit_check(const plan_task *task, char *why)
{
    const kof_options *options = &task->options;
    const size_t rows_per_point = options->joint ? 2 : 1;
    const size_t least = (comb_least_rows(task->terms) + rows_per_point - 1) / rows_per_point;
    if (options->points && (size_t)options->points < least)
        return REFUSE(why, "points = %d is too few for order %d; it takes at least %zu",
                      options->points, options->order, least);
    const mode_lattice lattice = lattice_of(NULL, KOF_T, task->depends, options->harmonics);
    const size_t rows =
        rows_per_point * (size_t)(options->points ? options->points : LATTICE_POINTS);
    if (rows * task->components > MAX_CELLS)
        return REFUSE(why, "%zu points of %zu components exceed the limit of %d samples", rows,
                      task->components, MAX_CELLS);
    return lattice_check(&lattice, rows, why);
}

static void release_design(fit_design *design)
{
    free(design->x);
    free(design->weights);
    comb_release(&design->comb);
    *design = (fit_design){0};
}

void fit_release(void *state)
{
    fit_state *fit = state;
    release_design(&fit->automatic);
    for (int i = 0; i < LATTICE_WINDOWS; i++)
        release_design(&fit->given[i]);
    free(fit);
}

static kof_status make_grid(plan_job *job, size_t count, fit_design *design)
{
    release_design(design);
    design->x = malloc(count * sizeof *design->x);
    if (!design->x)
        return OUT_OF_MEMORY(job->why);
    for (size_t i = 0; i < count; i++)
        design->x[i] = (2 * (double)i - (double)(count - 1)) / (double)(count - 1);
    design->grid = (fit_grid){count, design->x, job->task->options.joint != 0, 0};
    return KOF_OK;
}

/* A comb does not depend on the orbit, so it is made once. */
static kof_status make_comb(plan_job *job, size_t count, fit_design *design)
{
    if (design->comb.q)
        return KOF_OK;
    TRY(make_grid(job, count, design));
    const kof_status status = comb_create(&design->comb, &design->grid, job->task->terms, job->why);
    if (status != KOF_OK)
        release_design(design);
    return status;
}

/* Unless `points` is given, three samples go to each period of the highest frequency. */
static kof_status make_lattice_grid(plan_job *job, const mode_lattice *lattice, double half_width,
                                    fit_design *design)
{
    double top = 0;
    for (int m = 0; m < MOTIONS; m++)
        top += lattice->reach[m] * fabs(lattice->frequency[m]);
    const double needed = fmax(2 * ceil(1.5 * top * half_width / M_PI) + 1, LATTICE_POINTS);
    const int given = job->task->options.points;
    if (!given && needed > MAX_POINTS)
        return REFUSE(job->why,
                      "these harmonics need %.0f points in this window, and the limit is %d",
                      needed, MAX_POINTS);
    TRY(make_grid(job, given ? (size_t)given : (size_t)needed, design));
    design->half_width = half_width;
    return KOF_OK;
}

kof_status fit_prepare(const fit_clock *clock, plan_job *job, void **state)
{
    const plan_task *task = job->task;
    const kof_options *options = &task->options;
    const orbit_tables *tables = &job->orbit->timing->tables;
    if (!*state)
        *state = calloc(1, sizeof(fit_state));
    fit_state *fit = *state;
    if (!fit)
        return OUT_OF_MEMORY(job->why);
    const double half_period = fundamental_period(tables, clock->clock, task->depends, false) / 2;
    fit->clock = clock;
    fit->half_width = options->window * half_period;
    fit->given_count = 0;
    TRY(make_comb(job, AUTOMATIC_POINTS, &fit->automatic));
    if (!options->harmonics)
        return options->points ? make_comb(job, (size_t)options->points, &fit->given[0]) : KOF_OK;

    const mode_lattice lattice =
        lattice_of(tables, clock->clock, task->depends, options->harmonics);
    fit->given_count = fit->half_width > 0 ? 1 : LATTICE_WINDOWS;
    for (int i = 0; i < fit->given_count; i++) {
        fit_design *design = &fit->given[i];
        const double half_width =
            fit->half_width > 0 ? fit->half_width : ldexp(half_period / options->harmonics, 1 - i);
        TRY(make_lattice_grid(job, &lattice, half_width, design));
        TRY(lattice_weights(&lattice, &design->grid, half_width, task->terms, &design->weights,
                            job->why));
    }
    fit_design *own = &fit->given[0];
    if (fit->given_count == 1 && own->grid.count >= AUTOMATIC_POINTS)
        return comb_create(&own->comb, &own->grid, task->terms, job->why);
    return KOF_OK;
}

/* Samples the functional over a window centred on the line's origin. */
static kof_status sample(const fit_run *run, const fit_design *design, double half_width,
                         fit_window *window)
{
    plan_job *job = run->job;
    const kof_options *options = &job->task->options;
    const size_t count = design->grid.count, components = job->task->components;
    *window = (fit_window){.grid = design->grid,
                           .half_width = half_width,
                           .components = components,
                           .values = run->samples,
                           .change = &run->change,
                           .path = job->path,
                           .column = run->samples + grid_rows(&design->grid) * components};
    orbit_line line = *run->line;
    for (int m = 0; m < MOTIONS; m++)
        line.rate[m] *= half_width;
    for (size_t first = 0; first < count; first += BLOCK) {
        const size_t size = count - first < BLOCK ? count - first : BLOCK;
        double *values = run->samples + first * components, rates[BLOCK];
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

static kof_status fit_comb(const fit_run *run, const fit_design *design, double half_width,
                           fit_result out, comb_residue *residue)
{
    fit_window window;
    TRY(sample(run, design, half_width, &window));
    *residue = comb_estimate(&design->comb, &window, out);
    return KOF_OK;
}

/* Narrows the window until the samples are explained to rounding, or narrowing has stopped
 * helping. If the first window was explained already, widens it for as long as that pays. */
static kof_status climb_ladder(const fit_run *run, const fit_design *design, double half_width,
                               fit_result best)
{
    enum { MOST_NARROWINGS = 24, MOST_WIDENINGS = 10, PATIENCE = 4 };
    const double step = 1.5;
    const size_t components = run->job->task->components;
    const int terms = run->change.terms;
    comb_residue first, now;
    TRY(fit_comb(run, design, half_width, best, &first));
    comb_residue mark = now = first; /* at the last clear gain */
    double narrow = half_width;
    for (int i = 0, idle = 0; i < MOST_NARROWINGS && now.relative > EXPLAINED && idle < PATIENCE;
         i++) {
        narrow /= now.relative > 1e-8 ? step * step : step;
        TRY(fit_comb(run, design, narrow, run->next, &now));
        comb_merge(best, run->next, components, terms, false);
        idle++;
        if (now.relative < mark.relative / 4 || now.absolute < mark.absolute / 4) {
            mark = now;
            idle = 0;
        }
    }
    /* Noisy samples are never explained, and gain from a wider window like clean ones. */
    bool pays = first.relative <= EXPLAINED || first.absolute < 4 * now.absolute;
    for (int i = 0; i < MOST_WIDENINGS && pays; i++) {
        half_width *= step;
        TRY(fit_comb(run, design, half_width, run->next, &now));
        pays = comb_merge(best, run->next, components, terms, true) &&
               now.relative < 30 * first.relative + EXPLAINED;
    }
    return KOF_OK;
}

/* Of the lattice's windows, takes the one whose highest derivatives are nearest the reference's. */
static kof_status fit_lattice(const fit_run *run, const fit_state *fit, fit_result reference,
                              double *out)
{
    const size_t terms = (size_t)run->change.terms;
    double nearest = INFINITY;
    for (int i = 0; i < fit->given_count; i++) {
        const fit_design *design = &fit->given[i];
        fit_window window;
        TRY(sample(run, design, design->half_width, &window));
        lattice_estimate(design->weights, &window, run->next.values);
        double distance = 0;
        for (size_t top = terms - 1; top < run->size; top += terms)
            distance += fabs(run->next.values[top] - reference.values[top]);
        if (i == 0 || distance < nearest) {
            nearest = distance;
            memcpy(out, run->next.values, run->size * sizeof *out);
        }
    }
    return KOF_OK;
}

static size_t sample_room(const plan_job *job, const fit_design *design)
{
    return grid_rows(&design->grid) * (job->task->components + 1);
}

kof_status fit_estimate(plan_job *job, const void *state, const orbit_site *site, double *out,
                        double *errors)
{
    const fit_state *fit = state;
    const plan_task *task = job->task;
    const size_t size = task->components * (size_t)task->terms;
    const size_t room = sample_room(job, &fit->automatic) + sample_room(job, &fit->given[0]);
    const size_t each = result_size(task->components, task->terms);
    double *scratch = job_scratch(job, 2 * each + task->components + room);
    if (!scratch)
        return OUT_OF_MEMORY(job->why);
    const fit_result result = {out, errors, scratch + 2 * each};
    const fit_result given = result_in(scratch + each, task->components, task->terms);
    fit_run run; /* not zeroed: the clock change is large */
    run.job = job;
    run.line = &site->line[fit->clock->clock];
    run.size = size;
    run.next = result_in(scratch, task->components, task->terms);
    run.samples = result.residues + task->components;
    clock_change_at(job->orbit, site->point, fit->clock->clock, task->options.wrt, task->terms,
                    &run.change);

    const fit_design *own = &fit->given[0], *comb = own->comb.q ? own : &fit->automatic;
    comb_residue residue;
    if (fit->given_count && own->comb.q) {
        /* The lattice's own samples are reference enough, if the comb converges on them. */
        fit_window window;
        TRY(sample(&run, own, own->half_width, &window));
        if (comb_estimate(&own->comb, &window, result).relative < 1e-9) {
            lattice_estimate(own->weights, &window, given.values);
            comb_judge(result, given.values, size);
            return KOF_OK;
        }
    }
    const double first = fit->clock->first_half_width(job->orbit, site);
    TRY(climb_ladder(&run, &fit->automatic, first, result));
    if (fit->given_count)
        TRY(fit_lattice(&run, fit, result, given.values));
    else if (fit->half_width > 0)
        TRY(fit_comb(&run, comb, fit->half_width, given, &residue));
    else if (comb != &fit->automatic)
        TRY(climb_ladder(&run, comb, first, given));
    else
        return KOF_OK;
    comb_judge(result, given.values, size);
    return KOF_OK;
}

static kof_status fit_modes(plan_job *job, const mode_lattice *lattice, const fit_design *design,
                            int clock, mode_table *modes)
{
    const size_t size = lattice_size(lattice);
    double *coefficients = job_scratch(job, 2 * modes->count + sample_room(job, design));
    if (!coefficients)
        return OUT_OF_MEMORY(job->why);
    const fit_run run = {.job = job,
                         .line = &job->orbit->timing->line[clock],
                         .samples = coefficients + 2 * modes->count};
    fit_window window;
    TRY(sample(&run, design, design->half_width, &window));
    TRY(lattice_coefficients(lattice, &window, coefficients, job->why));
    for (size_t i = 0; i < modes->count; i++) {
        int index[MOTIONS];
        const double omega = lattice_mode(lattice, i % size, index);
        modes_put(modes, i, i / size, index, omega, coefficients[2 * i], coefficients[2 * i + 1]);
    }
    return KOF_OK;
}

kof_status fit_spectrum(const fit_clock *clock, plan_job *job, mode_table *modes)
{
    const plan_task *task = job->task;
    const kof_options *options = &task->options;
    const orbit_tables *tables = &job->orbit->timing->tables;
    const mode_lattice lattice =
        lattice_of(tables, clock->clock, task->depends,
                   options->harmonics ? options->harmonics : SPECTRUM_HARMONICS);
    TRY(modes_reserve(modes, task->components * lattice_size(&lattice), job->why));
    if (!modes->rows)
        return KOF_OK;
    /* By default the window holds a little more than one turn of the slowest motion. */
    const bool is_given = options->window > 0;
    const double width = (is_given ? options->window : 1.01) *
                         fundamental_period(tables, clock->clock, task->depends, !is_given);
    fit_design design = {0};
    kof_status status = make_lattice_grid(job, &lattice, width / 2, &design);
    if (status == KOF_OK)
        status = fit_modes(job, &lattice, &design, clock->clock, modes);
    release_design(&design);
    return status;
}
