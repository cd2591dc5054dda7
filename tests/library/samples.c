/* kof_fit: derivatives from a caller's own samples of the harmonic position. */
#include "error_bars.h"
#include "suites.h"

enum { SAMPLES = 400, POINTS = 9, ORDER = 4 };

/* About two radial periods. `jitter` is in steps, and `noise` is added to the values. */
static kof_samples sample(const kof_orbit *orbit, int clock, double jitter, double noise)
{
    const double reach = clock == KOF_T ? 150 : 2.5;
    double *times = spaced(-reach, reach, SAMPLES);
    double *values = numbers(3 * (size_t)SAMPLES), *rates = numbers(3 * (size_t)SAMPLES);
    for (size_t i = 0; i < SAMPLES; i++)
        times[i] += uniform(-jitter, jitter) * 2 * reach / SAMPLES;
    const result exact =
        derive(loaded("harmonic_position"), orbit, OPTIONS(.order = 1), clock, SAMPLES, times);
    for (size_t i = 0; i < exact.size / 2; i++) {
        values[i] = exact.values[2 * i] + noise * gaussian();
        rates[i] = exact.values[2 * i + 1];
    }
    return (kof_samples){.size = sizeof(kof_samples),
                         .count = SAMPLES,
                         .components = 3,
                         .clock = clock,
                         .times = times,
                         .values = values,
                         .rates = rates};
}

static const double *middle_times(void)
{
    return spaced(-60, 60, POINTS);
}

static result fit(const kof_orbit *orbit, const kof_samples *samples, const kof_options *options)
{
    result out = blank_result(POINTS, 3, options->order);
    out.status = kof_fit(orbit, samples, options, KOF_T, POINTS, middle_times(), out.values,
                         out.errors, why);
    return out;
}

static result truth(const kof_orbit *orbit, int wrt)
{
    return derive(loaded("harmonic_position"), orbit, OPTIONS(.order = ORDER, .wrt = wrt), KOF_T,
                  POINTS, middle_times());
}

/* The bits of the index choose the samples' clock, the method, an uneven grid and a joint fit. */
START_TEST(clean_samples_give_the_derivatives)
{
    const kof_orbit *orbit = orbit_of(paper_orbit);
    const kof_samples samples = sample(orbit, _i & 1 ? KOF_LAMBDA : KOF_T, _i & 4 ? 0.45 : 0, 0);
    const result got = fit(orbit, &samples,
                           OPTIONS(.order = ORDER, .method = _i & 2 ? KOF_T_FIT : KOF_MINO_FIT,
                                   .joint = _i & 8, .wrt = _i % 3));
    OK(got.status);
    SMALL(worst_mismatch(got, truth(orbit, _i % 3)), 1e-6);
}
END_TEST

START_TEST(explicit_settings_fit_samples_too)
{
    const kof_options settings[] = {*OPTIONS(.points = 60), *OPTIONS(.window = 0.3),
                                    *OPTIONS(.harmonics = 3, .window = 0.3),
                                    *OPTIONS(.harmonics = 3, .points = 60, .joint = 1)};
    kof_options options = settings[_i];
    options.order = ORDER;
    const kof_orbit *orbit = orbit_of(paper_orbit);
    const kof_samples samples = sample(orbit, KOF_LAMBDA, 0.3, 0);
    const result got = fit(orbit, &samples, &options);
    OK(got.status);
    SMALL(worst_mismatch(got, truth(orbit, KOF_T)), 1e-6);
}
END_TEST

/* The bits of the index choose the method, and whether the noise is stated. */
START_TEST(error_bars_follow_the_noise)
{
    static error_bars bars;
    const kof_orbit *orbit = orbit_of(paper_orbit);
    for (int digits = 12; digits >= 6; digits -= 2) {
        const double noise = pow(10, -digits);
        kof_samples samples = sample(orbit, KOF_T, 0.45, noise);
        samples.noise = _i & 2 ? noise : 0;
        const result got = fit(
            orbit, &samples, OPTIONS(.order = ORDER, .method = _i & 1 ? KOF_T_FIT : KOF_MINO_FIT));
        SMALL(mismatch(got, truth(orbit, KOF_T), 2), 1e3 * noise);
        error_bars_add(&bars, got, truth(orbit, KOF_T));
    }
    error_bars_judge(&bars);
}
END_TEST

