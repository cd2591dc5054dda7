#include "scatter.h"

#include <gsl/gsl_sort.h>
#include <math.h>

/* Differences of a high order cancel a smooth curve and keep the noise. They have reached the noise
 * if those of a lower order are no larger (More and Wild, "Estimating computational noise"). */
enum { HIGH_ORDER = 12, LOW_ORDER = 8, STENCILS = 21 };
/* Medians of so few stencils may differ by this factor and yet be the same noise. */
#define SAME_LEVEL 3

/* The median size of Gaussian noise, in standard deviations. */
#define MEDIAN_SIZE 0.6745
/* Rounding to a grid has a standard deviation of the grid's spacing over this. */
#define SPACING_PER_DEVIATION sqrt(12)
/* One measured size agrees with an expected one if it is within this factor. */
#define AGREEMENT 4
/* Rounding that exceeds the visible scatter by this factor has left no trace at all. */
#define NO_TRACE 1e3

/* The size of a divided difference, scaled so that independent noise keeps its own size. */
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
    return sizes[STENCILS / 2] / MEDIAN_SIZE;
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

static double noise_level(const sample_record *record, size_t column, sample_range range,
                          size_t stride)
{
    /* A fast signal hides the noise, until the stencils are short enough. Each try divides the
     * stride by three, rounding up. */
    for (;; stride = (stride + 2) / 3) {
        const double high = level(record, column, range, stride, HIGH_ORDER);
        if (level(record, column, range, stride, LOW_ORDER) <= SAME_LEVEL * high)
            return high;
        if (stride == 1)
            return 0;
    }
}

/* A value or a rate as it was rounded: the change of clock hides a rate's repeats. */
static double given(const sample_record *record, size_t column, size_t i)
{
    const size_t components = record->components;
    return column < components ? record->values[i * record->columns + column]
                               : record->rates[i * components + column - components];
}

/* How many samples beyond sample i, in one direction, have the same value. */
static size_t run_from(const sample_record *record, size_t column, size_t i, bool is_forward)
{
    const double value = given(record, column, i);
    const size_t most = is_forward ? record->count - 1 - i : i;
    size_t run = 0, step = 1;
    for (bool is_growing = true; step; step = is_growing ? 2 * step : step / 2) {
        const size_t other = is_forward ? i + run + step : i - run - step;
        const bool is_same = run + step <= most && given(record, column, other) == value;
        run += is_same ? step : 0;
        is_growing &= is_same;
    }
    return run;
}

/* Coarse rounding makes a staircase, whose steps most stencils miss. If values often repeat, this
 * is the height of the lowest step that is met, and otherwise 0. */
static double lowest_step(const sample_record *record, size_t column, sample_range range)
{
    double lowest = INFINITY, t_rate = 0;
    size_t repeats = 0;
    for (size_t probe = 0; probe < STENCILS; probe++) {
        const size_t i = range.first + (range_count(range) - 1) * probe / (STENCILS - 1);
        const size_t first = i - run_from(record, column, i, false),
                     last = i + run_from(record, column, i, true);
        const double value = given(record, column, i);
        t_rate += column < record->components ? 1 : record->t_rate[i];
        repeats += last > first;
        if (first > 0)
            lowest = fmin(lowest, fabs(given(record, column, first - 1) - value));
        if (last + 1 < record->count)
            lowest = fmin(lowest, fabs(given(record, column, last + 1) - value));
    }
    const bool is_staircase = repeats > STENCILS / 3;
    return is_staircase && isfinite(lowest) ? lowest * (t_rate / STENCILS) : 0;
}

/* The change from one sample to the next. Of two steps, the smaller is not across a gap. */
static double pace_at(const sample_record *record, size_t column, size_t i)
{
    const double *value = record->values + i * record->columns + column;
    return fmin(fabs(*value - *(value - record->columns)), fabs(value[record->columns] - *value));
}

