/* Private to series.h: storage for series, and the walk over a batch one vector at a time. */
#ifndef KOF_DETAIL_FRAME_H
#define KOF_DETAIL_FRAME_H

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "../plugin.h"

#define KOF_INLINE_ static inline __attribute__((always_inline))

/* Series live in the batch's work space, and beyond that in heap chunks of this many doubles. */
#define KOF_CHUNK_ 4096
#define KOF_MOST_TERMS_ 64

typedef struct kof_chunk_ {
    struct kof_chunk_ *next;
    double data[KOF_CHUNK_ + 8]; /* with room to start on a cache line */
} kof_chunk_;

typedef struct kof_frame kof_frame;

typedef struct kof_node_ {
    kof_frame *at;
    double *c; /* c[k * lanes + lane] */
    int terms;
} kof_node_;

/* A handle is one pointer, which stays in a register and is cheap to keep in arrays. */
typedef const kof_node_ *kof_series;

struct kof_frame {
    const kof_batch *batch;
    uint64_t first; /* the point in lane 0 */
    int lanes;
    kof_chunk_ *heap, **next_chunk;
    double *free, *end;
    const char *problem;
    kof_node_ spare; /* after a problem the formula runs on with this, and is then discarded */
};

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

KOF_INLINE_ void kof_enter_(kof_frame *at, double *room, uint64_t count)
{
    at->free = at->end = room;
    if (count >= 8) {
        at->free += (0 - (uintptr_t)room) % 64 / sizeof(double);
        at->end += count;
    }
}

static __attribute__((noinline, unused)) kof_series kof_give_up_(kof_frame *at, const char *problem)
{
    at->problem = at->problem ? at->problem : problem;
    for (int i = 0; i < KOF_MOST_TERMS_ * 8; i++)
        at->spare.c[i] = 0;
    return &at->spare;
}

static __attribute__((noinline, unused)) int kof_grow_(kof_frame *at)
{
    if (!*at->next_chunk) {
        *at->next_chunk = (kof_chunk_ *)malloc(sizeof(kof_chunk_));
        if (!*at->next_chunk)
            return 0;
        (*at->next_chunk)->next = NULL;
    }
    kof_enter_(at, (*at->next_chunk)->data, KOF_CHUNK_ + 8);
    at->next_chunk = &(*at->next_chunk)->next;
    return 1;
}

/* A series on the given coefficients, or on room of its own if they are NULL. */
KOF_INLINE_ kof_series kof_node_on_(kof_frame *at, double *c, int terms)
{
    const int size = 8 + (c ? 0 : terms * at->lanes);
    if (__builtin_expect(at->end - at->free < size, 0) && !kof_grow_(at))
        return kof_give_up_(at, "out of memory");
    kof_node_ *node = (kof_node_ *)(void *)at->free;
    node->at = at;
    node->c = c ? c : at->free + 8;
    node->terms = terms;
    at->free += size;
    return node;
}

KOF_INLINE_ kof_series kof_new_(kof_frame *at, int terms)
{
    return kof_node_on_(at, NULL, terms);
}

/* Copies out of a batch that is wider than one vector, or narrower. */
static __attribute__((noinline, unused)) kof_series kof_gather_(kof_frame *at, const double *from)
{
    const uint64_t lanes = (uint64_t)at->lanes, stride = at->batch->stride;
    kof_series out = kof_new_(at, (int)at->batch->terms);
    if (stride - at->first >= lanes) {
        KOF_RUN_(at, copy, out->c, from + at->first, stride, out->terms);
        return out;
    }
    for (uint64_t k = 0; k < (uint64_t)out->terms; k++)
        for (uint64_t i = 0; i < lanes; i++)
            out->c[k * lanes + i] = from[k * stride + (at->first + i < stride ? at->first + i : 0)];
    return out;
}

