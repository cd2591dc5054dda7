/* Narrow features in the averaged rates, which a step could pass over.
 *
 * The rates are probed all along the step, on a grid that has few polar points and so is cheap. It
 * gives poor averages, but smooth ones. Where a probe departs from the polynomial through the
 * step's nodes, the true grid has the last word. */
#include "averaged.h"

/* A probe stands for the time to the next. What a smooth step leaves there is under this many
 * tolerances. */
#define SMOOTH_MISS 3

/* The nodes themselves are as dense as so many probes. */
enum { PROBES_OF_NODES = 9 };

/* After so many probes, the radii of the grid have swept through all that lies between periapsis
 * and apoapsis. Whatever is new then comes in at one of those two, so a sparse grid will find it.
 */
enum { FIRST_SWEEP = 50 };

/* Enough that log p, log(1 - e) and x each move by no more than the spacing. */
static double count_probes(const stepper *step)
{
    double fastest = 0;
    for (int i = 0; i < NODES; i++) {
        const double radial = fabs(step->slopes[ELEMENT_P][i]) / step->y[ELEMENT_P][i];
        const double eccentric = fabs(step->slopes[ELEMENT_E][i]) / (1 - step->y[ELEMENT_E][i]);
        fastest = fmax(fastest, fmax(fmax(radial, eccentric), fabs(step->slopes[ELEMENT_X][i])));
    }
    return ceil(fastest * step->length / PROBE_SPACING);
}

/* How far the rates of the elements are from the polynomial through those at the nodes. */
static double miss(const stepper *step, const double (*at_nodes)[NODES], double share,
                   const double rates[PHASES])
{
    double weights[NODES], worst = 0;
    stepper_weights(step, share, weights);
    for (int v = 0; v < PHASES; v++) {
        const double gap = fabs(rates[v] - weighted(weights, at_nodes[v]));
        worst = fmax(worst, v == ELEMENT_P ? gap / step->first[v] : gap);
    }
    return worst;
}

typedef struct {
    averaged *model;
    const stepper *step;
    grid_use grid;
    double at_nodes[PHASES][NODES];
    double allowed;
} survey;

static kof_status probe(const survey *s, double share, bool *is_found, char *why)
{
    double y[VARIABLES], slopes[VARIABLES];
    mean_rates mean;
    stepper_at(s->step, share * s->step->length, y);
    TRY(averaged_rates(s->model, y, s->grid, &mean, why));
    *is_found = miss(s->step, s->at_nodes, share, mean.value + KOF_RATE_P) > s->allowed;
    if (!*is_found)
        return KOF_OK;
    TRY(averaged_slopes(s->model, y, FULL_GRID, slopes, why));
    *is_found = miss(s->step, s->step->slopes, share, slopes) > s->allowed;
    return KOF_OK;
}

kof_status find_hidden_band(averaged *self, const stepper *step, double tolerance, double *since,
                            char *why)
{
    const double probes = count_probes(step);
    *since = INFINITY;
    if (probes <= PROBES_OF_NODES || !forces_need_grid(&self->forces))
        return KOF_OK;
    survey s = {self, step, self->probes < FIRST_SWEEP ? PROBING_GRID : SPARSE_GRID,
                .allowed = SMOOTH_MISS * tolerance * probes / step->length};
    for (int i = 0; i < NODES; i++) {
        double y[VARIABLES];
        mean_rates mean;
        stepper_at(step, step->place[i] * step->length, y);
        TRY(averaged_rates(self, y, s.grid, &mean, why));
        for (int v = 0; v < PHASES; v++)
            s.at_nodes[v][i] = mean.value[KOF_RATE_P + v];
    }
    for (size_t i = 1; i < (size_t)probes; i++) {
        bool is_found = false;
        const kof_status status = probe(&s, (double)i / probes, &is_found, why);
        if (status == KOF_NO_MEMORY || status == KOF_INTERRUPTED)
            return status;
        /* A force that fails there is a feature too, which the steps will run into. */
        if (is_found || status != KOF_OK) {
            *since = step->length * ((double)i / probes);
            return KOF_OK;
        }
    }
    self->probes += probes;
    return KOF_OK;
}
