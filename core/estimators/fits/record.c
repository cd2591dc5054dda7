#include "record.h"

#include <gsl/gsl_sort.h>
#include <math.h>

/* How many samples come before a time. */
static size_t count_before(const sample_record *record, double time)
{
    size_t low = 0, high = record->count;
    while (low < high) {
        const size_t middle = low + (high - low) / 2;
        if (record->time[middle] < time)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

sample_range record_within(const sample_record *record, double at, double reach)
{
    return (sample_range){count_before(record, at - reach),
                          count_before(record, nextafter(at + reach, INFINITY))};
}

sample_range record_nearest(const sample_record *record, double at, size_t count)
{
    count = count < record->count ? count : record->count;
    size_t low = 0, high = record->count - count;
    while (low < high) {
        const size_t middle = low + (high - low) / 2;
        if (at - record->time[middle] > record->time[middle + count] - at)
            low = middle + 1;
        else
            high = middle;
    }
    return (sample_range){low, low + count};
}

/* Differences of a high order cancel a smooth curve and keep the noise. They have reached the noise
 * if those of a lower order are no larger (More and Wild, "Estimating computational noise"). */
enum { HIGH_ORDER = 12, LOW_ORDER = 8, STENCILS = 21 };

/* The size of a divided difference, scaled so that it leaves independent noise as large as it is.
 */
static double difference(const sample_record *record, size_t column, size_t first, size_t stride,
                         size_t order)
{
    const double *time = record->time + first,
                 *values = record->values + first * record->columns + column;
    const double unit = 1 / (time[order * stride] - time[0]);
    double sum = 0, norm = 0;
    for (size_t i = 0; i <= order; i++) {
        double product = 1;
        for (size_t j = 0; j <= order; j++)
            product *= i == j ? 1 : (time[i * stride] - time[j * stride]) * unit;
        sum += (values[i * stride * record->columns] - values[0]) / product;
        norm += 1 / (product * product);
    }
    return isfinite(sum + norm) ? fabs(sum) / sqrt(norm) : 0;
}

/* The standard deviation that the median of the differences implies, so a few kinks do no harm. */
static double level(const sample_record *record, size_t column, sample_range range, size_t stride,
                    size_t order)
{
    const size_t play = range_count(range) - 1 - order * stride;
    double sizes[STENCILS];
    for (size_t i = 0; i < STENCILS; i++)
        sizes[i] =
            difference(record, column, range.first + play * i / (STENCILS - 1), stride, order);
    gsl_sort(sizes, 1, STENCILS);
    return sizes[STENCILS / 2] / 0.6745;
}

/* The range, grown on both sides to at least `count` samples if there are so many. */
static sample_range grown(const sample_record *record, sample_range range, size_t count)
{
    count = count < record->count ? count : record->count;
    if (range_count(range) >= count)
        return range;
    const size_t half = (count - range_count(range)) / 2;
    const size_t first = range.first > half ? range.first - half : 0;
    const size_t end = first + count < record->count ? first + count : record->count;
    return (sample_range){end - count, end};
}

double record_scatter(const sample_record *record, size_t column, sample_range range)
{
    const size_t spread = (size_t)8 * HIGH_ORDER; /* samples for each step of the stride */
    if (record->count < (size_t)2 * HIGH_ORDER)
        return 0;
    size_t stride = range_count(range) / (2 * spread) + 1;
    range = grown(record, range, spread * stride);
    double high = level(record, column, range, stride, HIGH_ORDER);
    /* Coarse rounding hides between the steps of its staircase, until the stencils span them. */
    while (high == 0 && 2 * stride * HIGH_ORDER < record->count) {
        stride *= 2;
        range = grown(record, range, spread * stride);
        high = level(record, column, range, stride, HIGH_ORDER);
    }
    /* A fast signal hides the noise, until the stencils are short enough. */
    while (level(record, column, range, stride, LOW_ORDER) > 3 * high) {
        if (stride == 1)
            return 0;
        stride = (stride + 2) / 3;
        high = level(record, column, range, stride, HIGH_ORDER);
    }
    return high;
}

/* Within a factor of two, how far the value at sample i lasts in one direction. */
static size_t run_from(const sample_record *record, size_t column, size_t i, bool is_forward)
{
    const double *values = record->values + column, value = values[i * record->columns];
    const size_t most = is_forward ? record->count - 1 - i : i;
    size_t step = 1;
    while (step <= most && values[(is_forward ? i + step : i - step) * record->columns] == value)
        step *= 2;
    return step / 2;
}

size_t record_longest_run(const sample_record *record, size_t column, sample_range range,
                          size_t probes)
{
    size_t longest = 1;
    for (size_t i = range.first; i < range.end; i += range_count(range) / probes + 1) {
        const size_t run =
            1 + run_from(record, column, i, false) + run_from(record, column, i, true);
        longest = run > longest ? run : longest;
    }
    return longest;
}