START_TEST(samples_drowned_in_noise_are_reported)
{
    const kof_orbit *orbit = orbit_of(paper_orbit);
    const kof_samples samples = sample(orbit, KOF_T, 0, 3);
    EXPECT(KOF_UNTRUSTED, fit(orbit, &samples, OPTIONS(.order = 6)).status, "no digit");
}
END_TEST

START_TEST(the_first_and_last_sample_are_within_reach)
{
    const kof_orbit *orbit = orbit_of(paper_orbit);
    const kof_samples samples = sample(orbit, KOF_T, 0, 0);
    const double ends[] = {samples.times[0], samples.times[SAMPLES - 1]};
    const result got = blank_result(2, 3, 2);
    OK(kof_fit(orbit, &samples, OPTIONS(.order = 2), KOF_T, 2, ends, got.values, NULL, why));
    SMALL(worst_mismatch(
              got, derive(loaded("harmonic_position"), orbit, OPTIONS(.order = 2), KOF_T, 2, ends)),
          1e-6);
}
END_TEST

static void assert_refused(const kof_samples *samples, const kof_options *options,
                           const char *words)
{
    const result got = fit(orbit_of(paper_orbit), samples, options);
    REFUSED(got.status, words);
    HOLDS(same_bits(got.values, numbers(got.size), got.size) &&
          same_bits(got.errors, got.values, got.size));
}

#define REFUSED_WITH(change, words) (bad = good, (change), assert_refused(&bad, options, words))

START_TEST(bad_samples_are_refused_before_any_result)
{
    const kof_samples good = sample(orbit_of(paper_orbit), KOF_T, 0, 0);
    const kof_options *options = OPTIONS(.order = ORDER, .joint = 1);
    double *repeated = spaced(-150, 150, SAMPLES), *holed = spaced(0, 1, 3 * (size_t)SAMPLES);
    repeated[7] = repeated[6];
    holed[3 * 5 + 2] = INFINITY;
    kof_samples bad;
    REFUSED_WITH(bad.times = repeated, "times[7]");
    REFUSED_WITH(bad.values = holed, "values[5][2]");
    REFUSED_WITH(bad.rates = holed, "rates[5][2]");
    REFUSED_WITH(bad.times = NULL, "times");
    REFUSED_WITH(bad.values = NULL, "values");
    REFUSED_WITH(bad.rates = NULL, "rates");
    REFUSED_WITH(bad.count = 2, "too few");
    REFUSED_WITH(bad.count = UINT64_MAX, "count");
    REFUSED_WITH(bad.count = SAMPLES / 2, "outside the samples");
    REFUSED_WITH(bad.components = 0, "components");
    REFUSED_WITH(bad.components = UINT64_MAX, "components");
    REFUSED_WITH(bad.clock = KOF_TAU, "clock");
    REFUSED_WITH(bad.depends = 8, "depends");
    REFUSED_WITH(bad.noise = -1, "noise");
    REFUSED_WITH(bad.size = 0, "size");
    assert_refused(&good, OPTIONS(.order = 2, .method = KOF_ANALYTIC), "mino-fit");
    assert_refused(&good, OPTIONS(.order = 2, .points = SAMPLES + 1), "401");
    assert_refused(&good, OPTIONS(.order = 2, .window = 1e-4), "window");
    assert_refused(&good, OPTIONS(.order = 2, .harmonics = 500), "harmonics");
}
END_TEST

void samples_tests(TCase *tests)
{
    tcase_add_loop_test(tests, clean_samples_give_the_derivatives, 0, 16);
    tcase_add_loop_test(tests, explicit_settings_fit_samples_too, 0, 4);
    tcase_add_loop_test(tests, error_bars_follow_the_noise, 0, 4);
    tcase_add_test(tests, samples_drowned_in_noise_are_reported);
    tcase_add_test(tests, the_first_and_last_sample_are_within_reach);
    tcase_add_test(tests, bad_samples_are_refused_before_any_result);
}
