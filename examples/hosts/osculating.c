/* An inspiral as a chain of geodesics, with one orbit handle and no allocation in the loop.
 * Each step follows the osculating geodesic by its Taylor series, then applies a force: here a
 * toy drag, dv/dt = -DRAG v. It prints t, r, theta, phi, p, e, Lz and d^3 M_xy / dt^3.
 *     cc osculating.c $(pkg-config --cflags --libs kof) -o osculating
 *     ./osculating 1e-6 */
#include <stdio.h>
#include <stdlib.h>

#include <kof/kof.h>

/* The plan's components are r, theta and phi, and then the quadrupole's six. */
enum { COMPONENTS = 9, M_XY = 4, ORDER = 12, STEPS = 1000, PRINT_EVERY = 100 };
static const double spin = 0.9, dt = 20;

/* Moves a coordinate and its velocity on by dt, from its derivatives d[0] to d[ORDER]. */
static void drift(const double *d, double *position, double *velocity)
{
    *position = *velocity = d[ORDER];
    for (int k = ORDER; k >= 1; k--)
        *position = d[k - 1] + *position * dt / k;
    for (int k = ORDER - 1; k >= 1; k--)
        *velocity = d[k] + *velocity * dt / k;
}

static int inspiral(kof_plan *plan, kof_orbit *orbit, double drag, char *why)
{
    double position[3] = {100, 1, 0}, velocity[3] = {0.02, 3e-4, 1e-3};
    for (int step = 0; step <= STEPS; step++) {
        const double now = 0; /* each geodesic starts at the state that sets it */
        double d[COMPONENTS][ORDER + 1];
        kof_constants elements = {.size = sizeof elements};
        if (kof_orbit_set_state(orbit, spin, position, velocity, why) ||
            kof_orbit_constants(orbit, &elements, why) ||
            kof_derive(plan, orbit, KOF_T, 1, &now, &d[0][0], NULL, why))
            return 1;
        if (step % PRINT_EVERY == 0)
            printf("%g %.15g %.15g %.15g %.15g %.15g %.15g %.15g\n", step * dt, position[0],
                   position[1], position[2], elements.p, elements.e, elements.Lz, d[M_XY][3]);
        for (int i = 0; i < 3; i++) {
            drift(d[i], &position[i], &velocity[i]);
            velocity[i] *= 1 - drag * dt;
        }
    }
    return 0;
}

int main(int argc, char **argv)
{
    const double drag = argc > 1 ? strtod(argv[1], NULL) : 1e-6;
    const kof_options options = {.size = sizeof options, .order = ORDER};
    char why[KOF_MESSAGE_SIZE];
    kof_functional *functionals[2] = {NULL, NULL};
    kof_orbit *orbit = NULL;
    kof_plan *plan = NULL;

    const int failed = kof_functional_load(&functionals[0], "boyer_lindquist", why) ||
                       kof_functional_load(&functionals[1], "mass_quadrupole", why) ||
                       kof_plan_create(&plan, 2, functionals, &options, why) ||
                       kof_orbit_create(&orbit, why) || inspiral(plan, orbit, drag, why);
    if (failed)
        fprintf(stderr, "%s\n", why);

    kof_orbit_destroy(orbit);
    kof_plan_destroy(plan);
    kof_functional_destroy(functionals[0]);
    kof_functional_destroy(functionals[1]);
    return failed;
}
