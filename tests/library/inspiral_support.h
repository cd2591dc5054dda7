/* What the suites on inspirals share. */
#ifndef KOF_TESTS_INSPIRAL_SUPPORT_H
#define KOF_TESTS_INSPIRAL_SUPPORT_H

#include <float.h>
#include <kof/inspiral.h>

#include "formula_support.h"

enum { COLUMNS = KOF_INSPIRAL_COLUMNS, TIMES = 200 };

typedef struct {
    kof_inspiral *inspiral;
    kof_status status;
    size_t done;
    double (*rows)[COLUMNS];
    const double *last; /* row */
    kof_progress progress;
} run;

static inline void release_inspiral(void *inspiral)
{
    kof_inspiral_destroy(inspiral);
}

#define SETTINGS(...) (&(kof_inspiral_options){.size = sizeof(kof_inspiral_options), __VA_ARGS__})

static inline kof_inspiral *from_orbit(const kof_orbit *orbit, kof_functional *force,
                                       const kof_inspiral_options *options)
{
    kof_inspiral *made = NULL;
    OK(kof_inspiral_create(&made, orbit, force != NULL, &force, options, why));
    return keep(made, release_inspiral);
}

static inline kof_inspiral *from_state(const double *state, kof_functional *force)
{
    kof_inspiral *made = NULL;
    OK(kof_inspiral_create_at(&made, state, force != NULL, &force, SETTINGS(.tolerance = 1e-12),
                              why));
    return keep(made, release_inspiral);
}

static inline run follow(kof_inspiral *inspiral, double end)
{
    run got = {inspiral, .rows = (void *)numbers((size_t)TIMES * COLUMNS),
               .progress.size = sizeof(kof_progress)};
    got.status = kof_inspiral_advance(inspiral, TIMES, spaced(0, end, TIMES), 0, got.rows[0], NULL,
                                      NULL, &got.done, why);
    OK(kof_inspiral_progress(inspiral, &got.progress, NULL));
    got.last = got.rows[got.done ? got.done - 1 : 0];
    return got;
}

static inline run whole(kof_inspiral *inspiral, double end)
{
    const run got = follow(inspiral, end);
    OK(got.status);
    ENSURE(got.done == TIMES, "it ended at t = %g: %s", got.progress.t, got.progress.reason);
    return got;
}

static inline kof_functional *radiation(double q)
{
    kof_functional *force = loaded("radiation_reaction");
    OK(kof_functional_set(force, "q", q, why));
    return force;
}

/* Goes on to the end, and then asks for the one row there. */
static inline run to_the_end(kof_inspiral *inspiral, double direction)
{
    run got = {inspiral, .rows = (void *)numbers(COLUMNS), .progress.size = sizeof(kof_progress)};
    OK(kof_inspiral_advance(inspiral, 1, &(double){direction * DBL_MAX}, 0, NULL, NULL, NULL,
                            &got.done, why));
    OK(kof_inspiral_progress(inspiral, &got.progress, why));
    HOLDS(got.done == 0 && got.progress.ending != KOF_GOING);
    OK(kof_inspiral_advance(inspiral, 1, &got.progress.t, 0, got.rows[0], NULL, NULL, &got.done,
                            why));
    HOLDS(got.done == 1);
    got.last = got.rows[0];
    return got;
}

static inline elements elements_in(const double *row, double a)
{
    return (elements){a, row[KOF_INSPIRAL_P], row[KOF_INSPIRAL_E], row[KOF_INSPIRAL_X]};
}

static inline double separatrix_of(elements o)
{
    double p = NAN;
    OK(kof_separatrix(o.a, o.e, o.x, &p, why));
    return p;
}

#endif
