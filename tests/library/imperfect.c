/* kof_fit on samples of r cos(theta) with gaps and rounding, from t = 0 to 300. */
#include "formula_support.h"

typedef struct {
    size_t count;
    double gap[2];                       /* nothing between these times */
    double burst;                        /* if not 0, only so much of every 4 M */
    int decimals, digits, time_decimals; /* 0 for all of them */
    bool is_single;
    double reach; /* the error that d2 must stay below; its typical size is 0.008 */
} flaws;

static double as_printed(double value, int decimals, int digits)
{
    char text[40];
    if (decimals)
        snprintf(text, sizeof text, "%.*f", decimals, value);
    else
        snprintf(text, sizeof text, "%.*g", digits ? digits : 17, value);
    return strtod(text, NULL);
}

static kof_samples flawed(const flaws *with)
{
    double *times = spaced(0, 300, with->count), *values = numbers(with->count),
           *rates = numbers(with->count);
    const result exact = derive(loaded("r_cos_theta"), orbit_of(paper_orbit), OPTIONS(.order = 1),
                                KOF_T, with->count, times);
    size_t kept = 0;
    for (size_t i = 0; i < with->count; i++) {
        const double t = times[i], value = exact.values[2 * i];
        if ((t > with->gap[0] && t < with->gap[1]) || (with->burst > 0 && fmod(t, 4) > with->burst))
            continue;
        times[kept] = as_printed(t, with->time_decimals, 0);
        /* The rates are smaller, so they get one more decimal. */
        rates[kept] = as_printed(10 * exact.values[2 * i + 1], with->decimals, with->digits) / 10;
        values[kept++] =
            as_printed(with->is_single ? (float)value : value, with->decimals, with->digits);
    }
    return (kof_samples){
        sizeof(kof_samples), kept, 1, KOF_T, KOF_ON_R | KOF_ON_THETA, times, values, rates, 0};
}

static result fit_at(const kof_samples *samples, const kof_options *options, size_t count,
                     const double *t)
{
    result out = blank_result(count, samples->components, options->order);
    out.status = kof_fit(orbit_of(paper_orbit), samples, options, KOF_T, count, t, out.values,
                         out.errors, why);
    return out;
}

/* Returns the worst error of the highest derivative. */
static double assert_covered(result got, const double *t)
{
    const result exact = derive(loaded("r_cos_theta"), orbit_of(paper_orbit),
                                OPTIONS(.order = (int)got.terms - 1), KOF_T, got.points, t);
    for (size_t i = 0; i < got.size; i++)
        NEAR(got.values[i], exact.values[i], 3 * got.errors[i]);
    return mismatch(got, exact, got.terms - 1) * largest(exact, got.terms - 1);
}

static const flaws imperfect[] = {
    {30001, .gap = {147.5, 152.5}, .reach = 1e-10},
    {30001, .burst = 0.3, .reach = 1e-10},
    {3001, .decimals = 3, .reach = 3e-5},
    {100001, .decimals = 3, .reach = 3e-5},
    {30001, .decimals = 2, .reach = 1e-4},
    {30001, .digits = 6, .reach = 3e-7},
    {100001, .digits = 9, .is_single = true, .reach = 1e-8},
    {30001, .gap = {147.5, 152.5}, .decimals = 3, .reach = 3e-5},
    {30001, .burst = 0.3, .decimals = 4, .reach = 1e-5},
    {2999, .time_decimals = 2, .reach = 1e-4}, /* the step is 0.1, but 0.11 once in 150 */
    {1777, .time_decimals = 3, .reach = 1e-5},
};

/* Each kind by mino-fit, by t-fit, and by a joint fit. */
START_TEST(imperfect_samples_give_digits_and_honest_errors)
{
    const flaws *with = &imperfect[_i / 3];
    const kof_samples samples = flawed(with);
    double *t = spaced(31, 271, 21); /* 151 is one of them */
    t[0] = 85.3;
    const result got = fit_at(
        &samples,
        OPTIONS(.order = 2, .method = _i % 3 == 1 ? KOF_T_FIT : KOF_MINO_FIT, .joint = _i % 3 == 2),
        21, t);
    OK(got.status);
    SMALL(assert_covered(got, t), with->reach);
}
END_TEST

START_TEST(errors_grow_into_a_long_gap_and_at_the_ends)
{
    const kof_samples samples = flawed(&(flaws){1201, .gap = {120, 180}, .decimals = 4 * _i});
    const double t[] = {0, 119.7, 121, 130, 153, 179, 300};
    const result got = fit_at(&samples, OPTIONS(.order = 2), COUNT(t), t);
    HOLDS(got.status == KOF_OK || got.status == KOF_UNTRUSTED);
    assert_covered(got, t);
    SMALL(got.errors[got.terms], _i ? 1e-3 : 1e-12);
}
END_TEST

START_TEST(a_lone_value_below_its_error_is_reported_but_a_zero_is_not)
{
    double *t = spaced(0, 2500, 101);
    const result exact =
        derive(loaded("r_cos_theta"), orbit_of(paper_orbit), OPTIONS(.order = 0), KOF_T, 101, t);
    const kof_samples sparse = {sizeof sparse, 101, 1, KOF_T, 0, t, exact.values, NULL, 0};
    EXPECT(KOF_UNTRUSTED, fit_at(&sparse, OPTIONS(.order = 0), 1, &(double){1187.623}).status,
           "derivative 0");
    for (size_t i = 0; i < 101; i++)
        exact.values[i] = sin((t[i] = (double)i - 50) / 30);
    OK(fit_at(&sparse, OPTIONS(.order = 0), 1, &(double){0}).status);
}
END_TEST

