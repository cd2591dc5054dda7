#include "fourier.h"

#include <float.h>
#include <gsl/gsl_fft_complex.h>
#include <math.h>
#include <stdlib.h>

#include "torus.h"

typedef struct {
    fourier_grid *grid;
    size_t components;
    double *peak; /* [component]: the largest |sample| */
} collector;

static size_t cells_of(const size_t size[MOTIONS])
{
    return size[RADIAL] * size[POLAR] * size[NODAL];
}

static bool fits(const plan_task *task, const size_t size[MOTIONS])
{
    /* A functional that never converges should find out in about a second. */
    const size_t most_points = (size_t)1 << 22;
    return cells_of(size) <= most_points && 2 * cells_of(size) * task->components <= MAX_CELLS;
}

kof_status fourier_first_size(const plan_task *task, const int reach[MOTIONS], size_t size[MOTIONS],
                              char *why)
{
    size[RADIAL] = 32;
    size[POLAR] = 16;
    size[NODAL] = task_knows_m(task) ? 1 : 16;
    for (int m = 0; m < MOTIONS; m++) {
        const int needed = m == NODAL && task_knows_m(task) ? task->max_m : reach[m];
        while (size[m] <= 2 * (size_t)needed)
            size[m] *= 2;
    }
    if (!fits(task, size))
        return REFUSE(why,
                      "%d harmonics of %zu components need a Fourier grid of %zu points, which is "
                      "too large; use fewer harmonics, or leave them automatic",
                      reach[RADIAL], task->components, cells_of(size));
    return KOF_OK;
}

static void collect(void *context, const size_t index[MOTIONS], const orbit_points *points,
                    const double *values)
{
    const collector *to = context;
    const fourier_grid *grid = to->grid;
    const size_t first =
        (index[NODAL] * grid->size[POLAR] + index[POLAR]) * grid->size[RADIAL] + index[RADIAL];
    const double share = 1 / (double)grid->cells;
    for (size_t c = 0; c < to->components; c++) {
        double *out = grid->c + 2 * (c * grid->cells + first), peak = to->peak[c];
        for (size_t i = 0; i < points->count; i++) {
            const double value = values[i * to->components + c];
            peak = larger(peak, fabs(value));
            out[2 * i] = value * share;
            out[2 * i + 1] = 0;
        }
        to->peak[c] = peak;
    }
}

/* GSL's radix-2 routine allocates nothing and accepts every power of two, so it cannot reach GSL's
 * error handler. A strided line goes through `line`, for the cache's sake. */
static void transform(double *c, const size_t size[MOTIONS], double *line)
{
    const size_t cells = cells_of(size);
    for (size_t first = 0; first < cells; first += size[RADIAL])
        gsl_fft_complex_radix2_backward(c + 2 * first, 1, size[RADIAL]);
    for (size_t m = POLAR, step = size[RADIAL]; m < MOTIONS && size[m] > 1; step *= size[m++]) {
        for (size_t i = 0; i < cells / size[m]; i++) {
            double *start = c + 2 * (i / step * step * size[m] + i % step);
            for (size_t j = 0; j < 2 * size[m]; j++)
                line[j] = start[j / 2 * 2 * step + j % 2];
            gsl_fft_complex_radix2_backward(line, 1, size[m]);
            for (size_t j = 0; j < 2 * size[m]; j++)
                start[j / 2 * 2 * step + j % 2] = line[j];
        }
    }
}

static bool is_outer(size_t i, size_t n)
{
    return n > 1 && 8 * i >= 3 * n && 8 * i <= 5 * n;
}

/* The largest coefficient in the outer quarter of each index's range. Returns the largest of all.
 */
static double measure_edges(const double *c, const size_t size[MOTIONS], double edge[MOTIONS])
{
    edge[RADIAL] = edge[POLAR] = edge[NODAL] = 0;
    double largest = 0;
    size_t i[MOTIONS];
    for (i[NODAL] = 0; i[NODAL] < size[NODAL]; i[NODAL]++) {
        for (i[POLAR] = 0; i[POLAR] < size[POLAR]; i[POLAR]++) {
            double all = 0;
            for (i[RADIAL] = 0; i[RADIAL] < size[RADIAL]; i[RADIAL]++, c += 2) {
                const double magnitude = fabs(c[0]) + fabs(c[1]);
                all = larger(all, magnitude);
                if (is_outer(i[RADIAL], size[RADIAL]))
                    edge[RADIAL] = larger(edge[RADIAL], magnitude);
            }
            for (int m = POLAR; m < MOTIONS; m++)
                if (is_outer(i[m], size[m]))
                    edge[m] = larger(edge[m], all);
            largest = larger(largest, all);
        }
    }
    return largest;
}

