/* The whole plugin for one multipole moment.
 * The file that includes it defines NAME, SYMBOL, RANK and IS_CURRENT. */
#include "moments.h"

enum { Q, ODD_SIGN, PARAMETERS };
static const kof_parameter parameters[PARAMETERS] = {MASS_RATIO, ODD_SIGN_WITH_DEFAULT(-1)};

static int32_t create(void *context, const double *values, void **state, char *why)
{
    (void)context;
    if (check_odd_sign(values[ODD_SIGN], why))
        return KOF_BAD_PARAMETER;
    arranged_moment *made = malloc(sizeof *made);
    if (!made)
        return no_memory(why);
    moment_arrange(made, RANK, IS_CURRENT, values[Q], values[ODD_SIGN]);
    *state = made;
    return 0;
}

static void formula(kof_frame *at, const void *state)
{
    body source;
    kof_series T[MAX_SIZE];
    body_init(&source, at);
    moment_at(state, &source, T);
    for (int c = 0; c < tensor_size(RANK); c++)
        kof_put(at, c, T[c]);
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
