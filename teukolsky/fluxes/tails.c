#include "tails.h"

#include <string.h>

/* The ratio still rises a little with l. This margin and the next two were set on random orbits.
 * tests/reference/flux_study.py checks them on others. */
#define TAIL_MARGIN 1.6

/* The estimate of the modes left out, with their signs and without. */
#define MISSING_MARGIN 2.0
#define MISSING_SIZE_MARGIN 1.0

/* The horizon's spectra have narrow peaks near the hole's own frequencies, which no row's end
 * announces. They hide at most this share of what the same threshold leaves out at infinity,
 * and less on an orbit that stays beyond this radius. */
#define HIDDEN_AT_HORIZON 0.4
#define HIDING_RADIUS 5.0

/* In the first shells the ratio rises by up to this factor from one to the next. */
#define STEEPEST_RISE 1.5

/* On a nearly circular orbit the strongest modes reach this many times their nominal error. */
#define NOISE_MARGIN 1.5

/* A greater ratio is noise, or else the shells are still far too heavy for the sum to end. */
#define GREATEST_RATIO 0.97

static double shell_size(const account *shell, int side, int charge)
{
    return shell->size.of[side][charge] + shell->missing_size.of[side][charge];
}

static double ratio_at(const series *self, int age, int side, int charge)
{
    const double later = shell_size(&self->recent[age], side, charge);
    if (age + 1 >= self->shells || later == 0)
        return 0;
    return fmin(later / shell_size(&self->recent[age + 1], side, charge), GREATEST_RATIO);
}

/* Odd and even l can differ, so it is the greater of two. */
double series_ratio(const series *self, int side, int charge)
{
    return fmax(ratio_at(self, 0, side, charge), ratio_at(self, 1, side, charge));
}

static double signed_shell(const series *self, int age, int side, int charge)
{
    return self->recent[age].value.of[side][charge] + self->recent[age].missing.of[side][charge];
}

/* A rate's shells may be passing through zero. So each is taken as r^l times a linear function. */
static double tail_of(const series *self, int side, int charge)
{
    const double rise = ratio_at(self, 0, side, OF_ENERGY) / ratio_at(self, 1, side, OF_ENERGY);
    double ratio = fmax(series_ratio(self, side, charge), series_ratio(self, side, OF_ENERGY));
    if (rise > 1) /* It may go on rising, but only halfway to 1, where the tail has no sum. */
        ratio = fmin(ratio * fmin(rise, STEEPEST_RISE), (1 + ratio) / 2);
    const double last = signed_shell(self, 0, side, charge);
    const double carried = ratio * signed_shell(self, 1, side, charge);
    const double level = fmax(fmax(fabs(last), fabs(carried)), fabs(last - carried) / (1 - ratio));
    return TAIL_MARGIN * level * ratio / (1 - ratio);
}

void series_add(series *self, const account *shell, double horizon_gain, double periapsis)
{
    const double hidden = HIDDEN_AT_HORIZON * pow(fmin(HIDING_RADIUS / periapsis, 1), 2);
    memmove(self->recent + 1, self->recent, (RECENT - 1) * sizeof *self->recent);
    self->recent[0] = *shell;
    self->shells++;
    account_add(&self->total, shell);
    for (int i = 0; i < CHARGES && horizon_gain > 0; i++)
        self->total.missing_size.of[AT_HORIZON][i] +=
            hidden * shell->missing_size.of[AT_INFINITY][i] / horizon_gain;
    for (int side = 0; side < (horizon_gain > 0 ? SIDES : 1); side++)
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
                                NOISE_MARGIN * total->noise.of[side][i] +
                                sqrt(total->rounding.of[side][i]) +
                                charges->rounding[i] * total->size.of[side][i];
    return error;
}
