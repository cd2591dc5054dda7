/* The library leaves the host's process as it found it, and does not depend on its settings. */
#include <fenv.h>
#include <kof/inspiral.h>
#include <locale.h>
#include <pthread.h>
#include <sys/wait.h>
#include <unistd.h>
#ifdef __x86_64__
#include <xmmintrin.h>
#endif

#include "small_stack.h"
#include "suites.h"
#include "traps.h"

#define LOCALES TOP_BUILD "/tests/library/locales"

START_TEST(a_locale_with_decimal_commas_changes_nothing)
{
    char text[8];
    const kof_options *options = OPTIONS(.order = 3, .method = KOF_MINO_FIT);
    const result plain = derive_at(loaded("strain"), orbit_of(paper_orbit), options, 5);
    HOLDS(setenv("LOCPATH", LOCALES, 1) == 0 && setlocale(LC_NUMERIC, "de_DE"));
    HOLDS(same_bits(derive_at(loaded("strain"), orbit_of(paper_orbit), options, 5).values,
                    plain.values, plain.size));
    REFUSED(kof_orbit_set_elements(empty_orbit(), 0.5, 2.5, 0.25, 1, why), "p = 2.5 ");
    REFUSED(kof_functional_set(loaded("strain"), "mass_lmax", 2.5, why), "2.5");
    snprintf(text, sizeof text, "%.1f", 0.5);
    HOLDS(strcmp(text, "0,5") == 0);
}
END_TEST

enum { TIMES = 1200, ROUND_SIZE = 3 * 5 * TIMES + 160 };

static double *follow_forces(const kof_orbit *orbit, const double *t, double *out)
{
    static const double fall[] = {1, 5, 0, 0, -0.2, 0, 0};
    kof_functional *force = loaded("radiation_reaction");
    size_t done;
    OK(kof_derive_points(plan_of(force, OPTIONS(.order = 1)), KOF_BY_STATE, 1, fall, out, NULL,
                         NULL, why));
    OK(kof_rates(orbit, 1, &force, out + 6, NULL, why));
    out += 6 + KOF_RATE_COLUMNS;
    for (int kind = KOF_OSCULATING; kind <= KOF_AVERAGED; kind++) {
        const kof_inspiral_options options = {.size = sizeof options, .kind = kind};
        kof_inspiral *inspiral;
        OK(kof_inspiral_create(&inspiral, orbit, 1, &force, &options, why));
        OK(kof_inspiral_advance(inspiral, 2, t, 0, out, NULL, NULL, &done, why));
        kof_inspiral_destroy(inspiral);
        out += done * KOF_INSPIRAL_COLUMNS;
    }
    return out;
}

/* Every kind of call, with points on the axis and in a second thread. It does no arithmetic. */
static void *make_a_round_of_calls(void *results)
{
    static double t[TIMES] = {0, 1, 2.5, 1e3, -7, [TIMES - 1] = 40}, work[ROUND_SIZE];
    double *out = results;
    kof_functional *f = loaded("harmonic_position");
    kof_orbit *orbit = empty_orbit();
    OK(kof_separatrix(0.9, 0.3, 0.1, out++, why));
    OK(kof_orbit_set_constants(orbit, 0.9, 0.96, 2, 7, why));
    OK(kof_orbit_set_state(orbit, 0.9, (double[]){10, 0, 1}, (double[]){0.01, 0.03, 0}, why));
    OK(kof_orbit_set_t_start(orbit, 1, 2, 3, why));
    OK(kof_trajectory(orbit, KOF_T, 2, t, out, why));
    out += 2 * (size_t)KOF_TRAJECTORY_COLUMNS;
    OK(kof_orbit_set_elements(orbit, 0.9, 8, 0.3, 0, why));
    OK(kof_average(plan_of(loaded("flux"), OPTIONS(.wrt = KOF_TAU)), orbit, out, NULL, why));
    out = follow_forces(orbit, t, out + 2);
    for (int method = KOF_ANALYTIC; method <= KOF_MINO_FIT; method++, out += 9)
        OK(kof_derive(plan_of(f, OPTIONS(.order = 2, .method = method)), orbit, KOF_T, 1, t, out,
                      work, why));
    EXPECT(KOF_FAILED,
           kof_derive(plan_of(loaded("boyer_lindquist"), OPTIONS(.order = 9, .threads = 2)), orbit,
                      KOF_T, TIMES / 2, t, work, NULL, why),
           "axis");
    OK(kof_derive(plan_of(f, OPTIONS(.order = 4, .threads = 2)), orbit, KOF_T, TIMES, t, out, NULL,
                  why));
    return NULL;
}

static unsigned flush_modes(unsigned more)
{
#ifdef __x86_64__
    _mm_setcsr(_mm_getcsr() | more);
    return _mm_getcsr();
#else
    return more;
#endif
}

