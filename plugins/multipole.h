/* The whole plugin for one multipole moment.
 * The file that includes it defines NAME, SYMBOL, RANK and IS_CURRENT. */
#include "moments.h"

enum { Q, ODD_SIGN, PARAMETERS };
static const kof_parameter parameters[PARAMETERS] = {
    MASS_RATIO,
    {sizeof(kof_parameter), "odd_sign",
     "sign of M_ijk and S_ij: -1 as Keeble and Cardenas-Avendano, +1 for a body at x", -1, -1, 1,
     KOF_INTEGER},
};

static int32_t create(void *context, const double *values, void **state, char *why)
{
    (void)context;
    if (values[ODD_SIGN] == 0) {
        (void)snprintf(why, KOF_MESSAGE_SIZE, "odd_sign = 0 is not allowed; it is -1 or 1");
        return KOF_BAD_PARAMETER;
    }
    polynomial *made = malloc((size_t)tensor_size(RANK) * sizeof *made);
    if (!made)
        return no_memory(why);
    moment T;
    moment_init(&T, RANK, IS_CURRENT, values[Q], values[ODD_SIGN]);
    for (int c = 0; c < tensor_size(RANK); c++)
        made[c] = polynomial_of(&T, T.weight[c]);
    *state = made;
    return 0;
}

static void formula(kof_frame *at, const void *state)
{
    const polynomial *components = state;
    body source;
    kof_series T[MAX_SIZE];
    body_init(&source, at);
    for (int not_x = 0, c = 0; not_x <= RANK; not_x++) {
        for (int z = 0; z <= not_x; z++, c++) {
            /* The trace vanishes, so T_zzK = -T_xxK - T_yyK. */
            const int y = not_x - z;
            T[c] = z < 2
                       ? polynomial_at(&components[c], &source)
                       : kof_mix(-1, T[tensor_index(y, z - 2)], -1, T[tensor_index(y + 2, z - 2)]);
            kof_put(at, c, T[c]);
        }
    }
}
KOF_FORMULA(evaluate, formula)

static const char *const labels[] = {
#if RANK == 2
    "xx", "xy", "xz", "yy",
    "yz", "zz"
#elif RANK == 3
    "xxx", "xxy", "xxz", "xyy", "xyz", "xzz",
    "yyy", "yyz", "yzz", "zzz"
#else
    "xxxx", "xxxy", "xxxz", "xxyy", "xxyz", "xxzz", "xyyy", "xyyz",
    "xyzz", "xzzz", "yyyy", "yyyz", "yyzz", "yzzz", "zzzz"
#endif
};

static const kof_descriptor descriptor = {
    .size = sizeof descriptor,
    .name = NAME,
    .summary = "the trace-free moment " SYMBOL " in harmonic coordinates",
    .labels = labels,
    .components = sizeof labels / sizeof *labels,
    .depends = KOF_ON_ALL,
    .fields = KOF_READS_XYZ,
    .derivatives_used = IS_CURRENT,
    .value = evaluate,
    .derivatives = evaluate,
    .flags = KOF_THREAD_SAFE | KOF_ACCEPTS_T | KOF_PURE | KOF_MANY_ORBITS,
    .max_m = RANK,
    .parameter_count = PARAMETERS,
    .parameters = parameters,
    .create = create,
    .destroy = free,
};
KOF_PLUGIN(&descriptor)
