/* Where a fit samples a functional: an even grid around a point of the orbit. */
#ifndef KOF_CORE_DESIGN_H
#define KOF_CORE_DESIGN_H

#include "comb.h"
#include "estimators/estimator.h"
#include "lattice.h"

enum { LATTICE_POINTS = 101 }; /* the least, unless `points` is given */

/* An even grid with its comb, or with a lattice's weights for one width. */
typedef struct fit_design {
    fit_grid grid;
    double *x;
    comb_basis comb;
    double half_width, *weights;
} fit_design;

/* Both start from a design that is zeroed or was made before, and leave one fit for release. */

/* A comb does not depend on the orbit, so a design that has one keeps it. */
kof_status design_comb(plan_job *job, size_t count, fit_design *design);

/* Unless `points` is given, three samples go to each period of the highest frequency. */
kof_status design_for_lattice(plan_job *job, const mode_lattice *lattice, double half_width,
                              fit_design *design);

void design_release(fit_design *design);

/* The doubles that design_sample needs. */
size_t design_room(const plan_job *job, const fit_design *design);

/* Samples a window centred on the line's origin into `room`. Leaves window->change NULL. */
kof_status design_sample(plan_job *job, const fit_design *design, const orbit_line *through,
                         double half_width, double *room, fit_window *window);

#endif
