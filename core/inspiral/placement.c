#include "placement.h"

#include <float.h>
#include <math.h>

#include "bounds.h"

kof_status placement_init(placement *self, double a, double x, double tolerance, char *why)
{
    /* A step changes the orbit by a fifth at most, and a blend errs by an eighth of the square of
     * the change in its piece. */
    *self = (placement){
        .a = a, .sense = x < 0 ? -1 : 1, .pieces = exp2(ceil(log2(0.04 / sqrt(tolerance))))};
    placement_forget(self);
    TRY(kof_orbit_create(&self->ends[0], why));
    return kof_orbit_create(&self->ends[1], why);
}

void placement_release(placement *self)
{
    kof_orbit_destroy(self->ends[0]);
    kof_orbit_destroy(self->ends[1]);
}

static double within(double value, double low, double high)
{
    return value < low ? low : value > high ? high : value;
}

void placement_elements(const placement *self, const double y[VARIABLES], double *point)
{
    point[0] = self->a;
    point[1] = y[ELEMENT_P];
    point[2] = within(y[ELEMENT_E], 0, INFINITY);
    point[3] = self->sense > 0 ? within(y[ELEMENT_X], 0, 1) : within(y[ELEMENT_X], -1, -DBL_MIN);
}

kof_status placement_set_orbit(const placement *self, const double y[VARIABLES], kof_orbit *orbit,
                               char *why)
{
    return kof_orbit_set_elements(orbit, self->a, y[ELEMENT_P], within(y[ELEMENT_E], 0, INFINITY),
                                  within(y[ELEMENT_X], -1, 1), why);
}

/* Makes the two orbits those at the ends of a piece. The first is mostly the last piece's second.
 */
static kof_status set_ends(placement *self, const stepper *step, double piece, char *why)
{
    for (int end = 0; end < 2; end++) {
        const double t = step->start + step->length * ((piece + end) / self->pieces);
        double y[VARIABLES];
        if (end == 0 && self->time[1] == t) {
            kof_orbit *spare = self->ends[0];
            self->ends[0] = self->ends[1];
            self->ends[1] = spare;
            self->time[0] = t;
            self->time[1] = NAN;
        }
        if (self->time[end] == t)
            continue;
        self->time[end] = NAN;
        stepper_at(step, t, y);
        TRY(placement_set_orbit(self, y, self->ends[end], why));
        TRY(orbit_prepare_motion(self->ends[end], why));
        self->time[end] = t;
    }
    return KOF_OK;
}

/* Adds each point's share of psi, chi and the node on one of the two orbits, and leaves in `found`
 * the turns that were taken out of the phases. */
static void add_share(const placement *self, int end, size_t count, const double *t,
                      double (*y)[VARIABLES], double (*points)[KOF_POINT_COLUMNS],
                      located_points *found)
{
    const kof_orbit *orbit = self->ends[end];
    const double length = self->time[1] - self->time[0], inverse = length > 0 ? 1 / length : 0;
    for (size_t i = 0; i < whole_vectors(count); i++)
        for (int m = 0; m < MOTIONS; m++)
            found->phase[m][i] = y[i < count ? i : count - 1][PHASES + m];
    found->points.count = count;
    orbit->path->locate(&orbit->timing->tables, &(orbit_line){.clock = KOF_T}, NULL, found);
    const double *const angle[MOTIONS] = {found->points.psi, found->points.chi, found->points.node};
    for (size_t i = 0; i < count; i++) {
        const double share = (t[i] - self->time[0]) * inverse;
        for (int m = 0; m < MOTIONS; m++)
            points[i][4 + m] =
                end ? points[i][4 + m] + share * (angle[m][i] - points[i][4 + m]) : angle[m][i];
    }
}

static kof_status find_in_piece(placement *self, size_t count, const double *t,
                                double (*y)[VARIABLES], double (*points)[KOF_POINT_COLUMNS],
                                char *why)
{
    located_points found;
    for (int m = 0; m < MOTIONS; m++)
        TRY(check_angle(m, y[count - 1][PHASES + m], why));
    for (int end = 0; end < 2; end++)
        add_share(self, end, count, t, y, points, &found);
    _Alignas(64) double x[BLOCK];
    for (size_t i = 0; i < whole_vectors(count); i++) {
        const size_t from = i < count ? i : count - 1;
        placement_elements(self, y[from], points[from]);
        x[i] = points[from][3];
        found.points.chi[i] = points[from][5];
        found.points.node[i] = points[from][6];
        found.points.winding[i] = found.turns[NODAL][from] + self->sense * found.turns[POLAR][from];
    }
    self->ends[0]->path->azimuth(x, &found.points);
    for (size_t i = 0; i < count; i++) {
        points[i][5] = found.points.chi[i];
        points[i][6] = found.points.node[i];
    }
    return KOF_OK;
}

kof_status placement_find(placement *self, const stepper *step, size_t count, const double *t,
                          double (*y)[VARIABLES], double (*points)[KOF_POINT_COLUMNS], char *why)
{
    const double rate = self->pieces / step->length;
    for (size_t i = 0; i < count; i++)
        stepper_at(step, t[i], y[i]);
    for (size_t first = 0, end = 0; first < count; first = end) {
        const double piece = fmin(floor((t[first] - step->start) * rate), self->pieces - 1);
        for (end++; end < count && (t[end] - step->start) * rate < piece + 1;)
            end++;
        TRY(set_ends(self, step, piece, why));
        TRY(find_in_piece(self, end - first, t + first, y + first, points + first, why));
    }
    return KOF_OK;
}
