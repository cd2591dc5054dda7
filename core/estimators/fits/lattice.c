/* A real basis stands for the modes: the constant in the middle, and for each later mode its
 * cosine, with its sine in the place of the opposite mode. */
#include "lattice.h"

#include <math.h>
#include <stdlib.h>

#include "least_squares.h"

kof_status lattice_check(const mode_lattice *lattice, size_t rows, char *why)
{
    if ((double)lattice_size(lattice) * (double)rows > MAX_CELLS)
        return REFUSE(why,
                      "a fit of %zu modes to %zu samples exceeds the limit of %d matrix entries; "
                      "use fewer harmonics or fewer points",
                      lattice_size(lattice), rows, MAX_CELLS);
    return KOF_OK;
}

/* A mode's frequency in x. The phases are extended so that the entries are good to rounding. */
static extended mode_rate(const mode_lattice *lattice, size_t mode, double half_width)
{
    int index[MOTIONS];
    return lattice_mode(lattice, mode, index) * half_width;
}

/* Writes A[row * row_step + column * column_step]. */
static void fill_design(const mode_lattice *lattice, const fit_grid *grid, double half_width,
                        size_t row_step, size_t column_step, double *A)
{
    const size_t size = lattice_size(lattice), slopes = grid->count * row_step;
    for (size_t mode = size / 2; mode < size; mode++) {
        const extended rate = mode_rate(lattice, mode, half_width);
        double *cosine = A + mode * column_step, *sine = A + (size - 1 - mode) * column_step;
        for (size_t i = 0, at = 0; i < grid->count; i++, at += row_step) {
            const extended s = sinl(rate * grid->x[i]), c = cosl(rate * grid->x[i]);
            sine[at] = (double)s;
            cosine[at] = (double)c;
            if (grid->joint) {
                sine[at + slopes] = (double)(SLOPE_WEIGHT * rate * c);
                cosine[at + slopes] = (double)(-SLOPE_WEIGHT * rate * s);
            }
        }
    }
}

/* Writes the basis functions' Taylor coefficients at grid->at to out[k][column]. */
static void fill_taylor(const mode_lattice *lattice, double at, double half_width, int terms,
                        double *out)
{
    const size_t size = lattice_size(lattice);
    for (size_t mode = size / 2; mode < size; mode++) {
        const extended rate = mode_rate(lattice, mode, half_width);
        extended s = sinl(rate * at), c = cosl(rate * at);
        for (int k = 0; k < terms; k++) {
            out[(size_t)k * size + size - 1 - mode] = (double)s;
            out[(size_t)k * size + mode] = (double)c;
            const extended next_c = -s * rate / (k + 1);
            s = c * rate / (k + 1);
            c = next_c;
        }
    }
}

kof_status lattice_weights(const mode_lattice *lattice, const fit_grid *grid, double half_width,
                           int terms, double **weights, char *why)
{
    const size_t size = lattice_size(lattice), rows = grid_rows(grid), count = (size_t)terms;
    const size_t padded = whole_vectors(count);
    TRY(lattice_check(lattice, rows, why));
    double *transposed = malloc((size * rows + (size + rows) * count) * sizeof(double));
    *weights = calloc(rows * padded, sizeof(double));
    kof_status status = transposed && *weights ? KOF_OK : OUT_OF_MEMORY(why);
    if (status == KOF_OK) {
        double *taylor = transposed + size * rows, *solved = taylor + size * count;
        fill_design(lattice, grid, half_width, size, 1, transposed);
        fill_taylor(lattice, grid->at, half_width, terms, taylor);
        status = least_squares(size, rows, count, transposed, taylor, solved, why);
        for (size_t i = 0; i < rows * count; i++)
            (*weights)[i % rows * padded + i / rows] = solved[i];
    }
    free(transposed);
    return status;
}

void lattice_estimate(const double *weights, const fit_window *window, double *out)
{
    const size_t terms = (size_t)window->change->terms;
    for (size_t c = 0; c < window->components; c++) {
        double taylor[MAX_ORDER + MAX_LANES];
        const double middle = window_take(window, c);
        window->path->project(weights, grid_rows(&window->grid), whole_vectors(terms),
                              window->column, taylor);
        taylor[0] += middle;
        clock_change_apply(window->change, window->half_width, taylor, out + c * terms);
    }
}

kof_status lattice_coefficients(const mode_lattice *lattice, const fit_window *window, double *out,
                                char *why)
{
    const size_t size = lattice_size(lattice), rows = grid_rows(&window->grid);
    const size_t components = window->components;
    TRY(lattice_check(lattice, rows, why));
    double *A = malloc((size * rows + (size + rows) * components) * sizeof(double));
    if (!A)
        return OUT_OF_MEMORY(why);
    double *b = A + size * rows, *solved = b + rows * components;
    fill_design(lattice, &window->grid, window->half_width, 1, rows, A);
    for (size_t i = 0; i < rows * components; i++)
        b[i % components * rows + i / components] = window->values[i];
    const kof_status status = least_squares(rows, size, components, A, b, solved, why);
    for (size_t c = 0; c < components; c++, solved += size, out += 2 * size) {
        for (size_t mode = size / 2; mode < size; mode++) {
            const size_t opposite = size - 1 - mode;
            out[2 * mode] = out[2 * opposite] = solved[mode] / (mode == opposite ? 1 : 2);
            out[2 * opposite + 1] = -solved[opposite] / 2;
            out[2 * mode + 1] = mode == opposite ? 0 : solved[opposite] / 2;
        }
    }
    free(A);
    return status;
}
