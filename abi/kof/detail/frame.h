/* Private to series.h: storage for series, and the walk over a batch one vector at a time. */
#ifndef KOF_DETAIL_FRAME_H
#define KOF_DETAIL_FRAME_H

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "../plugin.h"

#define KOF_INLINE_ static inline __attribute__((always_inline))

/* Series live in chunks of this many doubles: the first on the stack, any more on the heap. */
#define KOF_CHUNK_ 4096

typedef struct kof_chunk_ {
    struct kof_chunk_ *next;
    double data[KOF_CHUNK_ + 8]; /* with room to start on a cache line */
} kof_chunk_;

typedef struct kof_frame {
    const kof_batch *batch;
    uint64_t first; /* the point in lane 0 */
    int lanes;
    kof_chunk_ *chunk;
    double *free, *end;
    const char *problem;
} kof_frame;

typedef struct kof_series {
    kof_frame *at;
    double *c; /* c[k * lanes + lane] */
    int terms;
} kof_series;

#define KOF_LANES_ 2
#define KOF_TARGET_
#include "kernels.h"
#undef KOF_LANES_
#undef KOF_TARGET_

#ifdef __x86_64__
#define KOF_LANES_ 4
#define KOF_TARGET_ __attribute__((target("avx2,fma")))
#include "kernels.h"
#undef KOF_LANES_
#undef KOF_TARGET_

#define KOF_LANES_ 8
#define KOF_TARGET_ __attribute__((target("avx512f,fma")))
#include "kernels.h"
#undef KOF_LANES_
#undef KOF_TARGET_

#define KOF_WIDTH_(simd) ((simd) == KOF_SIMD_AVX512 ? 8 : (simd) == KOF_SIMD_AVX2 ? 4 : 2)
#define KOF_RUN_(at, kernel, ...)                                                                  \
    ((at)->lanes == 8   ? kof_##kernel##_8_(__VA_ARGS__)                                           \
     : (at)->lanes == 4 ? kof_##kernel##_4_(__VA_ARGS__)                                           \
                        : kof_##kernel##_2_(__VA_ARGS__))
#else
#define KOF_WIDTH_(simd) 2
#define KOF_RUN_(at, kernel, ...) kof_##kernel##_2_(__VA_ARGS__)
#endif

KOF_INLINE_ int kof_min_(int a, int b)
{
    return a < b ? a : b;
}

KOF_INLINE_ void kof_enter_(kof_frame *at, kof_chunk_ *chunk)
{
    at->chunk = chunk;
    at->free = chunk->data + (0 - (uintptr_t)chunk->data) % 64 / sizeof(double);
    at->end = at->free + KOF_CHUNK_;
}

/* Without memory the formula runs on over the old chunk, and its results are discarded. */
static __attribute__((noinline, unused)) void kof_grow_(kof_frame *at)
{
    if (!at->chunk->next) {
        at->chunk->next = (kof_chunk_ *)malloc(sizeof(kof_chunk_));
        if (at->chunk->next)
            at->chunk->next->next = NULL;
        else
            at->problem = "out of memory";
    }
    kof_enter_(at, at->chunk->next ? at->chunk->next : at->chunk);
}

KOF_INLINE_ kof_series kof_new_(kof_frame *at, int terms)
{
    const int size = terms * at->lanes;
    if (at->end - at->free < size)
        kof_grow_(at);
    const kof_series out = {at, at->free, terms};
    at->free += size;
    return out;
}

/* Copies the lanes that exist; a batch need not fill its last vector. */
static __attribute__((noinline, unused)) void kof_copy_part_(double *to, uint64_t to_stride,
                                                             const double *from,
                                                             uint64_t from_stride, uint64_t lanes,
                                                             int terms)
{
    for (int k = 0; k < terms; k++)
        memcpy(to + (uint64_t)k * to_stride, from + (uint64_t)k * from_stride,
               lanes * sizeof(double));
}

KOF_INLINE_ kof_series kof_read_(kof_frame *at, int field)
{
    const kof_batch *batch = at->batch;
    const uint64_t lanes = (uint64_t)at->lanes, left = batch->stride - at->first;
    const double *from = (uint32_t)field < batch->field_count ? batch->field[field] : NULL;
    if (from && batch->stride == lanes) {
        /* No operation writes to its operands, so the library's array serves as it is. */
        const kof_series same = {at, (double *)from, (int)batch->terms};
        return same;
    }
    const kof_series out = kof_new_(at, (int)batch->terms);
    if (from && left >= lanes) {
        KOF_RUN_(at, copy, out.c, lanes, from + at->first, batch->stride, out.terms);
        return out;
    }
    memset(out.c, 0, batch->terms * lanes * sizeof(double));
    if (from)
        kof_copy_part_(out.c, lanes, from + at->first, batch->stride, left, out.terms);
    else
        at->problem = "the formula reads a field that the descriptor's `fields` does not ask for";
    return out;
}

#define KOF_TOO_DEEP_ "the formula takes more derivatives than the descriptor's `derivatives_used`"

KOF_INLINE_ void kof_write_(kof_frame *at, int component, kof_series f)
{
    const kof_batch *batch = at->batch;
    const uint64_t lanes = (uint64_t)at->lanes, left = batch->stride - at->first;
    const int terms = (int)batch->order + 1;
    if ((uint32_t)component >= batch->components) {
        at->problem = "the formula puts a component beyond the descriptor's `components`";
    } else if (f.terms < terms) {
        at->problem = KOF_TOO_DEEP_;
    } else {
        double *to = batch->out + (uint64_t)component * (uint64_t)terms * batch->stride + at->first;
        if (left >= lanes)
            KOF_RUN_(at, copy, to, batch->stride, f.c, lanes, terms);
        else
            kof_copy_part_(to, batch->stride, f.c, lanes, left, terms);
    }
}

/* The derivative by the batch's own clock, which is one term shorter. */
KOF_INLINE_ kof_series kof_slope_(kof_series f)
{
    if (f.terms < 2) {
        f.at->problem = KOF_TOO_DEEP_;
        return f;
    }
    const kof_series out = kof_new_(f.at, f.terms - 1);
    KOF_RUN_(f.at, differentiate, out.c, f.c, out.terms);
    return out;
}

/* A series that holds only function(f) so far; a kernel adds the higher terms. */
KOF_INLINE_ kof_series kof_start_(kof_series f, double (*function)(double))
{
    const kof_series out = kof_new_(f.at, f.terms);
    for (int i = 0; i < f.at->lanes; i++)
        out.c[i] = function(f.c[i]);
    return out;
}

KOF_INLINE_ int32_t kof_evaluate_(void (*formula)(kof_frame *, const void *), const void *state,
                                  const kof_batch *batch, char *why)
{
    kof_chunk_ stack;
    kof_frame at = {batch, 0, KOF_WIDTH_(batch->simd), NULL, NULL, NULL, NULL};
    stack.next = NULL;
    if (batch->terms > KOF_CHUNK_ / 8)
        at.problem = "the order is too high for series.h";
    for (; at.first < batch->count && !at.problem; at.first += (uint64_t)at.lanes) {
        kof_enter_(&at, &stack);
        formula(&at, state);
    }
    while (stack.next) {
        kof_chunk_ *used = stack.next;
        stack.next = used->next;
        free(used);
    }
    if (at.problem)
        (void)snprintf(why, KOF_MESSAGE_SIZE, "%s", at.problem);
    return at.problem != NULL;
}

#endif
