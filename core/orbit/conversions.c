/* Orbits from constants of motion, and from a position and a velocity. */
#include "orbit.h"

#include <float.h>
#include <gsl/gsl_poly.h>
#include <math.h>

/* -R(r) / (1 - E^2) = r^4 - c[3] r^3 + c[2] r^2 - c[1] r + c[0] = (r - r1)(r - r2)(r - r3)(r - r4)
 */
typedef struct {
    extended a, binding, L, Q;
    extended c[4];
    extended barrier;      /* where R is least between r3 and r2 */
    extended sum, product; /* of r1 and r2 */
} potential;

static extended quartic(const potential *R, extended r)
{
    return (((r - R->c[3]) * r + R->c[2]) * r - R->c[1]) * r + R->c[0];
}

static bool is_allowed(const void *R, extended r)
{
    return quartic(R, r) <= 0;
}

/* Newton's method on the factor r^2 - sum r + product, which is well conditioned even where its
 * two roots are not. */
static void polish_factor(potential *R)
{
    for (int i = 0; i < 3; i++) {
        const extended S = R->sum, P = R->product, s = R->c[3] - S, p = R->c[0] / P;
        const extended f = P + S * s + p - R->c[2], g = P * s + S * p - R->c[1];
        const extended f_S = s - S, f_P = 1 - p / P, g_S = p - P, g_P = s - S * p / P;
        const extended determinant = f_S * g_P - f_P * g_S;
        R->sum -= (f * g_P - g * f_P) / determinant;
        R->product -= (g * f_S - f * g_S) / determinant;
    }
}

/* Finds the outer turning points; false if R has no well there. */
static bool find_well(potential *R, extended E)
{
    const extended a = R->a, b = R->binding, offset = a * E - R->L;
    extended *c = R->c;
    c[3] = 2 / b;
    c[2] = a * a + (R->L * R->L + R->Q) / b;
    c[1] = 2 * (offset * offset + R->Q) / b;
    c[0] = a * a * R->Q / b;

    /* The extrema of R, as 1/r: the inner ones would drown in the outer one if E is near 1. */
    double u_top, u_barrier, u_inner;
    if (c[1] == 0 || gsl_poly_solve_cubic((double)(-2 * c[2] / c[1]), (double)(3 * c[3] / c[1]),
                                          (double)(-4 / c[1]), &u_top, &u_barrier, &u_inner) != 3)
        return false;
    /* The smallest root is rough; the sum and product of the other two are not. */
    const extended inner_product = 3 * c[3] / c[1] - u_top * (2 * c[2] / c[1] - u_top);
    const extended top = inner_product * c[1] / 4;
    const extended half = (2 * c[2] / c[1] - 1 / top) / 2;
    R->barrier = (half + sqrtl(fmaxl(half * half - inner_product, 0))) / inner_product;
    if (!(top > R->barrier) || is_allowed(R, R->barrier))
        return false;

    if (is_allowed(R, top)) {
        const extended r1 = bisect(is_allowed, R, c[3], top);
        const extended r2 = bisect(is_allowed, R, R->barrier, top);
        R->sum = r1 + r2;
        R->product = r1 * r2;
    } else if (quartic(R, top) * b <= 16 * DBL_EPSILON * top * top * top * top) {
        /* Rounding E alone can lower a circular orbit's R by this much. */
        R->sum = 2 * top;
        R->product = top * top;
    } else {
        return false;
    }
    polish_factor(R);
    return true;
}

static kof_status find_elements(potential *R, extended E, orbit_elements *out, char *why)
{
    if (!(E > 0 && E < 1))
        return REFUSE(why, "energy E = %s is outside 0 < E < 1, so the orbit is not bound",
                      shown((double)E));
    R->binding = (1 - E) * (1 + E);
    if (!find_well(R, E))
        return REFUSE(why,
                      "no stable bound orbit has a = %s, E = %s, Lz = %s, Q = %s: it "
                      "plunges inside the separatrix, or E is below that of a circular orbit",
                      shown((double)R->a), shown((double)E), shown((double)R->L),
                      shown((double)R->Q));
    /* J^4 - (Q + Lz^2 - beta) J^2 - beta Lz^2 = 0 */
    const extended beta = R->a * R->a * R->binding, half = (R->Q + R->L * R->L - beta) / 2;
    const extended J2 = half + sqrtl(half * half + beta * R->L * R->L);
    *out = (orbit_elements){
        .a = R->a,
        .p = 2 * R->product / R->sum,
        .e = sqrtl(fmaxl(1 - 4 * R->product / (R->sum * R->sum), 0)),
        .x = fmaxl(-1, fminl(R->L / sqrtl(J2), 1)),
        .z2 = R->Q / (beta + J2),
    };
    return KOF_OK;
}

