/* What the suites share. Each test runs in a process of its own, with the same random numbers.
 * Whatever a function here returns is released when the test ends. */
#ifndef KOF_TESTS_SUPPORT_H
#define KOF_TESTS_SUPPORT_H

#include <check.h>
#include <kof/kof.h>
#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* NOLINTNEXTLINE(bugprone-sizeof-expression): some arrays hold handles */
#define COUNT(array) ((int)(sizeof(array) / sizeof *(array)))
#define OPTIONS(...) (&(kof_options){.size = sizeof(kof_options), __VA_ARGS__})

#ifndef __has_feature
#define __has_feature(name) 0
#endif
#if defined(__SANITIZE_ADDRESS__) || __has_feature(address_sanitizer)
#define ADDRESS_SANITIZER 1
#else
#define ADDRESS_SANITIZER 0
#endif
#if defined(__SANITIZE_THREAD__) || __has_feature(thread_sanitizer)
#define THREAD_SANITIZER 1
#else
#define THREAD_SANITIZER 0
#endif

/* ---- Assertions. Unlike Check's own, they cost nothing when they hold. ---- */

extern char why[KOF_MESSAGE_SIZE];

__attribute__((noreturn, format(printf, 3, 4))) void fail_at(const char *file, int line,
                                                             const char *format, ...);
void expect_at(const char *file, int line, kof_status got, kof_status wanted, const char *words);
void near_at(const char *file, int line, double got, double wanted, double tolerance);

#define ENSURE(holds, ...) ((holds) ? (void)0 : fail_at(__FILE__, __LINE__, __VA_ARGS__))
#define HOLDS(condition) ENSURE(condition, "%s does not hold", #condition)
/* The call gives the status, and leaves the words in `why`. */
#define EXPECT(status, call, words) expect_at(__FILE__, __LINE__, call, status, words)
#define OK(call) EXPECT(KOF_OK, call, "")
#define REFUSED(call, words) EXPECT(KOF_INVALID, call, words)
#define NEAR(got, wanted, tolerance) near_at(__FILE__, __LINE__, got, wanted, tolerance)
#define CLOSE(got, wanted, relative) NEAR(got, wanted, (relative)*fabs((double)(wanted)))
#define SMALL(value, limit) NEAR(value, 0, limit)

bool same_bits(const double *first, const double *second, size_t count);

/* ---- Orbits ---- */

typedef struct {
    double a, p, e, x;
} elements;

extern const elements paper_orbit;

double uniform(double low, double high);
double gaussian(void);
/* Anywhere from 1 to 10 outside the separatrix, with e up to `most_e`. */
elements random_elements(double most_e);

kof_orbit *empty_orbit(void);
kof_orbit *orbit_of(elements shape);
kof_constants constants_of(const kof_orbit *orbit);
kof_frequencies frequencies_of(const kof_orbit *orbit);
/* One row of a trajectory. */
const double *point_at(const kof_orbit *orbit, int where, double time);
/* Writes the point at time t in the form KOF_BY_STATE. */
void put_state(const kof_orbit *orbit, double t, double state[KOF_POINT_COLUMNS]);

/* ---- Functionals ---- */

kof_functional *loaded(const char *name);
kof_functional *created(const kof_descriptor *descriptor);
kof_descriptor descriptor_of(const kof_functional *functional);
/* A built-in functional that offers only values. */
kof_functional *values_of(const char *name);
/* A thread-safe functional "probe", with one component "f", that reads r and offers values. */
kof_descriptor probe(kof_evaluate_fn *value);
/* f = r, for `probe`, at any order. */
int32_t copy_radius(void *state, const kof_batch *batch, char *message);

kof_plan *plan_of(kof_functional *functional, const kof_options *options);
kof_plan *joint_plan(size_t count, kof_functional *const *functionals, const kof_options *options);

/* ---- Derivatives ---- */

typedef struct {
    size_t points, components, terms, size;
    double *values, *errors;
    kof_status status;
} result;

/* Any status is returned, not judged. */
result attempt(kof_functional *functional, const kof_orbit *orbit, const kof_options *options,
               int where, size_t count, const double *at);
/* The same, and the status must be KOF_OK. */
result derive(kof_functional *functional, const kof_orbit *orbit, const kof_options *options,
              int where, size_t count, const double *at);
result derive_at(kof_functional *functional, const kof_orbit *orbit, const kof_options *options,
                 double t);
/* Room for results, filled with NaN. */
result blank_result(size_t points, size_t components, int order);

double entry(result of, size_t point, size_t component, size_t order);
/* The largest size of this derivative, over all points and components. */
double largest(result of, size_t order);
/* The largest difference in this derivative, relative to largest(wanted, order). */
double mismatch(result got, result wanted, size_t order);
double worst_mismatch(result got, result wanted);

/* ---- Memory ---- */

void *keep(void *pointer, void (*release)(void *));
double *numbers(size_t count);
double *spaced(double first, double last, size_t count);
void release_kept(void);

#endif
