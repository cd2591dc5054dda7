#include "sample_fit.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "estimators/fits/fit.h"
#include "estimators/trust.h"
#include "scatter.h"

enum {
    PLAIN_ROWS = 200, /* a window with no more samples takes them as they are */
    /* Samples beyond the least. A handful says little about its noise, so the first has more. */
    FIRST_SPARE = 24,
    LAST_SPARE = 6,
    /* A rung differs from the last by at least this many samples, or it would show nothing new. */
    LEAST_CHANGE = 4,
};

/* What is even about the equator ripples at twice the polar pace. This is its first overtone. */
#define RIPPLE_HARMONIC 4
/* A sample that lies on the edge of a given window, but for rounding, is inside it. */
#define EDGE_SLACK 1e-12

/* One record's estimate in progress. */
typedef struct {
    const sample_fit *fit;
    sample_record *record;
    char *why;
    double first_reach;
    sample_range first, last; /* of rung 0, and of the latest rung */
    sample_scatter *scatter;  /* [column] */
    fit_noise *noise;         /* [component], in the present window */
    sample_rows rows;
    double *table; /* the rows as a window holds them, and then its work space */
} sample_run;

static size_t most_rows(size_t count)
{
    return count < MAX_POINTS ? count : MAX_POINTS;
}

size_t sample_fit_room(const sample_fit *fit, size_t count, size_t components)
{
    const size_t columns = components * (fit->options.joint ? 2 : 1);
    const size_t noise =
        (columns * sizeof(sample_scatter) + components * sizeof(fit_noise)) / sizeof(double);
    return ladder_room(components, fit->options.order + 1) + noise +
           most_rows(count) * (2 * columns + 4);
}

/* Turns run->rows into a window. It spans the point too, so the basis is never used beyond its
 * range, and the errors show what an extrapolation costs. The weights' mean becomes 1. */
static fit_window window_of(const sample_run *run, size_t samples)
{
    const sample_fit *fit = run->fit;
    const sample_rows *rows = &run->rows;
    const size_t count = rows->count, components = run->record->components;
    const double start = fmin(rows->time[0], fit->at);
    const double half_width = (fmax(rows->time[count - 1], fit->at) - start) / 2;
    const double middle = start + half_width;
    const fit_grid grid = {count, rows->time, fit->options.joint != 0,
                           (fit->at - middle) / half_width, samples > count ? rows->weight : NULL};
    for (size_t i = 0; i < count; i++) {
        const double *values = rows->values + i * run->record->columns;
        rows->time[i] = (rows->time[i] - middle) / half_width;
        rows->weight[i] = sqrt(rows->weight[i] * (double)count / (double)samples);
        memcpy(run->table + i * components, values, components * sizeof(double));
        for (size_t c = 0; grid.joint && c < components; c++)
            run->table[(count + i) * components + c] =
                SLOPE_WEIGHT * half_width * values[components + c];
    }
    return (fit_window){.grid = grid,
                        .half_width = half_width,
                        .components = components,
                        .values = run->table,
                        .noise = run->noise,
                        .change = &fit->change,
                        .path = fit->orbit->path,
                        .column = run->table + grid_rows(&grid) * components};
}

/* A row that stands for many samples has less noise than each of them. */
static void find_noise(const sample_run *run, sample_range range, const fit_window *window,
                       const bool *wanted)
{
    const sample_record *record = run->record;
    const double averaging = sqrt((double)window->grid.count / (double)range_count(range));
    for (size_t c = 0; c < record->components; c++) {
        if (wanted && !wanted[c])
            continue;
        fit_noise *noise = &run->noise[c];
        noise->plain = noise->lasting = run->fit->noise * averaging;
        for (size_t column = c; column < record->columns; column += record->components) {
            const fit_noise found = scatter_in(record, column, range, run->scatter[column]);
            const double weight = averaging * (column == c ? 1 : SLOPE_WEIGHT * window->half_width);
            if (column == c)
                noise->plain = larger(noise->plain, weight * found.plain);
            noise->lasting = larger(noise->lasting, weight * found.lasting);
        }
    }
}

static kof_status fit_comb(sample_run *run, sample_range range, const bool *wanted, fit_result out)
{
    run->rows.count = 0;
    if (range_count(range) <= PLAIN_ROWS)
        rows_append(&run->rows, run->record, range, 1);
    else
        TRY(blocks_gather(run->record, range, &run->rows, run->why));
    const fit_window window = window_of(run, range_count(range));
    find_noise(run, range, &window, wanted);
    comb_basis comb;
    const kof_status status = comb_create(&comb, &window.grid, window.change->terms, run->why);
    if (status == KOF_OK)
        comb_estimate(&comb, &window, wanted, out);
    comb_release(&comb);
    return status;
}

/* A rung is a span of time. It is adjusted if it holds too few samples, or nearly the same. */
static kof_status fit_rung(void *source, int rung, const bool *wanted, fit_result out, bool *exists)
{
    sample_run *run = source;
    const sample_fit *fit = run->fit;
    const size_t before = range_count(abs(rung) == 1 ? run->first : run->last);
    const size_t fewest = rung > 0 ? before + LEAST_CHANGE : fit->least + LAST_SPARE;
    sample_range range = run->first;
    if (rung) {
        range = record_within(run->record, fit->at, run->first_reach * pow(LADDER_STEP, rung));
        if (rung < 0 && range_count(range) + LEAST_CHANGE > before)
            range = record_nearest(run->record, fit->at,
                                   before > LEAST_CHANGE ? before - LEAST_CHANGE : 1);
        if (range_count(range) < fewest)
            range = record_nearest(run->record, fit->at, fewest);
        *exists = rung > 0 ? range_count(range) > before : range_count(range) < before;
    }
    run->last = range;
    return *exists ? fit_comb(run, range, wanted, out) : KOF_OK;
}

