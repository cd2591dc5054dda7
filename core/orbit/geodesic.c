/* From the elements (a, p, e, x) to the constants of motion, and the separatrix. */
#include "geodesic.h"

#include <float.h>
#include <math.h>

#include "bounds.h"

typedef struct {
    extended E, J, binding, Q;
    extended inner_sum, inner_product; /* of the roots r3 and r4 of R */
} solution;

/* With u = 1/r and v = J/E, the radial potential is
 *     R / r^4 = E^2 (F - 2 g v - H v^2) - (F - S),
 * where F, g, H and S are polynomials in u. It vanishes at apoapsis, and so does its divided
 * difference between the turning points, which stays regular as e -> 0. Eliminating E^2 leaves a
 * quadratic in v. Returns false unless the orbit is bound and stable. */
static bool solve(const orbit_elements *orbit, solution *out)
{
    const extended a = orbit->a, x = orbit->x, a2 = a * a, az2 = a2 * orbit->z2;
    const extended inverse_p = 1 / orbit->p;
    const extended u = (1 - orbit->e) * inverse_p, w = (1 + orbit->e) * inverse_p;
    const extended u2 = u * u, u3 = u2 * u, u4 = u2 * u2;
    const extended d2 = u + w, d3 = u2 + w * d2, d4 = u3 + w * d3; /* differences of u^n */

    const extended f2 = a2 + az2, f3 = 2 * a2 * x * x, f4 = a2 * az2;
    const extended F = 1 + f2 * u2 + f3 * u3 + f4 * u4, dF = f2 * d2 + f3 * d3 + f4 * d4;
    const extended g = 2 * a * x * u3, dg = 2 * a * x * d3;
    const extended H = u2 - 2 * u3 + az2 * u4, dH = d2 - 2 * d3 + az2 * d4;
    const extended S = 2 * (u + a2 * u3), dS = 2 * (1 + a2 * d3);

    const extended A = dH * (F - S) - H * (dF - dS), B = dg * (F - S) - g * (dF - dS);
    const extended C = F * dS - dF * S, discriminant = B * B + A * C;
    if (!(discriminant >= 0))
        return false;
    const extended v = C / (B + sqrtl(discriminant)), barrier = v * (2 * g + H * v);
    const extended binding = (S - barrier) / (F - barrier);
    if (!(v > 0 && binding > 0 && binding < 1))
        return false;

    out->binding = binding;
    out->E = sqrtl(1 - binding);
    out->J = v * out->E;
    out->Q = orbit->z2 * (a2 * binding + out->J * out->J);

    /* The two lowest coefficients of R give the inner roots without cancellation. */
    const extended offset = a * out->E - x * out->J, scale = u * w / binding;
    out->inner_product = a2 * out->Q * scale;
    out->inner_sum = 2 * (offset * offset + out->Q) * scale - out->inner_product * d2;

    /* Stable: periapsis lies outside the horizon, and beyond r3 by more than rounding. */
    const extended inside = w * (1 + 2 * DBL_EPSILON);
    return w < 1 && 1 - w * (2 - a2 * w) > 0 && out->inner_sum * inside < 2 &&
           1 - inside * (out->inner_sum - inside * out->inner_product) > 0;
}

extended bisect(bool (*holds)(const void *context, extended at), const void *context, extended no,
                extended yes)
{
    while (fabsl(yes - no) > DBL_EPSILON / 16 * fabsl(yes)) {
        const extended middle = (no + yes) / 2;
        if (middle == no || middle == yes)
            break;
        *(holds(context, middle) ? &yes : &no) = middle;
    }
    return yes;
}

static bool is_stable(const void *context, extended p)
{
    orbit_elements trial = *(const orbit_elements *)context;
    solution unused;
    trial.p = p;
    return solve(&trial, &unused);
}

/* Every separatrix lies between the horizon of a = 1 and 6 + 4 sqrt(2), where a x = -1, e = 1. */
static double separatrix(const orbit_elements *orbit)
{
    return (double)bisect(is_stable, orbit, 1, 12);
}

kof_status check_spin(double a, char *why)
{
    return fabs(a) < 1 ? KOF_OK : REFUSE(why, "spin a = %s is outside -1 < a < 1", shown(a));
}

static kof_status check_shape(const orbit_elements *orbit, char *why)
{
    TRY(check_spin((double)orbit->a, why));
    if (!(orbit->e >= 0 && (double)orbit->e < 1))
        return REFUSE(why, "eccentricity e = %s is outside 0 <= e < 1", shown((double)orbit->e));
    if (!(fabsl(orbit->x) <= 1))
        return REFUSE(why,
                      "x = %s is outside -1 <= x <= 1; it is the cosine of the inclination, "
                      "not the angle",
                      shown((double)orbit->x));
    return KOF_OK;
}

