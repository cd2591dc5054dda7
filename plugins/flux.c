/* The energy and angular momentum that the moments T = M_ij, M_ijk and S_ij radiate:
 *     E  = sum of c_T T^(l+1)_L T^(l+1)_L,
 *     Lz = sum of l c_T (T^(l)_xK T^(l+1)_yK - T^(l)_yK T^(l+1)_xK),   K being l - 1 indices. */
#include "moments.h"

enum { MOMENTS = 3 };
static const struct {
    int rank;
    bool is_current;
    double c;
} radiators[MOMENTS] = {{2, false, 1 / 5.}, {3, false, 1 / 189.}, {2, true, 16 / 45.}};

typedef struct {
    moment of[MOMENTS];
    sparse_sum component[MOMENTS][MAX_SIZE];
} source_moments;

static const kof_parameter parameters[] = {MASS_RATIO};

static int32_t create(void *context, const double *values, void **state, char *why)
{
    source_moments *made = malloc(sizeof *made);
    (void)context;
    if (!made)
        return no_memory(why);
    for (int i = 0; i < MOMENTS; i++) {
        moment *T = &made->of[i];
        moment_init(T, radiators[i].rank, radiators[i].is_current, values[0], 1);
        for (int c = 0; c < tensor_size(T->rank); c++)
            made->component[i][c] = sparse_sum_of(T->monomials, T->weight[c]);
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

static void formula(kof_frame *at, const void *state)
{
    const source_moments *self = state;
    body source;
    kof_series energy = kof_constant(at, 0), angular = energy;
    body_init(&source, at);
    for (int i = 0; i < MOMENTS; i++) {
        const int l = self->of[i].rank;
        kof_series room[MAX_PRODUCTS], low[MAX_SIZE], high[MAX_SIZE];
        const kof_series *monomials = body_monomials(&source, l, self->of[i].is_current, room);
        for (int y = 0; y <= l; y++) {
            for (int z = 0; y + z <= l; z++) {
                const int c = tensor_index(y, z);
                low[c] = sparse_sum_at(&self->component[i][c], monomials);
                for (int k = 0; k < l; k++)
                    low[c] = kof_d_dt(low[c]);
                high[c] = kof_d_dt(low[c]);
                energy = kof_mix(1, energy, radiators[i].c * multiplicity(l, y, z),
                                 kof_mul(high[c], high[c]));
                if (y == 0)
                    continue;
                /* c is yK, and the same with x in place of that y came earlier. */
                const int xK = tensor_index(y - 1, z);
                angular = kof_mix(1, angular, l * radiators[i].c * multiplicity(l - 1, y - 1, z),
                                  kof_sub(kof_mul(low[xK], high[c]), kof_mul(low[c], high[xK])));
            }
        }
    }
    kof_put(at, 0, energy);
    kof_put(at, 1, angular);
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
    .flags = KOF_THREAD_SAFE | KOF_ACCEPTS_T,
    .parameter_count = 1,
    .parameters = parameters,
    .create = create,
    .destroy = free,
};
KOF_PLUGIN(&descriptor)
