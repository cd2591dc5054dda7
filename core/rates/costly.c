#include "costly.h"

#include <math.h>
#include <string.h>

#include "plan/plan.h"

/* Makes one functional's share of its work a share of the work of all. */
typedef struct {
    const kof_effort *whole;
    size_t done, count;
} turn;

static int32_t watch_turn(void *context, double share)
{
    const turn *now = context;
    return now->whole->watch(now->whole->watch_context,
                             ((double)now->done + share) / (double)now->count);
}

static kof_status add_functional(const costly_functional *f, const kof_orbit *orbit,
                                 kof_effort effort, given_triple *sum, char *why)
{
    static const double anywhere[MOTIONS] = {1, 1, 1}; /* off the axis and the turning points */
    const size_t components = f->descriptor->components;
    effort.errors = memset(f->values + components, 0, components * sizeof(double));
    /* An error of the constants' rates comes back in that of e, divided by e. */
    if (f->kind == OF_CONSTANTS && orbit->shape.e > 0)
        effort.tolerance *= orbit->shape.e;
    plan_set_effort(f->plan, &effort);
    const kof_status status =
        kof_derive(f->plan, orbit, KOF_PHASES, 1, anywhere, f->values, NULL, why);
    plan_set_effort(f->plan, NULL);
    TRY(status);
    for (int j = 0; j < 3; j++) {
        const size_t c = f->component[j];
        if (!(effort.errors[c] >= 0 && isfinite(effort.errors[c])))
            return FAIL(KOF_FAILED, why,
                        "%s reports an error of %g for %s; it must be finite and not negative",
                        f->descriptor->name, effort.errors[c], f->descriptor->labels[c]);
        sum->value[j] += f->values[c];
        sum->size[j] += fabs(f->values[c]);
        sum->error[j] += effort.errors[c];
    }
    return KOF_OK;
}

kof_status costly_rates(const force_set *forces, const kof_orbit *orbit, const kof_effort *effort,
                        bounded_rates *out, char *why)
{
    given_triple given[GIVEN_KINDS] = {0};
    bool is_given[GIVEN_KINDS] = {false};
    for (size_t i = 0; i < forces->costly_count; i++) {
        const costly_functional *f = &forces->costly[i];
        turn now = {effort, i, forces->costly_count};
        const kof_effort its = {.size = sizeof its,
                                .tolerance = effort->tolerance,
                                .threads = effort->threads > 1 ? effort->threads : 1,
                                .watch = effort->watch ? watch_turn : NULL,
                                .watch_context = effort->watch ? &now : NULL};
        TRY(add_functional(f, orbit, its, &given[f->kind], why));
        is_given[f->kind] = true;
    }
    const orbit_response response = response_of(&orbit->shape);
    bounded_rates sum = {0};
    for (int kind = 0; kind < GIVEN_KINDS; kind++)
        if (is_given[kind])
            TRY(given_rates_add(&response, kind, &given[kind], &sum, why));
    *out = sum;
    return KOF_OK;
}
