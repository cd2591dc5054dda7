/* The last word on an estimate: the errors that every method shares, and whether any digit holds.
 */
#ifndef KOF_CORE_TRUST_H
#define KOF_CORE_TRUST_H

#include "orbit/orbit.h"

typedef struct trust_verdict {
    size_t component;
    int order; /* the lowest at which that component cannot be trusted */
} trust_verdict;

/* Adds the effect of the rounded phases to errors[component][order + 1]. With a verdict, returns
 * KOF_UNTRUSTED if some derivative has no digit that can be trusted, or KOF_FAILED if one is not
 * even finite. */
kof_status trust_review(const kof_orbit *orbit, const orbit_site *site, const kof_options *options,
                        size_t components, const double *values, double *errors,
                        trust_verdict *verdict);

/* Writes the message for a verdict on the component `name` at a point. */
void trust_explain(kof_status status, const char *name, const trust_verdict *verdict, int where,
                   const double *at, char *why);

#endif
