#include "forecast.h"

/* A shell's work grows as this power of l, */
#define GROWTH 1.2

/* and falls as this power of the share of the shells that is left. */
#define DECLINE 1.0

/* The likely work has never been seen to be this many times the true one. */
#define UNCERTAINTY 2.0

/* About the square of the speed at periapsis. */
double forecast_first_ratio(const orbit_source *from)
{
    return fmin(2 * (1 + from->shape->e) / (from->shape->origin + 2), 0.8);
}

/* Each of the first shells has some strong rows, of several lobes. A mode needs about as many nodes
 * as its n. */
double forecast_least_work(const orbit_source *from)
{
    const double rows = from->shape->z_max > 0 ? 8 : 2, modes = 2 * spectrum_of(from, 2).lobe;
    return RECENT * rows * modes * fmax(1, modes / NODES_PER_MODE);
}

forecast forecast_of(const series *past, int l, double shells_left)
{
    double shells = 0;
    for (int i = 1; i <= shells_left; i++)
        shells += pow(1 + (double)i / l, GROWTH) * pow(1 - i / (shells_left + 3), DECLINE);
    const double likely = shells * past->recent[0].work;
    /* Before that the ratio of the shells, and so their number, is only a guess. */
    return (forecast){past->shells > 1 ? likely / UNCERTAINTY : 0, likely};
}
