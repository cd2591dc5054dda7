#include "forecast.h"

#include "tails.h"

/* A shell's work grows as this power of l, */
#define GROWTH 1.2

/* and falls as this power of the share of the shells that is left. */
#define DECLINE 1.0

/* Once the shells have settled, the likely work is less than this many times the true one. */
#define UNCERTAINTY 2.0

/* Close to a fast hole the first shells hardly fall, and so seem to have no end. Before this l, a
 * refusal counts on no greater ratio than this. */
enum { SETTLED_L = 6 };
#define EARLY_RATIO 0.7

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

static double work_of(const account *last, int l, double shells_left)
{
    /* Modes that count as several do so in proportion to l. */
    const double growth = GROWTH + (last->work > 2 * (double)last->modes);
    double shells = 0;
    for (int i = 1; i <= shells_left; i++)
        shells += pow(1 + (double)i / l, growth) * pow(1 - i / (shells_left + 3), DECLINE);
    return shells * last->work;
}

double forecast_shells(double weight, double ratio, double goal)
{
    return fmin(fmax(log(goal * (1 - ratio) / (weight * ratio)) / log(ratio), 1), MOST_L);
}

forecast forecast_of(const account *last, int l, double weight, double ratio, double goal)
{
    const double sure_ratio = l < SETTLED_L ? fmin(ratio, EARLY_RATIO) : ratio;
    const double least = work_of(last, l, forecast_shells(fmin(weight, 1), sure_ratio, goal));
    return (forecast){l > 2 ? least / UNCERTAINTY : 0,
                      work_of(last, l, forecast_shells(weight, ratio, goal))};
}
