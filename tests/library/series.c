/* Every operation of series.h, against closed forms and against identities. */
#include <complex.h>
#include <kof/series.h>

#include "suites.h"

/* A functional of all the fields, with `components` results. */
static kof_descriptor formula_descriptor(kof_evaluate_fn *evaluate, uint32_t components,
                                         int *choice)
{
    static const char *const labels[] = {"left", "right"};
    static const kof_parameter parameters[] = {{sizeof(kof_parameter), "c", "", 2.5, 0, 9, 0}};
    kof_descriptor descriptor = probe(evaluate);
    descriptor.labels = labels;
    descriptor.components = components;
    descriptor.depends = KOF_ON_ALL;
    descriptor.fields = KOF_READS(KOF_Z + 1) - 1;
    descriptor.derivatives_used = 2;
    descriptor.derivatives = evaluate;
    descriptor.flags |= KOF_ACCEPTS_T;
    descriptor.parameter_count = 1;
    descriptor.parameters = parameters;
    descriptor.context = choice;
    return descriptor;
}

/* ---- On a circular orbit u = phi is linear in t, so f(u) has the textbook derivatives. ---- */

enum {
    CONSTANT,
    LINEAR,
    SQUARE,
    PRODUCT,
    QUOTIENT,
    WHOLE_POWER,
    NEGATIVE_POWER,
    POWER,
    ROOT,
    EXPONENTIAL,
    LOGARITHM,
    SINE,
    COSINE,
    ARCTANGENT,
    RATE,
    FUNCTIONS
};

static kof_series function_of(kof_frame *at, int choice, kof_series u)
{
    const kof_series one = kof_constant(at, 1);
    switch (choice) {
    case CONSTANT:
        return kof_constant(at, kof_parameter_value(at, 0) * kof_orbit_of(at)->p);
    case LINEAR:
        return kof_sub(kof_add(kof_scale(u, 5), kof_mix(2, u, 3, one)), kof_shift(u, 3));
    case SQUARE:
        return kof_mul(u, u);
    case PRODUCT:
        return kof_mul(u, kof_exp(u));
    case QUOTIENT:
        return kof_div(one, u);
    case WHOLE_POWER:
        return kof_pow(kof_scale(u, -1), 5);
    case NEGATIVE_POWER:
        return kof_pow(kof_scale(u, -1), -3);
    case POWER:
        return kof_pow(u, -1.7);
    case ROOT:
        return kof_sqrt(u);
    case EXPONENTIAL:
        return kof_exp(u);
    case LOGARITHM:
        return kof_log(u);
    case SINE:
        return kof_sin(u);
    case COSINE:
        return kof_cos(u);
    case ARCTANGENT:
        return kof_atan2(u, kof_scale(one, -1));
    default:
        return kof_div(kof_d_dt(kof_exp(u)), kof_d_dt(u));
    }
}

static double power_rule(double u, double exponent, int k)
{
    double factor = 1;
    for (int i = 0; i < k; i++)
        factor *= exponent - i;
    return factor * pow(u, exponent - k);
}

static double textbook(int choice, double u, int k)
{
    switch (choice) {
    case CONSTANT:
        return k ? 0 : 2.5 * 16;
    case LINEAR:
        return 6 * power_rule(u, 1, k);
    case SQUARE:
        return power_rule(u, 2, k);
    case PRODUCT:
        return (u + k) * exp(u);
    case QUOTIENT:
        return power_rule(u, -1, k);
    case WHOLE_POWER:
        return -power_rule(u, 5, k);
    case NEGATIVE_POWER:
        return -power_rule(u, -3, k);
    case POWER:
        return power_rule(u, -1.7, k);
    case ROOT:
        return power_rule(u, 0.5, k);
    case LOGARITHM:
        return k ? power_rule(u, -1, k - 1) : log(u);
    case SINE:
        return sin(u + k * M_PI / 2);
    case COSINE:
        return cos(u + k * M_PI / 2);
    case ARCTANGENT:
        return k ? power_rule(1, -1, k - 1) * cimag(cpow(u + I, -k)) : M_PI - atan(u);
    default:
        return exp(u);
    }
}

