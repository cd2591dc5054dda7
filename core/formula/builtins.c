#include "builtins.h"

#include <kof/plugin.h>
#include <math.h>

#include "algebra.h"
#include "conditions.h"

/* ---- Quantities that are not fields ---- */

static node_id velocity(graph *g, const builtin *self, node_id u)
{
    (void)u;
    return graph_derivative(g, graph_field(g, self->field), KOF_T);
}

static node_id delta(graph *g, node_id unused)
{
    (void)unused;
    const node_id r = graph_field(g, KOF_R), a = graph_field(g, KOF_SPIN);
    const node_id radial = graph_mul(g, r, graph_shift(g, r, -2));
    return graph_add(g, radial, graph_mul(g, a, a));
}

static node_id pi(graph *g, node_id unused)
{
    (void)unused;
    return graph_number(g, M_PI);
}

/* ---- Functions that libm gives the value of, and the chain rule the rest ---- */

static node_id reciprocal(graph *g, node_id u)
{
    return graph_div(g, graph_number(g, 1), u);
}

/* factor (1 - u) (1 + u), which keeps its digits near |u| = 1 */
static node_id one_less_square(graph *g, node_id u, double factor)
{
    const node_id less = graph_sub(g, graph_number(g, 1), u);
    return graph_scale(g, graph_mul(g, less, graph_shift(g, u, 1)), factor);
}

#define SLOPE(name, expression)                                                                    \
    static node_id name##_slope(graph *g, node_id u)                                               \
    {                                                                                              \
        return expression;                                                                         \
    }

SLOPE(tan, graph_raise(g, graph_cos(g, u), -2))
SLOPE(asin, graph_raise(g, one_less_square(g, u, 1), -0.5))
SLOPE(acos, graph_scale(g, asin_slope(g, u), -1))
SLOPE(atan, reciprocal(g, graph_shift(g, graph_mul(g, u, u), 1)))
SLOPE(sinh, graph_scale(g, graph_add(g, graph_exp(g, u), graph_exp(g, graph_scale(g, u, -1))), 0.5))
SLOPE(cosh, graph_compose(g, sinh, sinh_slope, u))
SLOPE(asinh, graph_raise(g, graph_shift(g, graph_mul(g, u, u), 1), -0.5))
SLOPE(acosh, graph_raise(g, one_less_square(g, u, -1), -0.5))
SLOPE(atanh, reciprocal(g, one_less_square(g, u, 1)))
SLOPE(log1p, reciprocal(g, graph_shift(g, u, 1)))
SLOPE(log2, graph_div(g, graph_number(g, M_LOG2E), u))
SLOPE(log10, graph_div(g, graph_number(g, M_LOG10E), u))
SLOPE(cbrt, graph_scale(g, graph_raise(g, graph_mul(g, u, u), -1.0 / 3), 1.0 / 3))
SLOPE(erf, graph_scale(g, graph_exp(g, graph_scale(g, graph_mul(g, u, u), -1)), M_2_SQRTPI))
SLOPE(erfc, graph_scale(g, erf_slope(g, u), -1))
SLOPE(flat, graph_scale(g, u, 0))
SLOPE(arc_cotangent, graph_scale(g, atan_slope(g, u), -1))

static double side(double u)
{
    return u < 0 ? -1 : 1;
}

static double signum(double u)
{
    return (u > 0) - (u < 0);
}

static double arc_cotangent(double u)
{
    return u == 0 ? M_PI_2 : atan(1 / u);
}

static double is_negative(double u)
{
    return u < 0;
}

static double past_whole(double u)
{
    return u - rint(u);
}

/* Of a function with a step at each whole number. */
SLOPE(floor, graph_step_slope(g, graph_compose(g, past_whole, flat_slope, u)))

/* |u| with the derivatives of one side, for a function that is even or odd */
static node_id size_of(graph *g, node_id u)
{
    return graph_mul(g, graph_compose(g, side, flat_slope, u), u);
}

