#include "view.h"

#include "chebyshev.h"
#include "teukolsky/modes/harmonics.h"

/* A straight line misses an amplitude by its curvature over 8 pieces^2. This many pieces, over the
 * fourth root of lost_power, keep that below a twentieth of the amplitude that is lost anyway. */
#define PIECES 16.0

/* The quintics of summation.h miss by this share of the amplitude that is lost anyway. It is so
 * small because their error changes with a jump from one view to the next. */
#define FOR_CELLS 1e-3

/* Over a cell of h radians, Hermite's quintic misses cos(d w_r) by at most (d h)^6 over this. */
#define QUINTIC_GAIN 46080.0

/* This only bounds the memory of a view's cells. */
enum { MOST_CELLS = 1 << 16 };

size_t pieces_for(double lost_power)
{
    return (size_t)(ceil(PIECES * FADE_SHARE / sqrt(sqrt(lost_power))) / FADE_SHARE);
}

static bool is_seen(const stretch *self, const term *one, bool with_step)
{
    for (size_t i = 0; i < term_width(one) && !with_step; i++)
        if (stretch_row(self, 0)[one->column + i] != 0)
            return true;
    return with_step;
}

/* One for its centre, and a cosine and a sine for each distance from there. */
static size_t entries_of(const line *one)
{
    return 1 + 2 * (size_t)one->reach;
}

static void add_line(line_set *set, const term *first, const term *last)
{
    const int reach = (last->n - first->n + 1) / 2;
    const line one = {first->m, first->j, first->n + reach, reach};
    if (!set->count || one.centre < set->least_centre)
        set->least_centre = one.centre;
    if (!set->count || one.centre > set->most_centre)
        set->most_centre = one.centre;
    set->most_m = abs(one.m) > set->most_m ? abs(one.m) : set->most_m;
    set->most_j = one.j > set->most_j ? one.j : set->most_j;
    set->most_reach = reach > set->most_reach ? reach : set->most_reach;
    set->entries += entries_of(&one);
    set->lines[set->count++] = one;
}

static void find_lines(line_set *set, const stretch *seen, bool with_step)
{
    const term *first = NULL, *last = NULL;
    for (const term *one = seen->terms; one < seen->terms + seen->term_count; one++) {
        if (!is_seen(seen, one, with_step))
            continue;
        if (first && (one->m != first->m || one->j != first->j)) {
            add_line(set, first, last);
            first = NULL;
        }
        first = first ? first : one;
        last = one;
    }
    if (first)
        add_line(set, first, last);
}

static void add_entry(double *entry, double complex plus, double complex cross)
{
    entry[0] += creal(plus);
    entry[1] += cimag(plus);
    entry[2] += creal(cross);
    entry[3] += cimag(cross);
}

static double complex times_i(double factor, double complex value)
{
    return CMPLX(-factor * cimag(value), factor * creal(value));
}

/* `harmonics` holds [l - lowest_l(m)][Y, Y'], and `entries` are those of the term's line. */
static void add_term(const stretch *seen, const term *one, int offset, const double *harmonics,
                     double *entries)
{
    const size_t width = ((size_t)seen->coefficients + 1) * PARTS, d = (size_t)abs(offset);
    const double parity = (one->j + one->m) % 2 ? -1 : 1, way = offset < 0 ? 1 : -1;
    harmonics += 2 * (size_t)(one->first_l - lowest_l(one->m));
    for (int k = 0; k <= seen->coefficients; k++, entries += PARTS) {
        const double complex *values = stretch_row(seen, k) + one->column;
        double complex direct = 0, mirrored = 0;
        for (size_t i = 0; i < term_width(one); i++) {
            direct += harmonics[2 * i] * values[i];
            mirrored += harmonics[2 * i + 1] * values[i];
        }
        const double complex plus = direct + parity * mirrored;
        const double complex cross = times_i(1, direct - parity * mirrored);
        add_entry(entries + (d ? 2 * d - 1 : 0) * width, plus, cross);
        if (d)
            add_entry(entries + 2 * d * width, times_i(way, plus), times_i(way, cross));
    }
}

