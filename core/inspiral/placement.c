#include "placement.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

#include "bounds.h"

/* A step changes the orbit by a fifth at most, and a blend errs by an eighth of the square of the
 * change in its piece. So this over the root of the tolerance is enough pieces. */
#define PIECES_BY_TOLERANCE 0.04

/* With so many, PIECE_TERMS give the elements and the phases at the loosest tolerance too. */
#define LEAST_PIECES 64

/* Terms below this share of the tolerance are dropped, and all of them together stay within it. */
#define NEGLIGIBLE 1e-2

kof_status placement_init(placement *self, double a, double x, double tolerance, char *why)
{
    const double pieces = fmax(PIECES_BY_TOLERANCE / sqrt(tolerance), LEAST_PIECES);
    *self = (placement){.a = a,
                        .sense = x < 0 ? -1 : 1,
                        .tolerance = tolerance,
                        .pieces = exp2(ceil(log2(pieces)))};
    placement_forget(self);
    TRY(kof_orbit_create(&self->ends[0], why));
    TRY(kof_orbit_create(&self->ends[1], why));
    self->change = malloc(sizeof *self->change);
    return self->change ? KOF_OK : OUT_OF_MEMORY(why);
}

void placement_release(placement *self)
{
    free(self->change);
    kof_orbit_destroy(self->ends[0]);
    kof_orbit_destroy(self->ends[1]);
}

static double within(double value, double low, double high)
{
    return value < low ? low : value > high ? high : value;
}

static double inclination_of(const placement *self, double x)
{
    return self->sense > 0 ? within(x, 0, 1) : within(x, -1, -DBL_MIN);
}

double placement_separatrix(const placement *self, const double y[VARIABLES])
{
    double p = INFINITY;
    kof_separatrix(self->a, larger(y[ELEMENT_E], 0), within(y[ELEMENT_X], -1, 1), &p, NULL);
    return p;
}

kof_status placement_set_orbit(const placement *self, const double y[VARIABLES], kof_orbit *orbit,
                               char *why)
{
    return kof_orbit_set_elements(orbit, self->a, y[ELEMENT_P], larger(y[ELEMENT_E], 0),
                                  within(y[ELEMENT_X], -1, 1), why);
}

static double piece_start(const placement *self, const stepper *step, double piece)
{
    return step->length * (piece / self->pieces);
}

static void shorten(sine_series *series, double tolerance)
{
    for (; series->count > 1; series->count--) {
        const double *last = series->of[series->count - 1];
        if (fabs(last[IN_ANGLE]) + fabs(last[IN_NODE]) + fabs(last[IN_M1]) > NEGLIGIBLE * tolerance)
            return;
    }
}

static kof_status set_end(placement *self, const stepper *step, int end, double t, char *why)
{
    double y[VARIABLES];
    orbit_tables *tables = &self->ends[end]->timing->tables;
    self->time[end] = NAN;
    stepper_at(step, t, y);
    TRY(placement_set_orbit(self, y, self->ends[end], why));
    TRY(orbit_prepare_motion(self->ends[end], why));
    shorten(&tables->radial, self->tolerance * self->ends[end]->shape.one_less_e);
    shorten(&tables->polar, self->tolerance * self->ends[end]->shape.one_less_e);
    tables->sense = self->sense; /* which only counts the turns of phi */
    self->time[end] = t;
    return KOF_OK;
}

/* The first orbit of a piece is mostly the second of the last one. */
static kof_status enter_piece(placement *self, const stepper *step, double piece, char *why)
{
    const double start = piece_start(self, step, piece), end = piece_start(self, step, piece + 1);
    if (self->time[0] == start && self->time[1] == end)
        return KOF_OK;
    if (self->time[1] == start) {
        kof_orbit *spare = self->ends[0];
        self->ends[0] = self->ends[1];
        self->ends[1] = spare;
        self->time[0] = start;
    } else {
        self->time[1] = NAN;
        TRY(set_end(self, step, 0, start, why));
    }
    TRY(set_end(self, step, 1, end, why));
    tables_change(&self->ends[0]->timing->tables, &self->ends[1]->timing->tables, self->change);
    stepper_expand(step, start, PIECE_TERMS, self->series);
    return KOF_OK;
}