kof_status kof_separatrix(double a, double e, double x, double *p, char *why)
{
    KEEP_FLOATS();
    const orbit_elements orbit = {a, 0, e, x, (1 - (extended)x) * (1 + (extended)x)};
    REQUIRE(p, why);
    TRY(check_shape(&orbit, why));
    *p = separatrix(&orbit);
    return KOF_OK;
}

static void set_radial_motion(geodesic *shape, const orbit_elements *orbit, const solution *found)
{
    const extended a = orbit->a, p = orbit->p, e = orbit->e, b = found->binding;
    const extended E = found->E, L = orbit->x * found->J;
    const extended r2 = p / (1 + e), r1 = p / (1 - e), span = 2 * e * r1 / (1 + e);
    const extended half = found->inner_sum / 2, spread = half * half - found->inner_product;
    const extended r3 = half + (spread > 0 ? sqrtl(spread) : 0);
    const extended r4 = r3 > 0 ? found->inner_product / r3 : 0;

    /* psi'^2 = b / (1 - e^2) (p - r3 u) (p - r4 u), with u = 1 + e cos psi */
    const extended scale = b / ((1 - e) * (1 + e));
    shape->radial = (libration){.A = {p - r3 * (1 + e), scale * (p - r4 * (1 + e))},
                                .gap = {2 * e * r3, scale * 2 * e * r4}};
    for (int i = 0; i < 2; i++) {
        shape->radial_rate[i][0] = (double)shape->radial.A[i];
        shape->radial_rate[i][1] = (double)shape->radial.gap[i];
    }

    /* y'' = (dR/dy) / 2, with R = b y (span - y) (y + r2 - r3) (y + r2 - r4) */
    const extended sum = 2 * r2 - r3 - r4, product = (r2 - r3) * (r2 - r4);
    shape->acceleration[0] = (double)(b * span * product / 2);
    shape->acceleration[1] = (double)(b * (span * sum - product));
    shape->acceleration[2] = (double)(1.5L * b * (span - sum));
    shape->acceleration[3] = (double)(-2 * b);

    const extended k = sqrtl((1 - a) * (1 + a)), t_slope = 8 * E - 2 * a * L;
    shape->periapsis = (double)r2;
    shape->apoapsis = (double)r1;
    shape->one_less_e = (double)(1 - e);
    shape->k = (double)k;
    shape->horizon_gap = (double)(r2 - 1 - k);
    shape->delta[0] = (double)((r2 - 1 - k) * (r2 - 1 + k));
    shape->delta[1] = (double)(2 * (r2 - 1));
    shape->t_horizon[0] = (double)(t_slope * r2 - 4 * E * a * a);
    shape->t_horizon[1] = (double)t_slope;
    shape->phi_horizon[0] = (double)(a * (2 * E * r2 - a * L));
    shape->phi_horizon[1] = (double)(2 * a * E);
}

static void set_polar_motion(geodesic *shape, const orbit_elements *orbit, const solution *found)
{
    const extended x = orbit->x, J = found->J, beta = orbit->a * orbit->a * found->binding;
    /* chi'^2 = J^2 + beta (x^2 + (1 - x^2) sin^2 chi) */
    shape->polar = (libration){.A = {J * J + beta * x * x, 4}, .gap = {beta * orbit->z2, 0}};
    shape->z_max = (double)sqrtl(orbit->z2);
    shape->abs_x = fabsl(x) > DBL_MIN ? (double)fabsl(x) : DBL_MIN;
    shape->sense = x < 0 ? -1 : 1;
    shape->J = (double)J;
    shape->beta = (double)beta;
    shape->K = (double)(found->Q + x * x * J * J);
}

kof_status geodesic_solve(geodesic *shape, const orbit_elements *elements, char *why)
{
    const double a = (double)elements->a, p = (double)elements->p;
    const double e = (double)elements->e, x = (double)elements->x;
    solution found;
    TRY(check_shape(elements, why));
    if (!(p <= MAX_P))
        return REFUSE(why, "semi-latus rectum p = %s must be a number up to %g", shown(p), MAX_P);
    if (!(p > 1) || !solve(elements, &found))
        return REFUSE(why,
                      "p = %s is not outside the separatrix (p = %.15g for a = %s, "
                      "e = %s, x = %s); only stable bound orbits are supported",
                      shown(p), separatrix(elements), shown(a), shown(e), shown(x));

    shape->constants = (kof_constants){
        .size = sizeof(kof_constants),
        .a = a,
        .p = p,
        .e = e,
        .x = x,
        .E = (double)found.E,
        .Lz = (double)(elements->x * found.J),
        .Q = (double)found.Q,
    };
    shape->p = elements->p;
    shape->e = elements->e;
    shape->E = found.E;
    shape->binding = found.binding;
    set_radial_motion(shape, elements, &found);
    set_polar_motion(shape, elements, &found);
    return KOF_OK;
}
