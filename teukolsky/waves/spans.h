/* Spans of time that follow one another: the steps of a track, or the stretches of a path. */
#ifndef KOF_TEUKOLSKY_SPANS_H
#define KOF_TEUKOLSKY_SPANS_H

#include <stddef.h>

typedef double span_end_fn(const void *spans, size_t index);

/* The first of `count` spans that does not end before t, or else the last. */
static inline size_t find_span(const void *spans, size_t count, span_end_fn *end_of, double t)
{
    size_t low = 0, high = count - 1;
    while (low < high) {
        const size_t middle = low + (high - low) / 2;
        if (end_of(spans, middle) < t)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

#endif
