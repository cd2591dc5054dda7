#include "comb.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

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
    basis->q = calloc(rows * padded + columns * (size_t)terms, sizeof(double));
    double *A = malloc(rows * columns * sizeof *A);
    kof_status status = basis->q && A ? KOF_OK : OUT_OF_MEMORY(why);
    if (status == KOF_OK) {
        basis->taylor = basis->q + rows * padded;
        for (size_t i = 0; i < grid->count; i++) {
            chebyshev_series(grid->x[i], grid->joint ? 2 : 1, columns, grid->count, rows, A + i);
            for (size_t j = 0; grid->joint && j < columns; j++)
                A[j * rows + grid->count + i] *= SLOPE_WEIGHT;
        }
        chebyshev_series(grid->at, terms, columns, columns, 1, basis->taylor);
        status = orthonormalise(rows, columns, (size_t)terms, A, basis->taylor, why);
        for (size_t j = 0; j < columns; j++)
            for (size_t i = 0; i < rows; i++)
                basis->q[i * padded + j] = A[j * rows + i];
    }
    free(A);
    return status;
}

void comb_release(comb_basis *basis)
{
    free(basis->q);
    basis->q = NULL;
}

/* The root mean square of the last few coefficients, which are noise if the fit has converged. */
static double noise_level(const double *coefficients, size_t columns, double unit)
{
    const size_t tail = columns < 10 ? 2 : columns / 5;
    double sum = 0;
    for (size_t j = columns - tail; j < columns; j++)
        sum += (coefficients[j] / unit) * (coefficients[j] / unit);
    return unit * sqrt(sum / (double)tail);
}

/* What each basis function adds to each wanted derivative, in units that cannot underflow. */
typedef struct {
    double unit[MAX_ORDER + 1];
    double gain[MAX_ORDER + 1][MAX_COLUMNS];
    double power[MAX_ORDER + 1][MAX_COLUMNS]; /* the sum of gain^2 up to each column */
} response;

static void find_response(const comb_basis *basis, const fit_window *window, response *out)
{
    const clock_change *change = window->change;
    const size_t columns = basis->columns;
    double shrink = 1;
    for (int k = 0; k < change->terms; k++, shrink /= window->half_width) {
        double *gain = out->gain[k], factor = 1, power = 0;
        out->unit[k] = change->entry[k][k] * shrink;
        for (size_t j = 0; j < columns; j++)
            gain[j] = 0;
        for (int i = k; i >= 0; i--, factor *= window->half_width) {
            const double weight = change->entry[k][i] / change->entry[k][k] * factor;
            for (size_t j = 0; j < columns; j++)
                gain[j] += weight * basis->taylor[(size_t)i * columns + j];
        }
        for (size_t j = 0; j < columns; j++)
            out->power[k][j] = power += gain[j] * gain[j];
    }
}

static double larger(double a, double b)
{
    return a > b ? a : b;
}

double comb_estimate(const comb_basis *basis, const fit_window *window, fit_result out)
{
    const size_t columns = basis->columns, terms = (size_t)window->change->terms;
    double roughness = 0;
    response R;
    find_response(basis, window, &R);
    for (size_t c = 0; c < window->components; c++) {
        double coefficients[MAX_COLUMNS];
        const double middle = window_take(window, c);
        window->path->project(basis->q, grid_rows(&window->grid), whole_vectors(columns),
                              window->column, coefficients);
        double swing = 0;
        for (size_t j = 0; j < columns; j++)
            swing = larger(swing, fabs(coefficients[j]));
        const double size = fabs(middle) + swing / sqrt((double)window->grid.count) + DBL_MIN;
        const double measured = noise_level(coefficients, columns, size);
        const double noise = larger(larger(measured, window->noise), DBL_EPSILON / 3 * size);
        roughness = larger(roughness, measured / size);

        /* Keep the signal and the pair that follows it. The bar also covers the pair after that,
         * and any degree that the derivative needs. */
        size_t kept = columns;
        while (kept > 1 && fabs(coefficients[kept - 1]) <= SIGNAL * noise)
            kept--;
        kept = kept + 2 < columns ? kept + 2 : columns;
        for (size_t k = 0; k < terms; k++) {
            const size_t reach = (kept > k ? kept : k + 1) + 1;
            double sum = 0;
            for (size_t j = kept; j-- > 0;)
                sum += coefficients[j] * R.gain[k][j];
            out.values[c * terms + k] = R.unit[k] * sum + (k ? 0 : middle);
            out.errors[c * terms + k] = MARGIN * noise * R.unit[k] *
                                        sqrt(R.power[k][reach < columns ? reach : columns - 1]);
        }
    }
    return roughness;
}

bool comb_merge(fit_result best, fit_result other, size_t count, bool other_is_wider)
{
    bool gained = false;
    for (size_t i = 0; i < count; i++) {
        const double gap = fabs(other.values[i] - best.values[i]);
        const bool agree = gap <= best.errors[i] + other.errors[i];
        if (agree ? other.errors[i] < best.errors[i] : !other_is_wider) {
            gained |= other.errors[i] < 0.6 * best.errors[i];
            best.values[i] = other.values[i];
            best.errors[i] = agree ? other.errors[i] : gap;
        }
    }
    return gained;
}

void comb_judge(fit_result reference, const double *values, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        reference.errors[i] += fabs(values[i] - reference.values[i]);
        reference.values[i] = values[i];
    }
}