/* Odd steps may be true ones. They come from rounding only if the values jump there, by as much as
 * they change in the time that has slipped. */
static void find_drift(const sample_record *record, size_t column, sample_range range,
                       sample_scatter *out)
{
    enum { WITNESSES = 7 }; /* the nearest slips, of which the majority decides */
    const size_t count = record->slip_count < WITNESSES ? record->slip_count : WITNESSES;
    size_t low = 0, jumps = 0;
    for (size_t high = record->slip_count - count; low < high;) {
        const size_t middle = low + (high - low) / 2;
        if (record->slips[middle + count / 2].sample < (range.first + range.end) / 2)
            low = middle + 1;
        else
            high = middle;
    }
    const sample_slip *slips = record->slips + low;
    double share = 0, pace = 0;
    for (size_t i = 0; i < count; i++) {
        const size_t at = slips[i].sample;
        const double expected =
            slips[i].share * pace_at(record, column, at) / SPACING_PER_DEVIATION;
        const double found = difference(record, column, at - HIGH_ORDER / 2, 1, HIGH_ORDER);
        if (found > expected / AGREEMENT && found < AGREEMENT * expected) {
            jumps++;
            share = larger(share, slips[i].share);
        }
    }
    if (2 * jumps <= count)
        return;
    for (size_t i = range.first + 1; i + 1 < range.end; i += range_count(range) / STENCILS + 1)
        pace = larger(pace, pace_at(record, column, i));
    out->drift = share * pace / SPACING_PER_DEVIATION;
    out->drift_length =
        count > 1 ? (double)(slips[count - 1].sample - slips[0].sample) / (double)(count - 1)
                  : (double)record->count;
}

sample_scatter scatter_near(const sample_record *record, size_t column, sample_range range)
{
    const size_t spread = (size_t)8 * HIGH_ORDER; /* samples for each step of the stride */
    const size_t stride = range_count(range) / (2 * spread) + 1;
    sample_scatter out = {lowest_step(record, column, range) / SPACING_PER_DEVIATION, 0, 0};
    if (record->count >= (size_t)2 * HIGH_ORDER)
        out.noise =
            larger(out.noise, noise_level(record, column, grown(record, range, spread), stride));
    if (record->slip_count)
        find_drift(record, column, range, &out);
    return out;
}

bool scatter_add_hidden(const sample_record *record, size_t component, double at,
                        sample_scatter *scatter)
{
    const sample_range nearest = record_nearest(record, at, 2);
    const double size = larger(fabs(given(record, component, nearest.first)),
                               fabs(given(record, component, nearest.end - 1)));
    const double rounding = digits_spacing(record->digits[component], size) / SPACING_PER_DEVIATION;
    const double seen = larger(scatter->noise, scatter->drift);
    if (rounding <= AGREEMENT * seen)
        return false;
    if (rounding <= NO_TRACE * seen)
        scatter->noise = rounding;
    else /* errors that leave no trace are alike */
        *scatter = (sample_scatter){0, rounding, (double)record->count};
    return true;
}

/* The errors within a run of equal values, or between two slips, are alike and so add up. */
fit_noise scatter_in(const sample_record *record, size_t column, sample_range range,
                     sample_scatter scatter)
{
    enum { PROBES = 200 };
    const size_t count = range_count(range);
    double longest = 1, sum = 0, probes = 0;
    for (size_t i = range.first; i < range.end; i += count / PROBES + 1) {
        const size_t length =
            1 + run_from(record, column, i, false) + run_from(record, column, i, true);
        longest = larger(longest, (double)length);
        sum += (double)length;
        probes++;
    }
    /* The variance grows by the mean run over the window, and by more at the longest run itself. */
    const double run = fmin(longest, 2 * sum / probes);
    return (fit_noise){larger(scatter.noise, scatter.drift),
                       larger(scatter.noise * sqrt(fmin(run, (double)count)),
                              scatter.drift * sqrt(fmin(scatter.drift_length, (double)count)))};
}
