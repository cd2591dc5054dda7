/* A host of version 1.1. Prints the rate of p, and then p, the ending and t at the end of an
 * averaged inspiral. Other data follows each struct, and must be neither read nor written. */
#include <kof/inspiral.h>
#include <stdio.h>
#include <string.h>

int main(void)
{
    struct {
        kof_inspiral_options options;
        char after_options[128];
        kof_progress progress;
        char after_progress[128];
    } s;
    memset(&s, 0x7f, sizeof s);
    s.options = (kof_inspiral_options){.size = sizeof s.options, .kind = KOF_AVERAGED};
    s.progress = (kof_progress){.size = sizeof s.progress};
    const double t[] = {1000, 1e9};
    double rates[KOF_RATE_COLUMNS], rows[2][KOF_INSPIRAL_COLUMNS];
    char why[KOF_MESSAGE_SIZE] = "the library wrote beyond a struct, or did not stop";
    size_t done = 0;
    kof_orbit *orbit = NULL;
    kof_functional *given = NULL;
    kof_inspiral *body = NULL;
    const int failed =
        kof_orbit_create(&orbit, why) || kof_orbit_set_elements(orbit, 0, 10, 0.25, 1, why) ||
        kof_functional_from_formula(&given, "p_dot = -1e-5; e_dot = 0; x_dot = 0", "given", why) ||
        kof_rates(orbit, 1, &given, rates, NULL, why) ||
        kof_inspiral_create(&body, orbit, 1, &given, &s.options, why) ||
        kof_inspiral_advance(body, 2, t, 0, *rows, NULL, NULL, &done, why) ||
        kof_inspiral_progress(body, &s.progress, why) || done != 1 ||
        memcmp(s.after_options, s.after_progress, sizeof s.after_progress) != 0;
    if (failed)
        fprintf(stderr, "%s\n", why);
    else
        printf("%.17g %.17g %d %.17g\n", rates[KOF_RATE_P], rows[0][KOF_INSPIRAL_P],
               (int)s.progress.ending, s.progress.t);
    kof_inspiral_destroy(body);
    kof_functional_destroy(given);
    kof_orbit_destroy(orbit);
    return failed;
}
