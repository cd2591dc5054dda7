/* Prints t, p, e, x and w_phi along an inspiral under the true fluxes, from p = 12 down to 10.
 *     cc true_inspiral.c $(pkg-config --cflags --libs kof) -o true_inspiral */
#include <stdio.h>

#include <kof/inspiral.h>

enum { TIMES = 100 };

int main(void)
{
    const kof_inspiral_options options = {
        .size = sizeof options, .kind = KOF_AVERAGED, .stop_p = 10};
    kof_progress progress = {.size = sizeof progress};
    double t[TIMES], rows[TIMES][KOF_INSPIRAL_COLUMNS];
    char why[KOF_MESSAGE_SIZE];
    size_t done = 0;
    kof_orbit *orbit = NULL;
    kof_functional *rates = NULL;
    kof_inspiral *body = NULL;

    for (int i = 0; i < TIMES; i++)
        t[i] = 2e6 * i;
    const int failed =
        kof_orbit_create(&orbit, why) || kof_orbit_set_elements(orbit, 0.9, 12, 0.3, 0.8, why) ||
        kof_functional_load(&rates, "teukolsky", why) ||
        kof_functional_set(rates, "q", 1e-5, why) ||
        kof_functional_set(rates, "tolerance", 1e-5, why) ||
        kof_inspiral_create(&body, orbit, 1, &rates, &options, why) ||
        kof_inspiral_advance(body, TIMES, t, 0, &rows[0][0], NULL, NULL, &done, why) ||
        kof_inspiral_progress(body, &progress, why);
    /* The rows end where the inspiral does. */
    for (size_t i = 0; i < done; i++)
        printf("%g %.12g %.12g %.12g %.12g\n", t[i], rows[i][KOF_INSPIRAL_P],
               rows[i][KOF_INSPIRAL_E], rows[i][KOF_INSPIRAL_X], rows[i][KOF_INSPIRAL_W_PHI]);
    if (failed)
        fprintf(stderr, "%s\n", why);
    else
        printf("# at t = %.12g, %s\n", progress.t, progress.reason);

    kof_inspiral_destroy(body);
    kof_functional_destroy(rates);
    kof_orbit_destroy(orbit);
    return failed;
}
