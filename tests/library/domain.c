/* Orbits crowded toward the edges of the domain give finite results, or a refusal with a reason. */
#include <float.h>

#include "suites.h"

enum { ORBITS = 100000, ORDER = 4, SIZE = 6 * (ORDER + 1) };

static double tiny(void)
{
    return pow(10, uniform(-16, 0));
}

/* In [0, 1]: at either end, close to either end, or anywhere. */
static double crowded(void)
{
    const double choice = uniform(0, 1);
    return choice < 0.1    ? 0
           : choice < 0.15 ? 1
           : choice < 0.35 ? tiny()
           : choice < 0.65 ? 1 - tiny()
                           : uniform(0, 1);
}

static double either_sign(double size)
{
    return uniform(-1, 1) < 0 ? -size : size;
}

static elements shape;

#define ABOUT_ORBIT(holds)                                                                         \
    ENSURE(holds, "%s fails for -a %.17g -p %.17g -e %.17g -x %.17g: %s", #holds, shape.a,         \
           shape.p, shape.e, shape.x, why)

/* Within this of the separatrix, an orbit may go either way. Toward |a| = 1 the last bits of the
 * spin move the separatrix by more and more. */
static double blur(void)
{
    return 1e-12 + 16 * DBL_EPSILON * pow(1 - fabs(shape.a), -2.0 / 3);
}

static bool all_finite(const double *values, int count)
{
    for (int i = 0; i < count; i++)
        if (!isfinite(values[i]))
            return false;
    return true;
}

/* Returns false if the orbit is rightly refused for being all but parabolic or marginal. */
static bool follow(kof_plan *plan, const kof_orbit *orbit, double margin)
{
    double out[SIZE], row[KOF_TRAJECTORY_COLUMNS];
    const double phases[] = {uniform(-4, 4), uniform(-4, 4), 1};
    ABOUT_ORBIT(kof_derive(plan, orbit, KOF_PHASES, 1, phases, out, NULL, why) == KOF_OK);
    ABOUT_ORBIT(all_finite(out, SIZE));

    kof_frequencies f = {.size = sizeof f};
    if (kof_orbit_frequencies(orbit, &f, why) != KOF_OK) {
        /* A periapsis that whirls just outside a nearly extremal horizon needs too many terms. */
        const bool skims_horizon =
            fabs(shape.a) > 0.9999 && shape.p < 1.2 * (1 + shape.e) && margin < 1e-4;
        ABOUT_ORBIT((margin < blur() || skims_horizon) && strstr(why, "separatrix"));
        return false;
    }
    ABOUT_ORBIT(f.upsilon_r > 0 && f.upsilon_theta > 0 && f.gamma > 0 &&
                isfinite(f.omega_phi + f.gamma));
    const double t = uniform(-20, 20) / f.omega_theta;
    if (kof_trajectory(orbit, KOF_T, 1, &t, row, why) != KOF_OK) {
        ABOUT_ORBIT(1 - shape.e < fmax(1e-8, (double)(2e10 * LDBL_EPSILON)) &&
                    strstr(why, "too close to 1"));
        return false;
    }
    const double r = row[KOF_TRAJECTORY_R], lambda = row[KOF_TRAJECTORY_LAMBDA];
    ABOUT_ORBIT(all_finite(row, KOF_TRAJECTORY_COLUMNS));
    ABOUT_ORBIT(r * (1 + shape.e) >= shape.p * (1 - 1e-14) &&
                r * (1 - shape.e) <= shape.p * (1 + 1e-14));
    ABOUT_ORBIT(sin(row[KOF_TRAJECTORY_THETA]) >= fabs(shape.x) - 1e-14);
    ABOUT_ORBIT(kof_derive(plan, orbit, KOF_T, 1, &t, out, NULL, why) == KOF_OK &&
                all_finite(out, SIZE));

    /* t comes back, up to the rounding of lambda times dt/dlambda, which is about r^2. */
    ABOUT_ORBIT(kof_trajectory(orbit, KOF_LAMBDA, 1, &lambda, row, why) == KOF_OK);
    ABOUT_ORBIT(fabs(row[KOF_TRAJECTORY_T] - t) <=
                1e-12 * (f.gamma + r * r) * (fabs(lambda) + 1 / f.upsilon_r));
    return true;
}

START_TEST(edge_orbits_give_finite_results_or_a_due_refusal)
{
    kof_plan *plan = plan_of(loaded("mass_quadrupole"), OPTIONS(.order = ORDER));
    kof_orbit *orbit = empty_orbit();
    int followed = 0;
    for (int i = 0; i < ORBITS; i++) {
        double separatrix = 6;
        shape.a = either_sign(crowded());
        shape.e = crowded();
        shape.x = either_sign(crowded());
        const bool is_in_range = fabs(shape.a) < 1 && shape.e < 1;
        ABOUT_ORBIT((kof_separatrix(shape.a, shape.e, shape.x, &separatrix, why) == KOF_OK) ==
                    is_in_range);
        const double margin = i % 10 == 0 ? -tiny() : i % 10 < 7 ? tiny() : pow(10, uniform(0, 10));
        shape.p = separatrix * (1 + margin);
        why[0] = '\0';
        const kof_status status =
            kof_orbit_set_elements(orbit, shape.a, shape.p, shape.e, shape.x, why);
        if (status == KOF_OK) {
            ABOUT_ORBIT(is_in_range && margin > -blur());
            followed += follow(plan, orbit, margin);
        } else {
            ABOUT_ORBIT(status == KOF_INVALID && strstr(why, "outside"));
            ABOUT_ORBIT(!is_in_range || margin < blur());
        }
    }
    HOLDS(followed > ORBITS / 2);
}
END_TEST

START_TEST(the_constants_of_edge_orbits_are_accepted_again)
{
    kof_orbit *orbit = empty_orbit();
    for (int i = 0; i < ORBITS / 10; i++) {
        shape.a = either_sign(fmin(crowded(), 1 - 1e-9));
        shape.e = fmin(crowded(), 0.9999);
        shape.x = either_sign(crowded());
        OK(kof_separatrix(shape.a, shape.e, shape.x, &shape.p, why));
        shape.p *= 1 + pow(10, uniform(-3, 5));
        OK(kof_orbit_set_elements(orbit, shape.a, shape.p, shape.e, shape.x, why));
        const kof_constants c = constants_of(orbit);
        ABOUT_ORBIT(kof_orbit_set_constants(orbit, c.a, c.E, c.Lz, c.Q, why) == KOF_OK);
        const kof_constants back = constants_of(orbit);
        ABOUT_ORBIT(fabs(back.p / c.p - 1) < 1e-6 && fabs(back.e * back.e - c.e * c.e) < 1e-6 &&
                    fabs(back.x - c.x) < 1e-12);
    }
}
END_TEST

void domain_tests(TCase *tests)
{
    tcase_add_test(tests, edge_orbits_give_finite_results_or_a_due_refusal);
    tcase_add_test(tests, the_constants_of_edge_orbits_are_accepted_again);
}
