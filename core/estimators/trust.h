/* The errors that every estimator shares, and whether an estimate has any digit left. */
#ifndef KOF_CORE_TRUST_H
#define KOF_CORE_TRUST_H

#include "orbit/orbit.h"

/* A component below this share of its functional's largest may be only their rounding. */
#define ROUNDING_SHARE 1e-10
/* Below this share, that rounding outweighs its own by so much that it shows in its spectrum. */
#define FAINT_SHARE 1e-5

/* The estimates at one point. */
typedef struct trust_case {
    size_t components;
    const double *values; /* [component][order + 1] */
    double *errors;
    const double *magnitudes; /* [component]: how large it gets near the point */
    const double *kin;        /* [component]: the largest magnitude in the same functional */
} trust_case;

typedef struct trust_verdict {
    size_t component;
    int order; /* the lowest at which that component cannot be trusted */
} trust_verdict;

/* The frequency, by `clock`, at which the orbit changes near a site. */
double trust_pace(const kof_orbit *orbit, const orbit_site *site, int clock);

/* Adds the effect of the rounded phases to the errors. With a verdict, returns
 * KOF_UNTRUSTED if some derivative has no digit that can be trusted, or KOF_FAILED if one is not
 * even finite. */
kof_status trust_review(const kof_orbit *orbit, const orbit_site *site, const kof_options *options,
                        const trust_case *estimate, trust_verdict *verdict);

/* Writes the message for a verdict on the component `name` at a point. */
void trust_explain(kof_status status, const char *name, const trust_verdict *verdict, int where,
                   const double *at, char *why);

#endif
