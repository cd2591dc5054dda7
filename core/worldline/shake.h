/* Rounding, made to show. An error estimate repeats the work at points that are moved by their own
 * rounding. A number that hardly varies, such as u^t far away, then keeps its last digit, and the
 * error of u^t - 1 would stay hidden. So each such draw also shakes the numbers on its way. */
#ifndef KOF_CORE_SHAKE_H
#define KOF_CORE_SHAKE_H

#include <float.h>
#include <kof/plugin.h>
#include <stddef.h>

/* Shrinks the series of `count` points, which are the draws from `draw` on, by up to three
 * roundings. Within any four draws each `name` is moved, and differently from the next 254 names.
 * Nothing grows, so a cosine stays one. */
static inline void shake(double *series, size_t terms, size_t stride, size_t count, size_t name,
                         size_t draw)
{
    const size_t digits = name * 91 % 255 + 1;
    for (size_t i = 0; i < count; i++) {
        const double factor = 1 - DBL_EPSILON * (double)(digits >> (draw + i) % 4 * 2 & 3);
        for (size_t k = 0; k < terms; k++)
            series[k * stride + i] *= factor;
    }
}

/* A functional's way to shake its inner results too: a callback for any order, and a function that
 * tells its state which draw the batch's first point is. */
typedef struct shaker {
    kof_evaluate_fn *evaluate;
    void (*set_draw)(void *state, size_t draw);
} shaker;

#endif