START_TEST(rounded_rates_do_no_more_harm_for_being_denser)
{
    const kof_samples samples = flawed(&(flaws){300001, .decimals = 2});
    const double *t = spaced(20, 280, 40);
    const result got = fit_at(&samples, OPTIONS(.order = 2, .joint = 1), 40, t);
    OK(got.status);
    SMALL(assert_covered(got, t), 1e-4);
}
END_TEST

/* The first lies on a line once it is rounded. The second has one sample far above the rest. The
 * ripples of the last two hide in the rounding, and between the samples. */
static const struct {
    const char *text;
    elements shape;
    double end, at;
    size_t count;
    int decimals, digits;
} traceless[] = {{"f = phi", {0.9, 8, 0.001, 0.9999}, 608, 40.8, 153, .decimals = 2},
                 {"f = r^-6", {0.7, 10, 0.9, 0.4}, 7700, 0, 201, .digits = 4},
                 {"f = phi", {0.99, 2.5, 0.3, 0.9}, 320, 140.2, 201, .digits = 3},
                 {"f = phi", {0.99, 2.5, 0.3, 0.9}, 320, 161.4, 41, .digits = 17}};

START_TEST(what_leaves_no_scatter_still_shows_in_the_errors)
{
    const size_t count = traceless[_i].count;
    const kof_orbit *orbit = orbit_of(traceless[_i].shape);
    kof_functional *f = formula(traceless[_i].text);
    double *t = spaced(0, traceless[_i].end, count), out[3], errors[3];
    double *values = derive(f, orbit, OPTIONS(.order = 0), KOF_T, count, t).values;
    for (size_t i = 0; i < count; i++)
        values[i] = as_printed(values[i], traceless[_i].decimals, traceless[_i].digits);
    const kof_samples samples = {sizeof samples, count, 1, KOF_T, 0, t, values, NULL, 0};
    const kof_status status = kof_fit(orbit, &samples, OPTIONS(.order = 2), KOF_T, 1,
                                      &traceless[_i].at, out, errors, why);
    HOLDS(status == KOF_OK || status == KOF_UNTRUSTED);
    const result exact = derive_at(f, orbit, OPTIONS(.order = 2), traceless[_i].at);
    for (int k = 0; k <= 2; k++)
        NEAR(out[k], exact.values[k], errors[k]);
    SMALL(errors[0], 0.05 * exact.values[0]);
}
END_TEST

/* The second column is the first, scaled by 2^-90 and with a gap in its values or its rates. */
START_TEST(a_nan_is_a_gap_of_its_own_component)
{
    const kof_samples whole = flawed(&(flaws){.count = 1201}),
                      holed = flawed(&(flaws){1201, .gap = {148, 153}});
    double *values = numbers(2 * whole.count), *rates = numbers(2 * whole.count);
    for (size_t i = 0; i < whole.count; i++) {
        values[2 * i + 1] = ldexp(values[2 * i] = whole.values[i], -90);
        rates[2 * i + 1] = ldexp(rates[2 * i] = whole.rates[i], -90);
        if (whole.times[i] > 148 && whole.times[i] < 153)
            (_i ? rates : values)[2 * i + 1] = NAN;
    }
    kof_samples both = whole;
    both.components = 2, both.values = values, both.rates = rates;
    const kof_options *options = OPTIONS(.order = 2, .joint = _i);
    const double t = 151;
    const result got = fit_at(&both, options, 1, &t);
    OK(got.status);
    for (size_t k = 0; k <= 2; k++) {
        NEAR(got.values[k], fit_at(&whole, options, 1, &t).values[k], 0);
        NEAR(ldexp(got.values[3 + k], 90), fit_at(&holed, options, 1, &t).values[k], 0);
    }
    values[1] = NAN;
    REFUSED(fit_at(&both, options, 1, &(double){0}).status, "component 2 has none before");
    for (size_t i = 3; i < whole.count; i++)
        values[2 * i + 1] = NAN;
    REFUSED(kof_fit(orbit_of(paper_orbit), &both, options, KOF_T, 0, NULL, NULL, NULL, why),
            "2 points of component 2 are too few");
}
END_TEST

void imperfect_tests(TCase *tests)
{
    tcase_add_loop_test(tests, imperfect_samples_give_digits_and_honest_errors, 0,
                        3 * COUNT(imperfect));
    tcase_add_loop_test(tests, errors_grow_into_a_long_gap_and_at_the_ends, 0, 2);
    tcase_add_test(tests, a_lone_value_below_its_error_is_reported_but_a_zero_is_not);
    tcase_add_test(tests, rounded_rates_do_no_more_harm_for_being_denser);
    tcase_add_loop_test(tests, what_leaves_no_scatter_still_shows_in_the_errors, 0,
                        COUNT(traceless));
    tcase_add_loop_test(tests, a_nan_is_a_gap_of_its_own_component, 0, 2);
}
