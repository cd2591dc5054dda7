/* The whole plugin for one multipole moment.
 * The file that includes it defines NAME, SYMBOL, RANK and IS_CURRENT. */
#include "moments.h"

typedef struct {
    moment of;
    sparse_sum component[MAX_SIZE];
} multipole;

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
    multipole *made = malloc(sizeof *made);
    if (!made)
        return no_memory(why);
    moment_init(&made->of, RANK, IS_CURRENT, values[Q], values[ODD_SIGN]);
    for (int c = 0; c < tensor_size(RANK); c++)
        made->component[c] = sparse_sum_of(made->of.monomials, made->of.weight[c]);
    *state = made;
    return 0;
}

static void formula(kof_frame *at, const void *state)
{
    const multipole *self = state;
    body source;
    kof_series room[MAX_PRODUCTS];
    body_init(&source, at);
    const kof_series *monomials = body_monomials(&source, RANK, IS_CURRENT, room);
    for (int c = 0; c < tensor_size(RANK); c++) {
        const sparse_sum *sum = &self->component[c];
        kof_series terms[MAX_PRODUCTS];
        sparse_sum_terms(sum, monomials, terms);
        kof_put_combination(at, c, sum->count, sum->weight, terms);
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
    .flags = KOF_THREAD_SAFE | KOF_ACCEPTS_T,
    .max_m = RANK,
    .parameter_count = PARAMETERS,
    .parameters = parameters,
    .create = create,
    .destroy = free,
};
KOF_PLUGIN(&descriptor)
