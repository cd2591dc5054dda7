/* The far-zone strain from the multipole moments. Seen from direction n, for unit vectors u and v
 * across it,
 *     distance h(u, v) = sum over l of (4 / l!) M^(l)(u, v, n, ...)
 *                        + (4l / (l+1)!) (S^(l)(n x u, v, n, ...) + S^(l)(n x v, u, n, ...)).
 * With u = e_theta and v = e_phi, plus = (h(u, u) - h(v, v)) / 2 and cross = h(u, v). */
#include <float.h>

#include "moments.h"

enum { Q, THETA, PHI, DISTANCE, MASS_LMAX, CURRENT_LMAX, PARAMETERS };
static const kof_parameter parameters[PARAMETERS] = {
    MASS_RATIO,
    {sizeof(kof_parameter), "theta", "the observer's polar angle", 0, -DBL_MAX, DBL_MAX, 0},
    {sizeof(kof_parameter), "phi", "the observer's azimuth", 0, -DBL_MAX, DBL_MAX, 0},
    {sizeof(kof_parameter), "distance", "the observer's distance", 1, DBL_MIN, DBL_MAX, 0},
    {sizeof(kof_parameter), "mass_lmax", "highest mass multipole", 3, 2, 4, KOF_INTEGER},
    {sizeof(kof_parameter), "current_lmax", "highest current multipole; 1 for none", 3, 1, 3,
     KOF_INTEGER},
};

enum { PLUS, CROSS, POLARISATIONS, MOST_MOMENTS = 5 };

/* The contractions are constant, so each moment needs only one sum for each polarisation. */
typedef struct {
    int count;
    polynomial seen[MOST_MOMENTS][POLARISATIONS]; /* by falling rank */
} observer;

/* Adds factor T(u, v, n, ...) to the weights of T's monomials. */
static void contract(const moment *T, double factor, const double *u, const double *v,
                     const double *n, double *weights)
{
    const int entries = (int)pow(3, T->rank);
    for (int entry = 0; entry < entries; entry++) {
        double product = factor * u[entry % 3] * v[entry / 3 % 3];
        for (int i = 2, rest = entry / 9; i < T->rank; i++, rest /= 3)
            product *= n[rest % 3];
        for (int i = 0; i < T->monomials; i++)
            weights[i] += product * T->weight[tensor_index_of_entry(entry)][i];
    }
}

static void add_moment(observer *self, const double *values, int l, bool is_current)
{
    const double st = sin(values[THETA]), ct = cos(values[THETA]);
    const double sp = sin(values[PHI]), cp = cos(values[PHI]);
    const double n[3] = {st * cp, st * sp, ct}, u[3] = {ct * cp, ct * sp, -st}, v[3] = {-sp, cp, 0};
    moment T;
    moment_init(&T, l, is_current, values[Q], 1);

    /* n x u = v and n x v = -u, so a current moment's polarisations trade places. */
    const double factor = (is_current ? 8.0 * l / (l + 1) : 4) / tgamma(l + 1) / values[DISTANCE];
    double weights[POLARISATIONS][MAX_PRODUCTS] = {{0}};
    double *mixed = weights[is_current ? PLUS : CROSS], *pure = weights[is_current ? CROSS : PLUS];
    contract(&T, factor, u, v, n, mixed);
    contract(&T, is_current ? -factor / 2 : factor / 2, u, u, n, pure);
    contract(&T, is_current ? factor / 2 : -factor / 2, v, v, n, pure);
    for (int p = 0; p < POLARISATIONS; p++)
        self->seen[self->count][p] = polynomial_of(&T, weights[p]);
    self->count++;
}

static int32_t create(void *context, const double *values, void **state, char *why)
{
    observer *made = calloc(1, sizeof *made);
    (void)context;
    if (!made)
        return no_memory(why);
    for (int l = MAX_RANK; l >= 2; l--) {
        if (l <= values[MASS_LMAX])
            add_moment(made, values, l, false);
        if (l <= values[CURRENT_LMAX])
            add_moment(made, values, l, true);
    }
    *state = made;
    return 0;
}

/* The derivatives nest: h = (T_2 + (T_3 + T_4')')''. */
static void formula(kof_frame *at, const void *state)
{
    const observer *self = state;
    body source;
    kof_series h[POLARISATIONS];
    body_init(&source, at);
    h[PLUS] = h[CROSS] = kof_constant(at, 0);
    for (int i = 0; i < self->count; i++) {
        const int next_rank = i + 1 < self->count ? self->seen[i + 1][PLUS].rank : 0;
        for (int p = 0; p < POLARISATIONS; p++) {
            h[p] = kof_add(h[p], polynomial_at(&self->seen[i][p], &source));
            for (int l = self->seen[i][p].rank; l > next_rank; l--)
                h[p] = kof_d_dt(h[p]);
        }
    }
    kof_put(at, PLUS, h[PLUS]);
    kof_put(at, CROSS, h[CROSS]);
}
KOF_FORMULA(evaluate, formula)

static const kof_descriptor descriptor = {
    .size = sizeof descriptor,
    .name = "strain",
    .summary = "the gravitational-wave strain from the multipole moments",
    .labels = (const char *const[]){"plus", "cross"},
    .components = POLARISATIONS,
    .depends = KOF_ON_ALL,
    .fields = KOF_READS_XYZ,
    .derivatives_used = 4,
    .value = evaluate,
    .derivatives = evaluate,
    .flags = KOF_THREAD_SAFE | KOF_ACCEPTS_T | KOF_PURE | KOF_MANY_ORBITS,
    .max_m = MAX_RANK,
    .parameter_count = PARAMETERS,
    .parameters = parameters,
    .create = create,
    .destroy = free,
};
KOF_PLUGIN(&descriptor)
