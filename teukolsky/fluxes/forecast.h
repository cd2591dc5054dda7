/* Guesses at how much work a sum has left. They share out the tolerance among the shells, drive
 * the progress bar, and refuse hopeless requests. */
#ifndef KOF_TEUKOLSKY_FORECAST_H
#define KOF_TEUKOLSKY_FORECAST_H

#include "family.h"

typedef struct forecast {
    double least_work, likely_work;
} forecast;

/* The ratio of one shell to the one before, from the orbit alone. */
double forecast_first_ratio(const orbit_source *from);

/* A lower bound on the work of any sum over this orbit. */
double forecast_least_work(const orbit_source *from);

/* How many more shells it takes until the tail weighs `goal`, after one of this weight. */
double forecast_shells(double weight, double ratio, double goal);

/* The work of those shells, after the shell l. */
forecast forecast_of(const account *last, int l, double weight, double ratio, double goal);

#endif