static void sum_series(const placement *self, int v, const double *restrict since,
                       double *restrict out)
{
    const double(*c)[VARIABLES] = self->series;
    _Static_assert(PIECE_TERMS == 5, "the sum is written out");
    for (size_t i = 0; i < MIXED_BLOCK; i++)
        out[i] =
            c[0][v] +
            since[i] * (c[1][v] + since[i] * (c[2][v] + since[i] * (c[3][v] + since[i] * c[4][v])));
}

/* Puts zeros for phases that have no digits left, and says at which points it has. */
static void clear_lost_phases(located_points *found, bool is_lost[MIXED_BLOCK])
{
    for (size_t i = 0; i < MIXED_BLOCK; i++) {
        is_lost[i] = false;
        for (int m = 0; m < MOTIONS; m++)
            is_lost[i] |= !(fabs(found->phase[m][i]) <= MAX_ANGLE);
        for (int m = 0; m < MOTIONS && is_lost[i]; m++)
            found->phase[m][i] = 0;
    }
}

static void find_in_piece(const placement *self, size_t count, const double *t,
                          double (*y)[VARIABLES], double (*points)[KOF_POINT_COLUMNS])
{
    const kof_orbit *first = self->ends[0];
    const double length = self->time[1] - self->time[0], inverse = length > 0 ? 1 / length : 0;
    _Alignas(64) double since[MIXED_BLOCK], share[MIXED_BLOCK], elements[PHASES][MIXED_BLOCK],
        x[MIXED_BLOCK];
    located_points found;
    bool is_lost[MIXED_BLOCK];
    for (size_t i = 0; i < MIXED_BLOCK; i++) {
        since[i] = t[i < count ? i : count - 1] - self->time[0];
        share[i] = since[i] * inverse;
    }
    for (int v = 0; v < PHASES + MOTIONS; v++)
        sum_series(self, v, since, v < PHASES ? elements[v] : found.phase[v - PHASES]);
    for (size_t i = 0; y && i < count; i++)
        for (int v = 0; v < PHASES + MOTIONS; v++)
            y[i][v] = v < PHASES ? elements[v][i] : found.phase[v - PHASES][i];
    for (size_t i = 0; i < MIXED_BLOCK; i++)
        x[i] = inclination_of(self, elements[ELEMENT_X][i]);
    clear_lost_phases(&found, is_lost);
    found.points.count = count;
    first->path->locate_between(&first->timing->tables, self->change, share, &found);
    first->path->azimuth(x, &found.points);
    for (size_t i = 0; i < count; i++) {
        const double point[] = {self->a,
                                elements[ELEMENT_P][i],
                                larger(elements[ELEMENT_E][i], 0),
                                x[i],
                                found.points.psi[i],
                                found.points.chi[i],
                                found.points.node[i]};
        for (size_t j = 0; j < KOF_POINT_COLUMNS; j++)
            points[i][j] = j >= POINT_ANGLES && is_lost[i] ? NAN : point[j];
    }
}

kof_status placement_find(placement *self, const stepper *step, size_t count, const double *since,
                          double (*y)[VARIABLES], double (*points)[KOF_POINT_COLUMNS], char *why)
{
    const double rate = step->length > 0 ? self->pieces / step->length : 0;
    for (size_t first = 0, end = 0; first < count; first = end) {
        const double piece = fmin(floor(since[first] * rate), self->pieces - 1);
        end = first + 1;
        while (end < count && since[end] * rate < piece + 1)
            end++;
        TRY(enter_piece(self, step, piece, why));
        find_in_piece(self, end - first, since + first, y ? y + first : NULL, points + first);
    }
    return KOF_OK;
}
