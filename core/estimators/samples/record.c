#include "record.h"

#include <float.h>
#include <math.h>

/* Even steps differ by a few roundings of the times, which is their blur. A slip stands clear of
 * the blur, but is well short of a whole step, which would be a missing sample. */
#define BLUR_ROUNDINGS 8
#define LEAST_SLIP_IN_BLURS 8
#define MOST_SLIP_IN_STEPS 0.75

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

size_t record_find_slips(const double *times, size_t count, sample_slip *slips)
{
    size_t found = 0;
    for (size_t i = SLIP_MARGIN; i + SLIP_MARGIN < count; i++) {
        const double *t = times + i, usual = t[0] - t[-1];
        const double blur = BLUR_ROUNDINGS * DBL_EPSILON * (fabs(*t) + usual);
        const double slip = fabs(t[1] - t[0] - usual);
        const bool is_odd = slip > LEAST_SLIP_IN_BLURS * blur && slip < MOST_SLIP_IN_STEPS * usual;
        if (is_odd && fabs(t[-1] - t[-2] - usual) <= blur && fabs(t[2] - t[1] - usual) <= blur) {
            if (slips)
                slips[found] = (sample_slip){i, slip / usual};
            found++;
        }
    }
    return found;
}
