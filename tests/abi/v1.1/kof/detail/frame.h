/* Private to series.h: from a batch and a formula to a tape, and to the batch's results. */
#ifndef KOF_DETAIL_FRAME_H
#define KOF_DETAIL_FRAME_H

#include <stdio.h>

#include "tape.h"

#define KOF_TOO_DEEP_ "the formula takes more derivatives than the descriptor's `derivatives_used`"

KOF_INLINE_ int kof_min_(int a, int b)
{
    return a < b ? a : b;
}

/* A new series that the kernel `name` makes from f, and from what the caller then sets. */
#define KOF_APPLY_(name, f, terms) kof_apply_(KOF_PICK_(kof_frame_of_(f), name), f, terms)
KOF_INLINE_ kof_step_ *kof_apply_(kof_kernel_ *run, kof_series f, int terms)
{
    kof_step_ *step = kof_new_(kof_frame_of_(f), run, terms);
    step->in[0] = kof_step_of_(f)->out;
    return step;
}

/* The same from f and g. */
#define KOF_JOIN_(name, f, g) kof_join_(KOF_PICK_(kof_frame_of_(f), name), f, g)
KOF_INLINE_ kof_step_ *kof_join_(kof_kernel_ *run, kof_series f, kof_series g)
{
    kof_step_ *step = kof_apply_(run, f, kof_min_(kof_terms_(f), kof_terms_(g)));
    step->in[1] = kof_step_of_(g)->out;
    return step;
}

/* The derivative by the batch's own clock, which is one term shorter. */
KOF_INLINE_ kof_series kof_slope_(kof_series f)
{
    if (kof_terms_(f) < 2)
        return kof_series_of_(kof_give_up_(kof_frame_of_(f), KOF_TOO_DEEP_));
    return kof_series_of_(KOF_APPLY_(differentiate, f, kof_terms_(f) - 1));
}

KOF_INLINE_ int kof_shortest_(int count, const kof_series *f)
{
    int terms = kof_terms_(f[0]);
    for (int i = 1; i < count; i++)
        terms = kof_min_(terms, kof_terms_(f[i]));
    return terms;
}

KOF_INLINE_ void kof_set_terms_(kof_step_ *step, int count, const double *w, const kof_series *f)
{
    for (int i = 0; i < count; i++) {
        step->in[i] = kof_step_of_(f[i])->out;
        step->w[i] = w[i];
    }
}

KOF_INLINE_ kof_series kof_read_(kof_frame *at, int field)
{
    const kof_batch *batch = at->batch;
    const double *from = (uint32_t)field < batch->field_count ? batch->field[field] : NULL;
    if (!from)
        return kof_series_of_(
            kof_give_up_(at, "the formula reads a field that the descriptor's `fields` lacks"));
    /* No step writes to its operands, so the library's array can serve as it is. */
    kof_series whole = kof_series_of_(kof_view_(at, (double *)from, (int)batch->terms));
    if (batch->stride == (uint64_t)at->lanes)
        return whole;
    return kof_series_of_(KOF_APPLY_(gather, whole, kof_terms_(whole)));
}

static KOF_UNUSED_ void kof_write_(kof_frame *at, int component, const kof_step_ *f)
{
    const kof_batch *batch = at->batch;
    const int terms = (int)batch->order + 1;
    if ((uint32_t)component >= batch->components)
        kof_give_up_(at, "the formula puts a component beyond the descriptor's `components`");
    else if (f->terms < terms)
        kof_give_up_(at, KOF_TOO_DEEP_);
    if (at->problem)
        return;
    double *to = batch->out + (uint64_t)component * (uint64_t)terms * batch->stride;
    const uint64_t bit = component < 64 ? UINT64_C(1) << component : 0;
    const int is_direct = batch->stride == (uint64_t)at->lanes;
    /* A series is best made right where its result belongs. If it is then replaced there, it moves
     * out again, as the formula may have further use for it. */
    if (is_direct && at->put & bit)
        kof_move_(at->tape, to, kof_room_(at, terms));
    at->put |= bit;
    if (is_direct && bit && f->is_movable && f->terms == terms) {
        kof_step_ *made = (kof_step_ *)f;
        made->is_movable = 0;
        if ((char *)f->out + (size_t)terms * batch->stride * sizeof *to == at->series.free)
            at->series.free = (char *)f->out;
        kof_move_(made, f->out, to);
    } else {
        kof_append_(at, KOF_PICK_(at, scatter), to, terms)->in[0] = f->out;
    }
}

typedef void kof_formula_(kof_frame *at, const void *state);

/* Records the tape and plays it. The frame and the tape go to `memo`, if there is one, and the
 * frame's `batch` is left set only if the tape can be played again. */
static __attribute__((noinline, unused)) int32_t kof_record_(kof_formula_ *formula,
                                                             const void *state,
                                                             const kof_batch *batch,
                                                             kof_frame *memo, char *why)
{
    kof_frame own, *at = memo ? memo : &own;
    at->batch = batch;
    at->lanes = KOF_WIDTH_(batch->simd);
    at->put = at->orbit.size = 0;
    at->tape = NULL;
    at->tape_end = &at->tape;
    /* Without a memo the steps take the last quarter of the work space. */
    const uint64_t count = batch->work ? batch->work_count : 0, lent = memo ? 0 : count / 4;
    at->series = kof_arena_in_(batch->work, (count - lent) * sizeof(double));
    at->steps =
        memo ? kof_arena_in_(memo + 1, batch->memo_size - sizeof *memo)
             : kof_arena_in_(lent ? batch->work + (count - lent) : NULL, lent * sizeof(double));
    at->heap = NULL;
    at->problem = batch->terms > KOF_MOST_TERMS_ ? "the order is too high for series.h" : NULL;
    if (!at->problem)
        formula(at, state);
    if (at->problem)
        (void)snprintf(why, KOF_MESSAGE_SIZE, "%s", at->problem);
    else
        kof_play_(at);
    if (at->problem || at->heap)
        at->batch = NULL;
    kof_free_chunks_(&at->heap);
    if (at->problem == kof_no_memory_)
        return KOF_PLUGIN_NO_MEMORY;
    return at->problem != NULL;
}

KOF_INLINE_ int kof_same_orbit_(const kof_constants *u, const kof_constants *v)
{
    return u->a == v->a && u->p == v->p && u->e == v->e && u->x == v->x && u->E == v->E &&
           u->Lz == v->Lz && u->Q == v->Q;
}

/* `self` is the callback that the formula defines. If another one calls it, that may have changed
 * the batch or the state, so nothing is kept from call to call. */
KOF_INLINE_ int32_t kof_evaluate_(kof_evaluate_fn *self, kof_formula_ *formula, const void *state,
                                  const kof_batch *batch, char *why)
{
    const int has_memo = batch->callback == self && batch->memo_size >= sizeof(kof_frame);
    kof_frame *memo = has_memo ? (kof_frame *)batch->memo : NULL;
    if (!memo || !batch->repeats || !memo->batch ||
        (memo->orbit.size && !kof_same_orbit_(&memo->orbit, batch->orbit)))
        return kof_record_(formula, state, batch, memo, why);
    memo->batch = batch;
    kof_play_(memo);
    return 0;
}

#endif
