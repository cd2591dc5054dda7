/* The samples that one fit works on, whichever basis it uses and wherever they came from. */
#ifndef KOF_CORE_WINDOW_H
#define KOF_CORE_WINDOW_H

#include "worldline/clock.h"

/* A joint fit weights df/dx by this, since it is a few times larger than f, and so is its noise. */
#define SLOPE_WEIGHT 0.25

/* The rows of a fit are the values at each x, then, if it is joint, the weighted slopes. */
typedef struct fit_grid {
    size_t count;
    const double *x; /* from -1 to 1 */
    bool joint;
    double at;            /* the x at which derivatives are wanted */
    const double *weight; /* of each x's rows, with a mean square of 1; NULL if all are alike */
} fit_grid;

static inline size_t grid_rows(const fit_grid *grid)
{
    return grid->joint ? 2 * grid->count : grid->count;
}

static inline double grid_weight(const fit_grid *grid, size_t row)
{
    return grid->weight ? grid->weight[row < grid->count ? row : row - grid->count] : 1;
}

/* What is known beforehand of one component's noise in a row. */
typedef struct fit_noise {
    double plain;
    double lasting; /* the plain noise that does as much harm, since neighbours err alike */
} fit_noise;

typedef struct fit_window {
    fit_grid grid;
    double half_width; /* in the fit's clock */
    size_t components;
    const double *values;       /* [row][component] */
    const fit_noise *noise;     /* [component], or NULL */
    const clock_change *change; /* from the fit's clock to the wanted one */
    const vector_path *path;
    double *column; /* work space for one component's rows */
} fit_window;

/* Copies one component to window->column, weighted and less its middle value, which it returns.
 * Every basis holds the constant, and smaller numbers round less. */
static inline double window_take(const fit_window *window, size_t component)
{
    const size_t count = window->grid.count, step = window->components;
    const double *values = window->values + component, middle = values[count / 2 * step];
    double *column = window->column;
    for (size_t i = 0; i < count; i++)
        column[i] = values[i * step] - middle;
    for (size_t i = count; i < grid_rows(&window->grid); i++)
        column[i] = values[i * step];
    for (size_t i = 0; window->grid.weight && i < grid_rows(&window->grid); i++)
        column[i] *= grid_weight(&window->grid, i);
    return middle;
}

#endif
