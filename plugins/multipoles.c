/* The mass and current multipole moments. */
#include "moments.h"

typedef struct {
    int rank;
    bool is_current;
} kind;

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
    const kind *asked = context;
    if (values[ODD_SIGN] == 0) {
        (void)snprintf(why, KOF_MESSAGE_SIZE, "odd_sign = 0 is not allowed; it is -1 or 1");
        return KOF_BAD_PARAMETER;
    }
    multipole *made = malloc(sizeof *made);
    if (!made)
        return no_memory(why);
    moment_init(&made->of, asked->rank, asked->is_current, values[Q], values[ODD_SIGN]);
    for (int c = 0; c < tensor_size(asked->rank); c++)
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
    const kof_series *monomials = body_monomials(&source, &self->of, room);
    for (int c = 0; c < tensor_size(self->of.rank); c++) {
        const sparse_sum *sum = &self->component[c];
        kof_series terms[MAX_PRODUCTS];
        sparse_sum_terms(sum, monomials, terms);
        kof_put_combination(at, c, sum->count, sum->weight, terms);
    }
}
KOF_FORMULA(evaluate, formula)

static const char *const labels_2[] = {"xx", "xy", "xz", "yy", "yz", "zz"};
static const char *const labels_3[] = {"xxx", "xxy", "xxz", "xyy", "xyz",
                                       "xzz", "yyy", "yyz", "yzz", "zzz"};
static const char *const labels_4[] = {"xxxx", "xxxy", "xxxz", "xxyy", "xxyz",
                                       "xxzz", "xyyy", "xyyz", "xyzz", "xzzz",
                                       "yyyy", "yyyz", "yyzz", "yzzz", "zzzz"};

#define MULTIPOLE(title, symbol, rank, is_current)                                                 \
    static const kof_descriptor title = {                                                          \
        .size = sizeof(kof_descriptor),                                                            \
        .name = #title,                                                                            \
        .summary = "the trace-free moment " symbol " in harmonic coordinates",                     \
        .labels = labels_##rank,                                                                   \
        .components = sizeof labels_##rank / sizeof(char *),                                       \
        .depends = KOF_ON_ALL,                                                                     \
        .fields = KOF_READS_XYZ,                                                                   \
        .derivatives_used = (is_current),                                                          \
        .value = evaluate,                                                                         \
        .derivatives = evaluate,                                                                   \
        .flags = KOF_THREAD_SAFE | KOF_ACCEPTS_T,                                                  \
        .max_m = (rank),                                                                           \
        .parameter_count = PARAMETERS,                                                             \
        .parameters = parameters,                                                                  \
        .create = create,                                                                          \
        .destroy = free,                                                                           \
        .context = &(kind){(rank), (is_current)},                                                  \
    }

MULTIPOLE(mass_quadrupole, "M_ij", 2, false);
MULTIPOLE(mass_octupole, "M_ijk", 3, false);
MULTIPOLE(mass_hexadecapole, "M_ijkl", 4, false);
MULTIPOLE(current_quadrupole, "S_ij", 2, true);
MULTIPOLE(current_octupole, "S_ijk", 3, true);

KOF_PLUGIN(&mass_quadrupole, &mass_octupole, &mass_hexadecapole, &current_quadrupole,
           &current_octupole)
