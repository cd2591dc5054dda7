#include "spectrum.h"

/* No mode counts whose n is this many times that of the peak. */
#define FAR_BEYOND_THE_PEAK 20.0

/* Far beyond what the solver has nodes for, and far from the overflow of an int. */
#define GREATEST_N 1e8

/* An orbit rings the hole if it is this eccentric, and if l times its frequency at periapsis is at
 * least this share of the hole's. */
#define RINGING_E 0.4
#define RINGING_SHARE 0.7

/* Lobes fall slowly. Beside the separatrix the body whirls at periapsis, so its mean frequency lies
 * nearer to that edge of the band, and they may even rise. */
#define LEAST_PLATEAU 0.25
#define MOST_PLATEAU 1.5

/* Below this e, and below 1 / l, periapsis is no brighter than the rest of the orbit. The spectrum
 * then fills the band about n = 0. */
#define EVEN_GLOW 0.1

/* A flank is longer the further the peak moves with j and m, so a block is this share of that
 * spread. No block or lobe is shorter than two modes, since a block is also read by halves. */
#define BLOCK_SHARE 0.25
enum { SHORTEST_BLOCK = 2 };

/* The hole's own frequency is taken to be at least this many times m Omega_H, so that a row which
 * goes on to it has passed the end of superradiance. */
#define BEYOND_SUPERRADIANCE 1.1

static int nearest_n(double n)
{
    return (int)lround(fmin(fmax(n, -GREATEST_N), GREATEST_N));
}

static band_edge edge_at(const orbit_source *from, double phase)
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

spectrum spectrum_of(const orbit_source *from, int l)
{
    const band_edge periapsis = edge_at(from, 0), apoapsis = edge_at(from, M_PI);
    const double spread = spread_of(periapsis), whirl = spread_of(apoapsis) / spread;
    /* The passage through periapsis lasts about 1 / (1 + spread) in the radial phase, which sets
     * the curvature of the frequency there, and so the scale of the Airy function. */
    const double lobe = cbrt(l * spread * (1 + spread) * (1 + spread));
    const double plateau = fmax(LEAST_PLATEAU * whirl * whirl, LEAST_PLATEAU);
    return (spectrum){.from = from,
                      .l = l,
                      .periapsis = periapsis,
                      .apoapsis = apoapsis,
                      .plateau = fmin(plateau, MOST_PLATEAU),
                      .block = nearest_n(fmax(SHORTEST_BLOCK, BLOCK_SHARE * spread)),
                      .lobe = nearest_n(fmax(SHORTEST_BLOCK, lobe))};
}

int spectrum_shift(const spectrum *self, int dj, int dm)
{
    return nearest_n(dj * self->periapsis.by_j + dm * self->periapsis.by_m);
}

static int greater(int a, int b)
{
    return a > b ? a : b;
}

/* Of a mode and its mirror image, this holds for one. At omega = 0 the indices decide. */
static bool is_in_upper_half(const orbit_source *from, int m, int j, int n)
{
    const double omega = mode_frequency(from, m, j, n);
    if (omega != 0)
        return omega > 0;
    if (m != 0)
        return m > 0;
    return j != 0 ? j > 0 : n > 0;
}

bool spectrum_start(const spectrum *self, int m, int j, row_start *out)
{
    const orbit_source *from = self->from;
    *out = (row_start){0};
    if (!mode_exists(from, m, j, 0))
        return false;
    if (from->shape->e == 0)
        return is_in_upper_half(from, m, j, 0);
    const double zero = -mode_frequency(from, m, j, 0) / from->frequency[RADIAL];
    if (zero > FAR_BEYOND_THE_PEAK * self->l * (1 + spread_of(self->periapsis)))
        return false;
    /* The sign of omega itself has the last word, among the neighbours of that rounded zero. */
    const int nearest = nearest_n(zero);
    int floor = nearest - 1;
    while (floor <= nearest + 1 && !is_in_upper_half(from, m, j, floor))
        floor++;
    const bool is_even = from->shape->e < EVEN_GLOW && self->l * from->shape->e < 1;
    const int edge = spectrum_shift(self, j, m), peak = edge - self->lobe / 2;
    /* The strong modes are expected from `first` to `last`. A block is added on each side. */
    const int first = is_even ? 0 : peak, last = is_even ? abs(edge) : peak;
    /* A row without a stationary phase peaks between omega = 0 and the frequency of periapsis. */
    const int least = floor + nearest_n(self->periapsis.by_j);
    const bool is_clear_of_floor = first > least && first - self->block >= floor;
    const int low = is_clear_of_floor ? first - self->block + 1 : floor;
    const int high = greater(last, least) + self->block;
    const int end_of_two_blocks = low + 2 * self->block - 1;
    *out = (row_start){floor, low, greater(high, end_of_two_blocks)};
    return true;
}

/* Where |j| is far below l, the radial solutions favour higher frequencies, and so add lobes. */
double spectrum_lobes_beyond(const spectrum *self, int m, int j, int n, bool is_upward)
{
    const double top = j < self->l ? (j + self->l) / 2.0 : j;
    const double inner = top * self->periapsis.by_j + m * self->periapsis.by_m - n;
    const double outer = j * self->apoapsis.by_j + m * self->apoapsis.by_m - n;
    return fmax(is_upward ? fmax(inner, outer) : -fmin(inner, outer), 0);
}

/* The least damped quasinormal frequency is near that of light on its circular orbits, which is
 * l / sqrt(27) without spin. It always lies above m times the horizon's own. */
bool spectrum_ringing(const spectrum *self, int m, int j, int *n)
{
    const orbit_source *from = self->from;
    const double *mean = from->frequency;
    const double turning = m * from->shape->a / (2 + 2 * from->shape->k); /* m Omega_H */
    const double of_light = (self->l + 0.5) / sqrt(27) + turning / 2;
    const double ringing = fmax(of_light, BEYOND_SUPERRADIANCE * turning);
    const double passing = mean[POLAR] + self->periapsis.by_j * mean[RADIAL] +
                           fabs(mean[NODAL] + self->periapsis.by_m * mean[RADIAL]);
    *n = nearest_n((ringing - mode_frequency(from, m, j, 0)) / mean[RADIAL]);
    return from->shape->e >= RINGING_E && self->l * passing >= RINGING_SHARE * ringing;
}
