#include "tails.h"

#include <string.h>

/* The ratio still rises a little with l. This margin and the next two were set on the orbits of
 * tests/reference/flux_errors.py. */
#define TAIL_MARGIN 1.6

/* The estimate of the modes left out, with their signs and without. */
#define MISSING_MARGIN 1.5
#define MISSING_SIZE_MARGIN 0.5

/* The solver's errors stay this far below their bound. */
#define NOISE_SHARE 0.25

/* A greater ratio is noise, or else the shells are still far too heavy for the sum to end. */
#define GREATEST_RATIO 0.97

static double shell_size(const account *shell, int side, int charge)
{
    return shell->size.of[side][charge] + shell->missing_size.of[side][charge];
}

/* Odd and even l can differ, so it is the greater of two. */
double series_ratio(const series *self, int side, int charge)
{
    double ratio = 0;
    for (int i = 0; i + 1 < RECENT && i + 1 < self->shells; i++) {
        const double later = shell_size(&self->recent[i], side, charge);
        if (later > 0)
            ratio = fmax(ratio, later / shell_size(&self->recent[i + 1], side, charge));
    }
    return fmin(ratio, GREATEST_RATIO);
}

/* The last shell may be small by a change of sign, so those before it are carried forward too. */
static double tail_of(const series *self, int side, int charge)
{
    const double ratio = series_ratio(self, side, charge);
    double last = 0, carried = 1;
    for (int i = 0; i < RECENT; i++, carried *= ratio) {
        const account *shell = &self->recent[i];
        last = fmax(
            last, carried * fabs(shell->value.of[side][charge] + shell->missing.of[side][charge]));
    }
    return TAIL_MARGIN * last * ratio / (1 - ratio);
}

void series_add(series *self, const account *shell, bool with_horizon)
{
    memmove(self->recent + 1, self->recent, (RECENT - 1) * sizeof *self->recent);
    self->recent[0] = *shell;
    self->shells++;
    account_add(&self->total, shell);
    for (int side = 0; side < (with_horizon ? SIDES : 1); side++)
        for (int i = 0; i < CHARGES; i++)
            self->tail.of[side][i] = tail_of(self, side, i);
}

tally series_fixed_error(const series *self, const balance *charges)
{
    const account *total = &self->total;
    tally error;
    for (int side = 0; side < SIDES; side++)
        for (int i = 0; i < CHARGES; i++)
            error.of[side][i] = MISSING_MARGIN * fabs(total->missing.of[side][i]) +
                                MISSING_SIZE_MARGIN * total->missing_size.of[side][i] +
                                NOISE_SHARE * total->noise.of[side][i] +
                                charges->rounding[i] * total->size.of[side][i];
    return error;
}
