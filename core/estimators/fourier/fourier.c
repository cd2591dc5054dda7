#include "fourier.h"

#include <float.h>
#include <gsl/gsl_fft_complex.h>
#include <gsl/gsl_fft_real.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "estimators/trust.h"
#include "torus.h"

/* The first grid. The radial motion has more harmonics than the angles. */
enum { FIRST_RADIAL_SIZE = 32, FIRST_ANGULAR_SIZE = 16 };

/* The floor is this many times the largest coefficient at the grid's edge, which is noise or
 * aliasing. It is at least the samples' rounding, which the transform averages down. */
#define FLOOR_OVER_EDGE 2
#define LEAST_FLOOR_SHARE (DBL_EPSILON / 8)
/* Coefficients lie level if they fall by less than this from the inner band to the outer. */
#define LEVEL_FALL 3
/* With a floor above this share of the strongest mode, the series has hardly begun to converge. */
#define UNRESOLVED_SHARE 0.01
/* An edge below this share of the peak may be the functional's own noise. It is, if a doubling of
 * the grid lowers it by less than CONVERGING_FALL: averaging alone gives the root of 2. */
#define MOST_NOISE_SHARE 1e-12
#define CONVERGING_FALL 4

typedef struct {
    fourier_grid *grid;
    size_t components;
} collector;

static size_t cells_of(const size_t size[MOTIONS])
{
    return size[RADIAL] * size[POLAR] * size[NODAL];
}

/* The samples are real, so only the modes with n >= 0 are kept. A row of them first holds the
 * row's samples. These two count doubles. */
static size_t row_length(const size_t size[MOTIONS])
{
    return size[RADIAL] + 2;
}

