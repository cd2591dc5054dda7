/* Narrow features of a force, which a step must not pass over. */
#include "inspiral_support.h"

static const double *after(const char *text, elements start, double end, double longest_step)
{
    return whole(from_orbit(orbit_of(start), formula(text),
                            SETTINGS(.kind = KOF_AVERAGED, .longest_step = longest_step)),
                 end)
        .last;
}

/* p falls from 50 to 15, and within the band e gains as much as p loses. */
static double gain_in_band(double low, double width, double longest_step)
{
    char text[200];
    snprintf(text, sizeof text,
             "p_dot = -1e-6; x_dot = 0; e_dot = 1e-6*Heaviside(p - %.17g)*Heaviside(%.17g - p)",
             low, low + width);
    return after(text, (elements){0.9, 50, 0.4, 0.7}, 3.5e7, longest_step)[KOF_INSPIRAL_E] - 0.4;
}

START_TEST(a_band_of_given_rates_is_found_wherever_it_lies)
{
    for (int i = 0; i < 12; i++) {
        const double low = uniform(15.1, 49.8);
        NEAR(gain_in_band(low, 0.003 * low, 0), 0.003 * low, 1e-7);
    }
}
END_TEST

START_TEST(a_longest_step_finds_a_narrower_band)
{
    NEAR(gain_in_band(39.1, 0.01, 8e4), 0.01, 1e-7);
}
END_TEST

/* p falls steadily, and a torque in the ring tilts the orbit. Short steps cannot miss the ring. */
START_TEST(a_ring_is_found_wherever_it_lies)
{
    const double middle = uniform(14, 28) + 0.37 * _i;
    const elements start = {0.5, 30, 0, 0.8};
    char text[300];
    snprintf(text, sizeof text,
             "p_dot = -1e-6; e_dot = 0; x_dot = 0; let k = 1e-7*Heaviside(%.17g - abs(r - %.17g));"
             "fx = 0; fy = 0; fz = -k*vz",
             0.0015 * middle, middle);
    const double x = after(text, start, 1.8e7, 0)[KOF_INSPIRAL_X];
    HOLDS(x > start.x + 1e-4);
    NEAR(x, after(text, start, 1.8e7, 2e5)[KOF_INSPIRAL_X], 1e-8);
}
END_TEST

START_TEST(a_smooth_bump_on_a_smooth_force_is_found)
{
    const double middle = uniform(16, 49) + 0.1 * _i, width = 0.001 * middle;
    char text[200];
    snprintf(text, sizeof text,
             "p_dot = -1e-6; x_dot = 0; e_dot = -1e-9 + 1e-9*exp(-pi*((p - %.17g)/%.17g)^2)",
             middle, width);
    NEAR(after(text, (elements){0.9, 50, 0.4, 0.7}, 3.5e7, 0)[KOF_INSPIRAL_E],
         0.4 - 0.035 + 1e-3 * width, 1e-8);
}
END_TEST

/* A run whose steps cannot miss it gives the truth. */
START_TEST(an_osculating_inspiral_finds_a_thin_shell)
{
    const double middle = uniform(13, 32) + 0.21 * _i;
    const kof_orbit *orbit = orbit_of((elements){0.5, 18, 0.5, 0.8});
    char text[200];
    snprintf(text, sizeof text,
             "let k = 1e-6*Heaviside(%.17g - abs(r - %.17g)); fx = -k*y; fy = k*x; fz = 0",
             0.0015 * middle, middle);
    const run got = whole(from_orbit(orbit, formula(text), SETTINGS(.kind = KOF_OSCULATING)), 2e3);
    const run wanted = whole(from_orbit(orbit, formula(text), SETTINGS(.longest_step = 2)), 2e3);
    HOLDS(wanted.last[KOF_INSPIRAL_LZ] > wanted.rows[0][KOF_INSPIRAL_LZ] + 1e-4);
    NEAR(got.last[KOF_INSPIRAL_LZ], wanted.last[KOF_INSPIRAL_LZ], 1e-7);
}
END_TEST

void narrow_tests(TCase *tests)
{
    tcase_add_test(tests, a_band_of_given_rates_is_found_wherever_it_lies);
    tcase_add_test(tests, a_longest_step_finds_a_narrower_band);
    tcase_add_loop_test(tests, a_ring_is_found_wherever_it_lies, 0, 3);
    tcase_add_loop_test(tests, an_osculating_inspiral_finds_a_thin_shell, 0, 4);
    tcase_add_loop_test(tests, a_smooth_bump_on_a_smooth_force_is_found, 0, 4);
}
