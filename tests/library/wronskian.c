/* The Wronskian is not in the interface, so this suite compiles the radial steps itself. */
#include <complex.h>

#include "suites.h"
#include "support.h"

#define LANES 2
#include "teukolsky/modes/radial.h"

static double complex first_lane(cvec value)
{
    return value.re[0] + I * value.im[0];
}

/* Writes the size of its terms. With y_in = Delta^2 exp(-2 i Phi) v it needs no phase. */
static double complex wronskian(const radial_equation *eq, double x, solution v, solution y,
                                double *size)
{
    const double delta = x * (x + eq->gap), K = K_at(eq, splat(x))[0];
    const double complex in = first_lane(v.value), up = first_lane(y.value);
    const double complex in_slope =
        first_lane(v.slope) + (2 * (2 * x + eq->gap) - 2 * I * K) / delta * in;
    *size = delta * (cabs(in * first_lane(y.slope)) + cabs(up * in_slope));
    return delta * (in * first_lane(y.slope) - up * in_slope);
}

START_TEST(the_wronskian_of_the_two_radial_equations_is_constant)
{
    for (int trial = 0; trial < 200; trial++) {
        const double a = uniform(-0.999, 0.999), k = sqrt(1 - a * a), l = floor(uniform(2, 30));
        const double omega = uniform(-0.3, 0.3) * l, m = rint(uniform(-l, l));
        const radial_equation eq = {.omega = splat(omega),
                                    .lambda = splat((l + 2) * (l - 1) - 2 * a * m * omega),
                                    .horizon_K = splat(2 * (1 + k) * omega - a * m),
                                    .horizon = 1 + k,
                                    .gap = 2 * k,
                                    .precision = 1e-16};
        const cvec one = {splat(1), splat(0)}, any = {splat(gaussian()), splat(gaussian())};
        solution v = {one, any, splat(0)}, y = {any, one, splat(0)};
        double x = uniform(0.1, 10), size, largest = 0;
        const double complex first = wronskian(&eq, x, v, y, &size);
        for (int step = 0; step < 10; step++) {
            const double h = step_length(&eq, splat(x), false)[0];
            HOLDS(take_step(&eq, V_FORM, splat(x), splat(h), &v, NULL));
            HOLDS(take_step(&eq, Y_FORM, splat(x), splat(h), &y, NULL));
            x += h;
            const double complex now = wronskian(&eq, x, v, y, &size);
            largest = fmax(largest, size);
            SMALL(cabs(now - first), 1e-12 * largest);
        }
    }
}
END_TEST

void wronskian_tests(TCase *tests)
{
    tcase_add_test(tests, the_wronskian_of_the_two_radial_equations_is_constant);
}
