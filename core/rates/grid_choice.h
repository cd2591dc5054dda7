/* The grids on which an inspiral averages its forces, which follow the orbit as it changes. */
#ifndef KOF_CORE_GRID_CHOICE_H
#define KOF_CORE_GRID_CHOICE_H

#include "refinement.h"

typedef struct force_grid {
    rate_grid grid;
    size_t most_points;
    bool has_tried_finest;
} force_grid;

typedef struct grid_choice {
    const force_set *forces;
    force_grid of[MAX_FORCES]; /* each group of the forces */
    double tolerance;
    double doubt; /* by how much of their size the rates on the grids may be off */
    bool has_grid;
    char warning[KOF_MESSAGE_SIZE]; /* empty, unless the forces have been too fast to average */
} grid_choice;

/* A rough grid has half of the points in psi and chi. One for probing has few points in chi, so it
 * is cheap. It gives poor averages, but they change smoothly with the orbit. A sparse one has
 * few in psi too. */
typedef enum { FULL_GRID, ROUGH_GRID, PROBING_GRID, SPARSE_GRID } grid_use;

/* `tolerance` is the inspiral's. The forces must outlive the choice. */
void grid_choice_init(grid_choice *self, const force_set *forces, double tolerance);

/* Writes the sum of the rates of all but the costly functionals. */
kof_status grid_choice_rates(const grid_choice *self, const kof_orbit *orbit, grid_use use,
                             mean_rates *out, char *why);

/* Fits the grids to this orbit, and says whether they were good enough there as they were. */
kof_status grid_choice_refine(grid_choice *self, const kof_orbit *orbit, bool *was_good, char *why);

/* Whether the forces were too fast to average on any of those orbits. If so, writes a sentence
 * about the first. */
bool grid_choice_warns(const grid_choice *self, char text[KOF_MESSAGE_SIZE]);

#endif
