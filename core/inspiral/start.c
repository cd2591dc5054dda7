/* kof_inspiral_find_start checks the request, and takes it through the two stages of start.h. */
#include "start.h"

#include "options.h"

/* Lets an inspiral judge the forces, on an orbit that is well clear of the separatrix. */
static kof_status check_forces(start_search *self, double separatrix, char *why)
{
    kof_inspiral *inspiral;
    TRY(set_start(self, 2 * separatrix, why));
    TRY(kof_inspiral_create(&inspiral, self->orbit, self->count, self->forces, &self->options,
                            why));
    kof_inspiral_destroy(inspiral);
    return KOF_OK;
}

static kof_status find_start(start_search *self, double *p, char *why)
{
    double separatrix, u;
    TRY(kof_separatrix(self->a, self->e, self->x, &separatrix, why));
    TRY(inspiral_options_settle(&self->options, why));
    TRY(kof_orbit_create(&self->orbit, why));
    TRY(check_forces(self, separatrix, why));
    TRY(forces_init(&self->set, self->count, self->forces, why));
    TRY(start_guess(self, separatrix, &u, why));
    return start_solve(self, u, p, why);
}

kof_status kof_inspiral_find_start(double a, double e, double x, double t, size_t count,
                                   kof_functional *const *forces,
                                   const kof_inspiral_options *options, double *p, char *why)
{
    KEEP_FLOATS();
    start_search self = {.a = a, .e = e, .x = x, .t = t, .count = count, .forces = forces};
    REQUIRE(options, why);
    REQUIRE(p, why);
    TRY(inspiral_options_read(options, &self.options, why));
    self.options.kind = KOF_AVERAGED;
    if (!isfinite(t) || (self.options.backward ? t >= 0 : t <= 0))
        return REFUSE(why, "t = %s is not allowed; %s", shown(t),
                      self.options.backward ? "a backward inspiral ends at a finite time below 0"
                                            : "an inspiral ends at a finite time above 0");
    if (!count)
        return REFUSE(why, "without a force an orbit stays as it is, so no inspiral ends");
    const kof_status status = find_start(&self, p, why);
    forces_release(&self.set);
    kof_orbit_destroy(self.orbit);
    return status;
}
