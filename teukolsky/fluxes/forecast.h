/* Guesses at how much work a sum has left. They drive the progress bar and the refusal of hopeless
 * requests, and change no result. */
#ifndef KOF_TEUKOLSKY_FORECAST_H
#define KOF_TEUKOLSKY_FORECAST_H

#include "tails.h"

typedef struct forecast {
    double least_work, likely_work;
} forecast;

/* The ratio of one shell to the one before, from the orbit alone. */
double forecast_first_ratio(const orbit_source *from);

/* A lower bound on the work of any sum over this orbit. */
double forecast_least_work(const orbit_source *from);

/* The work of the shells after l. */
forecast forecast_of(const series *past, int l, double shells_left);

#endif
