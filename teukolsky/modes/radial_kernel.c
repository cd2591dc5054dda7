/* The two radial solutions of radial.h, and their sums against the source.
 *
 *     in:  v(r_+) = 1, from its series at the horizon,
 *     up:  y -> r^3 at infinity,
 *     Z  = pi / (Gamma W) <J[y_in] ...>,     W = exp(2 i Phi) (y_in y_up' - y_up y_in') / Delta,
 * and ZH is the same with y_up.
 *
 * Carried inward, y_up would sink below its own errors, which grow as r^-4 beside it. So the
 * ingoing wave "down", with v -> r^-5, is carried inward in its place, and turned into "up" at
 * apoapsis by the Teukolsky-Starobinsky identity, v_up = conj(y_down'''') / (2 omega)^4. */
#include <float.h>

#include "kernels.h"
#include "radial.h"

/* A mode slower than this, in units of 1 / r, is static to rounding, and is solved at this pace. */
#define SLOWEST 1e-17

/* The series at the horizon and at infinity are used where they cancel by exp(this) at full
 * precision. The second may cancel by as much more as the precision allows, up to a limit. */
#define CANCELLING 4.0
#define MOST_CANCELLING 14.0

/* Within this distance of the horizon, the series at infinity has too many terms in M / x. */
#define NEAREST_START 12.0

/* A precision tighter than this leaves no digits to spare for more cancelling. */
#define NO_DIGITS_TO_SPARE (100 * DBL_EPSILON)

/* At z = 2 omega x, the least term of that series is about z^4.5 exp(-z) / 10. So z must exceed
 * log(1 / precision), and this offset and factor allow for the power of z. */
#define Z_OFFSET 10
#define Z_PER_E_FOLD 1.15

/* Where the series fails all the same, it is tried again this many times further out. */
#define FURTHER_OUT 1.5

/* These only make sure that the loops end. */
enum { MOST_RESTARTS = 12, MOST_STEPS = 100000 };

/* The terms c_n x^n of v obey  above(n) c_(n+1) + level(n) c_n - 2 i omega (n + 4) c_(n-1) = 0. */
INLINE cvec above(const radial_equation *eq, double n)
{
    return (cvec){splat((n + 1) * (n + 3) * eq->gap), -2 * (n + 1) * eq->horizon_K};
}

INLINE cvec level(const radial_equation *eq, double n)
{
    return (cvec){(n + 1) * (n + 4) - eq->lambda, -(4 * n + 10) * eq->horizon * eq->omega};
}

/* Starts "in" at an x no greater than `farthest`. */
static bool start_in(const radial_equation *eq, double farthest, vec *start, solution *v)
{
    const vec x = *start = vec_min(splat(fmin(STEP_SHARE * eq->gap, farthest)),
                                   CANCELLING * c_size(above(eq, 0)) / c_size(level(eq, 0)));
    cvec before = {0}, now = {splat(1), splat(0)}, value = now, slope = {0};
    for (int n = 0; n < MOST_TERMS; n++) {
        const vec pull = 2 * (n + 4) * eq->omega * x;
        const cvec known =
            c_times_plus(level(eq, n), now, (cvec){pull * before.im, -pull * before.re});
        before = now;
        now = c_times(known, c_scale(-x, c_inverse(above(eq, n))));
        value = c_add(value, now);
        slope = c_add(slope, c_scale(splat(n + 1), now));
        if (!any((n + 1) * (c_size(now) + c_size(before)) > eq->precision * c_size(value))) {
            *v = (solution){value, c_scale(1 / x, slope), splat(0)};
            return true;
        }
    }
    return false;
}

/* Sums the asymptotic series of x^5 v. Returns the lanes in which it has failed. */
static mask sum_down(const radial_equation *eq, vec x, double largest, solution *v)
{
    const vec inverse_x = 1 / x, inverse_phase = inverse_x / (2 * eq->omega);
    cvec before = {0}, now = {splat(1), splat(0)}, value = now, slope = c_scale(splat(-5), now);
    mask open = ~(mask){0}, failed = {0};
    for (int k = 1; k < MOST_TERMS && any(open); k++) {
        const cvec known = c_times_plus(level(eq, -4 - k), now,
                                        c_times(c_scale(inverse_x, above(eq, -4 - k)), before));
        const vec factor = inverse_phase * (1.0 / k);
        before = now;
        now = c_choose(open, (cvec){-factor * known.im, factor * known.re}, (cvec){0});
        value = c_add(value, now);
        slope = c_add(slope, c_scale(splat(-5 - k), now));
        failed |= open & (c_size(now) > largest);
        open &= ~failed & (c_size(now) + c_size(before) > eq->precision);
    }
    *v = (solution){value, c_scale(inverse_x, slope), splat(0)};
    return failed | open;
}

