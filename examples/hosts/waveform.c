/* Prints t and the two polarizations of a true waveform.
 *     cc waveform.c $(pkg-config --cflags --libs kof) -o waveform */
#include <stdio.h>

#include <kof/teukolsky.h>

enum { TIMES = 2000 };

int main(void)
{
    const kof_path_options options = {
        .size = sizeof options, .tolerance = 1e-5, .lost_power = 1e-4};
    /* Another source could use the same path, at the cost of kof_path_strain alone. */
    const kof_source source = {
        .size = sizeof source, .q = 1e-4, .theta = 1, .phi = 0.5, .distance = 1};
    static double t[TIMES], plus[TIMES], cross[TIMES];
    char why[KOF_MESSAGE_SIZE];
    kof_orbit *orbit = NULL;
    kof_path *path = NULL;

    for (int i = 0; i < TIMES; i++)
        t[i] = 10.0 * i;
    const int failed = kof_orbit_create(&orbit, why) ||
                       kof_orbit_set_elements(orbit, 0.9, 12, 0.3, 0.8, why) ||
                       kof_path_create(&path, orbit, 0, NULL, &options, NULL, why) ||
                       kof_path_extend(path, source.q, t[TIMES - 1], why) ||
                       kof_path_strain(path, &source, TIMES, t, plus, cross, why);
    if (failed)
        fprintf(stderr, "%s\n", why);
    for (int i = 0; i < TIMES && !failed; i++)
        printf("%g %.12g %.12g\n", t[i], plus[i], cross[i]);

    kof_path_destroy(path);
    kof_orbit_destroy(orbit);
    return failed;
}