/* Fills the grid at its present size, and writes how far each index is from convergence. */
static kof_status fill(plan_job *job, fourier_grid *grid, double excess[MOTIONS])
{
    const plan_task *task = job->task;
    const size_t components = task->components, cells = cells_of(grid->size);
    const size_t line = 2 * (grid->size[POLAR] + grid->size[NODAL]);
    free(grid->c);
    grid->cells = cells;
    grid->is_unresolved = false;
    grid->c = malloc((2 * (cells + 1) * components + line) * sizeof(double));
    if (!grid->c)
        return OUT_OF_MEMORY(job->why);
    grid->floor = grid->c + 2 * cells * components;
    collector to = {grid, components, grid->floor + components};
    double largest = DBL_MIN;
    for (size_t c = 0; c < components; c++)
        to.peak[c] = 0;
    TRY(torus_walk(job, KOF_T, task->options.fit_from, grid->size, collect, &to));
    for (size_t c = 0; c < components; c++)
        largest = fmax(largest, to.peak[c]);

    excess[RADIAL] = excess[POLAR] = excess[NODAL] = 0;
    for (size_t c = 0; c < components; c++) {
        double edge[MOTIONS];
        transform(grid->c + 2 * c * cells, grid->size, to.peak + components);
        const double strongest = measure_edges(grid->c + 2 * c * cells, grid->size, edge);
        grid->floor[c] = DBL_EPSILON / 8 * to.peak[c];
        for (int m = 0; m < (task_knows_m(task) ? NODAL : MOTIONS); m++) {
            grid->floor[c] = fmax(grid->floor[c], 2 * edge[m]);
            /* A component that is only the rounding of the others never converges by itself. */
            excess[m] = fmax(excess[m], edge[m] / fmax(to.peak[c], 1e-5 * largest));
        }
        grid->is_unresolved |= grid->floor[c] > 0.01 * strongest && to.peak[c] > 1e-9 * largest;
    }
    return KOF_OK;
}

static bool grow(const plan_task *task, fourier_grid *grid, int motion)
{
    grid->size[motion] *= 2;
    if (fits(task, grid->size))
        return true;
    grid->size[motion] /= 2;
    grid->is_cut_short = true;
    return false;
}

kof_status fourier_transform(plan_job *job, const int reach[MOTIONS], fourier_grid *grid)
{
    double before[MOTIONS] = {INFINITY, INFINITY, INFINITY};
    *grid = (fourier_grid){0};
    TRY(fourier_first_size(job->task, reach, grid->size, job->why));
    size_t needed[MOTIONS];
    TRY(torus_probe(job, KOF_T, job->task->options.fit_from, needed));
    for (int m = MOTIONS - 1; m >= 0; m--)
        while (grid->size[m] < needed[m] && grow(job->task, grid, m))
            continue;
    for (bool grown = true; grown;) {
        double excess[MOTIONS];
        TRY(fill(job, grid, excess));
        const double worst = fmax(excess[RADIAL], fmax(excess[POLAR], excess[NODAL]));
        grown = false;
        for (int m = 0; m < MOTIONS; m++) {
            /* Small coefficients that have stopped falling are the functional's own noise. An
             * index that is far better than the worst one can wait for it. */
            const bool is_noise = excess[m] < 1e-12 && excess[m] > before[m] / 4;
            if (excess[m] <= DBL_EPSILON || is_noise || excess[m] < worst * worst)
                continue;
            before[m] = excess[m];
            grown |= grow(job->task, grid, m);
        }
    }
    return KOF_OK;
}

const double *fourier_at(const fourier_grid *grid, size_t component, const int index[MOTIONS])
{
    size_t cell = component;
    for (int m = NODAL; m >= RADIAL; m--)
        cell = cell * grid->size[m] + ((size_t)index[m] & (grid->size[m] - 1));
    return grid->c + 2 * cell;
}
