/* From the elements (a, p, e, x) to the motion, written once for extended numbers and for vectors.
 *
 * The file that includes this defines the types `number`, `condition` and `motion_out`, and
 *     ROOT(x)              the square root,
 *     PICK(if, yes, no)    a choice between two numbers,
 *     STORED(x)            a number as a member of motion_out. */
#include <float.h>

#define SHARED static inline __attribute__((always_inline))

typedef struct solution {
    number a, p, e, x, z2; /* given; z2 = 1 - x^2 */
    number E, J, binding, Q;
    number inner_sum, inner_product; /* of the roots r3 and r4 of R */
    number radial_rate[2][2];        /* as in the motion */
} solution;

SHARED number at_least(number x, double least)
{
    const number zero = {0};
    return PICK(x > least, x, zero + least);
}

/* With u = 1/r and v = J/E, the radial potential is
 *     R / r^4 = E^2 (F - 2 g v - H v^2) - (F - S),
 * where F, g, H and S are polynomials in u. It vanishes at apoapsis, and so does its divided
 * difference between the turning points, which stays regular as e -> 0. Eliminating E^2 leaves a
 * quadratic in v. Returns whether the orbit is bound and stable. */
SHARED condition solve_elements(solution *orbit)
{
    const number a = orbit->a, x = orbit->x, a2 = a * a, az2 = a2 * orbit->z2;
    const number inverse_p = 1 / orbit->p;
    const number u = (1 - orbit->e) * inverse_p, w = (1 + orbit->e) * inverse_p;
    const number u2 = u * u, u3 = u2 * u, u4 = u2 * u2;
    const number d2 = u + w, d3 = u2 + w * d2, d4 = u3 + w * d3; /* differences of u^n */

    const number f2 = a2 + az2, f3 = 2 * a2 * x * x, f4 = a2 * az2;
    const number F = 1 + f2 * u2 + f3 * u3 + f4 * u4, dF = f2 * d2 + f3 * d3 + f4 * d4;
    const number g = 2 * a * x * u3, dg = 2 * a * x * d3;
    const number H = u2 - 2 * u3 + az2 * u4, dH = d2 - 2 * d3 + az2 * d4;
    const number S = 2 * (u + a2 * u3), dS = 2 * (1 + a2 * d3);

    const number A = dH * (F - S) - H * (dF - dS), B = dg * (F - S) - g * (dF - dS);
    const number C = F * dS - dF * S, discriminant = B * B + A * C;
    const number v = C / (B + ROOT(at_least(discriminant, 0))), barrier = v * (2 * g + H * v);
    const number binding = orbit->binding = (S - barrier) / (F - barrier);
    orbit->E = ROOT(at_least(1 - binding, 0));
    orbit->J = v * orbit->E;
    orbit->Q = orbit->z2 * (a2 * binding + orbit->J * orbit->J);

    /* The two lowest coefficients of R give the inner roots without cancellation. */
    const number offset = a * orbit->E - x * orbit->J, scale = u * w / binding;
    const number product = orbit->inner_product = a2 * orbit->Q * scale;
    const number sum = orbit->inner_sum = 2 * (offset * offset + orbit->Q) * scale - product * d2;

    /* Stable: periapsis lies outside the horizon, and beyond r3 by more than rounding. */
    const number inside = w * (1 + 2 * DBL_EPSILON);
    const condition is_bound = (discriminant >= 0) & (v > 0) & (binding > 0) & (binding < 1);
    const condition is_outside = (w > 0) & (w < 1) & (1 - w * (2 - a2 * w) > 0);
    return is_bound & is_outside & (sum * inside < 2) & (1 - inside * (sum - inside * product) > 0);
}

/* What any geodesic has, whether it is bound or not. */
SHARED void put_constants(motion_out *out, number a, number E, number L, number Q, number binding,
                          number origin)
{
    const number k = at_least(ROOT((1 - a) * (1 + a)), NEARLY_ZERO);
    const number delta = (origin - 1 - k) * (origin - 1 + k);
    /* This can cancel beside an extremal horizon. t and phi share it, so that their ratio holds. */
    const number lead = 2 * E * origin - a * L;
    out->a = STORED(a);
    out->E = STORED(E);
    out->Lz = STORED(L);
    out->Q = STORED(Q);
    out->origin = STORED(origin);
    out->beta = STORED(a * a * binding);
    out->K = STORED(Q + L * L);
    out->k = STORED(k);
    out->horizon_gap = STORED(origin - 1 - k);
    out->delta[0] = STORED(delta);
    out->delta[1] = STORED(2 * (origin - 1));
    out->t_horizon[0] = STORED(2 * origin * lead - 4 * E * delta);
    out->t_horizon[1] = STORED(8 * E - 2 * a * L);
    out->phi_horizon[0] = STORED(a * lead);
    out->phi_horizon[1] = STORED(2 * a * E);
}

SHARED void put_radial_motion(motion_out *out, solution *orbit, number r2)
{
    const number zero = {0}, p = orbit->p, e = orbit->e, b = orbit->binding;
    const number half = orbit->inner_sum / 2;
    const number r3 = half + ROOT(at_least(half * half - orbit->inner_product, 0));
    const number r4 = PICK(r3 > 0, orbit->inner_product / r3, zero);

    /* psi'^2 = b / (1 - e^2) (p - r3 u) (p - r4 u), with u = 1 + e cos psi */
    const number inverse = 1 / ((1 - e) * (1 + e)), scale = b * inverse, span = 2 * e * p * inverse;
    out->radial_rate[0][0] = STORED(orbit->radial_rate[0][0] = p - r3 * (1 + e));
    out->radial_rate[0][1] = STORED(orbit->radial_rate[0][1] = 2 * e * r3);
    out->radial_rate[1][0] = STORED(orbit->radial_rate[1][0] = scale * (p - r4 * (1 + e)));
    out->radial_rate[1][1] = STORED(orbit->radial_rate[1][1] = scale * 2 * e * r4);

    /* y'' = (dR/dy) / 2, with R = b y (span - y) (y + r2 - r3) (y + r2 - r4) */
    const number sum = 2 * r2 - r3 - r4, product = (r2 - r3) * (r2 - r4);
    out->acceleration[0] = STORED(b * span * product / 2);
    out->acceleration[1] = STORED(b * (span * sum - product));
    out->acceleration[2] = STORED(1.5 * b * (span - sum));
    out->acceleration[3] = STORED(-2 * b);
}

/* Completes a solved orbit, and writes its motion. */
SHARED void put_bound_motion(motion_out *out, solution *orbit)
{
    const number zero = {0}, x = orbit->x, periapsis = orbit->p / (1 + orbit->e);
    put_constants(out, orbit->a, orbit->E, x * orbit->J, orbit->Q, orbit->binding, periapsis);
    put_radial_motion(out, orbit, periapsis);
    out->p = STORED(orbit->p);
    out->e = STORED(orbit->e);
    out->x = STORED(x);
    out->one_less_e = STORED(1 - orbit->e);
    out->z_max = STORED(ROOT(orbit->z2));
    out->abs_x = STORED(at_least(PICK(x < 0, -x, x), NEARLY_ZERO));
    out->sense = STORED(PICK(x < 0, zero - 1, zero + 1));
    out->J = STORED(orbit->J);
}
