/* The tests that a functional must pass, through the host API alone. */
#ifndef KOF_CLI_CONFORMANCE_H
#define KOF_CLI_CONFORMANCE_H

#include <kof/kof.h>
#include <stdbool.h>

/* A test that is meant for another kind of functional has no verdict, and no line in the report. */
typedef enum { VERDICT_PASS, VERDICT_SKIP, VERDICT_FAIL, VERDICT_NONE } conformance_verdict;

/* KOF_COSTLY rates take too long for the tests that make hundreds of calls. */
typedef enum { FOR_ALL, FOR_CHEAP, FOR_COSTLY } conformance_scope;

typedef struct subject subject;

typedef struct conformance_test {
    const char *name;
    conformance_scope scope;
    bool is_fundamental; /* the later tests mean nothing if this one fails */
    conformance_verdict (*run)(subject *s);
    const char *crash_hint; /* NULL, or the likely cause of a crash in this test */
} conformance_test;

/* Ends with a NULL name. */
extern const conformance_test conformance_tests[];

/* Loads the functional and runs one test, on two orbits with the default parameters. */
conformance_verdict conformance_run(const conformance_test *test, const char *functional,
                                    char detail[KOF_MESSAGE_SIZE]);

#endif
