/* Waveforms from the true modes. */
#include <complex.h>

#include "heap.h"
#include "inspiral_support.h"
#include "small_stack.h"
#include "suites.h"
#include "teukolsky_support.h"

#define PATH_OPTIONS(...) (&(kof_path_options){.size = sizeof(kof_path_options), __VA_ARGS__})
#define ROUGH .tolerance = 1e-3, .lost_power = 1e-2

static const elements cheap_orbit = {0.7, 9, 0.1, 1};

static void release_path(void *path)
{
    kof_path_destroy(path);
}

static kof_path *path_of(elements shape, kof_functional *force, const kof_path_options *options,
                         const kof_inspiral_options *steps)
{
    kof_path *made = NULL;
    OK(kof_path_create(&made, orbit_of(shape), force != NULL, &force, options, steps, why));
    return keep(made, release_path);
}

/* A path of one geodesic. */
static kof_path *still_path(elements shape, double lost_power, double t)
{
    kof_path *path = path_of(
        shape, NULL, PATH_OPTIONS(.lost_power = lost_power, .q = 1, .without_fluxes = 1), NULL);
    OK(kof_path_extend(path, 1, t, why));
    return path;
}

/* Its strain is of order one. */
static kof_source source_for(double q)
{
    return (kof_source){sizeof(kof_source), q, 0.3, 1.1, -2, 1, 0.6, q / (1 + q), 0};
}

static kof_progress extended(kof_path *path, double q, double t)
{
    kof_progress progress = {.size = sizeof progress};
    OK(kof_path_extend(path, q, t, why));
    OK(kof_path_progress(path, q, &progress, why));
    return progress;
}

/* Returns plus at each time, and then cross. */
static double *strains(const kof_path *path, kof_source source, size_t count, const double *t)
{
    double *out = numbers(2 * count);
    OK(kof_path_strain(path, &source, count, t, out, out + count, why));
    return out;
}

static double complex strain_at(const kof_path *path, kof_source source, double t)
{
    double plus, cross;
    OK(kof_path_strain(path, &source, 1, &t, &plus, &cross, why));
    return plus - I * cross;
}

START_TEST(the_power_in_the_strain_over_the_sphere_is_the_flux_to_infinity)
{
    enum { ANGLES = 16, AZIMUTHS = 11, SAMPLES = 1500 };
    const double tolerance = 1e-5;
    const elements shape = {0.9, 8, 0.2, 0.6};
    const double spacing = 7, half_step = 1e-3;
    const kof_path *path = still_path(shape, tolerance / 100, spacing * SAMPLES);
    const double *later = spaced(2 * half_step, spacing * (SAMPLES - 1) + 2 * half_step, SAMPLES);
    const double *earlier = spaced(0, spacing * (SAMPLES - 1), SAMPLES);
    double flux = 0;
    for (int i = 0; i < ANGLES * AZIMUTHS; i++) {
        kof_source source = source_for(1);
        source.theta = M_PI * (i % ANGLES + 0.5) / ANGLES;
        source.phi = 2 * M_PI * (i % AZIMUTHS) / AZIMUTHS;
        double weight = 1; /* Fejer's, for the mean over the sphere */
        for (int k = 1; k <= ANGLES / 2; k++)
            weight -= 2 * cos(2 * k * source.theta) / (4 * k * k - 1);
        const double *before = strains(path, source, SAMPLES, earlier);
        const double *after = strains(path, source, SAMPLES, later);
        /* A window makes the mean over time converge. */
        for (int k = 0; k < 2 * SAMPLES; k++)
            flux += weight / (ANGLES * AZIMUTHS) * pow(sin(M_PI * k / SAMPLES), 4) * 8 /
                    (3 * SAMPLES) * pow((after[k] - before[k]) / (2 * half_step), 2) / 4;
    }
    CLOSE(flux, fluxes_of(shape, tolerance / 10).value[KOF_FLUX_ENERGY_INFINITY], tolerance);
}
END_TEST

