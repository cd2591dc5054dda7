#include "comb.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "least_squares.h"

/* The harmonics of SPACING x up to any number span the same functions as the Chebyshev polynomials
 * of y = sin(SPACING x) / sin(SPACING) up to that degree, and those are well conditioned. */
#define SPACING (M_PI / 12)

enum {
    /* A function that needs more is better served by a narrower window. */
    MAX_COLUMNS = 56,
    /* Even samples support a high degree only if they outnumber it well. So each of the first rows
     * earns a column, and after those it takes two. */
    FULLY_FITTED_ROWS = 20,
    /* A function that is even or odd about the middle has every other coefficient zero, so
     * coefficients are judged at least in pairs. */
    PAIR = 2,
    /* The noise is read from the tail, which is the last fifth of the coefficients. */
    TAIL_DIVISOR = 5,
    /* With fewer columns, the stretch before the tail is still signal and cannot show a kink. */
    FEW_COLUMNS = 20,
};

/* These four are in units of the noise's standard deviation. */
/* A coefficient above this is signal. Gaussian noise gets there in one fit of 2,500 at most. */
#define SIGNAL 4.5
/* The width of an error bar. It is generous, since a short tail measures the noise only roughly. */
#define MARGIN 4.0
/* Just before the tail, noise lies level with it, and a smooth function lies far above it. A kink,
 * whose coefficients fall as a power of the degree, lies between these two. */
#define KINK_LEAST_FALL 1.25
#define KINK_MOST_FALL 20

/* Few samples have not resolved a function if they leave more than this share of it unexplained. */
#define UNRESOLVED 1e-3
/* What a kink or an unresolved function leaves in the coefficients adds up, where noise would
 * average out. That costs about the root of MAX_COLUMNS. */
#define ADDING_UP 8
/* A tail within this factor of the known noise may be that noise, measured roughly. */
#define KNOWN_NOISE_SLACK 2
/* The least noise, as a share of the size: the standard deviation of one rounding. */
#define ROUNDING_NOISE (DBL_EPSILON / 3)

static size_t columns_for(size_t rows, int terms)
{
    size_t columns = rows;
    if (rows > FULLY_FITTED_ROWS)
        columns = FULLY_FITTED_ROWS + (rows - FULLY_FITTED_ROWS) / 2;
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
        double weight[MAX_ORDER + 1], gain[MAX_COLUMNS];
        double factor = 1 / change->entry[k][k], power = 0;
        out->unit[k] = change->entry[k][k] * shrink;
        shrink /= window->half_width;
        for (size_t i = k + 1; i-- > 0;) {
            weight[i] = change->entry[k][i] * factor;
            factor *= window->half_width;
        }
        window->path->project(basis->taylor, k + 1, whole_vectors(columns), weight, gain);
        for (size_t j = 0; j < columns; j++) {
            power += gain[j] * gain[j];
            out->gain[j * out->width + k] = gain[j];
            out->power[j * out->width + k] = power;
        }
    }
}

static size_t tail_length(size_t columns)
{
    return columns / TAIL_DIVISOR > PAIR ? columns / TAIL_DIVISOR : PAIR;
}

/* Whether the tail is a part of the function that the fit has missed, and not noise. */
static bool tail_adds_up(const double *coefficients, size_t columns, comb_residue residue,
                         double noise)
{
    if (columns < FEW_COLUMNS)
        return residue.relative > UNRESOLVED;
    const size_t tail = tail_length(columns);
    const double before = root_mean_square(coefficients + columns - 2 * tail, tail, residue.size);
    return residue.relative > EXPLAINED && before > KINK_LEAST_FALL * noise &&
           before < KINK_MOST_FALL * noise;
}

/* The signal is kept, with the pair of coefficients that follows it. */
static size_t count_kept(const double *coefficients, size_t columns, double noise)
{
    size_t signal = columns;
    while (signal > 1 && fabs(coefficients[signal - 1]) <= SIGNAL * noise)
        signal--;
    return signal + PAIR < columns ? signal + PAIR : columns;
}

/* The error of derivative k also covers the next pair, and any degree that the derivative needs. */
static size_t last_in_error(size_t kept, size_t k, size_t columns)
{
    const size_t count = (kept > k ? kept : k + 1) + PAIR;
    return (count < columns ? count : columns) - 1;
}

static void fit_component(const comb_basis *basis, const fit_window *window, const response *R,
                          size_t c, fit_result out)
{
    const size_t columns = basis->columns, terms = (size_t)window->change->terms;
    const size_t tail = tail_length(columns);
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
    const double measured = root_mean_square(coefficients + columns - tail, tail, size);
    const double noise = larger(larger(measured, known.plain), ROUNDING_NOISE * size);
    const bool is_known_noise = !(measured > KNOWN_NOISE_SLACK * known.lasting);
    out.residues[c] = (comb_residue){size, measured, is_known_noise ? 0 : measured / size};

    const bool adds_up = tail_adds_up(coefficients, columns, out.residues[c], noise);
    const double bar = MARGIN * larger(adds_up ? ADDING_UP * noise : noise, known.lasting);
    const size_t kept = count_kept(coefficients, columns, noise);
    window->path->project(R->gain, kept, R->width, coefficients, sums);
    for (size_t k = 0; k < terms; k++) {
        const double power = R->power[last_in_error(kept, k, columns) * R->width + k];
        out.values[c * terms + k] = R->unit[k] * sums[k] + (k ? 0 : middle);
        out.errors[c * terms + k] = bar * R->unit[k] * sqrt(power);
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