static uint32_t cells_for(const view *self, double lost_power)
{
    const size_t width = ((size_t)self->stretch->coefficients + 1) * PARTS;
    const double *series = self->series;
    double power = 0, weighted = 0; /* by d^12 */
    for (size_t i = 0; i < self->set.count; i++)
        for (int entry = 0; entry <= 2 * self->set.lines[i].reach; entry++) {
            const double d = ceil(entry / 2.0), d4 = d * d * d * d;
            double own = 0;
            for (size_t k = 0; k < width; k++, series++)
                own += *series * *series;
            power += own;
            weighted += own * d4 * d4 * d4;
        }
    const double phase = pow(QUINTIC_GAIN * FOR_CELLS * sqrt(lost_power), 1 / 6.0);
    const double needed = 2 * M_PI * pow(weighted / power, 1 / 12.0) / phase;
    uint32_t cells = 1;
    while (cells < needed && cells < MOST_CELLS)
        cells += 1 + cells / 2;
    return cells;
}

kof_status view_create(view *self, const stretch *seen, double theta, bool with_step,
                       double lost_power, char *why)
{
    const size_t width = ((size_t)seen->coefficients + 1) * PARTS;
    *self = (view){.stretch = seen, .set.lines = malloc((seen->term_count + 1) * sizeof(line))};
    if (!self->set.lines)
        return OUT_OF_MEMORY(why);
    find_lines(&self->set, seen, with_step);
    self->series = calloc(self->set.entries + 1, width * sizeof *self->series);
    if (!self->series)
        return OUT_OF_MEMORY(why);

    const double s = sin(theta / 2), c = cos(theta / 2);
    const polar_angle angles[2] = {{cos(theta), s, c}, {-cos(theta), c, s}};
    double harmonics[2 * (MOST_BASIS_L + 1)], *entries = self->series;
    const line *at = self->set.lines;
    int known_m = MOST_L + 1, known_l = 0;
    for (const term *one = seen->terms; one < seen->terms + seen->term_count; one++) {
        if (!is_seen(seen, one, with_step))
            continue;
        if (one->m != at->m || one->j != at->j) {
            entries += entries_of(at) * width;
            at++;
        }
        if (one->m != known_m || one->last_l > known_l) {
            known_m = one->m;
            known_l = one->last_l;
            spherical_harmonics(-2, known_m, known_l, 2, angles, harmonics);
        }
        add_term(seen, one, one->n - at->centre, harmonics, entries);
    }
    self->set.cells = cells_for(self, lost_power);
    return KOF_OK;
}

void view_release(view *self)
{
    free(self->set.lines);
    free(self->series);
    *self = (view){0};
}

static void weights_at(const stretch *seen, double share, double *weights)
{
    const double s = fmin(share / FADE_SHARE, 1);
    chebyshev_terms(share, seen->coefficients, weights);
    weights[seen->coefficients] = 1 - s * s * (3 - 2 * s);
}

void view_piece(const view *self, double from, double to, double *out)
{
    const int count = self->stretch->coefficients + 1;
    double first[MOST_COEFFICIENTS + 1], last[MOST_COEFFICIENTS + 1];
    weights_at(self->stretch, from, first);
    weights_at(self->stretch, to, last);
    const double *series = self->series;
    for (size_t entry = 0; entry < self->set.entries; entry++, out += 2 * (size_t)PARTS) {
        double value[PARTS] = {0}, change[PARTS] = {0};
        for (int k = 0; k < count; k++, series += PARTS)
            for (int i = 0; i < PARTS; i++) {
                value[i] += first[k] * series[i];
                change[i] += (last[k] - first[k]) * series[i];
            }
        for (int i = 0; i < PARTS; i++) {
            out[i] = value[i];
            out[PARTS + i] = change[i];
        }
    }
}
