#include "error_bars.h"

void error_bars_add(error_bars *bars, result got, result exact)
{
    HOLDS(bars->count + got.size <= COUNT(bars->ratio));
    for (size_t i = 0; i < got.size; i++) {
        HOLDS(isfinite(got.values[i]) && got.errors[i] >= 0);
        const double error = fabs(got.values[i] - exact.values[i]);
        if (error > 0)
            bars->ratio[bars->count++] = got.errors[i] / error;
    }
}

static int by_size(const void *first, const void *second)
{
    const double a = *(const double *)first, b = *(const double *)second;
    return (a > b) - (a < b);
}

void error_bars_judge(error_bars *bars)
{
    HOLDS(bars->count >= 100);
    qsort(bars->ratio, bars->count, sizeof *bars->ratio, by_size);
    const double low = bars->ratio[bars->count / 20], median = bars->ratio[bars->count / 2];
    ENSURE(low >= 1 && median <= 300, "stated over true error: 5%% below %.3g, median %.3g", low,
           median);
}
