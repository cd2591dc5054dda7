/* The energy and angular momentum that the moments T = M_ij, M_ijk and S_ij radiate:
 *     E  = sum of c_T T^(l+1)_L T^(l+1)_L,
 *     Lz = sum of l c_T (T^(l)_xK T^(l+1)_yK - T^(l)_yK T^(l+1)_xK),   K being l - 1 indices.
 * The second is c_T T^(l+1)_L times the change of T^(l)_L as it turns about z.
 *
 * In fixed axes the terms swing at up to six times the orbital frequency, and high derivatives of
 * the sums would lose digits as those swings cancel. So the sums are taken in comoving axes. */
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

static void formula(kof_frame *at, const void *state)
{
    const radiator *self = state;
    const comoving_axes axes = comoving_axes_of(at);
    products energy, torque[AXES], angular;
    energy.count = angular.count = torque[0].count = torque[1].count = torque[2].count = 0;
    for (int i = 0; i < MOMENTS; i++) {
        const int l = radiators[i].rank;
        /* Before its trace goes, each moment has a single component in these axes. */
        comoving low = {.rank = l};
        if (radiators[i].is_current)
            low.component[tensor_index(0, 1)] = kof_scale(kof_mul(axes.r, axes.spin), 0.5);
        else
            low.component[0] = l == 2 ? axes.r2 : kof_mul(axes.r2, axes.r);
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
KOF_FORMULA(evaluate, formula)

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