kof_status kof_orbit_set_constants(kof_orbit *orbit, double a, double E, double Lz, double Q,
                                   char *why)
{
    KEEP_FLOATS();
    REQUIRE(orbit, why);
    TRY(check_spin(a, why));
    if (!isfinite(Lz))
        return REFUSE(why, "angular momentum Lz = %g must be finite", Lz);
    if (!(isfinite(Q) && Q >= -16 * DBL_EPSILON * Lz * Lz))
        return REFUSE(why, "Carter constant Q = %s must be finite and not negative", shown(Q));
    potential R = {.a = a, .L = Lz, .Q = fmax(Q, 0)};
    orbit_elements elements;
    TRY(find_elements(&R, E, &elements, why));
    return orbit_set(orbit, &elements, why);
}

static kof_status check_state(double a, const double position[3], const double velocity[3],
                              char *why)
{
    static const char *const names[] = {"r", "theta", "phi"};
    TRY(check_spin(a, why));
    for (int i = 0; i < 3; i++)
        if (!isfinite(position[i]) || !isfinite(velocity[i]))
            return REFUSE(why, "%s = %g and d%s/dt = %g must be finite", names[i], position[i],
                          names[i], velocity[i]);
    const double horizon = 1 + sqrt((1 - a) * (1 + a));
    if (position[0] <= horizon)
        return REFUSE(why, "r = %s is not outside the horizon at %s", shown(position[0]),
                      shown(horizon));
    if (position[1] < 0 || position[1] > M_PI)
        return REFUSE(why, "theta = %s is outside 0 <= theta <= pi", shown(position[1]));
    return KOF_OK;
}

kof_status kof_orbit_set_state(kof_orbit *orbit, double a, const double position[3],
                               const double velocity[3], char *why)
{
    KEEP_FLOATS();
    REQUIRE(orbit, why);
    REQUIRE(position, why);
    REQUIRE(velocity, why);
    TRY(check_state(a, position, velocity, why));
    TRY(orbit_check_angles(orbit, (const double[]){0, 0, position[2]}, 1, why));
    const extended r = position[0], s = sinl(position[1]), z = cosl(position[1]), s2 = s * s;
    const extended v_r = velocity[0], v_theta = velocity[1], v_phi = velocity[2];
    const extended a2 = (extended)a * a, sigma = r * r + a2 * z * z, delta = r * (r - 2) + a2;

    /* The Kerr metric lowers (1, v) to (-energy, ..., sin^2 theta spin), still per unit t. */
    const extended pull = 2 * r / sigma * (1 - a * s2 * v_phi);
    const extended energy = 1 - pull, spin = (r * r + a2) * v_phi - a * pull;
    const extended norm =
        energy - s2 * spin * v_phi - sigma * (v_r * v_r / delta + v_theta * v_theta);
    if (!(norm > 0))
        return REFUSE(why, "the velocity (%g, %g, %g) is not slower than light at r = %g",
                      velocity[0], velocity[1], velocity[2], position[0]);
    const extended u_t = 1 / sqrtl(norm), E = energy * u_t, L_over_s = s * spin * u_t;
    const extended dr = sigma * u_t * v_r, dtheta = sigma * u_t * v_theta; /* by lambda */
    const extended beta = a2 * (1 - E) * (1 + E);
    potential R = {.a = a, .L = s * L_over_s};
    R.Q = dtheta * dtheta + z * z * (beta + L_over_s * L_over_s);

    orbit_elements elements;
    TRY(find_elements(&R, E, &elements, why));
    if (r < R.barrier)
        return REFUSE(why, "at r = %s the body is inside the potential barrier and plunges",
                      shown(position[0]));

    /* e cos psi and e sin psi come from the state, which fixes a small e better than R does. */
    const extended p = elements.p, inner = r * (r - (R.c[3] - R.sum)) + R.c[0] / R.product;
    const extended e_cos = p / r - 1, e_sin = dr * p / (r * sqrtl(R.binding * R.product * inner));
    elements.e = hypotl(e_cos, e_sin);
    TRY(orbit_set(orbit, &elements, why));

    /* On the axis, the body is about to leave along the meridian phi: take it just after. */
    const double J = orbit->shape.J, sin_theta = fmax((double)s, 1e-100);
    const extended chi = atan2l(sin_theta * dtheta / sqrtl(J * J + beta * s2), z);
    return kof_orbit_set_start(orbit, (double)atan2l(e_sin, e_cos), (double)chi, position[2], why);
}
