/* From checked times or phases to points. It reads an orbit, and never builds or sets one. */
#include "orbit.h"

#include <float.h>
#include <math.h>
#include <string.h>

/* Repeats the last entry up to a whole vector, so that padding lanes hold a real point. */
static void pad(double *values, size_t count)
{
    for (size_t i = count; i % MAX_LANES; i++)
        values[i] = values[count - 1];
}

static void points_put(orbit_points *points, size_t i, orbit_point point)
{
    points->psi[i] = point.psi;
    points->chi[i] = point.chi;
    points->node[i] = point.node;
    points->winding[i] = point.winding;
}

void points_set_one(orbit_points *points, orbit_point point)
{
    points->count = 1;
    for (size_t i = 0; i < MAX_LANES; i++)
        points_put(points, i, point);
}

orbit_point points_get(const orbit_points *points, size_t i)
{
    return (orbit_point){points->psi[i], points->chi[i], points->node[i], points->winding[i]};
}

void points_take_angles(orbit_points *points, size_t count, const double *at)
{
    points->count = count;
    for (size_t i = 0; i < count; i++) {
        points->psi[i] = at[3 * i];
        points->chi[i] = at[3 * i + 1];
        points->node[i] = at[3 * i + 2];
    }
    pad(points->psi, count);
    pad(points->chi, count);
    pad(points->node, count);
}

void orbit_follow(const kof_orbit *orbit, const vector_path *path, const orbit_line *line,
                  size_t count, const double *times, located_points *out)
{
    double padded[BLOCK];
    if (count % MAX_LANES) {
        for (size_t i = 0; i < count; i++)
            padded[i] = times[i];
        pad(padded, count);
        times = padded;
    }
    out->points.count = count;
    path->locate(&orbit->timing->tables, line, times, out);
}

void orbit_locate(const kof_orbit *orbit, const vector_path *path, int where, size_t count,
                  const double *at, located_points *out)
{
    orbit_points *points = &out->points;
    if (where == KOF_PHASES) {
        points_take_angles(points, count, at);
        path->darwin(&orbit->shape, points);
    } else if (count == 1 && at[0] == 0) {
        points_set_one(points, orbit->start);
        out->turns[RADIAL][0] = out->turns[POLAR][0] = 0;
    } else {
        orbit_follow(orbit, path, &orbit->timing->line[where], count, at, out);
        /* Time zero is the start itself, to the last bit. */
        for (size_t i = 0; i < count; i++) {
            if (at[i] == 0) {
                points_put(points, i, orbit->start);
                out->turns[RADIAL][i] = out->turns[POLAR][i] = 0;
            }
        }
    }
}

/* The lines of both clocks through the first of the points that were found on a line in `clock`. */
static void lines_through(const orbit_tables *tables, int clock, const located_points *found,
                          orbit_line line[2])
{
    orbit_line *same = &line[clock], *other = &line[other_clock(clock)];
    const double lead = found->other[0] - found->phase[RADIAL][0];
    for (int m = 0; m < MOTIONS; m++) {
        same->origin[m] = found->phase[m][0];
        other->origin[m] = found->phase[m][0] + tables->ratio[m] * lead;
    }
    other->origin[RADIAL] = found->other[0];
    for (int c = KOF_T; c <= KOF_LAMBDA; c++) {
        line[c].clock = c;
        line[c].winding = found->points.winding[0];
        memcpy(line[c].rate, tables->frequency[c], sizeof line[c].rate);
    }
}

void orbit_lines_from(const kof_orbit *orbit, orbit_point point, orbit_line line[2])
{
    const orbit_tables *tables = &orbit->timing->tables;
    const double *upsilon = tables->frequency[KOF_LAMBDA], now = 0;
    const double half_turns = rint(point.chi / M_PI);
    const extended twice_chi = 2 * (point.chi - PI_EXTENDED * half_turns);
    const orbit_line trial = {
        .clock = KOF_LAMBDA,
        .origin = {(double)(upsilon[RADIAL] * libration_time(&orbit->shape.radial, point.psi)),
                   (double)(upsilon[POLAR] * libration_time(&orbit->shape.polar, twice_chi) +
                            PI_EXTENDED * half_turns)},
    };
    located_points found;
    orbit_follow(orbit, path_for(orbit->path, 1), &trial, 1, &now, &found);
    /* Undo any wrapping, and shift the node's phase so that it gives the point's node. */
    found.other[0] += 2 * M_PI * found.turns[RADIAL][0];
    found.phase[RADIAL][0] = trial.origin[RADIAL];
    found.phase[POLAR][0] = trial.origin[POLAR];
    found.phase[NODAL][0] = point.node - found.points.node[0];
    found.points.winding[0] = point.winding;
    lines_through(tables, KOF_LAMBDA, &found, line);
}

double orbit_age(const kof_orbit *orbit, int where, const double *at, orbit_point point)
{
    const geodesic *shape = &orbit->shape;
    if (where == KOF_PHASES) /* angles within a turn are taken as they are */
        return fmax(fmax(fabs(at[0]), fmax(fabs(at[1]), fabs(at[2]))) - 2 * M_PI, 0) / shape->J;
    if (*at == 0)
        return 0;
    const orbit_line *line = &orbit->timing->line[where];
    double age = fabs(*at) + fabs(line->origin[RADIAL]) / line->rate[RADIAL];
    if (where == KOF_T) {
        /* An error in t counts for most near periapsis, where t' is about r^2. */
        const double r = shape->constants.p / (1 + shape->constants.e * cos(point.psi));
        age /= fmin(r * r, orbit->timing->tables.gamma);
    }
    /* Toward the separatrix and the horizon, the frequencies use up their extended precision. */
    const double cancellation =
        shape->constants.p / shape->radial_rate[0][0] * (1 + 1 / shape->delta[0]);
    return age * (1 + 4 * (double)(LDBL_EPSILON / DBL_EPSILON) * cancellation);
}

void orbit_find_site(const kof_orbit *orbit, int where, const double *at, orbit_site *site)
{
    const orbit_timing *timing = orbit->timing;
    located_points found;
    orbit_locate(orbit, path_for(orbit->path, 1), where, 1, at, &found);
    site->point = points_get(&found.points, 0);
    site->age = orbit_age(orbit, where, at, site->point);
    if (where == KOF_PHASES)
        orbit_lines_from(orbit, site->point, site->line);
    else if (*at == 0)
        memcpy(site->line, timing->line, sizeof site->line);
    else
        lines_through(&timing->tables, where, &found, site->line);
}