/* Starts "down", divided by (2 omega)^4, at an x no less than `nearest`. */
static bool start_down(const radial_equation *eq, double nearest, vec *start, solution *v)
{
    const double least_z = Z_OFFSET - Z_PER_E_FOLD * log(eq->precision);
    const double spare = fmax(log(eq->precision / NO_DIGITS_TO_SPARE), 0);
    const double cancelling = fmin(CANCELLING + spare, MOST_CANCELLING);
    /* The greatest term is about exp(lambda / z). */
    const vec z = vec_max(splat(least_z), vec_abs(eq->lambda) / cancelling);
    vec x = vec_max(z / (2 * vec_abs(eq->omega)), splat(fmax(nearest, NEAREST_START)));
    for (int attempt = 0; attempt < MOST_RESTARTS; attempt++) {
        const mask failed = sum_down(eq, x, exp(cancelling + 1), v);
        if (!any(failed)) {
            const vec phase = 2 * eq->omega * x, scale = 1 / (phase * phase * phase * phase * x);
            *v = (solution){c_scale(scale, v->value), c_scale(scale, v->slope), splat(0)};
            *start = x;
            return true;
        }
        x = choose(failed, FURTHER_OUT * x, x);
    }
    return false;
}

/* Carries v from x to the orbit, in steps that each lane sizes for itself. */
static bool approach(const radial_equation *eq, vec x, double goal, bool is_inward, solution *v)
{
    for (int step = 0; step < MOST_STEPS; step++) {
        rescale(v, x);
        if (!any(x != goal))
            return true;
        const vec length = step_length(eq, x, is_inward);
        const vec next =
            is_inward ? vec_max(x - length, splat(goal)) : vec_min(x + length, splat(goal));
        if (!take_step(eq, V_FORM, x, next - x, v, NULL))
            return false;
        x = next;
    }
    return false;
}

/* From v to y, but for the factor Delta^2 exp(-2 i Phi). */
INLINE solution to_y_form(const radial_equation *eq, const radius *at, solution v)
{
    const cvec rate = {splat(4 * (at->r - 1) / at->delta), -2 / at->delta * K_at(eq, splat(at->x))};
    return (solution){v.value, c_times_plus(rate, v.value, v.slope), v.exponent};
}

INLINE solution multiplied(cvec factor, solution f, double x)
{
    solution out = {c_times(factor, f.value), c_times(factor, f.slope), f.exponent};
    rescale(&out, splat(x));
    return out;
}

/* Each derivative of y's equation gives one more derivative of y. The phases cancel in the end. */
static solution up_from_down(const radial_equation *eq, const radius *at, solution down)
{
    const vec K = K_at(eq, splat(at->x)), K1 = 2 * at->r * eq->omega;
    const solution y = to_y_form(eq, at, down);
    cvec before = {0}, now = y.value, next = y.slope;
    for (int n = 0; n < 4; n++) {
        const vec third = 2 * n * (n - 4) * eq->omega;
        cvec sum = {-third * before.im, third * before.re};
        sum = c_times_plus((cvec){n * (n - 3) - eq->lambda, (2 * n - 3) * K1}, now, sum);
        sum = c_times_plus((cvec){splat(2 * (n - 1) * (at->r - 1)), 2 * K}, next, sum);
        before = now;
        now = next;
        next = c_scale(splat(-1 / at->delta), sum);
    }
    const double delta2 = at->delta * at->delta;
    const solution v = {c_conjugate(now), c_conjugate(next), down.exponent};
    return multiplied((cvec){splat(delta2 * delta2), splat(0)}, to_y_form(eq, at, v), at->x);
}

/* In the scale of the solution that it is made from. */
typedef struct {
    cvec sum;
    vec bulk;
} overlap;

INLINE void add_node(const vec *weights, cvec value, cvec slope, overlap *total)
{
    const cvec part = c_times_plus((cvec){weights[OF_SLOPE_RE], weights[OF_SLOPE_IM]}, slope,
                                   c_times((cvec){weights[OF_Y_RE], weights[OF_Y_IM]}, value));
    total->sum = c_add(total->sum, part);
    total->bulk += weights[SIZE_OF_Y] * c_size(value) + weights[SIZE_OF_SLOPE] * c_size(slope);
}

/* Horner's rule for the value and the slope, at `count` shares of a step. */
INLINE void sum_terms(const cvec *terms, int used, int count, const double *shares, cvec *values,
                      cvec *slopes)
{
    KOF_UNROLL_
    for (int i = 0; i < count; i++) {
        values[i] = terms[used - 1];
        slopes[i] = (cvec){0};
    }
    for (int n = used - 2; n >= 0; n--) {
        const cvec term = {held(terms[n].re), held(terms[n].im)};
        KOF_UNROLL_
        for (int i = 0; i < count; i++) {
            slopes[i] = c_add(c_scale(splat(shares[i]), slopes[i]), values[i]);
            values[i] = c_add(c_scale(splat(shares[i]), values[i]), term);
        }
    }
}

