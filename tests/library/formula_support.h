/* What the suites on formulas share. */
#ifndef KOF_TESTS_FORMULA_SUPPORT_H
#define KOF_TESTS_FORMULA_SUPPORT_H

#include "suites.h"

static inline void release_functional(void *functional)
{
    kof_functional_destroy(functional);
}

static inline kof_functional *formula(const char *text)
{
    kof_functional *made = NULL;
    OK(kof_functional_from_formula(&made, text, NULL, why));
    return keep(made, release_functional);
}

static inline result along(kof_functional *f, elements shape, const kof_options *options)
{
    return derive(f, orbit_of(shape), options, KOF_T, 11, spaced(0, 200, 11));
}

/* The head, the body so many times, the middle, and the tail as many times. */
static inline char *repeated(const char *head, const char *body, const char *middle,
                             const char *tail, size_t count)
{
    char *text = keep(
        malloc(strlen(head) + strlen(middle) + count * (strlen(body) + strlen(tail)) + 1), free);
    char *end = stpcpy(text, head);
    for (size_t i = 0; i < count; i++)
        end = stpcpy(end, body);
    end = stpcpy(end, middle);
    for (size_t i = 0; i < count; i++)
        end = stpcpy(end, tail);
    return text;
}

#endif