START_TEST(far_out_the_waveform_tends_to_the_functional_strain)
{
    const elements shape = {0.5, 1e6, 0.3, _i ? -0.6 : 0.4};
    const double *t = spaced(0, 1e10, 20);
    kof_source source = source_for(1);
    kof_orbit *orbit = orbit_of(shape);
    kof_functional *flat = loaded("strain");
    source.theta += 3 * _i; /* beyond pi, the basis goes on smoothly */
    OK(kof_orbit_set_t_start(orbit, source.w_r0, source.w_theta0, source.w_phi0, why));
    OK(kof_functional_set(flat, "q", 1e-12, why));
    OK(kof_functional_set(flat, "distance", 1e-12, why));
    OK(kof_functional_set(flat, "theta", source.theta, why));
    OK(kof_functional_set(flat, "phi", source.phi, why));
    const result wanted = derive(flat, orbit, OPTIONS(.order = 0), KOF_T, 20, t);
    const double *got = strains(still_path(shape, 1e-11, 1e10), source, 20, t);
    for (size_t i = 0; i < 40; i++)
        NEAR(got[i], entry(wanted, i % 20, i / 20, 0), 2e-5 * largest(wanted, 0));
}
END_TEST

/* Quick rates that move every element, and carry x through 0. */
static kof_functional *drift(void)
{
    return formula("p_dot = -1e-5; e_dot = -2e-7; x_dot = -4e-7");
}

START_TEST(between_its_nodes_a_path_has_the_waves_of_the_orbit_there)
{
    const double lost_power = 1e-5, way = _i ? -1 : 1;
    const elements shape = {0.9, 40, 0.1, 0.04 * way};
    kof_path *path =
        path_of(shape, drift(), PATH_OPTIONS(.lost_power = lost_power, .q = 1, .without_fluxes = 1),
                SETTINGS(.backward = _i));
    kof_source source = source_for(1);
    extended(path, 1, way * 3e5);
    for (int i = 0; i < 2; i++) {
        const double t = way * (i ? 2.9e5 : 0.7e5);
        double row[KOF_PATH_COLUMNS];
        OK(kof_path_trajectory(path, &source, 1, &t, row, why));
        HOLDS((way * row[KOF_PATH_X] < 0) == i);
        kof_source there = source;
        there.w_r0 = row[KOF_PATH_W_R];
        there.w_theta0 = row[KOF_PATH_W_THETA];
        there.w_phi0 = row[KOF_PATH_W_PHI];
        const kof_path *fresh =
            still_path((elements){shape.a, row[0], row[1], row[2]}, lost_power / 100, 0);
        /* The strain's root mean square is about 2.5 / p. */
        SMALL(cabs(strain_at(path, source, t) - strain_at(fresh, there, 0)),
              3 * sqrt(lost_power) * 2.5 / row[KOF_PATH_P]);
    }
}
END_TEST

START_TEST(a_path_has_the_trajectory_of_the_inspiral_at_any_mass_ratio)
{
    const double q = 3e-4, end = 3e5;
    const elements shape = {0.9, 15, 0, _i ? 1e-5 : -1};
    const kof_source source = source_for(q);
    kof_orbit *orbit = orbit_of(shape);
    kof_functional *rates = loaded("teukolsky");
    OK(kof_orbit_set_t_start(orbit, source.w_r0, source.w_theta0, source.w_phi0, why));
    OK(kof_functional_set(rates, "q", q, why));
    OK(kof_functional_set(rates, "tolerance", 1e-4, why));
    const run wanted = whole(from_orbit(orbit, rates, SETTINGS(.kind = KOF_AVERAGED)), end);
    kof_path *path =
        path_of(shape, NULL, PATH_OPTIONS(.tolerance = 1e-4, .lost_power = 1e-2), NULL);
    extended(path, q, end);
    HOLDS(wanted.last[KOF_INSPIRAL_X] < 0);
    for (int i = 0; i < TIMES; i++) {
        double row[KOF_PATH_COLUMNS];
        OK(kof_path_trajectory(path, &source, 1, &wanted.rows[i][KOF_INSPIRAL_T], row, why));
        for (int k = 0; k < 3; k++) {
            NEAR(row[KOF_PATH_P + k], wanted.rows[i][KOF_INSPIRAL_P + k], 1e-7);
            NEAR(row[KOF_PATH_W_R + k], wanted.rows[i][KOF_INSPIRAL_W_R + k], 1e-4);
        }
    }
}
END_TEST

/* Start phases that cancel those of the trajectory leave the sum of the amplitudes. */
static double complex amplitude_at(const kof_path *path, double t)
{
    kof_source source = source_for(1);
    double row[KOF_PATH_COLUMNS];
    OK(kof_path_trajectory(path, &source, 1, &t, row, why));
    source.w_r0 -= row[KOF_PATH_W_R];
    source.w_theta0 -= row[KOF_PATH_W_THETA];
    source.w_phi0 -= row[KOF_PATH_W_PHI];
    return strain_at(path, source, t);
}

