#include "spectrum.h"

/* No mode counts whose n is this many times that of the peak. */
#define FAR_BEYOND_THE_PEAK 20.0

/* Far beyond what the solver has nodes for, and far from the overflow of an int. */
#define GREATEST_N 1e8

static int nearest_n(double n)
{
    return (int)lround(fmin(fmax(n, -GREATEST_N), GREATEST_N));
}

static band_edge edge_at(const source *from, double phase)
{
    const double *mean = from->frequency;
    double time = 0, azimuth = 0;
    if (from->shape->e > 0)
        turning_point_slopes(from->orbit, phase, &time, &azimuth);
    const double pace = 1 + mean[RADIAL] * time; /* of the radial phase in t, by q_r */
    return (band_edge){-mean[POLAR] * time / pace, (azimuth - mean[NODAL] * time) / pace};
}

static double spread_of(band_edge edge)
{
    return fabs(edge.by_j) + fabs(edge.by_m);
}

spectrum spectrum_of(const source *from, int l)
{
    const band_edge periapsis = edge_at(from, 0);
    const double spread = spread_of(periapsis);
    /* The passage through periapsis lasts about 1 / (1 + spread) in the radial phase, which sets
     * the curvature of the frequency there, and so the scale of the Airy function. */
    const double lobe = cbrt(l * spread * (1 + spread) * (1 + spread));
    return (spectrum){.from = from,
                      .l = l,
                      .periapsis = periapsis,
                      .apoapsis = edge_at(from, M_PI),
                      .block = nearest_n(fmax(2, spread / 4)),
                      .lobe = nearest_n(fmax(2, lobe))};
}

int spectrum_shift(const spectrum *self, int dj, int dm)
{
    return nearest_n(dj * self->periapsis.by_j + dm * self->periapsis.by_m);
}

static bool is_in_upper_half(const source *from, int m, int j, int n)
{
    const double omega = mode_frequency(from, m, j, n);
    return omega != 0 ? omega > 0 : (m != 0 ? m : j != 0 ? j : n) > 0;
}

bool spectrum_range(const spectrum *self, int m, int j, int *floor, int *start)
{
    const source *from = self->from;
    *floor = *start = 0;
    if (!mode_exists(from, m, j, 0))
        return false;
    if (from->shape->e == 0)
        return is_in_upper_half(from, m, j, 0);
    const double zero = -mode_frequency(from, m, j, 0) / from->frequency[RADIAL];
    if (zero > FAR_BEYOND_THE_PEAK * self->l * (1 + spread_of(self->periapsis)))
        return false;
    *floor = nearest_n(zero) - 1;
    for (int i = 0; i < 3 && !is_in_upper_half(from, m, j, *floor); i++)
        ++*floor;
    /* A row with j < 0 has no stationary phase, and peaks at about the frequency of periapsis. */
    const int peak = spectrum_shift(self, j, m) - self->lobe / 2,
              least = *floor + nearest_n(self->periapsis.by_j);
    *start = peak > least ? peak : least;
    return true;
}

double spectrum_lobes_beyond(const spectrum *self, int m, int j, int n, bool is_upward)
{
    const double inner = j * self->periapsis.by_j + m * self->periapsis.by_m - n;
    const double outer = j * self->apoapsis.by_j + m * self->apoapsis.by_m - n;
    return fmax(is_upward ? fmax(inner, outer) : -fmin(inner, outer), 0);
}
