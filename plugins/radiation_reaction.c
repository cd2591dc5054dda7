/* The radiation-reaction force of Sopuerta and Yunes (Phys. Rev. D 84, 124060), from flat-space
 * multipoles of the osculating geodesic. With M^(n) = d^n M / dt^n,
 *     V   = -x^ij M^(5)_ij / 5 + x^ijk M^(7)_ijk / 189 - x^2 x^ij M^(7)_ij / 70,
 *     V_i = (x_i x^jk M^(6)_jk - (2/5) x^2 x^j M^(6)_ij) / 21 - (4/45) eps_ijk x^j x^l S^(5)_kl,
 *     h_tt = 2 V,   h_ti = -4 V_i,   h_ij = 2 V delta_ij,
 *     F_m = d(h_mn u^n)/dtau - (1/2) (d_m h_nl) u^n u^l,   f_i = -(F_i + u_i u^m F_m) / u^t.
 * Let W = (1 + v^2) V - 4 v^i V_i, so that h_mn u^m u^n = 2 (u^t)^2 W. Then u^m F_m is the rate of
 * (u^t)^2 W by tau, and with the gradient taken at fixed t and v,
 *     f_i = u^t d_i W - d(u^t (2 V v_i - 4 V_i))/dt - u_i d((u^t)^2 W)/dt. */
#include "moments.h"

enum { Q, ODD_SIGN, PARAMETERS };
static const kof_parameter parameters[PARAMETERS] = {MASS_RATIO, ODD_SIGN_WITH_DEFAULT(1)};

typedef struct {
    arranged_moment quadrupole, octupole, current;
} radiator;

static int32_t create(void *context, const double *values, void **state, char *why)
{
    (void)context;
    if (check_odd_sign(values[ODD_SIGN], why))
        return KOF_BAD_PARAMETER;
    radiator *made = malloc(sizeof *made);
    if (!made)
        return no_memory(why);
    moment_arrange(&made->quadrupole, 2, false, values[Q], values[ODD_SIGN]);
    moment_arrange(&made->octupole, 3, false, values[Q], values[ODD_SIGN]);
    moment_arrange(&made->current, 2, true, values[Q], values[ODD_SIGN]);
    *state = made;
    return 0;
}

/* The sum of so many products, from the lists of their weights and of their two factors. */
#define LIST(...) __VA_ARGS__
#define SUM_OF(count, weights, first, second)                                                      \
    kof_dot(count, (const double[]){LIST weights}, (const kof_series[]){LIST first},               \
            (const kof_series[]){LIST second})

/* The potentials are differentiated once more, and their gradients not at all. */
enum { FOR_GRADIENT, FOR_POTENTIAL };

static void trim_vector(const kof_series *u, int use, kof_series out[3])
{
    for (int i = 0; i < 3; i++)
        out[i] = kof_trim(u[i], use);
}

static void differentiate(const kof_series *T, int rank, int n, kof_series *out)
{
    for (int c = 0; c < tensor_size(rank); c++)
        out[c] = kof_dn_dt(kof_trim(T[c], n + FOR_POTENTIAL), n);
}

/* out_i = T_ij u^j */
static void contract(const kof_series *T, const kof_series *u, kof_series out[3])
{
    static const int row[3][3] = {{0, 1, 2}, {1, 3, 4}, {2, 4, 5}};
    for (int i = 0; i < 3; i++)
        out[i] = scalar_product((const kof_series[]){T[row[i][0]], T[row[i][1]], T[row[i][2]]}, u);
}

/* out_i = T_ijk x^jk */
static void contract_twice(const kof_series *T, body *source, kof_series out[3])
{
    static const double orders[6] = {1, 2, 2, 1, 2, 1};
    static const int row[3][6] = {{0, 1, 2, 3, 4, 5}, {1, 3, 4, 6, 7, 8}, {2, 4, 5, 7, 8, 9}};
    for (int i = 0; i < 3; i++) {
        kof_series entries[6], xx[6];
        for (int c = 0; c < 6; c++) {
            entries[c] = T[row[i][c]];
            xx[c] = body_power(source, 2, c);
        }
        out[i] = kof_dot(6, orders, entries, xx);
    }
}

/* A scalar with its gradient. */
typedef struct {
    kof_series value, gradient[3];
} field;

static field scalar_potential(const kof_series *M, const kof_series *O, body *source, kof_series x2)
{
    const kof_series *x = source->power[1];
    kof_series T[MAX_SIZE], M5_x[3], M7_x[3], O7_xx[3];
    differentiate(M, 2, 5, T);
    contract(T, x, M5_x);
    differentiate(M, 2, 7, T);
    contract(T, x, M7_x);
    differentiate(O, 3, 7, T);
    contract_twice(T, source, O7_xx);

    const kof_series M7_xx = scalar_product(M7_x, x);
    const kof_series parts[] = {scalar_product(M5_x, x), scalar_product(O7_xx, x),
                                kof_mul(x2, M7_xx)};
    field V = {kof_combine(3, (const double[]){-1 / 5., 1 / 189., -1 / 70.}, parts), {0}};
    for (int i = 0; i < 3; i++) {
        const kof_series last =
            SUM_OF(2, (2, 2), (kof_trim(x[i], FOR_GRADIENT), x2), (M7_xx, M7_x[i]));
        V.gradient[i] = kof_combine(3, (const double[]){-2 / 5., 3 / 189., -1 / 70.},
                                    (const kof_series[]){M5_x[i], O7_xx[i], last});
    }
    return V;
}

