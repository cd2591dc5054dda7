/* Rates that a functional gives, of p, e and x or of E, Lz and Q, and the other three from them.
 *
 * The relation is linear and the same all along an orbit, so it applies to averages. From the
 * elements to the constants it is regular everywhere. The other way it gives the rate of e^2, as a
 * difference that is smaller than its terms by e^2. */
#ifndef KOF_CORE_GIVEN_RATES_H
#define KOF_CORE_GIVEN_RATES_H

#include "response.h"

/* The two triples, in the order of the columns of rates. */
enum { OF_CONSTANTS, OF_ELEMENTS, GIVEN_KINDS };

typedef struct given_triple {
    double value[3];
    double size[3];  /* the mean of |value| */
    double error[3]; /* as the functionals report it */
} given_triple;

typedef struct bounded_rates {
    double value[KOF_RATE_COLUMNS];
    double size[KOF_RATE_COLUMNS];  /* of the terms that make up the value */
    double error[KOF_RATE_COLUMNS]; /* from the reported errors and from rounding */
} bounded_rates;

/* Adds all six rates that follow from a triple to `sum`. Refuses rates of the constants that would
 * take a circular or an equatorial orbit to where there are no orbits, or no finite rate of e. */
kof_status given_rates_add(const orbit_response *response, int kind, const given_triple *given,
                           bounded_rates *sum, char *why);

#endif
