/* The Fourier series in t, differentiated term by term. */
#include <float.h>
#include <math.h>
#include <stdlib.h>

#include "complex_numbers.h"
#include "estimators/modes.h"
#include "estimators/trust.h"
#include "fourier.h"

/* A mode within a decade of the floor may be wrong by its whole size. A stronger one has only the
 * usual noise of a coefficient, which is well below the floor, since that bounds the largest. */
#define DOUBTFUL_FLOORS 10
#define USUAL_NOISE_IN_FLOORS 0.25

/* One of a pair of opposite modes; the other is its complex conjugate. */
typedef struct {
    int index[MOTIONS];
    double omega;
    double complex c;
} mode;

typedef struct {
    size_t count;
    mode *modes;                 /* the constant first, then in the order of (m, k, n) */
    double error[MAX_ORDER + 1]; /* of each derivative by t, at any time */
    double shortfall;            /* what the grid's limit costs the spectrum, against the peak */
} component_series;

typedef struct {
    int reach[MOTIONS]; /* the largest |index| among the modes */
    bool is_unresolved;
    size_t components;
    component_series of[];
} analytic_state;

/* t mixes the radial and the polar motion, so every functional has both indices. */
static mode_lattice asked_for(const plan_task *task, const orbit_tables *tables)
{
    const int harmonics = task->options.harmonics;
    mode_lattice lattice =
        lattice_of(tables, KOF_T, task->depends | KOF_ON_R | KOF_ON_THETA, harmonics);
    if (task->max_m && task->max_m < lattice.reach[NODAL])
        lattice.reach[NODAL] = task->max_m;
    return lattice;
}

static kof_status check(const plan_task *task, char *why)
{
    const kof_options *options = &task->options;
    size_t size[MOTIONS];
    if (options->points || options->window > 0 || options->joint)
        return REFUSE(why, "points, window and joint are settings of the fits; the analytic method "
                           "takes only harmonics and fit-from");
    return fourier_first_size(task, asked_for(task, NULL).reach, size, why);
}

static void release(void *state)
{
    analytic_state *series = state;
    for (size_t c = 0; c < series->components; c++)
        free(series->of[c].modes);
    free(series);
}

/* Two derivatives show how large a function is near a point, even if they are not asked for. */
enum { NEARBY_TERMS = 3 };

static int summed_terms(const plan_task *task)
{
    return task->terms > NEARBY_TERMS ? task->terms : NEARBY_TERMS;
}

static void add_powers(double *sums, int terms, double size, double omega)
{
    for (int k = 0; k < terms; k++) {
        sums[k] += size;
        size *= fabs(omega);
    }
}

/* Goes through half of the grid's modes. Counts those to keep, and if out->modes is not NULL,
 * stores them and sums their errors.
 *
 * A mode's noise is multiplied by omega^k, so the automatic choice drops all below the floor. What
 * that cuts off is about as large as the last decade that is kept. */
static void select_modes(const plan_task *task, const orbit_tables *tables,
                         const fourier_grid *grid, size_t component, component_series *out)
{
    const mode_lattice wanted = asked_for(task, tables);
    const double floor = grid->floor[component];
    mode_lattice all = wanted;
    for (int m = 0; m < MOTIONS; m++)
        all.reach[m] = m == NODAL && task->max_m ? task->max_m : (int)(grid->size[m] - 1) / 2;
    int index[MOTIONS] = {0};
    double fastest = 0; /* among the modes above the floor */
    out->count = 0;
    do {
        double c[2];
        fourier_at(grid, component, index, c);
        const double size = fabs(c[0]) + fabs(c[1]);
        bool keep = task->options.harmonics || size > floor || out->count == 0;
        double omega = 0;
        for (int m = 0; m < MOTIONS; m++) {
            keep &= !task->options.harmonics || abs(index[m]) <= wanted.reach[m];
            omega += index[m] * all.frequency[m];
        }
        if (size > floor)
            fastest = larger(fastest, fabs(omega));
        if (out->modes && (keep || size > floor || grid->is_cut_short)) {
            const bool is_doubtful = !keep || size < DOUBTFUL_FLOORS * floor;
            const double doubt = is_doubtful ? size : USUAL_NOISE_IN_FLOORS * floor;
            add_powers(out->error, summed_terms(task), 2 * doubt, omega);
        }
        if (out->modes && keep)
            out->modes[out->count] = (mode){
                {index[0], index[1], index[2]}, omega, out->count ? CMPLX(c[0], c[1]) : c[0]};
        out->count += keep;
        for (int m = 0; ++index[m] > all.reach[m] && m < NODAL; m++)
            index[m] = -all.reach[m];
    } while (index[NODAL] <= all.reach[NODAL]);
    /* However few modes stand above the floor, the next ones lie just below it and are faster. The
     * orbit's symmetry makes the polar index go in steps of two. */
    if (out->modes)
        add_powers(out->error, summed_terms(task), 2 * floor, fastest + 2 * all.frequency[POLAR]);
}

