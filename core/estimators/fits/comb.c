#include "comb.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "least_squares.h"

/* The harmonics of SPACING x up to any number span the same functions as the Chebyshev polynomials
 * of y = sin(SPACING x) / sin(SPACING) up to that degree, and those are well conditioned. */
#define SPACING (M_PI / 12)

enum { MAX_COLUMNS = 56 };

/* A coefficient counts as signal above SIGNAL noise levels. An error bar spans MARGIN of them. */
#define SIGNAL 4.5
#define MARGIN 4.0

/* Evenly spaced samples support a high degree only if there are many more of them. */
static size_t columns_for(size_t rows, int terms)
{
    size_t columns = rows <= 20 ? rows : 20 + (rows - 20) / 2;
    if (columns < comb_least_rows(terms))
        columns = comb_least_rows(terms);
    return columns < MAX_COLUMNS ? columns : MAX_COLUMNS;
}

/* Writes Taylor coefficient k < terms at x of polynomial j to out[k * k_step + j * j_step]. */
static void chebyshev_series(double x, int terms, size_t columns, size_t k_step, size_t j_step,
                             double *out)
{
    extended y[MAX_ORDER + 1], rows[2][MAX_ORDER + 1];
    const extended angle = (extended)SPACING * x, top = sinl(SPACING);
    extended s = sinl(angle) / top, c = cosl(angle) / top;
    for (int k = 0; k < terms; k++) {
        rows[0][k] = k == 0;
        rows[1][k] = y[k] = s;
        s = c * SPACING / (k + 1);
        c = -y[k] * SPACING / (k + 1);
    }
    for (size_t j = 0; j < columns; j++) {
        extended *now = rows[j % 2];
        const extended *next = rows[1 - j % 2];
        for (int k = 0; k < terms; k++) {
            out[(size_t)k * k_step + j * j_step] = (double)now[k];
            extended product = 0;
            for (int i = 0; i <= k; i++)
                product += y[i] * next[k - i];
            now[k] = 2 * product - now[k];
        }
    }
}

kof_status comb_create(comb_basis *basis, const fit_grid *grid, int terms, char *why)
{
    const size_t rows = grid_rows(grid), columns = columns_for(rows, terms);
    const size_t padded = whole_vectors(columns);
    basis->columns = columns;
    basis->q = calloc((rows + (size_t)terms) * padded, sizeof(double));
    double *A = malloc((rows + (size_t)terms) * columns * sizeof *A);
    kof_status status = basis->q && A ? KOF_OK : OUT_OF_MEMORY(why);
    if (status == KOF_OK) {
        double *taylor = A + rows * columns;
        basis->taylor = basis->q + rows * padded;
        for (size_t i = 0; i < grid->count; i++) {
            chebyshev_series(grid->x[i], grid->joint ? 2 : 1, columns, grid->count, rows, A + i);
            for (size_t j = 0; grid->joint && j < columns; j++)
                A[j * rows + grid->count + i] *= SLOPE_WEIGHT;
        }
        for (size_t i = 0; grid->weight && i < rows; i++) {
            const double weight = grid_weight(grid, i);
            for (size_t j = 0; j < columns; j++)
                A[j * rows + i] *= weight;
        }
        chebyshev_series(grid->at, terms, columns, columns, 1, taylor);
        status = orthonormalise(rows, columns, (size_t)terms, A, taylor, why);
        for (size_t j = 0; j < columns; j++)
            for (size_t i = 0; i < rows; i++)
                basis->q[i * padded + j] = A[j * rows + i];
        for (size_t k = 0; k < (size_t)terms; k++)
            memcpy(basis->taylor + k * padded, taylor + k * columns, columns * sizeof *taylor);
    }
    free(A);
    return status;
}

void comb_release(comb_basis *basis)
{
    free(basis->q);
    basis->q = NULL;
}

static double root_mean_square(const double *values, size_t count, double unit)
{
    const double inverse = 1 / unit;
    double sum = 0;
    for (size_t j = 0; j < count; j++)
        sum += (values[j] * inverse) * (values[j] * inverse);
    return unit * sqrt(sum / (double)count);
}

