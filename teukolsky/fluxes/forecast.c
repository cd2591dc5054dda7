#include "forecast.h"

double forecast_first_ratio(const source *from)
{
    return fmin(2 * (1 + from->shape->e) / (from->shape->origin + 2), 0.8);
}

forecast forecast_of(const series *past, double shells_left)
{
    const double work = past->recent[0].work * shells_left;
    return (forecast){work / 2, work};
}
