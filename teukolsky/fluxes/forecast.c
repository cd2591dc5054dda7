#include "forecast.h"

#include "tails.h"

/* A shell's work grows as this power of l, */
#define GROWTH 1.2

/* and falls as this power of the share of the shells that is left. */
#define DECLINE 1.0

/* The last shell still takes work, so that fall reaches zero only this many shells after it. */
enum { SHELLS_TO_NO_WORK = 3 };

/* Once the shells have settled, the likely work is less than this many times the true one. */
#define UNCERTAINTY 2.0

/* Close to a fast hole the first shells hardly fall, and so seem to have no end. Before this l, a
 * refusal counts on no greater ratio than this. */
enum { SETTLED_L = 6 };
#define EARLY_RATIO 0.7

/* The first ratio comes from the weak field, and close to the hole it would pass 1. */
#define GREATEST_FIRST_RATIO 0.8

/* The strong rows that each of the first shells is counted on to have, and the lobes of each. They
 * are few, since they make a lower bound. An equatorial orbit has only the rows with k = 0. */
enum { INCLINED_ROWS = 8, EQUATORIAL_ROWS = 2, LOBES_PER_ROW = 2 };

/* About the square of the speed at periapsis. */
double forecast_first_ratio(const orbit_source *from)
{
    return fmin(2 * (1 + from->shape->e) / (from->shape->origin + 2), GREATEST_FIRST_RATIO);
}

/* A mode needs about as many nodes as its n. */
double forecast_least_work(const orbit_source *from)
{
    const double rows = from->shape->z_max > 0 ? INCLINED_ROWS : EQUATORIAL_ROWS;
    const double modes = LOBES_PER_ROW * spectrum_of(from, 2).lobe;
    return RECENT * rows * modes * fmax(1, modes / NODES_PER_MODE);
}

static double work_of(const account *last, int l, double shells_left)
{
    /* Modes that count as several do so in proportion to l. */
    const bool is_mostly_nodes = last->work > 2 * (double)last->modes;
    const double growth = is_mostly_nodes ? GROWTH + 1 : GROWTH;
    const double span = shells_left + SHELLS_TO_NO_WORK;
    double shells = 0;
    for (int i = 1; i <= shells_left; i++)
        shells += pow(1 + (double)i / l, growth) * pow(1 - i / span, DECLINE);
    return shells * last->work;
}

double forecast_shells(double weight, double ratio, double goal)
{
    /* After s more shells the tail weighs  weight ratio^(s + 1) / (1 - ratio). */
    const double shells = log(goal * (1 - ratio) / (weight * ratio)) / log(ratio);
    return fmin(fmax(shells, 1), MOST_L);
}

forecast forecast_of(const account *last, int l, double weight, double ratio, double goal)
{
    const double sure_ratio = l < SETTLED_L ? fmin(ratio, EARLY_RATIO) : ratio;
    const double least = work_of(last, l, forecast_shells(fmin(weight, 1), sure_ratio, goal));
    return (forecast){l > 2 ? least / UNCERTAINTY : 0,
                      work_of(last, l, forecast_shells(weight, ratio, goal))};
}
