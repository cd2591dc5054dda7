/* A smooth function of three variables, from a few values of unequal accuracy at any points.
 *
 * It is a polynomial with far more terms than there are values. Of all that agree with them, the
 * one with the smallest coefficients is taken. That is Bayesian regression, in which each Taylor
 * coefficient is expected to be about 1. So the caller must scale the variables by the function's
 * radius of convergence, and the values by its size. In return, the fit knows how well the values
 * fix it at any point, whether they lie along a curve, around a corner or in a cloud. */
#ifndef KOF_CORE_REGRESSION_H
#define KOF_CORE_REGRESSION_H

#include <stddef.h>

/* Within 0.4 of the origin, this degree can follow such a function to ten digits. */
enum { FIT_DEGREE = 14, FIT_TERMS = (FIT_DEGREE + 1) * (FIT_DEGREE + 2) * (FIT_DEGREE + 3) / 6 };
enum { MOST_OBSERVATIONS = 64 };

typedef struct observation {
    double z[3], value[3];
    double noise; /* the likely error of each value, which must be positive */
} observation;

typedef struct regression {
    size_t count;
    /* Each observation is a row of its terms and its noise. These are made orthonormal. */
    double basis[MOST_OBSERVATIONS][FIT_TERMS + MOST_OBSERVATIONS];
    double coefficients[3][FIT_TERMS];
    /* The most by which an observation departs from what the earlier ones predict, in standard
     * deviations, and minus the logarithm of the likelihood of them all. */
    double surprise, misfit;
} regression;

void regression_solve(regression *self, size_t count, const observation *observations);

void regression_value(const regression *self, const double z[3], double value[3]);

/* The standard deviation of that value. */
double regression_doubt(const regression *self, const double z[3]);

#endif