/* The ladder starts from the span over which the orbit is smooth, as it does for a plugin. */
static void find_first_rung(sample_run *run)
{
    const sample_fit *fit = run->fit;
    const sample_record *record = run->record;
    const fit_clock *clock = fit->clock == KOF_T ? &coordinate_time : &mino_time;
    const double reach = clock->first_half_width(fit->orbit, &fit->site);
    run->first = record_within(record, fit->at, reach);
    const bool is_thin = range_count(run->first) < fit->least + FIRST_SPARE;
    if (is_thin)
        run->first = record_nearest(record, fit->at, fit->least + FIRST_SPARE);
    run->first_reach = larger(fit->at - record->time[run->first.first],
                              record->time[run->first.end - 1] - fit->at);
    /* The few samples at the rim of a gap may be too close together to show their rounding. */
    const sample_range around =
        is_thin ? record_within(record, fit->at, run->first_reach + reach) : run->first;
    for (size_t column = 0; column < record->columns; column++)
        run->scatter[column] = scatter_near(record, column, around);
}

/* Numbers with few digits may yet be exact, so rounding that does not show leaves the values alone.
 * But the errors become those of the first rung with that rounding. */
static kof_status allow_for_digits(sample_run *run, fit_result out)
{
    const size_t components = run->record->components, terms = (size_t)run->fit->change.terms;
    const fit_result wary = result_in(run->fit->room, components, (int)terms);
    bool *is_hidden = (bool *)(run->fit->room + result_size(components, (int)terms)), any = false;
    for (size_t c = 0; c < components; c++) {
        is_hidden[c] = scatter_add_hidden(run->record, c, run->fit->at, &run->scatter[c]);
        any |= is_hidden[c];
    }
    if (any)
        TRY(fit_comb(run, run->first, is_hidden, wary));
    for (size_t i = 0; i < components * terms; i++)
        if (is_hidden[i / terms])
            out.errors[i] = larger(out.errors[i], wary.errors[i]);
    return KOF_OK;
}

/* A ripple can hide below the value's error, as on the steady rise of phi. A wide window then finds
 * a smooth curve, whose derivatives know nothing of it. */
static void allow_for_ripples(const sample_fit *fit, size_t components, double *errors)
{
    const double pace = RIPPLE_HARMONIC * trust_pace(fit->orbit, &fit->site, fit->options.wrt);
    for (size_t c = 0; c < components; c++, errors += fit->change.terms) {
        double ripple = errors[0];
        for (int k = 1; k < fit->change.terms; k++) {
            ripple *= pace;
            errors[k] = larger(errors[k], ripple);
        }
    }
}

static double shortest_period(const sample_fit *fit)
{
    return fundamental_period(&fit->orbit->timing->tables, fit->clock, fit->depends, false);
}

sample_range sample_fit_given(const sample_fit *fit, const sample_record *record)
{
    const kof_options *options = &fit->options;
    sample_range range = {0, record->count};
    if (options->window > 0)
        range = record_within(record, fit->at,
                              (0.5 + EDGE_SLACK) * options->window * shortest_period(fit));
    if (options->points && (size_t)options->points < range_count(range))
        range = record_nearest(record, fit->at, (size_t)options->points);
    return range;
}

mode_lattice sample_fit_lattice(const sample_fit *fit)
{
    return lattice_of(&fit->orbit->timing->tables, fit->clock, fit->depends,
                      fit->options.harmonics);
}

static kof_status fit_as_given(sample_run *run, fit_result out)
{
    const sample_fit *fit = run->fit;
    const sample_range range = sample_fit_given(fit, run->record);
    if (!fit->options.harmonics)
        return fit_comb(run, range, NULL, out);
    run->rows.count = 0;
    rows_append(&run->rows, run->record, range, (range_count(range) - 1) / MAX_POINTS + 1);
    const fit_window window = window_of(run, run->rows.count);
    const mode_lattice lattice = sample_fit_lattice(fit);
    double *weights = NULL;
    const kof_status status = lattice_weights(&lattice, &window.grid, window.half_width,
                                              fit->change.terms, &weights, run->why);
    if (status == KOF_OK)
        lattice_estimate(weights, &window, out.values);
    free(weights);
    return status;
}

kof_status sample_fit_estimate(const sample_fit *fit, sample_record *record, fit_result out,
                               char *why)
{
    const kof_options *options = &fit->options;
    const size_t components = record->components, capacity = most_rows(record->count);
    const int terms = fit->change.terms;
    sample_run run = {.fit = fit, .record = record, .why = why};
    run.scatter = (sample_scatter *)(fit->room + ladder_room(components, terms));
    run.noise = (fit_noise *)(run.scatter + record->columns);
    run.rows = rows_in((double *)(run.noise + components), capacity);
    run.table = run.rows.values + capacity * record->columns;
    find_first_rung(&run);
    TRY(ladder_climb(&(fit_ladder){fit_rung, &run, components, terms, true, fit->room}, out));
    if (fit->noise == 0)
        TRY(allow_for_digits(&run, out));
    allow_for_ripples(fit, components, out.errors);
    if (options->harmonics || options->points || options->window > 0) {
        const fit_result given = result_in(fit->room, components, terms);
        TRY(fit_as_given(&run, given));
        ladder_judge(out, given.values, components * (size_t)terms);
    }
    return KOF_OK;
}

bool sample_fit_is_sparse(const sample_fit *fit, const sample_record *record)
{
    const double *time = record->time + record_nearest(record, fit->at, fit->least).first;
    const double step = (time[fit->least - 1] - time[0]) / (double)(fit->least - 1);
    return 2 * step > shortest_period(fit); /* Nyquist's limit */
}
