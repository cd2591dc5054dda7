/* The suites. Each is a file NAME.c whose function NAME_tests adds its tests. */
#ifndef KOF_TESTS_SUITES_H
#define KOF_TESTS_SUITES_H

#include "support.h"

#define EACH_SUITE(DO)                                                                             \
    DO(reference);                                                                                 \
    DO(orbits);                                                                                    \
    DO(exact);                                                                                     \
    DO(points);                                                                                    \
    DO(rates);                                                                                     \
    DO(inspirals);                                                                                 \
    DO(narrow);                                                                                    \
    DO(endings);                                                                                   \
    DO(costly);                                                                                    \
    DO(given_rates);                                                                               \
    DO(promises);                                                                                  \
    DO(starts);                                                                                    \
    DO(wronskian);                                                                                 \
    DO(modes);                                                                                     \
    DO(fluxes);                                                                                    \
    DO(paths);                                                                                     \
    DO(series);                                                                                    \
    DO(tape);                                                                                      \
    DO(formulas);                                                                                  \
    DO(formula_hosts);                                                                             \
    DO(estimators);                                                                                \
    DO(trust);                                                                                     \
    DO(imperfect);                                                                                 \
    DO(samples);                                                                                   \
    DO(spectra);                                                                                   \
    DO(waves);                                                                                     \
    DO(refusals);                                                                                  \
    DO(loader);                                                                                    \
    DO(callbacks);                                                                                 \
    DO(sizes);                                                                                     \
    DO(threads);                                                                                   \
    DO(allocation);                                                                                \
    DO(guest);                                                                                     \
    DO(domain)

#define DECLARE_SUITE(name) void name##_tests(TCase *tests)
EACH_SUITE(DECLARE_SUITE);

#endif
