/* The grid on which an inspiral averages its forces, which grows as the orbit changes. */
#ifndef KOF_CORE_GRID_CHOICE_H
#define KOF_CORE_GRID_CHOICE_H

#include "rates.h"

typedef struct grid_choice {
    const force_set *forces;
    rate_grid grid;
    double tolerance;
    double doubt;              /* by how much of their size the rates on the grid may be off */
    bool has_grid, has_turned; /* the force has shown that it needs several azimuths */
    bool has_tried_finest;
    size_t most_points;
    char warning[KOF_MESSAGE_SIZE]; /* empty, unless the forces have been too fast to average */
} grid_choice;

/* `tolerance` is the inspiral's. The forces must outlive the choice. */
void grid_choice_init(grid_choice *self, const force_set *forces, double tolerance);

/* Refines the grid on this orbit, and says whether it was good enough there as it was. */
kof_status grid_choice_refine(grid_choice *self, const kof_orbit *orbit, bool *was_good, char *why);

/* Whether the forces were too fast to average on any of those orbits. If so, writes a sentence
 * about the first. */
bool grid_choice_warns(const grid_choice *self, char text[KOF_MESSAGE_SIZE]);

#endif
