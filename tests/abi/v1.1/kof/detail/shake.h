/* Private to series.h and the library: rounding, made to show.
 *
 * An error estimate repeats the work at points that are moved by their own rounding. But a number
 * that hardly varies keeps its last digit, and two that are all but equal round alike. The errors
 * of u^t - 1 and of x v_y - y v_x would stay hidden, so each draw also shakes what it computes. */
#ifndef KOF_DETAIL_SHAKE_H
#define KOF_DETAIL_SHAKE_H

#include <float.h>
#include <stdint.h>

/* Shrinks the series of `count` points, which are the draws from `draw` on, by up to three
 * roundings. Within any four draws each `name` is moved, and differently from the next 254 names.
 * Nothing grows, so a cosine stays one. */
static inline void kof_shake_(double *series, uint64_t terms, uint64_t stride, uint64_t count,
                              uint64_t name, uint64_t draw)
{
    const uint64_t digits = name * 91 % 255 + 1;
    for (uint64_t i = 0; i < count; i++) {
        const double factor = 1 - DBL_EPSILON * (double)(digits >> (draw + i) % 4 * 2 & 3);
        for (uint64_t k = 0; k < terms; k++)
            series[k * stride + i] *= factor;
    }
}

#endif
