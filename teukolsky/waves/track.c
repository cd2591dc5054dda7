#include "track.h"

#include <float.h>
#include <stdlib.h>

#include "chebyshev.h"
#include "spans.h"

/* An inspiral changes its sense a rounding error beyond x = 0. Within this of it, the way that
 * w_phi turns tells the sense. */
#define NEARLY_POLAR 1e-9

/* The steps that a new track has room for. */
enum { FIRST_CAPACITY = 16 };

typedef double row[KOF_INSPIRAL_COLUMNS];

static double node_share(int i)
{
    return (1 - cos(M_PI * (i + 0.5) / TRACK_TERMS)) / 2;
}

static double column_of(const row values, int column, double sense)
{
    if (column == TRACK_W_NODE)
        return values[KOF_INSPIRAL_W_PHI] - sense * values[KOF_INSPIRAL_W_THETA];
    return values[column < TRACK_W_R ? KOF_INSPIRAL_P + column
                                     : KOF_INSPIRAL_W_R + column - TRACK_W_R];
}

/* The first row is at the step's start, and the others at its nodes. */
static void fit_step(track_step *step, row *rows, double direction)
{
    const double x = rows[TRACK_TERMS / 2][KOF_INSPIRAL_X];
    const double turn = rows[TRACK_TERMS][KOF_INSPIRAL_W_PHI] - rows[0][KOF_INSPIRAL_W_PHI];
    const bool goes_by_turn = fabs(x) < NEARLY_POLAR && turn != 0;
    const bool is_retrograde = goes_by_turn ? direction * turn < 0 : x < 0;
    step->sense = is_retrograde ? -1 : 1;
    for (int column = 0; column < TRACK_COLUMNS; column++)
        step->first[column] = column_of(rows[0], column, step->sense);
    for (int i = 0; i < TRACK_TERMS; i++) {
        const double since = fabs(rows[i + 1][KOF_INSPIRAL_T]) - step->start;
        double terms[TRACK_TERMS];
        chebyshev_terms(node_share(i), TRACK_TERMS, terms);
        for (int column = 0; column < TRACK_COLUMNS && since > 0; column++) {
            const double gain = column_of(rows[i + 1], column, step->sense) - step->first[column];
            for (int k = 0; k < TRACK_TERMS; k++)
                step->rate[column][k] += (k ? 2.0 : 1.0) / TRACK_TERMS * terms[k] * gain / since;
        }
    }
}

static kof_status add_step(track *self, kof_inspiral *inspiral, double direction, double end,
                           char *why)
{
    track_step step = {.start = track_end(self), .end = end};
    double t[TRACK_TERMS + 1] = {direction * step.start};
    row rows[TRACK_TERMS + 1];
    size_t done;
    for (int i = 0; i < TRACK_TERMS; i++)
        t[i + 1] = direction * fmin(step.start + (end - step.start) * node_share(i), end);
    const kof_status status =
        kof_inspiral_advance(inspiral, TRACK_TERMS + 1, t, 0, rows[0], NULL, NULL, &done, why);
    if (is_failure(status))
        return status;
    fit_step(&step, rows, direction);
    if (self->count) {
        const track_step *last = &self->steps[self->count - 1];
        step.first[TRACK_W_NODE] =
            last->first[TRACK_W_NODE] +
            (last->end - last->start) * track_mean_rate(last, TRACK_W_NODE, last->end);
    }
    self->steps[self->count++] = step;
    return KOF_OK;
}

static kof_status make_room(track *self, char *why)
{
    if (self->count < self->capacity)
        return KOF_OK;
    const size_t capacity = 2 * self->count + FIRST_CAPACITY;
    track_step *steps = realloc(self->steps, capacity * sizeof *steps);
    if (!steps)
        return OUT_OF_MEMORY(why);
    self->steps = steps;
    self->capacity = capacity;
    return KOF_OK;
}

kof_status track_advance(track *self, kof_inspiral *inspiral, double direction, char *why)
{
    const double never = direction * DBL_MAX;
    kof_progress now = {.size = sizeof now};
    size_t done;
    TRY(make_room(self, why));
    /* An interruption may have come between a step and its rows. */
    TRY(kof_inspiral_progress(inspiral, &now, why));
    if (fabs(now.t) <= track_end(self)) {
        const kof_status status =
            kof_inspiral_advance(inspiral, 1, &never, 1, NULL, NULL, NULL, &done, why);
        if (is_failure(status))
            return status;
        TRY(kof_inspiral_progress(inspiral, &now, why));
        if (done || !(fabs(now.t) < DBL_MAX))
            return FAIL(KOF_FAILED, why, "the inspiral never ends");
    }
    if (fabs(now.t) > track_end(self) || (now.ending != KOF_GOING && !self->count))
        TRY(add_step(self, inspiral, direction, fabs(now.t), why));
    self->ending = now.ending;
    self->tolerance = now.tolerance;
    return KOF_OK;
}

static double end_of_step(const void *steps, size_t index)
{
    return ((const track_step *)steps)[index].end;
}

size_t track_find(const track *self, double t)
{
    return find_span(self->steps, self->count, end_of_step, t);
}

double track_mean_rate(const track_step *step, int column, double t)
{
    double terms[TRACK_TERMS], sum = 0;
    chebyshev_terms(share_of_span(t, step->start, step->end), TRACK_TERMS, terms);
    for (int k = TRACK_TERMS - 1; k >= 0; k--)
        sum += step->rate[column][k] * terms[k];
    return sum;
}

void track_elements(const track *self, double t, double elements[3])
{
    const track_step *step = &self->steps[track_find(self, t)];
    for (int i = TRACK_P; i <= TRACK_X; i++)
        elements[i] = step->first[i] + (t - step->start) * track_mean_rate(step, i, t);
    elements[TRACK_E] = fmax(elements[TRACK_E], 0);
    elements[TRACK_X] = fmin(fmax(elements[TRACK_X], -1), 1);
}