START_TEST(the_hosts_floating_point_state_changes_nothing_and_is_kept)
{
    static const int modes[] = {FE_TONEAREST, FE_UPWARD, FE_DOWNWARD, FE_TOWARDZERO};
    static double usual[ROUND_SIZE], got[ROUND_SIZE];
    const int flags = _i % 3 ? 0 : FE_UNDERFLOW;
    make_a_round_of_calls(usual);
    feclearexcept(FE_ALL_EXCEPT);
    feraiseexcept(flags);
    fesetround(modes[_i % 4]);
    if (_i & 4)
        enable_traps(FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW | FE_INEXACT);
    const int traps = enable_traps(0), raised = fetestexcept(FE_ALL_EXCEPT);
    const unsigned sse = flush_modes(_i & 8 ? 0x8040 : 0);
    make_a_round_of_calls(got);
    HOLDS(fegetround() == modes[_i % 4] && enable_traps(0) == traps);
    HOLDS(fetestexcept(FE_ALL_EXCEPT) == raised && (flush_modes(0) == sse || !flush_modes(0)));
    fesetenv(FE_DFL_ENV);
    HOLDS(same_bits(got, usual, ROUND_SIZE));
}
END_TEST

START_TEST(a_hosts_thread_needs_only_a_small_stack)
{
    static double usual[ROUND_SIZE], got[ROUND_SIZE];
    HOLDS(run_on_stack(small_stack(), make_a_round_of_calls, got));
    make_a_round_of_calls(usual);
    HOLDS(same_bits(got, usual, ROUND_SIZE));
}
END_TEST

START_TEST(a_forked_child_can_use_threads_after_its_parent_has)
{
    static double parents[ROUND_SIZE], childs[ROUND_SIZE];
    int how;
    make_a_round_of_calls(parents);
    const pid_t child = fork();
    if (child == 0) {
        alarm(100);
        make_a_round_of_calls(childs);
        _exit(!same_bits(childs, parents, ROUND_SIZE));
    }
    HOLDS(waitpid(child, &how, 0) == child && how == 0);
}
END_TEST

/* main.c fails any test in which a handler of GSL or LAPACK prints. */
START_TEST(extreme_settings_reach_no_error_handler)
{
    static const int harmonics[] = {0, 1, 4}, points[] = {0, 1, 2, 3, 9, 40}, orders[] = {0, 1, 24};
    static const double windows[] = {0, 1e-9, 5};
    const kof_orbit *orbit = orbit_of(_i % 2 ? paper_orbit : (elements){0, 10, 0, 1});
    kof_functional *f = loaded("r_cos_theta");
    double *out = numbers((size_t)KOF_MODE_COLUMNS * 121);
    int computed = 0;
    for (int i = 0; i < 3 * 6 * 3 * 3; i++) {
        const kof_options *options =
            OPTIONS(.method = _i / 2 ? KOF_T_FIT : KOF_MINO_FIT, .harmonics = harmonics[i % 3],
                    .order = orders[i / 3 % 3], .window = windows[i / 9 % 3],
                    .points = points[i / 27], .joint = i % 2);
        kof_plan *plan;
        size_t count;
        if (kof_plan_create(&plan, 1, &f, options, why) != KOF_OK)
            continue;
        if (kof_derive(plan, orbit, KOF_T, 1, &(double){3}, out, NULL, why) <= KOF_UNTRUSTED) {
            ENSURE(isfinite(out[options->order]), "setting %d gives %g", i, out[options->order]);
            computed++;
        }
        if (options->window < 1 && kof_spectrum(plan, orbit, 121, out, &count, why) == KOF_OK)
            ENSURE(isfinite(out[KOF_MODE_RE]), "setting %d gives a mode of %g", i,
                   out[KOF_MODE_RE]);
        kof_plan_destroy(plan);
    }
    HOLDS(computed >= 40);
}
END_TEST

START_TEST(the_environment_chooses_the_vector_path)
{
    const char *path, *wanted = getenv("KOF_SIMD");
    kof_orbit *orbit;
    OK(kof_simd(&path, why));
    HOLDS(wanted && strcmp(path, wanted) == 0);
    setenv("KOF_SIMD", "mmx", 1);
    REFUSED(kof_simd(&path, why), "mmx");
    REFUSED(kof_orbit_create(&orbit, why), "baseline");
}
END_TEST

void guest_tests(TCase *tests)
{
    if (access(LOCALES "/de_DE/LC_NUMERIC", R_OK) == 0)
        tcase_add_test(tests, a_locale_with_decimal_commas_changes_nothing);
    else
        puts("SKIPPED [1] guest.c: localedef could not make de_DE (Debian: locales)");
    tcase_add_loop_test(tests, the_hosts_floating_point_state_changes_nothing_and_is_kept, 0, 16);
    if (!IS_SANITIZED)
        tcase_add_test(tests, a_hosts_thread_needs_only_a_small_stack);
    tcase_add_test(tests, a_forked_child_can_use_threads_after_its_parent_has);
    tcase_add_loop_test(tests, extreme_settings_reach_no_error_handler, 0, 4);
    tcase_add_test(tests, the_environment_chooses_the_vector_path);
}
