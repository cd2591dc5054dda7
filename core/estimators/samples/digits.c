#include "digits.h"

#include <float.h>
#include <math.h>

#include "status.h"

/* Chance does not give all of the probes as few digits as this. */
enum { PROBES = 24, MOST_DIGITS = 13 };

static double place_of(double size, int digits)
{
    return pow(10, floor(log10(size)) + 1 - digits);
}

column_digits digits_of(const double *values, size_t count, size_t step)
{
    column_digits found = {INFINITY, 0, true};
    double peak = 0;
    bool varies = false;
    for (size_t i = 0; i < count; i++) {
        peak = fabs(values[i * step]) > peak ? fabs(values[i * step]) : peak;
        varies |= values[i * step] != values[0];
    }
    /* With fixed decimals, it is the largest value that has the most digits. */
    for (size_t i = 0; varies && i <= PROBES && (found.most <= MOST_DIGITS || found.is_single);
         i++) {
        const double size = i ? fabs(values[(count - 1) * i / PROBES * step]) : peak;
        if (size == 0)
            continue;
        const int digits = digits_needed(size, 1);
        found.most = digits > found.most ? digits : found.most;
        found.last_place = fmin(found.last_place, place_of(size, digits));
        found.is_single &= size <= FLT_MAX && (float)size == size;
    }
    if (found.most > MOST_DIGITS)
        return (column_digits){.is_single = found.is_single};
    return varies ? (column_digits){found.last_place, found.most, false} : (column_digits){0};
}

/* Fixed decimals give the first, and a fixed number of digits the second. */
double digits_spacing(column_digits digits, double size)
{
    if (digits.is_single)
        return ldexp(FLT_EPSILON, ilogb(fmax(size, FLT_MIN)));
    return digits.most ? fmax(digits.last_place, place_of(size, digits.most)) : 0;
}
