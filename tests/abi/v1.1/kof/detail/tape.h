/* Private to series.h: the tape. A formula runs once, and only notes its operations as a list of
 * steps. The steps then run for each vector of points, with no further decisions to make. */
#ifndef KOF_DETAIL_TAPE_H
#define KOF_DETAIL_TAPE_H

#include <math.h>
#include <stddef.h>
#include <stdlib.h>
#include <string.h>

#include "../plugin.h"
#include "shake.h"

#define KOF_UNUSED_ __attribute__((unused))
#define KOF_INLINE_ static inline __attribute__((always_inline))
#define KOF_MOST_TERMS_ 64

typedef struct kof_frame kof_frame;
typedef struct kof_step_ kof_step_;
typedef void kof_kernel_(const kof_step_ *step);

/* A series, and how it is made. Results and operands are arrays of one vector for each term. */
struct kof_step_ {
    kof_kernel_ *run;
    kof_step_ *next;
    void *out;
    const void *in[3];
    double w[3];
    int terms;
    int is_movable; /* `out` is the series' own room, which any other could replace */
    kof_frame *at;
};

/* The struct is never defined, so C's own operators on a series, as in r + 1, do not compile. */
typedef const struct kof_use_kof_add_or_kof_shift_ *kof_series;

KOF_INLINE_ const kof_step_ *kof_step_of_(kof_series f)
{
    return (const kof_step_ *)(const void *)f;
}

KOF_INLINE_ kof_series kof_series_of_(const kof_step_ *step)
{
    return (kof_series)(const void *)step;
}

KOF_INLINE_ kof_frame *kof_frame_of_(kof_series f)
{
    return kof_step_of_(f)->at;
}

KOF_INLINE_ int kof_terms_(kof_series f)
{
    return kof_step_of_(f)->terms;
}

/* Memory that is handed out in order, and never given back. */
typedef struct kof_arena_ {
    char *free, *end;
} kof_arena_;

/* An arena that is full moves on to one of these. */
typedef struct kof_chunk_ {
    struct kof_chunk_ *next;
    char data[1 << 15];
} kof_chunk_;

struct kof_frame {
    const kof_batch *batch;
    uint64_t first; /* the point in lane 0 */
    uint64_t put;   /* a bit for each of the first 64 components that has a result */
    int lanes;
    kof_step_ *tape, **tape_end;
    kof_arena_ steps, series;
    kof_chunk_ *heap;
    const char *problem;
    kof_constants orbit; /* the one that the formula has looked at; else its size is 0 */
    kof_step_ spare; /* after a problem the formula runs on with this, and the tape is discarded */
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
#define KOF_PICK_(at, name)                                                                        \
    ((at)->lanes == 8 ? kof_##name##_8_ : (at)->lanes == 4 ? kof_##name##_4_ : kof_##name##_2_)
#else
#define KOF_WIDTH_(simd) 2
#define KOF_PICK_(at, name) kof_##name##_2_
#endif

static const char kof_no_memory_[] = "out of memory";

static __attribute__((noinline, unused)) kof_step_ *kof_give_up_(kof_frame *at, const char *problem)
{
    at->problem = at->problem ? at->problem : problem;
    memset(&at->spare, 0, sizeof at->spare);
    at->spare.terms = 1;
    at->spare.at = at;
    return &at->spare;
}

/* The part of some memory that starts on a cache line. */
KOF_INLINE_ kof_arena_ kof_arena_in_(void *memory, uint64_t size)
{
    kof_arena_ arena = {(char *)memory, (char *)memory};
    if (memory && size >= 64) {
        arena.free += (0 - (uintptr_t)memory) % 64;
        arena.end += size;
    }
    return arena;
}

static __attribute__((noinline, unused)) int kof_grow_(kof_frame *at, kof_arena_ *arena)
{
    kof_chunk_ *chunk = (kof_chunk_ *)malloc(sizeof *chunk);
    if (!chunk) {
        kof_give_up_(at, kof_no_memory_);
        return 0;
    }
    chunk->next = at->heap;
    at->heap = chunk;
    *arena = kof_arena_in_(chunk->data, sizeof chunk->data);
    return 1;
}

KOF_INLINE_ void kof_free_chunks_(kof_chunk_ **heap)
{
    while (*heap) {
        kof_chunk_ *used = *heap;
        *heap = used->next;
        free(used);
    }
}

/* NULL if memory has run out. */
KOF_INLINE_ void *kof_take_(kof_frame *at, kof_arena_ *arena, size_t size)
{
    if (__builtin_expect((uintptr_t)arena->end - (uintptr_t)arena->free < size, 0) &&
        !kof_grow_(at, arena))
        return NULL;
    arena->free += size;
    return arena->free - size;
}

KOF_INLINE_ double *kof_room_(kof_frame *at, int terms)
{
    return (double *)kof_take_(at, &at->series, (size_t)(terms * at->lanes) * sizeof(double));
}

/* A series at `out` that needs no step of its own. */
KOF_INLINE_ kof_step_ *kof_view_(kof_frame *at, void *out, int terms)
{
    kof_step_ *step = (kof_step_ *)kof_take_(at, &at->steps, sizeof *step);
    if (!step)
        return kof_give_up_(at, kof_no_memory_);
    step->out = out;
    step->terms = terms;
    step->is_movable = 0;
    step->at = at;
    return step;
}

/* Adds a step to the tape. The caller sets the operands and weights that `run` reads. */
KOF_INLINE_ kof_step_ *kof_append_(kof_frame *at, kof_kernel_ *run, void *out, int terms)
{
    kof_step_ *step = kof_view_(at, out, terms);
    step->run = run;
    step->next = NULL;
    step->in[0] = step->in[1] = step->in[2] = NULL;
    *at->tape_end = step;
    at->tape_end = &step->next;
    return step;
}

/* The same for a new series, in room of its own. */
KOF_INLINE_ kof_step_ *kof_new_(kof_frame *at, kof_kernel_ *run, int terms)
{
    kof_step_ *step = kof_append_(at, run, kof_room_(at, terms), terms);
    step->is_movable = 1;
    return step;
}

/* Has this step and the later ones use `to` wherever they use `from`. */
KOF_INLINE_ void kof_move_(kof_step_ *step, const void *from, void *to)
{
    for (; step; step = step->next) {
        if (step->out == from)
            step->out = to;
        for (int i = 0; i < 3; i++)
            if (step->in[i] == from)
                step->in[i] = to;
    }
}

/* The fields come shaken, under the names below 32. */
static __attribute__((noinline, unused)) void kof_play_shaken_(kof_frame *at)
{
    const uint64_t lanes = (uint64_t)at->lanes;
    for (at->first = 0; at->first < at->batch->count; at->first += lanes) {
        uint64_t name = 32;
        for (const kof_step_ *step = at->tape; step; step = step->next) {
            step->run(step);
            if (step->run != KOF_PICK_(at, scatter) && step->run != KOF_PICK_(at, gather))
                kof_shake_((double *)step->out, (uint64_t)step->terms, lanes, lanes, name++,
                           at->batch->draw + at->first);
        }
    }
}

KOF_INLINE_ void kof_play_(kof_frame *at)
{
    if (at->batch->size > offsetof(kof_batch, draw) && at->batch->draw) {
        kof_play_shaken_(at);
        return;
    }
    for (at->first = 0; at->first < at->batch->count; at->first += (uint64_t)at->lanes)
        for (const kof_step_ *step = at->tape; step; step = step->next)
            step->run(step);
}

#endif