KOF_INLINE_ kof_series kof_read_(kof_frame *at, int field)
{
    const kof_batch *batch = at->batch;
    const double *from = (uint32_t)field < batch->field_count ? batch->field[field] : NULL;
    if (!from)
        return kof_give_up_(at, "the formula reads a field that the descriptor's `fields` lacks");
    /* No operation writes to its operands, so the library's array can serve as it is. */
    if (batch->stride == (uint64_t)at->lanes)
        return kof_node_on_(at, (double *)from, (int)batch->terms);
    return kof_gather_(at, from);
}

KOF_INLINE_ int kof_shortest_(int count, const kof_series *f)
{
    int terms = f[0]->terms;
    for (int i = 1; i < count; i++)
        terms = kof_min_(terms, f[i]->terms);
    return terms;
}

/* Writes the last points of a batch whose stride leaves no room for a whole vector. */
static __attribute__((noinline, unused)) void
kof_scatter_(kof_frame *at, double *to, int count, const double *weights, const kof_series *f)
{
    const uint64_t lanes = (uint64_t)at->lanes, stride = at->batch->stride;
    kof_series sum = kof_new_(at, (int)at->batch->order + 1);
    KOF_RUN_(at, combine, sum->c, lanes, count, weights, f, sum->terms);
    for (uint64_t k = 0; k < (uint64_t)sum->terms; k++)
        memcpy(to + k * stride, sum->c + k * lanes, (stride - at->first) * sizeof(double));
}

#define KOF_TOO_DEEP_ "the formula takes more derivatives than the descriptor's `derivatives_used`"

KOF_INLINE_ void kof_write_(kof_frame *at, int component, int count, const double *weights,
                            const kof_series *f)
{
    const kof_batch *batch = at->batch;
    const int terms = (int)batch->order + 1;
    if ((uint32_t)component >= batch->components) {
        kof_give_up_(at, "the formula puts a component beyond the descriptor's `components`");
    } else if (kof_shortest_(count, f) < terms) {
        kof_give_up_(at, KOF_TOO_DEEP_);
    } else {
        double *to = batch->out + (uint64_t)component * (uint64_t)terms * batch->stride + at->first;
        if (batch->stride - at->first >= (uint64_t)at->lanes)
            KOF_RUN_(at, combine, to, batch->stride, count, weights, f, terms);
        else
            kof_scatter_(at, to, count, weights, f);
    }
}

/* The derivative by the batch's own clock, which is one term shorter. */
KOF_INLINE_ kof_series kof_slope_(kof_series f)
{
    if (f->terms < 2)
        return kof_give_up_(f->at, KOF_TOO_DEEP_);
    kof_series out = kof_new_(f->at, f->terms - 1);
    KOF_RUN_(f->at, differentiate, out->c, f->c, out->terms);
    return out;
}

/* A series that holds only function(f) so far; a kernel adds the higher terms. */
KOF_INLINE_ kof_series kof_start_(kof_series f, double (*function)(double))
{
    kof_series out = kof_new_(f->at, f->terms);
    for (int i = 0; i < f->at->lanes; i++)
        out->c[i] = function(f->c[i]);
    return out;
}

KOF_INLINE_ int32_t kof_evaluate_(void (*formula)(kof_frame *, const void *), const void *state,
                                  const kof_batch *batch, char *why)
{
    double spare[KOF_MOST_TERMS_ * 8];
    kof_frame at = {batch, 0,    KOF_WIDTH_(batch->simd), NULL, NULL, NULL,
                    NULL,  NULL, {NULL, spare, 1}};
    at.spare.at = &at;
    if (batch->terms > KOF_MOST_TERMS_)
        at.problem = "the order is too high for series.h";
    for (; at.first < batch->count && !at.problem; at.first += (uint64_t)at.lanes) {
        kof_enter_(&at, batch->work ? batch->work : spare, batch->work ? batch->work_count : 0);
        at.next_chunk = &at.heap;
        formula(&at, state);
    }
    while (at.heap) {
        kof_chunk_ *used = at.heap;
        at.heap = used->next;
        free(used);
    }
    if (at.problem)
        (void)snprintf(why, KOF_MESSAGE_SIZE, "%s", at.problem);
    return at.problem != NULL;
}

#endif
