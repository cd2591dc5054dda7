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

/* The frequencies that a fit works with: entry 0 is the constant, and each later one a pair. */
typedef struct {
    double rate;  /* in x */
    double scale; /* of its columns: the root of the number of modes that it stands for */
} tone;

typedef struct {
    size_t count;
    tone *of;
} tone_list;

static size_t columns_of(const tone_list *tones)
{
    return 2 * tones->count - 1;
}

/* Each mode by itself. tones->of is NULL without memory. */
static tone_list list_tones(const mode_lattice *lattice, double half_width)
{
    const size_t constant = lattice_size(lattice) / 2;
    const tone_list tones = {constant + 1, calloc(constant + 1, sizeof(tone))};
    for (size_t i = 0; tones.of && i < tones.count; i++) {
        int index[MOTIONS];
        tones.of[i] = (tone){lattice_mode(lattice, constant + i, index) * half_width, 1};
    }
    return tones;
}

static int by_rate(const void *first, const void *second)
{
    const double a = ((const tone *)first)->rate, b = ((const tone *)second)->rate;
    return (a > b) - (a < b);
}

enum {
    CROWD = 4000, /* fewer tones are solved quickly enough as they are */
    BINS = 600,   /* at least, across the band */
};
/* The window tells rates apart that differ by about pi. A bin is far narrower than that, and a
 * space between two tones that comes near it is a hole in the band. */
#define WIDEST_BIN 0.25
#define HOLE 2

/* A large lattice crowds the band of a short window with frequencies that the window cannot tell
 * apart. One tone for each narrow bin, weighted by its modes, spans the same functions and has the
 * same solution of least norm, to within that solution's own rounding. */
static void merge_crowded(tone_list *tones)
{
    if (tones->count < CROWD)
        return;
    tone *of = tones->of;
    for (size_t i = 0; i < tones->count; i++)
        of[i].rate = fabs(of[i].rate);
    qsort(of, tones->count, sizeof *of, by_rate);
    /* Where the tones leave holes in the band, it is their close neighbours that make up for it. */
    for (size_t i = 1; i < tones->count; i++)
        if (of[i].rate - of[i - 1].rate > HOLE)
            return;
    const double bin = fmin(of[tones->count - 1].rate / BINS, WIDEST_BIN);
    size_t kept = 1;
    for (size_t first = 1, end = 1; first < tones->count; first = end) {
        double sum = 0;
        for (; end < tones->count && of[end].rate <= of[first].rate + bin; end++)
            sum += of[end].rate;
        of[kept++] = (tone){sum / (double)(end - first), sqrt((double)(end - first))};
    }
    tones->count = kept;
}

/* Writes A[row * row_step + column * column_step]. The phases are extended so that the entries are
 * good to rounding. */
static void fill_design(const tone_list *tones, const fit_grid *grid, size_t row_step,
                        size_t column_step, double *A)
{
    const size_t size = columns_of(tones), slopes = grid->count * row_step;
    for (size_t mode = size / 2; mode < size; mode++) {
        const extended rate = tones->of[mode - size / 2].rate,
                       scale = tones->of[mode - size / 2].scale;
        double *cosine = A + mode * column_step, *sine = A + (size - 1 - mode) * column_step;
        for (size_t i = 0, at = 0; i < grid->count; i++, at += row_step) {
            const extended s = scale * sinl(rate * grid->x[i]), c = scale * cosl(rate * grid->x[i]);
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
static void fill_taylor(const tone_list *tones, double at, int terms, double *out)
{
    const size_t size = columns_of(tones);
    for (size_t mode = size / 2; mode < size; mode++) {
        const extended rate = tones->of[mode - size / 2].rate,
                       scale = tones->of[mode - size / 2].scale;
        extended s = scale * sinl(rate * at), c = scale * cosl(rate * at);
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
    const size_t rows = grid_rows(grid), count = (size_t)terms, padded = whole_vectors(count);
    TRY(lattice_check(lattice, rows, why));
    tone_list tones = list_tones(lattice, half_width);
    if (!tones.of)
        return OUT_OF_MEMORY(why);
    merge_crowded(&tones);
    const size_t size = columns_of(&tones);
    double *transposed = malloc((size * rows + (size + rows) * count) * sizeof(double));
    *weights = calloc(rows * padded, sizeof(double));
    kof_status status = transposed && *weights ? KOF_OK : OUT_OF_MEMORY(why);
    if (status == KOF_OK) {
        double *taylor = transposed + size * rows, *solved = taylor + size * count;
        fill_design(&tones, grid, size, 1, transposed);
        fill_taylor(&tones, grid->at, terms, taylor);
        status = least_squares(size, rows, count, transposed, taylor, solved, why);
        for (size_t i = 0; i < rows * count; i++)
            (*weights)[i % rows * padded + i / rows] = solved[i];
    }
    free(transposed);
    free(tones.of);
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
    const tone_list tones = list_tones(lattice, window->half_width);
    if (!A || !tones.of) {
        free(A);
        free(tones.of);
        return OUT_OF_MEMORY(why);
    }
    double *b = A + size * rows, *solved = b + rows * components;
    fill_design(&tones, &window->grid, 1, rows, A);
    free(tones.of);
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
