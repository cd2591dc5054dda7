#include "sample_fit.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The first of the `count` samples that are nearest to the present point. */
static size_t nearest(const sample_fit *fit, size_t count)
{
    size_t low = 0, high = fit->samples.count - count;
    while (low < high) {
        const size_t middle = low + (high - low) / 2;
        if (fit->at - fit->time[middle] > fit->time[middle + count] - fit->at)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

/* The nearest samples as a window. More than MAX_POINTS of them are thinned evenly. */
static fit_window window_of(const sample_fit *fit, size_t span)
{
    const kof_samples *samples = &fit->samples;
    const size_t first = nearest(fit, span), components = samples->components;
    const size_t step = (span - 1) / MAX_POINTS + 1, count = (span - 1) / step + 1;
    const double start = fit->time[first], half_width = (fit->time[first + span - 1] - start) / 2;
    const double middle = start + half_width;
    const fit_grid grid = {count, fit->x, fit->options.joint != 0, (fit->at - middle) / half_width};
    for (size_t i = 0, from = first; i < count; i++, from += step) {
        fit->x[i] = (fit->time[from] - middle) / half_width;
        memcpy(fit->rows + i * components, samples->values + from * components,
               components * sizeof(double));
        for (size_t c = 0; grid.joint && c < components; c++)
            fit->rows[(count + i) * components + c] = SLOPE_WEIGHT * half_width *
                                                      fit->t_rate[from] *
                                                      samples->rates[from * components + c];
    }
    return (fit_window){.grid = grid,
                        .half_width = half_width,
                        .components = components,
                        .values = fit->rows,
                        .noise = samples->noise,
                        .change = &fit->change,
                        .path = fit->orbit->path,
                        .column = fit->rows + grid_rows(&grid) * components};
}

static kof_status fit_comb(const sample_fit *fit, size_t span, fit_result out,
                           comb_residue *residue, char *why)
{
    const fit_window window = window_of(fit, span);
    window_magnitudes(&window, fit->magnitudes);
    comb_basis comb;
    const kof_status status = comb_create(&comb, &window.grid, fit->change.terms, why);
    if (status == KOF_OK)
        *residue = comb_estimate(&comb, &window, out);
    comb_release(&comb);
    return status;
}

/* A handful of samples says little about their noise, so the first window is of middling size.
 * Sparse samples need a narrower one, which counts only if it is far better explained.
 * Dense ones gain from widening, until the comb explains them much less well than it did. */
static kof_status climb_ladder(const sample_fit *fit, fit_result best, char *why)
{
    const size_t all = fit->samples.count, start = fit->least + 24 < all ? fit->least + 24 : all;
    comb_residue first, now;
    TRY(fit_comb(fit, start, best, &first, why));
    double least = first.absolute;
    for (size_t span = start; first.relative > EXPLAINED && span >= fit->least + 10;) {
        span -= 4;
        TRY(fit_comb(fit, span, fit->next, &now, why));
        if (now.absolute < least / 5) {
            comb_merge(best, fit->next, fit->samples.components, fit->change.terms, false);
            least = now.absolute;
        }
    }
    now = first;
    least = first.relative;
    for (size_t span = start; span < all && now.relative <= 300 * least + EXPLAINED;) {
        span = span + span / 2 < all ? span + span / 2 : all;
        TRY(fit_comb(fit, span, fit->next, &now, why));
        comb_merge(best, fit->next, fit->samples.components, fit->change.terms, true);
        least = fmin(least, now.relative);
    }
    return KOF_OK;
}

size_t sample_fit_span(const sample_fit *fit)
{
    size_t span = fit->options.points ? (size_t)fit->options.points : fit->samples.count;
    if (fit->options.window > 0) {
        const double reach = (0.5 + 1e-12) * fit->options.window *
                             fundamental_period(&fit->orbit->timing->tables, fit->clock,
                                                fit->samples.depends, false);
        size_t inside = 0;
        for (size_t i = 0; i < fit->samples.count; i++)
            inside += fabs(fit->time[i] - fit->at) <= reach;
        span = inside < span ? inside : span;
    }
    return span;
}

mode_lattice sample_fit_lattice(const sample_fit *fit)
{
    return lattice_of(&fit->orbit->timing->tables, fit->clock, fit->samples.depends,
                      fit->options.harmonics);
}

/* Leaves the result of the explicit settings in fit->next. */
static kof_status fit_as_given(const sample_fit *fit, char *why)
{
    comb_residue residue;
    double *weights = NULL;
    if (!fit->options.harmonics)
        return fit_comb(fit, sample_fit_span(fit), fit->next, &residue, why);
    const fit_window window = window_of(fit, sample_fit_span(fit));
    const mode_lattice lattice = sample_fit_lattice(fit);
    const kof_status status = lattice_weights(&lattice, &window.grid, window.half_width,
                                              fit->change.terms, &weights, why);
    if (status == KOF_OK)
        lattice_estimate(weights, &window, fit->next.values);
    free(weights);
    return status;
}

kof_status sample_fit_estimate(const sample_fit *fit, fit_result out, char *why)
{
    const kof_options *options = &fit->options;
    TRY(climb_ladder(fit, out, why));
    if (options->harmonics || options->points || options->window > 0) {
        TRY(fit_as_given(fit, why));
        comb_judge(out, fit->next.values, fit->size);
    }
    return KOF_OK;
}

bool sample_fit_is_sparse(const sample_fit *fit)
{
    const double *time = fit->time + nearest(fit, fit->least);
    return 2 * (time[fit->least - 1] - time[0]) / (double)(fit->least - 1) >
           fundamental_period(&fit->orbit->timing->tables, fit->clock, fit->samples.depends, false);
}