/* What each basis function adds to each wanted derivative, in units that cannot underflow. */
typedef struct {
    double unit[MAX_ORDER + 1];
    size_t width;                                        /* of the next two */
    double gain[MAX_COLUMNS * (MAX_ORDER + MAX_LANES)];  /* [column][k] */
    double power[MAX_COLUMNS * (MAX_ORDER + MAX_LANES)]; /* the sum of gain^2 up to each column */
} response;

static void find_response(const comb_basis *basis, const fit_window *window, response *out)
{
    const clock_change *change = window->change;
    const size_t columns = basis->columns, terms = (size_t)change->terms;
    double shrink = 1;
    out->width = whole_vectors(terms);
    memset(out->gain, 0, columns * out->width * sizeof(double));
    for (size_t k = 0; k < terms; k++) {
        double weight[MAX_ORDER + 1], gain[MAX_COLUMNS], factor = 1 / change->entry[k][k],
                                                         power = 0;
        out->unit[k] = change->entry[k][k] * shrink;
        shrink /= window->half_width;
        for (size_t i = k + 1; i-- > 0;) {
            weight[i] = change->entry[k][i] * factor;
            factor *= window->half_width;
        }
        window->path->project(basis->taylor, k + 1, whole_vectors(columns), weight, gain);
        for (size_t j = 0; j < columns; j++) {
            out->gain[j * out->width + k] = gain[j];
            out->power[j * out->width + k] = power += gain[j] * gain[j];
        }
    }
}

static void fit_component(const comb_basis *basis, const fit_window *window, const response *R,
                          size_t c, fit_result out)
{
    const size_t columns = basis->columns, terms = (size_t)window->change->terms;
    const size_t tail = columns < 10 ? 2 : columns / 5;
    double coefficients[MAX_COLUMNS], sums[MAX_ORDER + MAX_LANES];
    const double middle = window_take(window, c);
    window->path->project(basis->q, grid_rows(&window->grid), whole_vectors(columns),
                          window->column, coefficients);
    double swing = 0;
    for (size_t j = 0; j < columns; j++)
        swing = larger(swing, fabs(coefficients[j]));
    const double size = fabs(middle) + swing / sqrt((double)window->grid.count) + DBL_MIN;

    /* The last few coefficients are noise if the fit has converged. */
    const fit_noise known = window->noise ? window->noise[c] : (fit_noise){0, 0};
    const double *last = coefficients + columns - tail;
    const double measured = root_mean_square(last, tail, size);
    const double noise = larger(larger(measured, known.plain), DBL_EPSILON / 3 * size);
    const double relative = measured > 2 * known.lasting ? measured / size : 0;
    out.residues[c] = (comb_residue){size, measured, relative};

    /* If they still fall, but slowly, they are a kink's, and add up instead of averaging out. */
    const double before = columns < 20 ? 0 : root_mean_square(last - tail, tail, size);
    const bool is_kinked = relative > EXPLAINED && before > 1.25 * noise && before < 20 * noise;
    /* So do those of a few samples that miss much of the function. */
    const bool is_unresolved = columns < 20 && relative > 1e-3;
    const double bar = MARGIN * larger(noise * (is_kinked || is_unresolved ? 8 : 1), known.lasting);

    /* Keep the signal and the pair that follows it. The bar also covers the pair after that, and
     * any degree that the derivative needs. */
    size_t kept = columns;
    while (kept > 1 && fabs(coefficients[kept - 1]) <= SIGNAL * noise)
        kept--;
    kept = kept + 2 < columns ? kept + 2 : columns;
    window->path->project(R->gain, kept, R->width, coefficients, sums);
    for (size_t k = 0; k < terms; k++) {
        const size_t needed = (kept > k ? kept : k + 1) + 1;
        const size_t reach = needed < columns ? needed : columns - 1;
        out.values[c * terms + k] = R->unit[k] * sums[k] + (k ? 0 : middle);
        out.errors[c * terms + k] = bar * R->unit[k] * sqrt(R->power[reach * R->width + k]);
    }
}

void comb_estimate(const comb_basis *basis, const fit_window *window, const bool *wanted,
                   fit_result out)
{
    response R;
    find_response(basis, window, &R);
    for (size_t c = 0; c < window->components; c++)
        if (!wanted || wanted[c])
            fit_component(basis, window, &R, c, out);
}
