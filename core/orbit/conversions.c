/* Orbits from constants of motion, and from a position and a velocity. */
#include "conversions.h"

#include <float.h>
#include <math.h>

#include "potential.h"

static kof_status find_well(potential *W, char *why)
{
    if (!(W->E > 0 && W->binding > 0))
        return REFUSE(why, "energy E = %s is outside 0 < E < 1, so the orbit is not bound",
                      shown((double)W->E));
    if (!potential_find_well(W))
        return REFUSE(why,
                      "no stable bound orbit has a = %s, E = %s, Lz = %s, Q = %s: it plunges "
                      "inside the separatrix",
                      shown((double)W->a), shown((double)W->E), shown((double)W->L),
                      shown((double)W->Q));
    return KOF_OK;
}

/* Half a unit in the last digit that was typed, taken to be between the sixth and the twelfth. */
static double rounding_of(double value)
{
    const int digits = digits_needed(value, 6);
    return value == 0 ? 0 : pow(10, floor(log10(fabs(value))) + 1 - fmin(digits, 12)) / 2;
}

/* How far each of the constants may be from what was meant. */
typedef struct {
    double E, L, Q;
} leeway;

/* Refuses an energy below that of the circular orbit, unless rounding the constants explains it. */
static kof_status check_height(const potential *W, leeway typed, char *why)
{
    if (W->height >= 0)
        return KOF_OK;
    const extended u = W->top, a = W->a, offset = a * W->E - W->L;
    const extended by_E = 2 * W->E * (1 + a * a * u * u) + 4 * a * offset * u * u * u;
    const extended by_L = 2 * u * u * (W->L + 2 * offset * u), by_Q = u * u;
    const double shortfall = (double)(-W->height / by_E);
    const extended rounding = typed.E + (fabsl(by_L) * typed.L + by_Q * typed.Q) / by_E;
    if (shortfall <= rounding + DBL_EPSILON)
        return KOF_OK;
    return REFUSE(why,
                  "no stable bound orbit has these constants: E = %s is %.2g below the least "
                  "energy that this Lz and Q allow, that of the "
                  "circular orbit at r = %.6g; rounding the constants explains only %.2g",
                  shown((double)W->E), shortfall, (double)(1 / u), (double)rounding);
}

/* Near the last stable orbit the well is shallower than the rounding, which can fill it or lift the
 * body over its rim. If that explains a plunge, makes W the nearest circular orbit's. */
static bool restore_circle(potential *W, leeway typed)
{
    enum { TRIES = 4 };
    const leeway doubled = {2 * typed.E, 2 * typed.L, 2 * typed.Q};
    for (int i = 0; i <= TRIES && W->E > 0 && W->binding > 0; i++) {
        const extended share = (extended)i / TRIES;
        potential deeper = {.a = W->a,
                            .E = W->E - typed.E,
                            .L = W->L + share * copysignl(typed.L, W->L),
                            .Q = W->Q + share * typed.Q};
        deeper.binding = (1 - deeper.E) * (1 + deeper.E);
        if (potential_find_well(&deeper) && deeper.height <= 0 &&
            check_height(&deeper, doubled, NULL) == KOF_OK) {
            *W = deeper;
            return true;
        }
    }
    return false;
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
    potential W = {.a = a, .E = E, .L = Lz, .Q = fmax(Q, 0)};
    W.binding = (1 - W.E) * (1 + W.E);
    const leeway typed = {rounding_of(E), rounding_of(Lz), rounding_of((double)W.Q)};
    if (find_well(&W, NULL) == KOF_OK)
        TRY(check_height(&W, typed, why));
    else if (!restore_circle(&W, typed))
        return find_well(&W, why);
    const orbit_elements elements = potential_elements(&W);
    return orbit_set(orbit, &elements, why);
}

