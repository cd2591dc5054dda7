/* Prints t and derivatives 0 to 8 of the mass quadrupole's xy component.
 *     cc quadrupole.c $(pkg-config --cflags --libs kof) -o quadrupole */
#include <stdio.h>

#include <kof/kof.h>

enum { TIMES = 3, COMPONENTS = 6, XY = 1, ORDER = 8 };

int main(void)
{
    const kof_options options = {.size = sizeof options, .order = ORDER};
    const double t[TIMES] = {0, 50, 100};
    double out[TIMES][COMPONENTS][ORDER + 1];
    char why[KOF_MESSAGE_SIZE];
    kof_orbit *orbit = NULL;
    kof_functional *moment = NULL;
    kof_plan *plan = NULL;

    const int failed = kof_orbit_create(&orbit, why) ||
                       kof_orbit_set_elements(orbit, 0.9, 6, 0.5, 0.866, why) ||
                       kof_functional_load(&moment, "mass_quadrupole", why) ||
                       kof_functional_set(moment, "q", 1e-4, why) ||
                       kof_plan_create(&plan, 1, &moment, &options, why) ||
                       kof_derive(plan, orbit, KOF_T, TIMES, t, &out[0][0][0], NULL, why);
    if (failed)
        fprintf(stderr, "%s\n", why);
    for (int i = 0; i < TIMES && !failed; i++) {
        printf("%g", t[i]);
        for (int k = 0; k <= ORDER; k++)
            printf(" %.17g", out[i][XY][k]);
        printf("\n");
    }

    kof_plan_destroy(plan);
    kof_functional_destroy(moment);
    kof_orbit_destroy(orbit);
    return failed;
}
