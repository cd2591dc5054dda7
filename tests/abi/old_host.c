/* Loads the plugin in argv[1], and prints E, omega_r, and each method's derivatives at periapsis.
 */
#include <kof/kof.h>
#include <stdio.h>

int main(int argc, char **argv)
{
    char why[KOF_MESSAGE_SIZE] = "usage: old_host PLUGIN";
    kof_orbit *orbit = NULL;
    kof_functional *functional = NULL;
    kof_constants constants = {.size = sizeof constants};
    kof_frequencies frequencies = {.size = sizeof frequencies};
    int failed = argc != 2 || kof_orbit_create(&orbit, why) ||
                 kof_orbit_set_elements(orbit, 0, 10, 0, 1, why) ||
                 kof_orbit_frequencies(orbit, &frequencies, why) ||
                 kof_orbit_set_elements(orbit, 0, 10, 0.25, 1, why) ||
                 kof_orbit_constants(orbit, &constants, why) ||
                 kof_functional_load(&functional, argv[1], why) ||
                 kof_functional_set(functional, "v", 5, why);
    printf("%.17g %.17g\n", constants.E, frequencies.omega_r);
    for (int method = KOF_EXACT; method <= KOF_MINO_FIT && !failed; method++) {
        const kof_options options = {.size = sizeof options, .order = 2, .method = method};
        const double t = 0;
        double out[2][3] = {{0}};
        kof_plan *plan = NULL;
        failed = kof_plan_create(&plan, 1, &functional, &options, why) ||
                 kof_derive(plan, orbit, KOF_T, 1, &t, *out, NULL, why);
        printf("%.17g %.17g %.17g\n", out[0][0], out[0][2], out[1][1]);
        kof_plan_destroy(plan);
    }
    if (failed)
        fprintf(stderr, "%s\n", why);
    kof_functional_destroy(functional);
    kof_orbit_destroy(orbit);
    return failed;
}