static void function_formula(kof_frame *at, const void *choice)
{
    kof_put(at, 0, function_of(at, *(const int *)choice, kof_field(at, KOF_PHI)));
}
KOF_FORMULA(evaluate_function, function_formula)

START_TEST(an_operation_has_its_textbook_derivatives)
{
    enum { POINTS = 11, ORDER = 12 };
    const double omega = 1.0 / 64, *t = spaced(20, 150, POINTS);
    const kof_descriptor descriptor = formula_descriptor(evaluate_function, 1, &_i);
    const result got = derive(created(&descriptor), orbit_of((elements){0, 16, 0, 1}),
                              OPTIONS(.order = ORDER), KOF_T, POINTS, t);
    for (size_t i = 0; i < POINTS; i++) {
        for (int k = 0; k <= ORDER; k++) {
            const double wanted = textbook(_i, omega * t[i], k);
            /* It is the Taylor coefficients that are good to rounding, hence the k!. */
            const double size =
                (1 + fabs(entry(got, i, 0, 0))) * tgamma(k + 1) + 100 * fabs(wanted);
            NEAR(entry(got, i, 0, (size_t)k) / pow(omega, k), wanted, 4e-15 * size);
        }
    }
}
END_TEST

/* ---- On a generic orbit every coefficient takes part, and both sides of an identity agree. ----
 */

enum { IDENTITIES = 13 };

static void identity_formula(kof_frame *at, const void *choice)
{
    const kof_series r = kof_field(at, KOF_R), phi = kof_field(at, KOF_PHI);
    const kof_series nx = kof_field(at, KOF_NX), ny = kof_field(at, KOF_NY);
    const kof_series nz = kof_field(at, KOF_NZ), z = kof_field(at, KOF_Z);
    kof_series sine, cosine;
    kof_sincos(kof_field(at, KOF_THETA), &sine, &cosine);
    const kof_series sides[IDENTITIES][2] = {
        {cosine, nz},
        {kof_mul(sine, kof_cos(phi)), nx},
        {kof_mul(sine, kof_sin(phi)), ny},
        {kof_d_dt(kof_atan2(ny, nx)), kof_d_dt(phi)},
        {kof_exp(kof_scale(kof_log(r), 2.5)), kof_pow(r, 2.5)},
        {kof_sqrt(kof_add(kof_mul(nx, nx), kof_pow(ny, 2))), sine},
        {kof_div(z, kof_shift(r, -1)), nz},
        {kof_combine(3, (const double[]){2, 3, -2}, (const kof_series[]){nx, z, nx}),
         kof_scale(z, 3)},
        {kof_dot(3, (const double[]){2, 2, -3}, (const kof_series[]){nx, ny, kof_d_dt(r)},
                 (const kof_series[]){nx, ny, z}),
         kof_mix(2, kof_mul(sine, sine), -3, kof_mul(z, kof_d_dt(r)))},
        {kof_d_dlambda(r), kof_mul(kof_d_dt(r), kof_field(at, KOF_DT_DLAMBDA))},
        {kof_dn_dt(kof_mul(r, z), 2), kof_d_dt(kof_d_dt(kof_mul(r, z)))},
        {kof_d_dt(kof_mul(kof_trim(r, 1), z)), kof_trim(kof_d_dt(kof_mul(r, z)), 5)},
        {kof_d_dt(kof_d_dt(kof_mul(z, z))),
         kof_mix(2, kof_pow(kof_d_dt(z), 2), 2, kof_mul(z, kof_d_dt(kof_d_dt(z))))},
    };
    for (int side = 0; side < 2; side++)
        kof_put(at, side, sides[*(const int *)choice][side]);
}
KOF_FORMULA(evaluate_identity, identity_formula)

