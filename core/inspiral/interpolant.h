/* Costly rates as a cheap function of p, e and x, near the orbits at which they are known. */
#ifndef KOF_CORE_INTERPOLANT_H
#define KOF_CORE_INTERPOLANT_H

#include <stdbool.h>

#include "regression.h"

/* An orbit, with the coordinates in which its rates are smooth. */
typedef struct site {
    double p, e, x;
    double distance; /* from the separatrix, as a share of it */
    double z[3];     /* in units of the usual radius of convergence */
} site;

site site_of(double p, double e, double x, double separatrix);
double sites_apart(const site *one, const site *other);

typedef struct rate_sample {
    site at;
    double rates[3]; /* of p, e and x */
    double error;    /* a bound, relative to the largest of p_dot / p, e_dot and x_dot */
} rate_sample;

typedef struct interpolant {
    size_t count;
    rate_sample samples[MOST_OBSERVATIONS];
    bool may_divide; /* e_dot and x_dot keep their digits as e or 1 - x^2 goes to 0 */
    /* How many times finer the rates' features have proved than is usual, and how many times
     * noisier their values than was said. Both are at least 1. */
    double fineness, noisiness;
    double proven_noisiness; /* the most that the finest fit has needed */
    /* The fit, and what its variables and values are measured from and by. */
    double centre[3], size, steepness, level;
    bool is_divided[3];
    regression fit;
} interpolant;

/* When it is full, the oldest sample makes room. */
void interpolant_add(interpolant *self, const rate_sample *sample);

/* Call it before a new stretch of the path, where the rates may be smoother again. */
void interpolant_move_on(interpolant *self);

/* Fits the samples that are near these sites. There must be a sample. If they are not as
 * smooth as expected, it changes `fineness` and `noisiness` to what explains them best. */
void interpolant_fit(interpolant *self, size_t count, const site *sites);

void interpolant_rates(const interpolant *self, const site *at, double rates[3]);

/* The likely error of those rates, measured like a sample's. */
double interpolant_doubt(const interpolant *self, const site *at);

#endif
