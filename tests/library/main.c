/* Runs the suites on every vector path that the processor has, or on the one in KOF_SIMD.
 * An empty KOF_SIMD is the widest. CK_RUN_SUITE=NAME picks one suite, and CK_INCLUDE_TAGS and
 * CK_EXCLUDE_TAGS take lists of names. */
#include <unistd.h>

#include "suites.h"
#include "table.h"

/* Every test also shows that the library prints nothing. That covers the error handlers of GSL and
 * LAPACK, which print before they abort or return. */
static FILE *printed;

static void capture_output(void)
{
    printed = tmpfile();
    HOLDS(printed && dup2(fileno(printed), STDOUT_FILENO) >= 0);
/* A sanitizer's report must get out. */
#if !ADDRESS_SANITIZER && !THREAD_SANITIZER
    HOLDS(dup2(fileno(printed), STDERR_FILENO) >= 0);
#endif
}

static void finish_test(void)
{
    char text[200] = "";
    release_kept();
    fflush(stdout);
    ENSURE(pread(fileno(printed), text, sizeof text - 1, 0) == 0, "this was printed: %s", text);
    fclose(printed);
}

static void add_suite(SRunner *runner, const char *name, void (*add_tests)(TCase *))
{
    Suite *suite = suite_create(name);
    TCase *tests = tcase_create(name);
    tcase_set_tags(tests, name);
    tcase_set_timeout(tests, 900);
    tcase_add_checked_fixture(tests, capture_output, finish_test);
    add_tests(tests);
    suite_add_tcase(suite, tests);
    srunner_add_suite(runner, suite);
}

static bool passes_on(const char *path)
{
    printf("Vector path %s\n", path);
    fflush(stdout);
    SRunner *runner = srunner_create(NULL);
#define ADD_SUITE(name) add_suite(runner, #name, name##_tests)
    EACH_SUITE(ADD_SUITE);
    srunner_run_all(runner, CK_ENV);
    const bool passed = srunner_ntests_run(runner) > 0 && srunner_ntests_failed(runner) == 0;
    srunner_free(runner);
    return passed;
}

int main(void)
{
    static const char *const paths[] = {"baseline", "avx2", "avx512"};
    const char *path = getenv("KOF_SIMD");
    if (!table_read(TESTS_SOURCE "/reference.txt")) {
        fputs("reference.txt cannot be read\n", stderr);
        return EXIT_FAILURE;
    }
    if (path && !*path && kof_simd(&path, NULL) == KOF_OK)
        setenv("KOF_SIMD", path, 1);
    if (path)
        return passes_on(path) ? EXIT_SUCCESS : EXIT_FAILURE;
    bool passed = true;
    for (int i = 0; i < COUNT(paths); i++) {
        setenv("KOF_SIMD", paths[i], 1);
        if (i == 0 || kof_simd(&path, NULL) == KOF_OK)
            passed &= passes_on(paths[i]);
        else
            printf("SKIPPED [1] tests/library: there is no vector path %s here\n", paths[i]);
    }
    return passed ? EXIT_SUCCESS : EXIT_FAILURE;
}