kof_status state_check_range(double a, const double position[3], const double velocity[3],
                             char *why)
{
    static const char *const names[] = {"r", "theta", "phi"};
    TRY(check_any_spin(a, why));
    for (int i = 0; i < 3; i++)
        if (!isfinite(position[i]) || !isfinite(velocity[i]))
            return REFUSE(why, "%s = %g and d%s/dt = %g must be finite", names[i], position[i],
                          names[i], velocity[i]);
    const double k = sqrt((1 - a) * (1 + a));
    if (position[0] - 1 <= k)
        return REFUSE(why, "r = %s is not outside the horizon at %s", shown(position[0]),
                      shown(1 + k));
    if (position[1] < 0 || position[1] > M_PI)
        return REFUSE(why, "theta = %s is outside 0 <= theta <= pi", shown(position[1]));
    return check_angle(NODAL, position[2], why);
}

kof_status state_too_fast(const double position[3], const double velocity[3], char *why)
{
    return REFUSE(why,
                  "the state is not timelike: the velocity (%s, %s, %s) is not slower than light "
                  "at r = %s",
                  shown(velocity[0]), shown(velocity[1]), shown(velocity[2]), shown(position[0]));
}

kof_status state_to_orbit(double a, const double position[3], const double velocity[3],
                          orbit_elements *elements, double angles[2], char *why)
{
    const extended r = position[0], s = sinl(position[1]), z = cosl(position[1]), s2 = s * s;
    const extended v_r = velocity[0], v_theta = velocity[1], v_phi = velocity[2];
    const extended a2 = (extended)a * a, sigma = r * r + a2 * z * z, delta = r * (r - 2) + a2;

    /* The Kerr metric lowers (1, v) to (-energy, ..., sin^2 theta spin), still per unit t. */
    const extended pull = 2 * r / sigma * (1 - a * s2 * v_phi);
    const extended energy = 1 - pull, spin = (r * r + a2) * v_phi - a * pull;
    const extended motion = s2 * spin * v_phi + sigma * (v_r * v_r / delta + v_theta * v_theta);
    const extended norm = energy - motion;
    if (!(norm > 0))
        return state_too_fast(position, velocity, why);
    const extended u_t = 1 / sqrtl(norm), L_over_s = s * spin * u_t;
    const extended dr = sigma * u_t * v_r, dtheta = sigma * u_t * v_theta; /* by lambda */
    potential W = {.a = a, .E = energy * u_t, .L = s * L_over_s};
    W.binding = (energy * pull - motion) / norm; /* far away, 1 - E^2 would cancel */
    const extended beta = a2 * W.binding;
    W.Q = dtheta * dtheta + z * z * (beta + L_over_s * L_over_s);
    TRY(find_well(&W, why));
    if (!potential_holds(&W, r))
        return REFUSE(why, "at r = %s the body is inside the potential barrier and plunges",
                      shown(position[0]));

    /* e cos psi and e sin psi come from the state, which fixes a small e better than W does. */
    *elements = potential_elements(&W);
    const extended p = elements->p, e_cos = p / r - 1;
    const extended e_sin =
        dr * p / (r * sqrtl(W.binding * W.product * potential_inner_factor(&W, r)));
    elements->e = hypotl(e_cos, e_sin);

    /* On the axis, the body is about to leave along the meridian phi: take it just after, by more
     * than the rounding of chi. */
    const extended J2 = W.Q + W.L * W.L - beta * elements->z2;
    const extended sin_theta = fmaxl(s, z > 0 ? 1e-100L : 16 * DBL_EPSILON);
    angles[RADIAL] = (double)atan2l(e_sin, e_cos);
    angles[POLAR] = (double)atan2l(sin_theta * dtheta / sqrtl(J2 + beta * s2), z);
    return KOF_OK;
}

kof_status kof_orbit_set_state(kof_orbit *orbit, double a, const double position[3],
                               const double velocity[3], char *why)
{
    KEEP_FLOATS();
    orbit_elements elements;
    double angles[2];
    REQUIRE(orbit, why);
    REQUIRE(position, why);
    REQUIRE(velocity, why);
    TRY(check_spin(a, why));
    TRY(state_check_range(a, position, velocity, why));
    TRY(state_to_orbit(a, position, velocity, &elements, angles, why));
    TRY(orbit_set(orbit, &elements, why));
    return kof_orbit_set_start(orbit, angles[RADIAL], angles[POLAR], position[2], why);
}