static kof_status keep_modes(plan_job *job, const fourier_grid *grid, analytic_state *series)
{
    const orbit_tables *tables = &job->orbit->timing->tables;
    for (size_t c = 0; c < series->components; c++) {
        component_series *out = &series->of[c];
        const mode_lattice wanted = asked_for(job->task, tables);
        if (job->task->options.harmonics)
            out->count = lattice_size(&wanted) / 2 + 1;
        else
            select_modes(job->task, tables, grid, c, out);
        out->modes = calloc(out->count + 1, sizeof(mode));
        if (!out->modes)
            return OUT_OF_MEMORY(job->why);
        select_modes(job->task, tables, grid, c, out);
        /* Given harmonics cut the sum short on purpose, and only each coefficient must be right. */
        if (grid->is_cut_short && grid->peak[c] > ROUNDING_SHARE * grid->kin[c])
            out->shortfall =
                (job->task->options.harmonics ? grid->floor[c] : out->error[0]) / grid->peak[c];
        for (size_t i = 0; i < out->count; i++)
            for (int m = 0; m < MOTIONS; m++)
                if (series->reach[m] < abs(out->modes[i].index[m]))
                    series->reach[m] = abs(out->modes[i].index[m]);
    }
    return KOF_OK;
}

static kof_status prepare(plan_job *job, void **state)
{
    const size_t components = job->task->components;
    if (*state)
        release(*state);
    analytic_state *series = calloc(1, sizeof *series + components * sizeof(component_series));
    *state = series;
    if (!series)
        return OUT_OF_MEMORY(job->why);
    series->components = components;
    fourier_grid grid;
    kof_status status = fourier_transform(job, asked_for(job->task, NULL).reach, &grid);
    if (status == KOF_OK)
        status = keep_modes(job, &grid, series);
    series->is_unresolved = grid.is_unresolved;
    free(grid.c);
    return status;
}

/* Points wave[m] at exp(-i j w_m) for j = -reach..reach, at the origin of a line in t. */
static kof_status find_waves(plan_job *job, const analytic_state *series, const orbit_line *line,
                             const double complex *wave[MOTIONS])
{
    const int *reach = series->reach;
    double complex *next = (double complex *)job_scratch(
        job, 4 * (size_t)(reach[RADIAL] + reach[POLAR] + reach[NODAL] + MOTIONS));
    if (!next)
        return OUT_OF_MEMORY(job->why);
    for (int m = 0; m < MOTIONS; m++) {
        const double w =
            line->origin[m] + (m == NODAL ? job->orbit->shape.sense * line->origin[POLAR] : 0);
        next += reach[m];
        wave[m] = next;
        for (int j = 0; j <= reach[m]; j++) {
            next[-j] = CMPLX(cos(j * w), sin(j * w));
            next[j] = conj(next[-j]);
        }
        next += reach[m] + 1;
    }
    return KOF_OK;
}

