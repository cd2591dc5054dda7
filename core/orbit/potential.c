#include "potential.h"

#include <float.h>
#include <math.h>

/* W or one of its derivatives. */
static extended derivative(const potential *W, int order, extended u)
{
    static const int factor[3][5] = {{1, 1, 1, 1, 1}, {0, 1, 2, 3, 4}, {0, 0, 2, 6, 12}};
    extended sum = 0;
    for (int k = 4; k >= order; k--)
        sum = sum * u + factor[order][k] * W->c[k];
    return sum;
}

/* Newton's method on that derivative, from a start with no inflection between it and the root.
 * The steps then all go one way, until rounding takes over. NaN if the slope turns first. */
static extended root_from(const potential *W, int order, extended u)
{
    enum { MOST_STEPS = 100 };
    const extended first_slope = derivative(W, order + 1, u), first = derivative(W, order, u);
    for (int i = 0; i < MOST_STEPS; i++) {
        const extended value = derivative(W, order, u), slope = derivative(W, order + 1, u);
        if (value * first <= 0)
            break;
        if (!(slope * first_slope > 0))
            return NAN;
        const extended next = u - value / slope;
        if (next == u)
            break;
        u = next;
    }
    return u;
}

/* Newton's method on the factor r^2 - sum r + product of -r^4 W / b, which is well conditioned even
 * where its two roots are not. */
static void polish_factor(potential *W)
{
    const extended *c = W->c, b = W->binding;
    for (int i = 0; i < 3; i++) {
        const extended S = W->sum, P = W->product, s = c[1] / b - S, p = -c[4] / (b * P);
        const extended f = P + S * s + p + c[2] / b, g = P * s + S * p - c[3] / b;
        const extended f_S = s - S, f_P = 1 - p / P, g_S = p - P, g_P = s - S * p / P;
        const extended determinant = f_S * g_P - f_P * g_S;
        W->sum -= (f * g_P - g * f_P) / determinant;
        W->product -= (g * f_S - f * g_S) / determinant;
    }
}

bool potential_find_well(potential *W)
{
    const extended a = W->a, offset = a * W->E - W->L;
    extended *c = W->c;
    c[0] = -W->binding;
    c[1] = 2;
    c[2] = -(a * a * W->binding + W->L * W->L + W->Q);
    c[3] = 2 * (offset * offset + W->Q);
    c[4] = -a * a * W->Q;

    /* W is concave from u = 0 up to here, and then convex until beyond the barrier. */
    const extended bend = -2 * c[2] / (3 * c[3] + sqrtl(9 * c[3] * c[3] - 24 * c[2] * c[4]));
    if (!(W->binding > 0 && derivative(W, 1, bend) < 0))
        return false;
    W->top = root_from(W, 1, 0);
    W->height = derivative(W, 0, W->top);
    W->sum = 2 / W->top;
    W->product = 1 / (W->top * W->top);
    if (W->height <= 0)
        return true;

    /* On a round orbit a parabola through the top gives good starts, and on a very round one, where
     * rounding hides W's slope, starts that are good enough to polish. */
    const extended reach = sqrtl(-2 * W->height / derivative(W, 2, W->top));
    const extended far = fmaxl(W->top - reach, 0), near = W->top + 2 * reach;
    const bool is_round = near < bend && derivative(W, 0, near) < 0;
    const bool is_very_round =
        reach < 1e-4 * fminl(W->top, bend - W->top) || W->height < 16 * LDBL_EPSILON * W->top;
    const extended r1 = 1 / (is_very_round ? far : root_from(W, 0, far));
    const extended r2 =
        1 / (is_very_round ? W->top + reach : root_from(W, 0, is_round ? near : bend));
    W->sum = r1 + r2;
    W->product = r1 * r2;
    if (r2 > 0)
        polish_factor(W);
    return r2 > 1 + sqrtl((1 - a) * (1 + a));
}

/* The sum and the product of the inner roots, from the coefficients that hold them uncancelled. */
static extended inner_product(const potential *W)
{
    return -W->c[4] / (W->binding * W->product);
}

static extended inner_sum(const potential *W)
{
    return (W->c[3] / W->binding - W->sum * inner_product(W)) / W->product;
}

extended potential_inner_factor(const potential *W, extended r)
{
    return r * (r - inner_sum(W)) + inner_product(W);
}

bool potential_holds(const potential *W, extended r)
{
    const extended half = inner_sum(W) / 2;
    const extended r3 = half + sqrtl(fmaxl(half * half - inner_product(W), 0));
    const orbit_elements orbit = potential_elements(W);
    return 2 * r > r3 + orbit.p / (1 + orbit.e);
}

orbit_elements potential_elements(const potential *W)
{
    /* J^4 - (Q + Lz^2 - beta) J^2 - beta Lz^2 = 0 */
    const extended beta = W->a * W->a * W->binding, half = (W->Q + W->L * W->L - beta) / 2;
    const extended J2 = half + sqrtl(half * half + beta * W->L * W->L);
    const extended e2 = W->height > 0 ? 1 - 4 * W->product / (W->sum * W->sum) : 0;
    return (orbit_elements){
        .a = W->a,
        .p = 2 * W->product / W->sum,
        .e = sqrtl(fmaxl(e2, 0)),
        .x = fmaxl(-1, fminl(W->L / sqrtl(J2), 1)),
        .z2 = W->Q / (beta + J2),
    };
}