/* Writes V_i, and returns v^i V_i. */
static field vector_potential(const kof_series *M, const kof_series *S, body *source, kof_series x2,
                              kof_series V[3])
{
    const kof_series *x = source->power[1];
    kof_series v[3], J[3];
    trim_vector(source->velocity, FOR_GRADIENT, v);
    trim_vector(body_spin(source), FOR_GRADIENT, J);
    kof_series T[MAX_SIZE], M6_x[3], M6_v[3], S5_x[3], S5_J[3];
    differentiate(M, 2, 6, T);
    contract(T, x, M6_x);
    contract(T, v, M6_v);
    differentiate(S, 2, 5, T);
    contract(T, x, S5_x);
    contract(T, J, S5_J);

    const double m = 1 / 21., s = 4 / 45.;
    const kof_series M6_xx = scalar_product(M6_x, x), M6_xv = scalar_product(M6_x, v);
    const kof_series xv = scalar_product(x, v);
    field along;
    for (int i = 0; i < 3; i++) {
        const int j = (i + 1) % 3, k = (i + 2) % 3;
        V[i] = SUM_OF(4, (m, -0.4 * m, -s, s), (x[i], x2, x[j], x[k]),
                      (M6_xx, M6_x[i], S5_x[k], S5_x[j]));
        const kof_series products =
            SUM_OF(6, (m, 2 * m, -0.8 * m, -0.4 * m, s, -s), (v[i], xv, x[i], x2, v[j], v[k]),
                   (M6_xx, M6_x[i], M6_xv, M6_v[i], S5_x[k], S5_x[j]));
        along.gradient[i] = kof_mix(1, products, s, S5_J[i]);
    }
    along.value = scalar_product(source->velocity, V);
    return along;
}

static void formula(kof_frame *at, const void *state)
{
    const radiator *self = state;
    kof_series M[MAX_SIZE] = {0}, O[MAX_SIZE] = {0}, S[MAX_SIZE] = {0}, V_[3];
    body source;
    body_init(&source, at);
    moment_at(&self->quadrupole, &source, M);
    moment_at(&self->octupole, &source, O);
    moment_at(&self->current, &source, S);

    kof_series v[3];
    trim_vector(source.velocity, FOR_POTENTIAL, v);
    const kof_series ut = kof_field(at, KOF_UT);
    const kof_series squares[] = {body_monomial(&source, 2, 0, 0), body_monomial(&source, 2, 2, 0),
                                  body_monomial(&source, 2, 0, 2)};
    const kof_series x2 = kof_combine(3, (const double[]){1, 1, 1}, squares);
    const field V = scalar_potential(M, O, &source, x2),
                vV = vector_potential(M, S, &source, x2, V_);

    const kof_series boost = kof_shift(scalar_product(v, v), 1);
    const kof_series W = kof_mix(1, kof_mul(boost, V.value), -4, vV.value);
    const kof_series parallel = kof_d_dt(kof_mul(ut, kof_mul(ut, W)));
    for (int i = 0; i < 3; i++) {
        const kof_series slope = kof_mix(1, kof_mul(boost, V.gradient[i]), -4, vV.gradient[i]);
        const kof_series hu = kof_mul(ut, kof_mix(2, kof_mul(V.value, v[i]), -4, V_[i]));
        const kof_series rest =
            SUM_OF(2, (1, -1), (ut, kof_field(at, KOF_U_X + i)), (slope, parallel));
        kof_put(at, i, kof_sub(rest, kof_d_dt(hu)));
    }
}
KOF_FORMULA(evaluate, formula)

static const kof_descriptor descriptor = {
    .size = sizeof descriptor,
    .name = "radiation_reaction",
    .summary = "an approximate force, often too weak: to study effects, not to analyse data",
    .labels = (const char *const[]){"fx", "fy", "fz"},
    .components = 3,
    .depends = KOF_ON_ALL,
    .fields = KOF_READS_XYZ | KOF_READS_U | KOF_READS(KOF_UT),
    .derivatives_used = 8,
    .value = evaluate,
    .derivatives = evaluate,
    .flags = KOF_THREAD_SAFE | KOF_ACCEPTS_T | KOF_PURE | KOF_MANY_ORBITS,
    .max_m = 1,
    .parameter_count = PARAMETERS,
    .parameters = parameters,
    .create = create,
    .destroy = free,
};
KOF_PLUGIN(&descriptor)
