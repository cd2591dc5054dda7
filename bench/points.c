/* Points that each have a geodesic of their own, and the force, beside the batch on one orbit. */
#include <string.h>

#include "bench.h"

static double points[POINTS][KOF_POINT_COLUMNS], out[POINTS * SIZE];

typedef struct {
    kof_plan *plan;
    int32_t form; /* KOF_PHASES for the one orbit */
} batch;

static void derive_all(void *context)
{
    const batch *b = context;
    must(b->form == KOF_PHASES
             ? kof_derive(b->plan, work.orbit, KOF_PHASES, POINTS, work.phases[0], out, NULL, why)
             : kof_derive_points(b->plan, b->form, POINTS, points[0], out, NULL, NULL, why));
}

/* Each has another spin and another p, too slightly so for the results to show it. */
static void set_points(int32_t form)
{
    const kof_constants *c = &work.constants;
    for (int i = 0; i < POINTS; i++) {
        double state[KOF_STATE_COLUMNS];
        const double *angles = work.phases[i];
        const double point[] = {c->a + 2e-16 * i, c->p + 1e-15 * i, c->e,     c->x,
                                angles[0],        angles[1],        angles[2]};
        memcpy(points[i], point, sizeof point);
        must(kof_trajectory_states(work.orbit, KOF_T, 1, work.t + i, state, why));
        if (form == KOF_BY_STATE)
            memcpy(points[i] + 1, state, 6 * sizeof *state);
    }
}

static double batch_time(kof_functional *functional, int order, int32_t form)
{
    batch b = {plan_for(functional, (kof_options){.order = order}), form};
    set_points(form);
    const double time = best_time(derive_all, &b, POINTS);
    if (functional == work.quadrupole && form != KOF_BY_T_PHASES)
        must_agree("points on their own geodesics", out, POINTS, 1e-9);
    kof_plan_destroy(b.plan);
    return time;
}

void point_rows(void)
{
    kof_functional *force;
    const double one_orbit = batch_time(work.quadrupole, ORDER, KOF_PHASES);
    record("a geodesic for each point, from states",
           batch_time(work.quadrupole, ORDER, KOF_BY_STATE), "the batch from angles", one_orbit);
    record("the same from elements and angles", batch_time(work.quadrupole, ORDER, KOF_BY_ANGLES),
           "the batch from angles", one_orbit);
    record("the same from elements and t phases",
           batch_time(work.quadrupole, ORDER, KOF_BY_T_PHASES), "", 0);
    must(kof_functional_load(&force, "radiation_reaction", why));
    record("the radiation-reaction force, in a batch", batch_time(force, 0, KOF_PHASES),
           "the batch from angles", one_orbit);
    kof_functional_destroy(force);
}
