/* Automatic settings fit the comb over a ladder of windows. Explicit ones are obeyed as given, and
 * their error is their distance from the automatic result, plus its own. */
#include "fit.h"

#include <gsl/gsl_pow_int.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "design.h"
#include "ladder.h"

enum {
    AUTOMATIC_POINTS = 96, /* whole vectors, and enough for the largest comb */
    LATTICE_WINDOWS = 5,   /* tried, each half as wide as the last, unless `window` is given */
};

/* A comb that leaves less than this share of a lattice's samples unexplained can judge that
 * lattice, which saves a search for the best window. */
#define CONVERGED 1e-9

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
    const fit_design *design; /* of the ladder that is being climbed, and its first window */
    double first_half_width;
    double *room, *samples; /* the ladder's work space, and a window's */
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
    return KOF_OK;
}

static kof_status fit_comb(const fit_run *run, const fit_design *design, double half_width,
                           const bool *wanted, fit_result out)
{
    fit_window window;
    TRY(sample(run, design, half_width, &window));
    comb_estimate(&design->comb, &window, wanted, out);
    return KOF_OK;
}

static kof_status fit_rung(void *source, int rung, const bool *wanted, fit_result out, bool *exists)
{
    const fit_run *run = source;
    *exists = true;
    return fit_comb(run, run->design, run->first_half_width * gsl_pow_int(LADDER_STEP, rung),
                    wanted, out);
}

static kof_status climb_ladder(fit_run *run, const fit_design *design, fit_result best)
{
    const plan_task *task = run->job->task;
    run->design = design;
    return ladder_climb(
        &(fit_ladder){fit_rung, run, task->components, task->terms, false, run->room}, best);
}

/* Takes each component from the lattice's window in which its highest derivative is nearest the
 * reference's. */
static kof_status fit_lattice(const fit_run *run, const fit_state *fit, const double *reference,
                              double *out)
{
    const size_t terms = (size_t)run->change.terms, size = run->job->task->components * terms;
    double *next = run->room;
    for (int i = 0; i < fit->given_count; i++) {
        const fit_design *design = &fit->given[i];
        fit_window window;
        TRY(sample(run, design, design->half_width, &window));
        lattice_estimate(design->weights, &window, next);
        for (size_t first = 0, top = terms - 1; top < size; first += terms, top += terms)
            if (i == 0 || fabs(next[top] - reference[top]) < fabs(out[top] - reference[top]))
                memcpy(out + first, next + first, terms * sizeof *out);
    }
    return KOF_OK;
}

/* The lattice's own samples are reference enough, if the comb converges on them. */
static kof_status fit_own_window(const fit_run *run, const fit_design *own, fit_result reference,
                                 double *out, bool *suffices)
{
    fit_window window;
    TRY(sample(run, own, own->half_width, &window));
    comb_estimate(&own->comb, &window, NULL, reference);
    *suffices = true;
    for (size_t c = 0; c < window.components; c++)
        *suffices &= reference.residues[c].relative < CONVERGED;
    if (*suffices)
        lattice_estimate(own->weights, &window, out);
    return KOF_OK;
}

/* Writes the automatic result, and that of the explicit settings if there are any. */
static kof_status fit_both(fit_run *run, const fit_state *fit, fit_result automatic,
                           fit_result given)
{
    const fit_design *own = &fit->given[0], *comb = own->comb.q ? own : &fit->automatic;
    bool is_done = false;
    if (fit->given_count && own->comb.q)
        TRY(fit_own_window(run, own, automatic, given.values, &is_done));
    if (is_done)
        return KOF_OK;
    TRY(climb_ladder(run, &fit->automatic, automatic));
    if (fit->given_count)
        return fit_lattice(run, fit, automatic.values, given.values);
    if (fit->half_width > 0)
        return fit_comb(run, comb, fit->half_width, NULL, given);
    return comb == own ? climb_ladder(run, comb, given) : KOF_OK;
}

kof_status fit_estimate(plan_job *job, const void *state, const orbit_site *site, double *out,
                        double *errors)
{
    const fit_state *fit = state;
    const plan_task *task = job->task;
    const size_t components = task->components, each = result_size(components, task->terms);
    const size_t climbing = ladder_room(components, task->terms);
    const size_t sampling = design_room(job, &fit->automatic) + design_room(job, &fit->given[0]);
    double *scratch = job_scratch(job, 2 * each + climbing + sampling);
    if (!scratch)
        return OUT_OF_MEMORY(job->why);
    const fit_result result = {out, errors, (comb_residue *)scratch};
    const fit_result given = result_in(scratch + each, components, task->terms);
    fit_run run; /* not zeroed: the clock change is large */
    run.job = job;
    run.line = &site->line[fit->clock->clock];
    run.first_half_width = fit->clock->first_half_width(job->orbit, site);
    run.room = scratch + 2 * each;
    run.samples = run.room + climbing;
    clock_change_at(job->orbit, site->point, fit->clock->clock, task->options.wrt, task->terms,
                    &run.change);
    TRY(fit_both(&run, fit, result, given));
    if (task->options.harmonics || task->options.points || task->options.window > 0)
        ladder_judge(result, given.values, components * (size_t)task->terms);
    for (size_t c = 0; c < components; c++)
        job->magnitudes[c] = result.residues[c].size;
    return KOF_OK;
}