START_TEST(an_identity_holds_at_every_order_by_every_clock)
{
    enum { POINTS = 13 };
    const kof_descriptor descriptor = formula_descriptor(evaluate_identity, 2, &_i);
    for (int wrt = KOF_T; wrt <= KOF_TAU; wrt++) {
        const result got =
            derive(created(&descriptor), orbit_of(paper_orbit), OPTIONS(.order = 10, .wrt = wrt),
                   KOF_T, POINTS, spaced(0, 300, POINTS));
        for (size_t i = 0; i < POINTS; i++)
            for (size_t k = 0; k < got.terms; k++)
                NEAR(entry(got, i, 0, k), entry(got, i, 1, k), 1e-10 * largest(got, k));
    }
}
END_TEST

/* ---- Storage, and formulas that break their descriptor ---- */

static void long_formula(kof_frame *at, const void *state)
{
    (void)state;
    const kof_series r = kof_field(at, KOF_R);
    kof_series sum = r;
    for (int i = 1; i < 4096; i++)
        sum = kof_add(sum, r);
    kof_put(at, 0, kof_scale(r, 4096));
    kof_put(at, 1, sum);
}
KOF_FORMULA(evaluate_long, long_formula)

START_TEST(a_long_formula_keeps_its_first_series)
{
    const kof_descriptor descriptor = formula_descriptor(evaluate_long, 2, NULL);
    const result got = derive(created(&descriptor), orbit_of(paper_orbit), OPTIONS(.order = 9),
                              KOF_T, 9, spaced(1, 90, 9));
    for (size_t i = 0; i < got.points; i++)
        for (size_t k = 0; k < got.terms; k++)
            CLOSE(entry(got, i, 1, k), entry(got, i, 0, k), 1e-12);
}
END_TEST

START_TEST(a_formula_takes_a_stride_that_is_no_vector_width)
{
    enum { STRIDE = 11, TERMS = 3 };
    int choice = SQUARE;
    const double *u = spaced(1, STRIDE * TERMS, (size_t)STRIDE * TERMS);
    const double *field[KOF_Z + 1] = {[KOF_PHI] = u};
    const char *path;
    OK(kof_simd(&path, why));
    const kof_batch batch = {.size = sizeof batch,
                             .count = STRIDE,
                             .stride = STRIDE,
                             .order = TERMS - 1,
                             .terms = TERMS,
                             .components = 1,
                             .clock = KOF_LAMBDA,
                             .field_count = COUNT(field),
                             .field = field,
                             .simd = strcmp(path, "avx512") == 0 ? KOF_SIMD_AVX512
                                     : strcmp(path, "avx2") == 0 ? KOF_SIMD_AVX2
                                                                 : KOF_SIMD_BASELINE,
                             .out = numbers((size_t)STRIDE * TERMS)};
    OK(evaluate_function(&choice, &batch, why));
    for (int i = 0; i < STRIDE; i++)
        CLOSE(batch.out[2 * STRIDE + i], 2 * u[i] * u[2 * STRIDE + i] + pow(u[STRIDE + i], 2),
              1e-15);
}
END_TEST

START_TEST(a_formula_that_breaks_its_descriptor_is_told_which_field)
{
    static const char *const names[] = {"`fields`", "`components`", "`derivatives_used`"};
    int choice = IDENTITIES - 1;
    kof_descriptor descriptor = formula_descriptor(evaluate_identity, _i == 1 ? 1 : 2, &choice);
    descriptor.fields &= _i == 0 ? ~KOF_READS(KOF_NY) : ~0U;
    descriptor.derivatives_used -= _i == 2;
    for (int order = 0; order <= 3; order += 3)
        EXPECT(KOF_FAILED,
               attempt(created(&descriptor), orbit_of(paper_orbit), OPTIONS(.order = order), KOF_T,
                       1, &(double){1})
                   .status,
               names[_i]);
}
END_TEST

void series_tests(TCase *tests)
{
    tcase_add_loop_test(tests, an_operation_has_its_textbook_derivatives, 0, FUNCTIONS);
    tcase_add_loop_test(tests, an_identity_holds_at_every_order_by_every_clock, 0, IDENTITIES);
    tcase_add_test(tests, a_long_formula_keeps_its_first_series);
    tcase_add_test(tests, a_formula_takes_a_stride_that_is_no_vector_width);
    tcase_add_loop_test(tests, a_formula_that_breaks_its_descriptor_is_told_which_field, 0, 3);
}
