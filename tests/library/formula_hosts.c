/* Formulas as guests: their limits, and their use of threads, the stack and the heap. */
#include <fenv.h>
#include <locale.h>
#include <pthread.h>

#include "formula_support.h"
#include "heap.h"
#include "plugin_files.h"
#include "small_stack.h"
#include "traps.h"

START_TEST(threads_change_no_bit)
{
    kof_functional *f = formula("f = tanh(vz)*r^1.5/ut; g = atan2(y, x)*E");
    const kof_orbit *orbit = orbit_of(paper_orbit);
    const double *t = spaced(0, 1e4, 9001);
    const result one = derive(f, orbit, OPTIONS(.order = 3), KOF_T, 9001, t);
    HOLDS(same_bits(derive(f, orbit, OPTIONS(.order = 3, .threads = 3), KOF_T, 9001, t).values,
                    one.values, one.size));
}
END_TEST

/* r, by way of `count` lets that each use the last one twice. */
static char *chain(int count)
{
    char *text = keep(malloc(48 * (size_t)count + 48), free), *end = stpcpy(text, "let a0 = r\n");
    for (int i = 0; i < count; i++)
        end += sprintf(end, "let a%d=(a%d+a%d)/2\n", i + 1, i, i);
    sprintf(end, "f = a%d", count);
    return text;
}

static void *try_long_formulas(void *unused)
{
    const kof_options *options = OPTIONS(.order = 3);
    const result r = along(formula("f = r"), paper_orbit, options);
    const char *const same[] = {chain(100000), repeated("f = ", "(", "r", ")", 99999),
                                repeated("f = ", "r - (", "r", ")", 40000),
                                repeated("f = ", "--", "r", "", 40000)};
    for (int i = 0; i < COUNT(same); i++)
        HOLDS(worst_mismatch(along(formula(same[i]), paper_orbit, options), r) == 0);

    kof_functional *f;
    const char *const refused[][2] = {
        {repeated("f = ", "(", "r", ")", 100001), "100000 levels"},
        {repeated("f = ", "r^", "r", "", 100001), "100000 levels"},
        {repeated("f = ", "r+", "r", "", 1000001), "1000000 different"},
        {repeated("f = ", "    ", "r", "", 1000000), "4000000 bytes"},
        {repeated("f = ", "d_dt(", "vx", ")", 11), "the limit is 11"},
        {repeated("", "ff", "= r", "", 64), "the limit is 127"}};
    for (int i = 0; i < COUNT(refused); i++)
        REFUSED(kof_functional_from_formula(&f, refused[i][0], NULL, why), refused[i][1]);
    return unused;
}

START_TEST(long_formulas_work_up_to_the_limits_on_a_small_stack)
{
    const size_t size = IS_SANITIZED ? 0 : small_stack();
    HOLDS(run_on_stack(size, try_long_formulas, NULL));
}
END_TEST

START_TEST(the_hosts_locale_and_rounding_change_no_constant)
{
    const char *text = "parameter k = 0.1; f = (1/3 + 0.7 + exp(-745) + k/3)*r";
    const kof_options *options = OPTIONS(.order = 1);
    const result usual = along(formula(text), paper_orbit, options);
    setenv("LOCPATH", TOP_BUILD "/tests/library/locales", 1);
    setlocale(LC_NUMERIC, "de_DE");
    fesetround(_i ? FE_UPWARD : FE_DOWNWARD);
    enable_traps(FE_INVALID | FE_DIVBYZERO | FE_UNDERFLOW);
    kof_functional *f = formula(text);
    REFUSED(kof_functional_from_formula(&f, "f = 1/0", NULL, why), "not finite");
    fesetenv(FE_DFL_ENV);
    HOLDS(same_bits(along(f, paper_orbit, options).values, usual.values, usual.size));
}
END_TEST

static kof_status use_once(const char *text, const kof_orbit *orbit, double *out)
{
    kof_functional *f = NULL;
    kof_plan *plan = NULL;
    kof_status status = kof_functional_from_formula(&f, text, NULL, why);
    status = status ? status : kof_plan_create(&plan, 1, &f, OPTIONS(.order = 1), why);
    status =
        status ? status : kof_derive(plan, orbit, KOF_PHASES, 1, (double[3]){0}, out, NULL, why);
    kof_plan_destroy(plan);
    kof_functional_destroy(f);
    return status;
}

START_TEST(a_long_tape_is_kept_and_no_failed_allocation_leaks)
{
    const char *text = chain(2000);
    const kof_orbit *orbit = orbit_of(paper_orbit);
    kof_plan *plan = plan_of(formula(text), OPTIONS(.order = 1));
    double *t = spaced(0, 100, 256), *out = numbers(512);
    OK(kof_derive(plan, orbit, KOF_T, 256, t, out, NULL, why));
    heap_watch(0);
    const kof_status again = kof_derive(plan, orbit, KOF_T, 256, t, out, NULL, why);
    HOLDS(heap_stop().requests == 0 && again == KOF_OK);

    kof_status status = KOF_NO_MEMORY;
    int refused = 0;
    while (status == KOF_NO_MEMORY) {
        heap_watch(++refused);
        status = use_once(text, orbit, out);
        HOLDS(heap_stop().unfreed == 0);
    }
    HOLDS(status == KOF_OK && refused > 30 && out[0] == 4);
}
END_TEST

START_TEST(one_rule_tells_a_name_from_a_formula_and_its_file)
{
    const char *directory = new_directory();
    const file_image text = {(char[]){"f = r"}, 5};
    const struct {
        const char *text;
        int32_t kind;
    } cases[] = {{"strain", KOF_PLUGIN_NAME},
                 {"./missing.so", KOF_PLUGIN_NAME},
                 {"./a=0.9/missing.so:name", KOF_PLUGIN_NAME},
                 {write_file(directory, "a=0.9", sound_plugin()), KOF_PLUGIN_NAME},
                 {write_file(directory, "compiled.kof", sound_plugin()), KOF_PLUGIN_NAME},
                 {"f = r/2", KOF_FORMULA_TEXT},
                 {"let w", KOF_FORMULA_TEXT},
                 {"f = r/2 # as in old.kof", KOF_FORMULA_TEXT},
                 {write_file(directory, "a=0.9.kof", text), KOF_FORMULA_FILE},
                 {write_file(directory, "upper.KOF", text), KOF_FORMULA_FILE},
                 {"./missing.kof", KOF_FORMULA_FILE}};
    for (int i = 0; i < COUNT(cases); i++) {
        int32_t kind = -1;
        OK(kof_functional_kind(cases[i].text, &kind, why));
        ENSURE(kind == cases[i].kind, "%s is of kind %d", cases[i].text, kind);
    }
}
END_TEST

void formula_hosts_tests(TCase *tests)
{
    tcase_add_test(tests, one_rule_tells_a_name_from_a_formula_and_its_file);
    tcase_add_test(tests, threads_change_no_bit);
    tcase_add_test(tests, long_formulas_work_up_to_the_limits_on_a_small_stack);
    tcase_add_loop_test(tests, the_hosts_locale_and_rounding_change_no_constant, 0, 2);
    if (CAN_WATCH_HEAP)
        tcase_add_test(tests, a_long_tape_is_kept_and_no_failed_allocation_leaks);
}
