/* The energy and angular momentum that the moments T = M_ij, M_ijk and S_ij radiate:
 *     E  = sum of c_T T^(l+1)_L T^(l+1)_L,
 *     Lz = sum of l c_T (T^(l)_xK T^(l+1)_yK - T^(l)_yK T^(l+1)_xK),   K being l - 1 indices.
 * The second is c_T T^(l+1)_L times the change of T^(l)_L as it turns about z.
 *
 * In fixed axes the terms swing at up to six times the orbital frequency, and high derivatives of
 * the sums would lose digits as those swings cancel. So the sums are taken in comoving axes,
 * except where the body moves nearly along its radius, which leaves those axes ill defined. */
#include "comoving.h"

enum { MOMENTS = 3 };
static const struct {
    int rank;
    bool is_current;
    double c;
} radiators[MOMENTS] = {{2, false, 1 / 5.}, {3, false, 1 / 189.}, {2, true, 16 / 45.}};

typedef struct radiator {
    double strength; /* c_T, and the square of the moment's mass */
    moment traces;   /* a mass moment's weights take any tensor to its trace-free part */
} radiator;

static const kof_parameter parameters[] = {MASS_RATIO};

static int32_t create(void *context, const double *values, void **state, char *why)
{
    radiator *made = malloc(MOMENTS * sizeof *made);
    (void)context;
    if (!made)
        return no_memory(why);
    for (int i = 0; i < MOMENTS; i++) {
        const double mass = moment_mass(radiators[i].rank + radiators[i].is_current, values[0]);
        made[i].strength = radiators[i].c * mass * mass;
        moment_init(&made[i].traces, radiators[i].rank, false, values[0], 1);
    }
    *state = made;
    return 0;
}

/* How many orders of its indices a sorted component stands for. */
static double multiplicity(int rank, int y, int z)
{
    static const double factorial[] = {1, 1, 2, 6, 24};
    return factorial[rank] / (factorial[rank - y - z] * factorial[y] * factorial[z]);
}

static kof_series trace_free(const moment *traces, const comoving *T, int c)
{
    double weights[MAX_SIZE];
    kof_series terms[MAX_SIZE];
    int count = 0;
    for (int i = 0; i < traces->monomials; i++) {
        weights[count] = traces->weight[c][i];
        terms[count] = T->component[i];
        count += weights[count] != 0 && terms[count];
    }
    return count == 0                      ? NULL
           : count == 1 && weights[0] == 1 ? terms[0]
                                           : kof_combine(count, weights, terms);
}

/* A moment before its trace goes. In comoving axes it has a single component. */
static comoving turning_moment(const comoving_axes *axes, int rank, bool is_current)
{
    comoving T = {.rank = rank};
    if (is_current)
        T.component[tensor_index(0, 1)] = kof_scale(kof_mul(axes->r, axes->spin), 0.5);
    else
        T.component[0] = rank == 2 ? axes->r2 : kof_mul(axes->r2, axes->r);
    return T;
}

static comoving fixed_moment(body *source, int rank, bool is_current)
{
    const kof_series *x = source->power[1], *J = body_spin(source);
    comoving T = {.rank = rank};
    for (int c = 0; c < tensor_size(rank) && !is_current; c++)
        T.component[c] = body_power(source, rank, c);
    for (int i = 0, c = 0; i < 3 && is_current; i++)
        for (int j = i; j < 3; j++)
            T.component[c++] = kof_mix(0.5, kof_mul(x[i], J[j]), 0.5, kof_mul(x[j], J[i]));
    return T;
}

static void radiate(kof_frame *at, const radiator *self, bool is_turning)
{
    body source;
    body_init(&source, at);
    const comoving_axes axes = is_turning ? comoving_axes_of(&source)
                                          : (comoving_axes){.north[NORMAL] = kof_constant(at, 1)};
    products energy, torque[AXES], angular;
    energy.count = angular.count = torque[0].count = torque[1].count = torque[2].count = 0;
    for (int i = 0; i < MOMENTS; i++) {
        const int l = radiators[i].rank;
        comoving low = is_turning ? turning_moment(&axes, l, radiators[i].is_current)
                                  : fixed_moment(&source, l, radiators[i].is_current);
        for (int k = 0; k < l; k++)
            low = comoving_rate(&low, &axes);
        const comoving high = comoving_rate(&low, &axes);
        for (int y = 0; y <= l; y++) {
            for (int z = 0; y + z <= l; z++) {
                const double weight = self[i].strength * multiplicity(l, y, z);
                const kof_series T = trace_free(&self[i].traces, &high, tensor_index(y, z));
                products_add(&energy, weight, T, T);
                for (int axis = 0; axis < AXES; axis++)
                    add_turned(&torque[axis], weight, T, &low, y, z, axis);
            }
        }
    }
    for (int axis = 0; axis < AXES; axis++)
        products_add(&angular, 1, products_total(&torque[axis]), axes.north[axis]);
    kof_put(at, 0, products_total(&energy));
    kof_put(at, 1, products_total(&angular));
}

static void in_turning_axes(kof_frame *at, const void *state)
{
    radiate(at, state, true);
}
KOF_FORMULA(evaluate_turning, in_turning_axes)

static void in_fixed_axes(kof_frame *at, const void *state)
{
    radiate(at, state, false);
}
KOF_FORMULA(evaluate_fixed, in_fixed_axes)

/* Whether the velocity is within about a twentieth of a radian of the radius. */
static bool is_radial(const kof_batch *batch, size_t i)
{
    double xx = 0, xv = 0, vv = 0;
    for (int axis = 0; axis < 3; axis++) {
        const double *series = batch->field[KOF_X + axis] + i, x = series[0],
                     v = series[batch->stride];
        xx += x * x;
        xv += x * v;
        vv += v * v;
    }
    /* A body that is all but at rest is about to fall along its radius. */
    const double rate = batch->clock == KOF_T ? 1 : batch->field[KOF_DT_DLAMBDA][i];
    return xx * vv - xv * xv < 0.0025 * (xx * vv + rate * rate * sqrt(xx));
}

static int32_t evaluate(void *state, const kof_batch *batch, char *why)
{
    const size_t size = batch->stride * batch->components * (batch->order + 1);
    kof_batch copy = *batch;
    copy.callback =
        batch->callback == evaluate ? evaluate_turning : NULL; /* which lends it the memo */
    int32_t status = evaluate_turning(state, &copy, why);
    double *fixed = NULL;
    for (size_t i = 0; i < batch->count && !status; i++) {
        if (!is_radial(batch, i))
            continue;
        if (!fixed) {
            copy.out = fixed = malloc(size * sizeof *fixed);
            if (!fixed)
                return no_memory(why);
            status = evaluate_fixed(state, &copy, why);
        }
        for (size_t j = i; j < size && !status; j += batch->stride)
            batch->out[j] = fixed[j];
    }
    free(fixed);
    return status;
}

static const kof_descriptor descriptor = {
    .size = sizeof descriptor,
    .name = "flux",
    .summary = "the radiated energy and angular momentum per unit t, from M_ij, M_ijk and S_ij",
    .labels = (const char *const[]){"E", "Lz"},
    .components = 2,
    .depends = KOF_ON_R | KOF_ON_THETA,
    .fields = KOF_READS_XYZ,
    .derivatives_used = 4,
    .value = evaluate,
    .derivatives = evaluate,
    .flags = KOF_THREAD_SAFE | KOF_ACCEPTS_T | KOF_PURE | KOF_MANY_ORBITS,
    .parameter_count = 1,
    .parameters = parameters,
    .create = create,
    .destroy = free,
};
KOF_PLUGIN(&descriptor)