/* 4 w / (1 + w)^2 with w = exp(-2 |u|), which neither overflows nor cancels far from 0 */
static node_id tanh_slope(graph *g, node_id u)
{
    const node_id w = graph_exp(g, graph_scale(g, size_of(g, u), -2));
    return graph_scale(g, graph_div(g, w, graph_raise(g, graph_shift(g, w, 1), 2)), 4);
}

static node_id plain(graph *g, const builtin *self, node_id u)
{
    return self->function ? graph_compose(g, self->function, self->unary, u) : self->unary(g, u);
}

static node_id one_over(graph *g, const builtin *self, node_id u)
{
    return reciprocal(g, plain(g, self, u));
}

static node_id of_reciprocal(graph *g, const builtin *self, node_id u)
{
    return plain(g, self, reciprocal(g, u));
}

/* ---- Functions that are made of others ---- */

static node_id root(graph *g, node_id u)
{
    return graph_raise(g, u, 0.5);
}

static node_id cotangent(graph *g, node_id u)
{
    const node_id cosine = graph_cos(g, u);
    return graph_div(g, cosine, graph_sin(g, u));
}

/* 2 w / (1 + w^2) and 2 w / (1 - w^2) with w = exp(-|u|), where cosh and sinh would overflow */
static node_id hyperbolic_secant(graph *g, node_id u)
{
    const node_id w = graph_exp(g, graph_scale(g, size_of(g, u), -1));
    return graph_scale(g, graph_div(g, w, graph_shift(g, graph_mul(g, w, w), 1)), 2);
}

static node_id hyperbolic_cosecant(graph *g, node_id u)
{
    const node_id size = size_of(g, u), w = graph_exp(g, graph_scale(g, size, -1));
    const node_id below = graph_compose(g, expm1, graph_exp, graph_scale(g, size, -2));
    const node_id above = graph_mul(g, graph_compose(g, side, flat_slope, u), w);
    return graph_scale(g, graph_div(g, above, below), -2);
}

static node_id heaviside(graph *g, node_id u)
{
    return graph_scale(g, graph_shift(g, graph_compose(g, signum, graph_step_slope, u), 1), 0.5);
}

static node_id heaviside_with(graph *g, node_id u, node_id at_zero)
{
    const node_id above = graph_above(g, u, 0);
    return graph_add(g, above, graph_mul(g, graph_equal(g, u, 0), at_zero));
}

static node_id logarithm_to(graph *g, node_id u, node_id base)
{
    const node_id above = graph_log(g, u);
    return graph_div(g, above, graph_log(g, base));
}

static node_id rounded_down(graph *g, node_id u)
{
    return graph_compose(g, floor, floor_slope, u);
}

static node_id fraction(graph *g, node_id u)
{
    return graph_sub(g, u, rounded_down(g, u));
}

static node_id modulo(graph *g, node_id u, node_id v)
{
    return graph_sub(g, u, graph_mul(g, v, rounded_down(g, graph_div(g, u, v))));
}

/* The derivatives of sin(u) / u cancel near zero, so within SINC_REACH it is a Taylor series. */
enum { SINC_REACH = 4, SINC_TERMS = 24 };

static double is_near_zero(double u)
{
    return fabs(u) < SINC_REACH;
}

static node_id cardinal_sine(graph *g, node_id u)
{
    const node_id is_near = graph_compose(g, is_near_zero, flat_slope, u);
    const node_id near = graph_gate(g, is_near, u), square = graph_mul(g, near, near);
    const node_id far = graph_add(g, u, graph_scale(g, is_near, SINC_REACH)); /* never zero */
    node_id series = graph_number(g, 1);
    for (int n = 2 * SINC_TERMS; n > 0; n -= 2)
        series =
            graph_shift(g, graph_scale(g, graph_mul(g, square, series), -1.0 / (n * (n + 1))), 1);
    const node_id quotient = graph_div(g, graph_sin(g, far), far);
    const node_id outer = graph_gate(g, graph_not(g, is_near), quotient);
    return graph_add(g, outer, graph_gate(g, is_near, series));
}