static size_t component_length(const size_t size[MOTIONS])
{
    return row_length(size) * size[POLAR] * size[NODAL];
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
    size[RADIAL] = FIRST_RADIAL_SIZE;
    size[POLAR] = FIRST_ANGULAR_SIZE;
    size[NODAL] = task_knows_m(task) ? 1 : FIRST_ANGULAR_SIZE;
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

static void collect(void *context, const torus_strip *strip, const double *values)
{
    const collector *to = context;
    const size_t *size = to->grid->size, wrap = size[RADIAL] - 1;
    const size_t row = strip->first[NODAL] * size[POLAR] + strip->first[POLAR];
    const size_t step = strip->is_reversed ? wrap : 1;
    const double share = 1 / (double)cells_of(size);
    for (size_t c = 0; c < to->components; c++) {
        double *out = to->grid->c + c * component_length(size) + row * row_length(size);
        double peak = to->grid->peak[c];
        for (size_t i = 0; i < strip->points.count; i++) {
            const double value = values[i * to->components + c];
            peak = larger(peak, fabs(value));
            out[(strip->first[RADIAL] + i * step) & wrap] = value * share;
        }
        to->grid->peak[c] = peak;
    }
}

/* GSL's radix-2 routines allocate nothing and accept every power of two, so they cannot reach GSL's
 * error handler. A strided line goes through `line`, for the cache's sake. */
static void transform(double *c, const size_t size[MOTIONS], double *line)
{
    const size_t length = component_length(size), half = size[RADIAL] / 2;
    for (double *row = c; row < c + length; row += row_length(size)) {
        /* The real transform has the other sign, and stores the imaginary parts backward. */
        memcpy(line, row, 2 * half * sizeof *row);
        gsl_fft_real_radix2_transform(line, 1, 2 * half);
        for (size_t n = 0; n <= half; n++) {
            row[2 * n] = line[n];
            row[2 * n + 1] = n == 0 || n == half ? 0 : -line[2 * half - n];
        }
    }
    for (size_t m = POLAR, step = row_length(size); m < MOTIONS && size[m] > 1; step *= size[m++]) {
        for (double *plane = c; plane < c + length; plane += step * size[m]) {
            for (double *start = plane; start < plane + step; start += 2) {
                for (size_t j = 0; j < size[m]; j++)
                    memcpy(line + 2 * j, start + j * step, 2 * sizeof *line);
                gsl_fft_complex_radix2_backward(line, 1, size[m]);
                for (size_t j = 0; j < size[m]; j++)
                    memcpy(start + j * step, line + 2 * j, 2 * sizeof *line);
            }
        }
    }
}

/* Whether |index| lies between `eighth` and `eighth` + 1 eighths of the size n. */
static bool is_in_band(size_t i, size_t n, size_t eighth)
{
    const size_t index = 2 * i < n ? i : n - i;
    return n > 1 && 8 * index >= eighth * n && 8 * index <= (eighth + 1) * n;
}

enum { INNER_BAND = 1, OUTER_BAND = 3 };

/* Writes the largest coefficient in one band of each index, and returns the largest of all. */
static double measure_band(const double *c, const size_t size[MOTIONS], size_t band,
                           double top[MOTIONS])
{
    top[RADIAL] = top[POLAR] = top[NODAL] = 0;
    double largest = 0;
    const size_t low = band * size[RADIAL] / 8, high = low + size[RADIAL] / 8;
    size_t i[MOTIONS];
    for (i[NODAL] = 0; i[NODAL] < size[NODAL]; i[NODAL]++) {
        for (i[POLAR] = 0; i[POLAR] < size[POLAR]; i[POLAR]++, c += row_length(size)) {
            double all = 0;
            for (size_t n = 0; n <= size[RADIAL] / 2; n++)
                all = larger(all, fabs(c[2 * n]) + fabs(c[2 * n + 1]));
            for (size_t n = low; n <= high; n++)
                top[RADIAL] = larger(top[RADIAL], fabs(c[2 * n]) + fabs(c[2 * n + 1]));
            for (int m = POLAR; m < MOTIONS; m++)
                if (is_in_band(i[m], size[m], band))
                    top[m] = larger(top[m], all);
            largest = larger(largest, all);
        }
    }
    return largest;
}

/* Sets a component's floor, and raises `excess` to how far each index is from convergence. */
static void assess(const plan_task *task, fourier_grid *grid, size_t component,
                   double excess[MOTIONS])
{
    const double *c = grid->c + component * component_length(grid->size);
    const double peak = grid->peak[component], kin = grid->kin[component];
    double edge[MOTIONS], inner[MOTIONS] = {INFINITY, INFINITY, INFINITY};
    const double strongest = measure_band(c, grid->size, OUTER_BAND, edge);
    if (peak < FAINT_SHARE * kin)
        measure_band(c, grid->size, INNER_BAND, inner);
    double floor = LEAST_FLOOR_SHARE * peak;
    for (int m = 0; m < (task_knows_m(task) ? NODAL : MOTIONS); m++) {
        floor = fmax(floor, FLOOR_OVER_EDGE * edge[m]);
        /* A faint component whose coefficients lie level holds the rounding of its kin. */
        const double scale = inner[m] < LEVEL_FALL * edge[m] ? FAINT_SHARE * kin : peak;
        excess[m] = fmax(excess[m], edge[m] / fmax(scale, DBL_MIN));
    }
    grid->floor[component] = floor;
    grid->is_unresolved |= floor > UNRESOLVED_SHARE * strongest && peak > ROUNDING_SHARE * kin;
}

/* Fills the grid at its present size, and writes how far each index is from convergence. */
static kof_status fill(plan_job *job, fourier_grid *grid, double excess[MOTIONS])
{
    const plan_task *task = job->task;
    const size_t components = task->components, length = component_length(grid->size);
    const size_t line = grid->size[RADIAL] + 2 * (grid->size[POLAR] + grid->size[NODAL]);
    free(grid->c);
    grid->is_unresolved = false;
    grid->c = malloc(((length + 3) * components + line) * sizeof(double));
    if (!grid->c)
        return OUT_OF_MEMORY(job->why);
    grid->floor = grid->c + length * components;
    grid->peak = grid->floor + components;
    grid->kin = grid->peak + components;
    memset(grid->peak, 0, components * sizeof *grid->peak);
    collector to = {grid, components};
    TRY(torus_walk(job, KOF_T, task->options.fit_from, grid->size, collect, &to));
    task_kin_sizes(task, grid->peak, grid->kin);

    excess[RADIAL] = excess[POLAR] = excess[NODAL] = 0;
    for (size_t c = 0; c < components; c++) {
        transform(grid->c + c * length, grid->size, grid->kin + components);
        assess(task, grid, c, excess);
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
            const bool is_noise =
                excess[m] < MOST_NOISE_SHARE && excess[m] > before[m] / CONVERGING_FALL;
            /* A doubling squares an excess, so this index is already a step ahead of the worst. */
            const bool can_wait = excess[m] < worst * worst;
            if (excess[m] <= DBL_EPSILON || is_noise || can_wait)
                continue;
            before[m] = excess[m];
            grown |= grow(job->task, grid, m);
        }
    }
    return KOF_OK;
}

void fourier_at(const fourier_grid *grid, size_t component, const int index[MOTIONS], double c[2])
{
    const int sign = index[RADIAL] < 0 ? -1 : 1;
    size_t row = component;
    for (int m = NODAL; m > RADIAL; m--)
        row = row * grid->size[m] + ((size_t)(sign * index[m]) & (grid->size[m] - 1));
    const double *kept = grid->c + row * row_length(grid->size) + 2 * (size_t)abs(index[RADIAL]);
    c[0] = kept[0];
    c[1] = sign * kept[1];
}