START_TEST(no_mode_switches_on_with_a_jump)
{
    enum { SAMPLES = 4000 };
    const double end = 1.2e6, step = end / SAMPLES;
    kof_path *path =
        path_of((elements){0.5, 20, 0.1, 1}, formula("p_dot=-1e-5; e_dot=2e-7; x_dot=0"),
                PATH_OPTIONS(ROUGH, .q = 1, .without_fluxes = 1), NULL);
    extended(path, 1, end);
    double complex before = amplitude_at(path, 0);
    for (int i = 1; i <= SAMPLES; i++) {
        const double complex now = amplitude_at(path, i * step);
        SMALL(cabs(now - before), 2e-3 * cabs(now)); /* The weakest modes are 30 times that. */
        before = now;
    }
}
END_TEST

START_TEST(a_waveform_depends_on_neither_the_calls_nor_the_other_times)
{
    enum { SAMPLES = 5000 };
    const double q = 1e-3;
    watched seen = {0};
    kof_path *at_once = path_of(cheap_orbit, NULL, PATH_OPTIONS(ROUGH), NULL);
    kof_path *by_parts = path_of(cheap_orbit, NULL, PATH_OPTIONS(ROUGH),
                                 SETTINGS(.watch = count_visits, .watch_context = &seen));
    const kof_progress end = extended(at_once, q, INFINITY);
    HOLDS(end.ending == KOF_AT_SEPARATRIX);
    int interruptions = 0;
    for (int part = 1; part <= 8; part++) {
        seen = (watched){.stop_at = part % 2 + 1};
        interruptions += kof_path_extend(by_parts, q, end.t * part / 8, why) == KOF_INTERRUPTED;
    }
    seen = (watched){0};
    HOLDS(interruptions >= 1 && extended(by_parts, q, INFINITY).t == end.t);
    double *t = spaced(0, end.t, SAMPLES);
    t[SAMPLES - 1] = end.t;
    const double *wanted = strains(at_once, source_for(q), SAMPLES, t);
    double *shuffled = numbers(SAMPLES);
    for (int i = 0; i < SAMPLES; i++)
        shuffled[i] = t[i * 1237 % SAMPLES];
    const double *got = strains(by_parts, source_for(q), SAMPLES, shuffled);
    for (int i = 0; i < SAMPLES; i++)
        NEAR(got[i], wanted[i * 1237 % SAMPLES], 0);
}
END_TEST

START_TEST(a_path_serves_the_times_before_its_force_fails)
{
    kof_path *path =
        path_of(cheap_orbit, formula("p_dot = -1e-5 + 0*sqrt(p - 8.5); e_dot=0; x_dot=0"),
                PATH_OPTIONS(ROUGH, .q = 1, .without_fluxes = 1), NULL);
    HOLDS(extended(path, 1, 4e4).ending == KOF_GOING);
    HOLDS(cabs(strain_at(path, source_for(1), 4e4)) > 0.01);
    EXPECT(KOF_FAILED, kof_path_extend(path, 1, 6e4, why), "the inspiral ends at t = ");
}
END_TEST

/* The drag takes more than 1e12 cycles to set in, and then is too strong to average. */
START_TEST(a_path_warns_of_its_forces_however_many_cycles_have_passed)
{
    kof_functional *drag = formula("g = 1e-18*(20/r)^54; fx = -g*vx; fy = -g*vy; fz = -g*vz");
    kof_path *path =
        path_of((elements){0, 20, 0, 1}, drag, PATH_OPTIONS(ROUGH, .q = 1, .without_fluxes = 1),
                SETTINGS(.stop_p = 10));
    HOLDS(!extended(path, 1, 1).warning);
    const kof_progress end = extended(path, 1, INFINITY);
    HOLDS(end.ending == KOF_AT_STOP_P && end.t * pow(20, -1.5) > 2 * M_PI * 1e12);
    HOLDS(end.warning && strstr(end.warning, "osculating") && !strstr(end.warning, "phases"));
}
END_TEST

typedef struct {
    unsigned char *bytes;
    size_t size;
} stored;

static stored saved(const kof_path *path)
{
    stored out;
    OK(kof_path_save(path, 0, NULL, &out.size, why));
    out.bytes = keep(malloc(out.size), free);
    REFUSED(kof_path_save(path, out.size - 1, out.bytes, &out.size, why), "room");
    OK(kof_path_save(path, out.size, out.bytes, &out.size, why));
    return out;
}

