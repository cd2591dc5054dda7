/* Prints the true energy fluxes of an orbit and the rate of p, each with its error, and then the
 * flux to infinity of one mode.
 *     cc fluxes.c $(pkg-config --cflags --libs kof) -o fluxes */
#include <stdio.h>

#include <kof/teukolsky.h>

int main(void)
{
    const kof_flux_options options = {.size = sizeof options, .tolerance = 1e-6};
    const int32_t lmkn[4] = {2, 2, 0, 1};
    double flux[KOF_FLUX_COLUMNS], error[KOF_FLUX_COLUMNS], mode[KOF_WAVE_COLUMNS];
    char why[KOF_MESSAGE_SIZE];
    kof_orbit *orbit = NULL;

    const int failed = kof_orbit_create(&orbit, why) ||
                       kof_orbit_set_elements(orbit, 0.9, 6, 0.5, 0.866, why) ||
                       kof_fluxes(orbit, &options, flux, error, why) ||
                       kof_modes(orbit, &options, 1, lmkn, mode, why);
    kof_orbit_destroy(orbit);
    if (failed) {
        fprintf(stderr, "%s\n", why);
        return 1;
    }
    printf("E_infinity %.9e +- %.1e\n", flux[KOF_FLUX_ENERGY_INFINITY],
           error[KOF_FLUX_ENERGY_INFINITY]);
    printf("E_horizon %.9e +- %.1e\n", flux[KOF_FLUX_ENERGY_HORIZON],
           error[KOF_FLUX_ENERGY_HORIZON]);
    printf("p_dot %.9e +- %.1e\n", flux[KOF_FLUX_P_DOT], error[KOF_FLUX_P_DOT]);
    printf("mode %.9e\n", mode[KOF_WAVE_ENERGY_INFINITY]);
    return 0;
}