static double complex mode_value(const mode *term, const double complex *const wave[MOTIONS])
{
    return term->c * wave[RADIAL][term->index[RADIAL]] * wave[POLAR][term->index[POLAR]] *
           wave[NODAL][term->index[NODAL]];
}

static kof_status verdict_on(const analytic_state *series, char *why)
{
    if (!series->is_unresolved)
        return KOF_OK;
    return FAIL(
        KOF_UNTRUSTED, why,
        "no digit can be trusted: the Fourier series does not converge on the largest grid, "
        "because e is too close to 1 or the function is not smooth; try mino-fit");
}

static kof_status estimate(plan_job *job, const void *state, const orbit_site *site, double *out,
                           double *errors)
{
    const analytic_state *series = state;
    const int terms = job->task->terms, summed = summed_terms(job->task);
    const double pace = trust_pace(job->orbit, site, KOF_T);
    const double complex *wave[MOTIONS];
    clock_change change;
    TRY(find_waves(job, series, &site->line[KOF_T], wave));
    clock_change_at(job->orbit, site->point, KOF_T, job->task->options.wrt, terms, &change);
    for (size_t c = 0; c < series->components; c++, out += terms, errors += terms) {
        const component_series *f = &series->of[c];
        double taylor[MAX_ORDER + 1] = {0}, doubt[MAX_ORDER + 1], factorial = 1;
        for (size_t i = f->count - 1; i > 0; i--) {
            double complex term = mode_value(&f->modes[i], wave);
            const double omega = f->modes[i].omega;
            for (int k = 0; k < summed; k++) {
                taylor[k] += 2 * creal(term);
                term = CMPLX(omega * cimag(term), -omega * creal(term));
            }
        }
        taylor[0] += creal(f->modes[0].c);
        job->magnitudes[c] = 0;
        for (int k = NEARBY_TERMS - 1; k >= 0; k--)
            job->magnitudes[c] = larger(job->magnitudes[c] / pace, fabs(taylor[k]) - f->error[k]);
        for (int k = 0; k < terms; k++) {
            taylor[k] /= factorial;
            doubt[k] = f->error[k] / factorial;
            factorial *= k + 1;
            errors[k] = 0;
            for (int j = 0; j <= k; j++)
                errors[k] += fabs(change.entry[k][j]) * doubt[j];
        }
        clock_change_apply(&change, 1, taylor, out);
    }
    return verdict_on(series, job->why);
}

static kof_status spectrum(plan_job *job, const void *state, mode_table *modes)
{
    const analytic_state *series = state;
    const double complex *wave[MOTIONS];
    size_t row = 0;
    for (size_t c = 0; c < series->components; c++)
        row += 2 * series->of[c].count - 1;
    TRY(modes_reserve(modes, row, job->why));
    TRY(find_waves(job, series, &job->orbit->timing->line[KOF_T], wave));
    row = 0;
    for (size_t c = 0; modes->rows && c < series->components; c++) {
        const component_series *f = &series->of[c];
        const size_t middle = row + f->count - 1;
        for (size_t i = 0; i < f->count; i++) {
            const mode *term = &f->modes[i];
            const int opposite[MOTIONS] = {-term->index[0], -term->index[1], -term->index[2]};
            const double complex value = mode_value(term, wave);
            modes_put(modes, middle - i, c, opposite, -term->omega, creal(value), -cimag(value));
            modes_put(modes, middle + i, c, term->index, term->omega, creal(value), cimag(value));
        }
        row = middle + f->count;
    }
    TRY(verdict_on(series, job->why));
    for (size_t c = 0; modes->rows && c < series->components; c++)
        TRY(modes_review(job, c, series->of[c].shortfall,
                         "the series does not converge on the largest grid, because e is too close "
                         "to 1 or the function is not smooth"));
    return KOF_OK;
}

const estimator analytic_estimator = {
    .check = check,
    .prepare = prepare,
    .estimate = estimate,
    .spectrum = spectrum,
    .state_holds_samples = true,
    .release = release,
};