START_TEST(a_stored_path_gives_the_same_waves_and_can_go_on)
{
    const double q = 1e-3;
    kof_path *path = path_of(cheap_orbit, NULL, PATH_OPTIONS(ROUGH), SETTINGS(.stop_p = 6)), *back;
    const double reach = extended(path, q, 0).t;
    const stored first = saved(path);
    OK(kof_path_load(&back, first.bytes, first.size, NULL, why));
    keep(back, release_path);
    HOLDS(strain_at(back, source_for(q), reach) == strain_at(path, source_for(q), reach));
    const kof_progress end = extended(back, q, INFINITY);
    HOLDS(end.ending == KOF_AT_STOP_P && end.t > reach && extended(path, q, INFINITY).t == end.t);
    HOLDS(strain_at(back, source_for(q), end.t) == strain_at(path, source_for(q), end.t));

    const stored still = saved(still_path(cheap_orbit, 1e-2, 0));
    OK(kof_path_load(&back, still.bytes, still.size, NULL, why));
    REFUSED(kof_path_extend(keep(back, release_path), 1, 1e300, why), "other forces");
}
END_TEST

/* Puts a number in a word, and mends the checksum. */
static void forge(stored *path, size_t word, double value)
{
    uint64_t hash = UINT64_C(0xcbf29ce484222325), bits;
    memcpy(&bits, &value, sizeof bits);
    for (size_t i = 0; i < 8; i++)
        path->bytes[8 * word + i] = (unsigned char)(bits >> 8 * i);
    for (size_t i = 0; i < path->size - 8; i++)
        hash = (hash ^ path->bytes[i]) * UINT64_C(0x100000001b3);
    for (size_t i = 0; i < 8; i++)
        path->bytes[path->size - 8 + i] = (unsigned char)(hash >> 8 * i);
}

START_TEST(a_damaged_path_is_refused_and_a_forged_one_does_no_harm)
{
    static const double values[] = {NAN, -1, 0.5, 3, 499, 1e300};
    kof_path *path = path_of((elements){0.3, 20, 0, 1}, NULL, PATH_OPTIONS(ROUGH), NULL), *back;
    const kof_source source = source_for(1e-3);
    extended(path, source.q, 0);
    const stored good = saved(path);
    stored bad = saved(path);
    for (size_t size = 0; size < good.size; size += 13)
        REFUSED(kof_path_load(&back, good.bytes, size, NULL, why), "stored path");
    bad.bytes[good.size / 2] ^= 1;
    REFUSED(kof_path_load(&back, bad.bytes, bad.size, NULL, why), "checksum");
    forge(&bad, 1, 2);
    REFUSED(kof_path_load(&back, bad.bytes, bad.size, NULL, why), "newer");
    int refusals = 0;
    for (size_t word = 1; word < good.size / 8 - 1; word++)
        for (int i = 0; i < COUNT(values); i++) {
            double plus, cross, row[KOF_PATH_COLUMNS];
            memcpy(bad.bytes, good.bytes, good.size);
            forge(&bad, word, values[i]);
            const kof_status status = kof_path_load(&back, bad.bytes, bad.size, NULL, why);
            HOLDS(status == KOF_INVALID || (status == KOF_OK && !isnan(values[i])));
            refusals += status == KOF_INVALID;
            if (status != KOF_OK)
                continue;
            kof_path_strain(back, &source, 1, &(double){10}, &plus, &cross, NULL);
            kof_path_trajectory(back, &source, 1, &(double){10}, row, NULL);
            kof_path_destroy(back);
        }
    HOLDS(refusals > (int)(good.size / 8));
}
END_TEST

START_TEST(unsound_paths_and_sources_are_refused)
{
    kof_path *path = path_of(cheap_orbit, NULL, PATH_OPTIONS(ROUGH), NULL), *none;
    const kof_orbit *orbit = orbit_of(cheap_orbit);
    kof_functional *force = drift();
    kof_source source = source_for(1e-3);
    double out[2];
    REFUSED(kof_path_create(&none, orbit, 0, NULL, PATH_OPTIONS(.lost_power = 0.1), NULL, why),
            "lost_power");
    REFUSED(kof_path_create(&none, orbit, 1, &force, NULL, NULL, why), "needs its q");
    REFUSED(kof_path_strain(path, &source, 1, &(double){0}, out, out + 1, why), "no time yet");
    REFUSED(kof_path_extend(path, 0, 1, why), "q = 0");
    REFUSED(kof_path_extend(path, 1e-3, -1, why), "forward");
    REFUSED(kof_path_extend(path, 1e-3, NAN, why), "nan");
    const double beyond = nextafter(extended(path, 1e-3, 1).t, INFINITY);
    REFUSED(kof_path_strain(path, &source, 1, &beyond, out, out + 1, why), "outside the path");
    source.distance = 0;
    REFUSED(kof_path_strain(path, &source, 0, NULL, NULL, NULL, why), "distance");
    source = source_for(1e-20);
    REFUSED(kof_path_strain(path, &source, 1, &(double){1e18}, out, out + 1, why), "1e12 cycles");
    source.theta = NAN;
    REFUSED(kof_path_strain(path, &source, 1, &(double){0}, out, out + 1, why), "theta");
    kof_path *still = still_path((elements){0, 1e3, 0, 1}, 1e-2, 0);
    REFUSED(kof_path_extend(still, 0.5, 1, why), "only for q = 1");
    EXPECT(KOF_FAILED, kof_path_extend(still, 1, INFINITY, why), "never ends");
}
END_TEST