/* SymPy's value for a piece that has none. It is no constant, so it fails only where it is used. */
static node_id undefined(graph *g, node_id unused)
{
    (void)unused;
    return graph_div(g, 0, graph_scale(g, graph_field(g, KOF_SPIN), 0));
}

/* Every value is real. */
static node_id real_part(graph *g, node_id u)
{
    (void)g;
    return u;
}

static node_id complex_angle(graph *g, node_id u)
{
    return graph_scale(g, graph_compose(g, is_negative, graph_step_slope, u), M_PI);
}

static node_id truth(graph *g, const builtin *self, node_id unused)
{
    (void)unused;
    return graph_number(g, self->field);
}

static node_id absolute(graph *g, node_id u)
{
    return graph_mul(g, graph_compose(g, signum, graph_step_slope, u), u);
}

static node_id angle(graph *g, node_id y, node_id x)
{
    return graph_node(g, OP_ATAN2, y, x, NULL);
}

static node_id length(graph *g, node_id u, node_id v)
{
    const node_id first = graph_mul(g, u, u);
    return root(g, graph_add(g, first, graph_mul(g, v, v)));
}

/* u where `choice` is positive, and v where it is negative. The weights are exactly 0 and 1. */
static node_id choose(graph *g, node_id choice, node_id u, node_id v)
{
    const node_id half = graph_scale(g, graph_compose(g, signum, graph_step_slope, choice), 0.5);
    const node_id first = graph_mul(g, graph_shift(g, half, 0.5), u);
    return graph_sub(g, first, graph_mul(g, graph_shift(g, half, -0.5), v));
}

static node_id greater(graph *g, node_id u, node_id v)
{
    return choose(g, graph_sub(g, u, v), u, v);
}

static node_id lesser(graph *g, node_id u, node_id v)
{
    return choose(g, graph_sub(g, u, v), v, u);
}

static node_id derivative(graph *g, const builtin *self, node_id u)
{
    return graph_derivative(g, u, self->field);
}

#define LIBM(name) .function = (name), .unary = name##_slope

