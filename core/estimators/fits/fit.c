/* Automatic settings fit the comb over a ladder of windows. Explicit ones are obeyed as given, and
 * their error is their distance from the automatic result, plus its own. */
#include "fit.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "design.h"

enum {
    AUTOMATIC_POINTS = 96,
    LATTICE_WINDOWS = 5, /* tried, unless `window` is given */
};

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

void fit_release(void *state)
{
    fit_state *fit = state;
    design_release(&fit->automatic);
    for (int i = 0; i < LATTICE_WINDOWS; i++)
        design_release(&fit->given[i]);
    free(fit);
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
    TRY(design_comb(job, AUTOMATIC_POINTS, &fit->automatic));
    if (!options->harmonics)
        return options->points ? design_comb(job, (size_t)options->points, &fit->given[0]) : KOF_OK;

    const mode_lattice lattice =
        lattice_of(tables, clock->clock, task->depends, options->harmonics);
    fit->given_count = fit->half_width > 0 ? 1 : LATTICE_WINDOWS;
    for (int i = 0; i < fit->given_count; i++) {
        fit_design *design = &fit->given[i];
        const double half_width =
            fit->half_width > 0 ? fit->half_width : ldexp(half_period / options->harmonics, 1 - i);
        TRY(design_for_lattice(job, &lattice, half_width, design));
        TRY(lattice_weights(&lattice, &design->grid, half_width, task->terms, &design->weights,
                            job->why));
    }
    fit_design *own = &fit->given[0];
    if (fit->given_count == 1 && own->grid.count >= AUTOMATIC_POINTS)
        return comb_create(&own->comb, &own->grid, task->terms, job->why);
    return KOF_OK;
}

static kof_status sample(const fit_run *run, const fit_design *design, double half_width,
                         fit_window *window)
{
    TRY(design_sample(run->job, design, run->line, half_width, run->samples, window));
    window->change = &run->change;
    window_magnitudes(window, run->job->magnitudes);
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

kof_status fit_estimate(plan_job *job, const void *state, const orbit_site *site, double *out,
                        double *errors)
{
    const fit_state *fit = state;
    const plan_task *task = job->task;
    const size_t size = task->components * (size_t)task->terms;
    const size_t room = design_room(job, &fit->automatic) + design_room(job, &fit->given[0]);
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