/* Returns the first failure. */
static kof_status use_a_path(const kof_orbit *orbit, kof_functional *force)
{
    static unsigned char bytes[1 << 17];
    const kof_source source = source_for(1);
    kof_path *path = NULL, *back = NULL;
    size_t size;
    double out[2];
    kof_status status = kof_path_create(
        &path, orbit, 1, &force, PATH_OPTIONS(ROUGH, .q = 1, .without_fluxes = 1), NULL, why);
    status = status ? status : kof_path_extend(path, 1, 1, why);
    status = status ? status : kof_path_save(path, sizeof bytes, bytes, &size, why);
    status = status ? status : kof_path_load(&back, bytes, size, NULL, why);
    status = status ? status : kof_path_strain(back, &source, 1, &(double){1}, out, out + 1, why);
    kof_path_destroy(path);
    kof_path_destroy(back);
    return status;
}

START_TEST(a_path_that_runs_out_of_memory_says_so_and_leaks_nothing)
{
    const kof_orbit *orbit = orbit_of((elements){0, 300, 0, 1});
    kof_functional *force = formula("p_dot = -1e-3; e_dot = 0; x_dot = 0");
    heap_watch(0);
    OK(use_a_path(orbit, force));
    const int requests = heap_stop().requests;
    int failures = 0;
    for (int refused = 1; refused <= requests; refused++) {
        heap_watch(refused);
        const kof_status status = use_a_path(orbit, force);
        ENSURE(heap_stop().unfreed == 0, "a leak when request %d fails", refused);
        ENSURE(status == KOF_OK || strstr(why, "memory"), "request %d: %s", refused, why);
        failures += status != KOF_OK;
    }
    HOLDS(failures > requests / 2);
}
END_TEST

static void *extend_and_sum(void *path)
{
    extended(path, 1e-3, 10);
    HOLDS(cabs(strain_at(path, source_for(1e-3), 10)) > 0.01);
    return NULL;
}

START_TEST(the_true_fluxes_and_waves_need_only_a_small_stack)
{
    kof_path *path = path_of((elements){0.7, 20, 0.1, 0.9}, NULL, PATH_OPTIONS(ROUGH), NULL);
    HOLDS(run_on_stack(IS_SANITIZED ? 0 : small_stack(), extend_and_sum, path));
}
END_TEST

void paths_tests(TCase *tests)
{
    tcase_add_test(tests, the_power_in_the_strain_over_the_sphere_is_the_flux_to_infinity);
    tcase_add_loop_test(tests, far_out_the_waveform_tends_to_the_functional_strain, 0, 2);
    tcase_add_loop_test(tests, between_its_nodes_a_path_has_the_waves_of_the_orbit_there, 0, 2);
    tcase_add_loop_test(tests, a_path_has_the_trajectory_of_the_inspiral_at_any_mass_ratio, 0, 2);
    tcase_add_test(tests, no_mode_switches_on_with_a_jump);
    tcase_add_test(tests, a_waveform_depends_on_neither_the_calls_nor_the_other_times);
    tcase_add_test(tests, a_path_serves_the_times_before_its_force_fails);
    tcase_add_test(tests, a_path_warns_of_its_forces_however_many_cycles_have_passed);
    tcase_add_test(tests, a_stored_path_gives_the_same_waves_and_can_go_on);
    tcase_add_test(tests, a_damaged_path_is_refused_and_a_forged_one_does_no_harm);
    tcase_add_test(tests, unsound_paths_and_sources_are_refused);
    tcase_add_test(tests, the_true_fluxes_and_waves_need_only_a_small_stack);
    if (CAN_WATCH_HEAP)
        tcase_add_test(tests, a_path_that_runs_out_of_memory_says_so_and_leaks_nothing);
}