const builtin formula_builtins[] = {
    {"r", 0, .field = KOF_R},
    {"theta", 0, .field = KOF_THETA},
    {"phi", 0, .field = KOF_PHI},
    {"nx", 0, .field = KOF_NX},
    {"ny", 0, .field = KOF_NY},
    {"nz", 0, .field = KOF_NZ},
    {"x", 0, .field = KOF_X},
    {"y", 0, .field = KOF_Y},
    {"z", 0, .field = KOF_Z},
    {"vx", 0, .field = KOF_X, velocity},
    {"vy", 0, .field = KOF_Y, velocity},
    {"vz", 0, .field = KOF_Z, velocity},
    {"ut", 0, .field = KOF_UT},
    {"u_x", 0, .field = KOF_U_X},
    {"u_y", 0, .field = KOF_U_Y},
    {"u_z", 0, .field = KOF_U_Z},
    {"Sigma", 0, .field = KOF_SIGMA},
    {"Delta", 0, .unary = delta},
    {"a", 0, .field = KOF_SPIN},
    {"E", 0, .field = KOF_ENERGY},
    {"Lz", 0, .field = KOF_LZ},
    {"Q", 0, .field = KOF_CARTER},
    {"p", 0, .field = KOF_SEMI_LATUS},
    {"e", 0, .field = KOF_ECCENTRICITY},
    {"xI", 0, .field = KOF_INCLINATION},
    {"pi", 0, .unary = pi},

    {"d_dt", 1, .field = KOF_T, derivative},
    {"d_dlambda", 1, .field = KOF_LAMBDA, derivative},
    {"d_dtau", 1, .field = KOF_TAU, derivative},

    {"sqrt", 1, .unary = root},
    {"cbrt", 1, LIBM(cbrt)},
    {"pow", 2, .binary = graph_pow},
    {"hypot", 2, .binary = length},
    {"exp", 1, .unary = graph_exp},
    {"expm1", 1, .function = expm1, .unary = graph_exp},
    {"log", 1, .unary = graph_log, .with_second = logarithm_to},
    {"ln", 1, .unary = graph_log},
    {"log1p", 1, LIBM(log1p)},
    {"log2", 1, LIBM(log2)},
    {"log10", 1, LIBM(log10)},
    {"erf", 1, LIBM(erf)},
    {"erfc", 1, LIBM(erfc)},

    {"sin", 1, .unary = graph_sin},
    {"cos", 1, .unary = graph_cos},
    {"tan", 1, LIBM(tan)},
    {"csc", 1, .make = one_over, .unary = graph_sin},
    {"sec", 1, .make = one_over, .unary = graph_cos},
    {"cot", 1, .unary = cotangent},
    {"sinc", 1, .unary = cardinal_sine},
    {"asin", 1, LIBM(asin)},
    {"acos", 1, LIBM(acos)},
    {"atan", 1, LIBM(atan)},
    {"atan2", 2, .binary = angle},
    {"acsc", 1, .make = of_reciprocal, LIBM(asin)},
    {"asec", 1, .make = of_reciprocal, LIBM(acos)},
    {"acot", 1, LIBM(arc_cotangent)},

    {"sinh", 1, LIBM(sinh)},
    {"cosh", 1, LIBM(cosh)},
    {"tanh", 1, LIBM(tanh)},
    {"csch", 1, .unary = hyperbolic_cosecant},
    {"sech", 1, .unary = hyperbolic_secant},
    {"coth", 1, .make = one_over, LIBM(tanh)},
    {"asinh", 1, LIBM(asinh)},
    {"acosh", 1, LIBM(acosh)},
    {"atanh", 1, LIBM(atanh)},
    {"acsch", 1, .make = of_reciprocal, LIBM(asinh)},
    {"asech", 1, .make = of_reciprocal, LIBM(acosh)},
    {"acoth", 1, .make = of_reciprocal, LIBM(atanh)},

    {"sign", 1, .function = signum, .unary = graph_step_slope},
    {"abs", 1, .unary = absolute},
    {"max", 2, .binary = greater, .takes_more = true},
    {"min", 2, .binary = lesser, .takes_more = true},
    /* As SymPy prints them. */
    {"Abs", 1, .unary = absolute},
    {"Heaviside", 1, .unary = heaviside, .with_second = heaviside_with},
    {"Max", 2, .binary = greater, .takes_more = true},
    {"Min", 2, .binary = lesser, .takes_more = true},
    {"floor", 1, .unary = rounded_down},
    {"ceiling", 1, .function = ceil, .unary = floor_slope},
    {"frac", 1, .unary = fraction},
    {"Mod", 2, .binary = modulo},
    {"re", 1, .unary = real_part},
    {"im", 1, .unary = flat_slope},
    {"conjugate", 1, .unary = real_part},
    {"arg", 1, .unary = complex_angle},

    {"Piecewise", 1, .takes_pieces = true},
    {"nan", 0, .unary = undefined},
    {"True", 0, .field = 1, truth, .is_condition = true},
    {"False", 0, .field = 0, truth, .is_condition = true},
    {"Eq", 2, .binary = graph_equal, .is_condition = true},
    {"Ne", 2, .binary = graph_unequal, .is_condition = true},
    {0}};

node_id builtin_apply(graph *g, const builtin *self, node_id u, node_id v)
{
    if (self->make)
        return self->make(g, self, u);
    if (self->binary)
        return self->binary(g, u, v);
    return self->unary ? plain(g, self, u) : graph_field(g, self->field);
}
