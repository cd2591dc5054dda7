/* The strain and the fluxes, against formulas from the literature. */
#include "suites.h"

START_TEST(mean_fluxes_far_out_are_those_of_peters_and_mathews)
{
    static const double eccentricities[] = {0, 0.3, 0.7, 0.95};
    const double p = 1e9, e = eccentricities[_i], e2 = e * e, x = _i % 2 ? -0.4 : 0.8, q = 1e-3;
    const double scale = 32.0 / 5 * pow(q / (1 + q), 2) * pow(1 - e2, 1.5);
    kof_functional *flux = loaded("flux");
    double mean[2];
    OK(kof_functional_set(flux, "q", q, why));
    OK(kof_average(plan_of(flux, OPTIONS(.order = 0)), orbit_of((elements){0.9, p, e, x}), mean,
                   NULL, why));
    CLOSE(mean[0], scale * pow(p, -5) * (1 + e2 * 73 / 24 + e2 * e2 * 37 / 96), 50 / p);
    CLOSE(mean[1], scale * pow(p, -3.5) * (1 + e2 * 7 / 8) * x, 50 / p);
}
END_TEST

START_TEST(a_circular_orbit_radiates_energy_and_angular_momentum_in_the_ratio_omega)
{
    const result flux =
        derive_at(loaded("flux"), orbit_of((elements){0.9, 4, 0, 1}), OPTIONS(.order = 0), 17);
    CLOSE(flux.values[0] / flux.values[1], 1 / (8 + 0.9), 1e-13);
}
END_TEST

/* The position along a direction, with its first three derivatives. */
static void project(result position, const double direction[3], double out[4])
{
    for (size_t k = 0; k < 4; k++) {
        out[k] = 0;
        for (size_t i = 0; i < 3; i++)
            out[k] += direction[i] * entry(position, 0, i, k);
    }
}

/* The second derivative of f g h, where each array starts at the derivative that is the factor. */
static double second_of_product(const double *f, const double *g, const double *h)
{
    return f[2] * g[0] * h[0] + f[0] * g[2] * h[0] + f[0] * g[0] * h[2] +
           2 * (f[1] * g[1] * h[0] + f[1] * g[0] * h[1] + f[0] * g[1] * h[1]);
}

/* Bekenstein's h_ij = (2/D) (I_ij - 2 n_k S_kij + n_k M_kij')'' in the plain moments
 * I_ij = x_i x_j, S_kij = v_k x_i x_j and M_kij = x_k x_i x_j. */
static double plain_strain(const double *i, const double *j, const double *n, double q)
{
    const double one[] = {1, 0, 0};
    const double spin = second_of_product(n + 1, i, j);
    const double octupole = spin + second_of_product(n, i + 1, j) + second_of_product(n, i, j + 1);
    return 2 * q / (1 + q) *
           (second_of_product(one, i, j) + (1 - q) / (1 + q) * (octupole - 2 * spin));
}

START_TEST(the_strain_is_the_quadrupole_octupole_formula_in_plain_moments)
{
    kof_functional *strain = loaded("strain"), *position = loaded("harmonic_position");
    for (int trial = 0; trial < 100; trial++) {
        const double theta = uniform(0, M_PI), phi = uniform(0, 2 * M_PI), q = uniform(0.001, 0.9);
        const double distance = uniform(1, 100), t = uniform(-500, 500);
        const kof_orbit *orbit = orbit_of(random_elements(0.9));
        OK(kof_functional_set(strain, "theta", theta, why));
        OK(kof_functional_set(strain, "phi", phi, why));
        OK(kof_functional_set(strain, "q", q, why));
        OK(kof_functional_set(strain, "distance", distance, why));
        OK(kof_functional_set(strain, "current_lmax", 2, why));

        const result x = derive_at(position, orbit, OPTIONS(.order = 3), t);
        double n[4], u[4], v[4];
        project(x, (double[]){sin(theta) * cos(phi), sin(theta) * sin(phi), cos(theta)}, n);
        project(x, (double[]){cos(theta) * cos(phi), cos(theta) * sin(phi), -sin(theta)}, u);
        project(x, (double[]){-sin(phi), cos(phi), 0}, v);
        const result wanted = blank_result(1, 2, 0);
        wanted.values[0] = (plain_strain(u, u, n, q) - plain_strain(v, v, n, q)) / (2 * distance);
        wanted.values[1] = plain_strain(u, v, n, q) / distance;
        SMALL(worst_mismatch(derive_at(strain, orbit, OPTIONS(.order = 0), t), wanted), 1e-12);
    }
}
END_TEST

void waves_tests(TCase *tests)
{
    tcase_add_loop_test(tests, mean_fluxes_far_out_are_those_of_peters_and_mathews, 0, 4);
    tcase_add_test(tests, a_circular_orbit_radiates_energy_and_angular_momentum_in_the_ratio_omega);
    tcase_add_test(tests, the_strain_is_the_quadrupole_octupole_formula_in_plain_moments);
}