/* Carries y from one end of the grid to the other. A step's series serves all nodes within it. */
static bool sweep(const radial_equation *eq, const radial_grid *grid, const vec *weights,
                  bool is_inward, cvec *restrict terms, solution *y, overlap *out)
{
    const ptrdiff_t way = is_inward ? -1 : 1, count = (ptrdiff_t)grid->count;
    const ptrdiff_t end = is_inward ? -1 : count;
    const radial_node *nodes = grid->nodes;
    ptrdiff_t i = is_inward ? count - 1 : 0;
    double x = nodes[i].at.x;
    const double goal = nodes[end - way].at.x;
    overlap total = {0};
    for (; i != end && (nodes[i].at.x == x || goal == x); i += way)
        add_node(weights + i * NODE_WEIGHTS, y->value, y->slope, &total);
    for (int step = 0; i != end; step++) {
        const double length = -largest_lane(-step_length(eq, splat(x), is_inward));
        const double next = fabs(goal - x) <= length ? goal : x + (double)way * length;
        const int used = take_step(eq, Y_FORM, splat(x), splat(next - x), y, terms);
        if (!used || step == MOST_STEPS)
            return false;
        const double inverse = 1 / (next - x);
        ptrdiff_t left = 0;
        while (i + way * left != end &&
               (next == goal || (nodes[i + way * left].at.x - x) * inverse <= 1))
            left++;
        while (left) {
            /* Two nodes at once keep the multipliers busy. */
            const int taken = left > 1 ? 2 : 1;
            const double shares[2] = {(nodes[i].at.x - x) * inverse,
                                      (nodes[i + way * (taken - 1)].at.x - x) * inverse};
            cvec values[2], slopes[2];
            sum_terms(terms, used, 2, shares, values, slopes);
            for (int k = 0; k < taken; k++, i += way, left--)
                add_node(weights + i * NODE_WEIGHTS, values[k], c_scale(splat(inverse), slopes[k]),
                         &total);
        }
        x = next;
        const vec factor = rescale(y, splat(x));
        total = (overlap){c_scale(factor, total.sum), factor * total.bulk};
    }
    *out = total;
    return true;
}

INLINE void put_amplitude(mode_lanes *modes, int side, overlap total, cvec inverse_W, vec exponent)
{
    const cvec Z = c_times(total.sum, inverse_W);
    AT(modes->re[side]) = Z.re;
    AT(modes->im[side]) = Z.im;
    AT(modes->bulk[side]) = total.bulk * c_size(inverse_W) / 2;
    AT(modes->exponent[side]) = exponent;
}

bool KERNEL(amplitudes)(const radial_grid *grid, const double *weights, mode_lanes *modes)
{
    const geodesic *shape = modes->shape;
    const radius *inner = &grid->nodes[0].at, *outer = &grid->nodes[grid->count - 1].at;
    const double horizon = 1 + shape->k, m = modes->m, slowest = SLOWEST / outer->r;
    const vec given = LOAD(modes->omega), *all = (const vec *)(const void *)weights;
    const vec omega = choose(vec_abs(given) < slowest, splat(slowest), given);
    const radial_equation eq = {.omega = omega,
                                .lambda = LOAD(modes->eigenvalue),
                                .horizon_K = 2 * horizon * omega - shape->a * m,
                                .horizon = horizon,
                                .gap = 2 * shape->k,
                                .precision = modes->precision};
    cvec *terms = (void *)modes->scratch;
    solution in, down;
    overlap total;
    vec x;
    if (!start_in(&eq, inner->x, &x, &in) || !approach(&eq, x, inner->x, false, &in) ||
        !start_down(&eq, outer->x, &x, &down) || !approach(&eq, x, outer->x, true, &down))
        return false;
    const cvec unwind = c_turn(-2 * (omega * inner->r_star - m * inner->phi_star));
    in = multiplied(c_scale(splat(inner->delta * inner->delta), unwind), to_y_form(&eq, inner, in),
                    inner->x);
    if (!sweep(&eq, grid, all, false, terms, &in, &total))
        return false;

    solution up = up_from_down(&eq, outer, down);
    const vec up_exponent = up.exponent;
    const cvec cross =
        c_times_plus(in.value, up.slope, c_times(up.value, c_scale(splat(-1), in.slope)));
    const cvec inverse_W = c_times(c_scale(splat(outer->delta), c_inverse(cross)),
                                   c_turn(-2 * (omega * outer->r_star - m * outer->phi_star)));
    put_amplitude(modes, AT_INFINITY, total, inverse_W, -up_exponent);
    if (!modes->with_horizon)
        return true;
    if (!sweep(&eq, grid, all, true, terms, &up, &total))
        return false;
    put_amplitude(modes, AT_HORIZON, total, inverse_W, up.exponent - up_exponent - in.exponent);
    return true;
}
