#include "given.h"

#include <float.h>
#include <math.h>
#include <string.h>

#include "bounds.h"
#include "conversions.h"

/* An orbit's tables need two horizons, so an extremal spin is moved by one rounding. */
static double orbit_spin(double a)
{
    return fabs(a) == 1 ? nextafter(a, 0) : a;
}

static kof_status too_far(double r, double farthest, char *why)
{
    return REFUSE(why, "the geodesic reaches r = %.3g, and the limit at this order is %.3g", r,
                  farthest);
}

kof_status given_refusal(int form, const double *point, double farthest, char *why)
{
    if (form == KOF_BY_STATE) {
        TRY(state_check_range(point[0], point + 1, point + 4, why));
        return point[1] > farthest ? too_far(point[1], farthest, why)
                                   : state_too_fast(point + 1, point + 4, why);
    }
    geodesic shape;
    TRY(check_any_spin(point[0], why));
    TRY(geodesic_of(&shape, point[0], point[1], point[2], point[3], why));
    for (int m = 0; m < MOTIONS; m++)
        TRY(check_angle(m, point[4 + m], why));
    if (shape.apoapsis > farthest)
        return too_far(shape.apoapsis, farthest, why);
    return REFUSE(why, "p = %s is within rounding of the separatrix", shown(point[1]));
}

kof_status given_orbit(int form, const double *point, kof_orbit *orbit, char *why)
{
    const double a = orbit_spin(point[0]), *angles = point + 4;
    if (form == KOF_BY_STATE)
        return kof_orbit_set_state(orbit, a, point + 1, point + 4, why);
    TRY(kof_orbit_set_elements(orbit, a, point[1], point[2], point[3], why));
    return (form == KOF_BY_ANGLES ? kof_orbit_set_start : kof_orbit_set_t_start)(
        orbit, angles[0], angles[1], angles[2], why);
}

void given_add_elements(const double *points, size_t lanes, orbit_states *states)
{
    for (size_t i = 0; i < (states->count + lanes - 1) / lanes * lanes; i++) {
        const double *point = points + i * KOF_POINT_COLUMNS;
        double angles[2];
        orbit_elements found = {.p = NAN, .e = NAN, .x = NAN};
        if (i < states->count)
            state_to_orbit(point[0], point + 1, point + 4, &found, angles, NULL);
        const double elements[] = {(double)found.p, (double)found.e, (double)found.x};
        for (size_t j = 0; j < 3; j++) {
            const size_t member = MEMBER_OF_MOTION(p) + j;
            *states_member(states, lanes, i, member) =
                i < states->count ? elements[j] : *states_member(states, lanes, i - 1, member);
        }
    }
}

kof_constants given_constants(const orbit_states *states, size_t lanes)
{
    double members[MEMBER_OF_MOTION(origin)];
    one_motion m;
    for (size_t j = 0; j < MEMBER_OF_MOTION(origin); j++)
        members[j] = *states_member(states, lanes, 0, j);
    memcpy(&m, members, sizeof members);
    return (kof_constants){sizeof(kof_constants), m.a, m.p, m.e, m.x, m.E, m.Lz, m.Q};
}

/* The spin, e and x stay: 1 - a, 1 - e and 1 - x are exact where they are small. */
void given_nudge(int form, const double *point, size_t direction, double *moved)
{
    static const signed char steps[NUDGE_DIRECTIONS / 2][KOF_POINT_COLUMNS] = {
        {0, 1, 2, -3, 2, -1, 3},
        {0, 2, -1, 1, -3, -2, 1},
        {0, -3, 1, 2, 1, -3, 2},
        {0, 4, 3, 1, 2, 1, 2}};
    const bool is_state = form == KOF_BY_STATE;
    const signed char *pattern = steps[direction / 2];
    for (size_t j = 0; j < KOF_POINT_COLUMNS; j++) {
        const double step = (direction % 2 ? -DBL_EPSILON : DBL_EPSILON) * pattern[j];
        const bool is_angle = is_state ? j == 3 : j >= 4, stays = !is_state && (j == 2 || j == 3);
        moved[j] = stays ? point[j] : point[j] + step * (fabs(point[j]) + is_angle);
    }
    if (is_state && moved[2] > M_PI)
        moved[2] = 2 * M_PI - moved[2];
    /* On the axis, chi and phi fix the plane of a polar orbit by convention alone. */
    if (form == KOF_BY_ANGLES && hypot(point[3], sin(point[5])) < 1e-12 * (1 + fabs(point[5])))
        moved[5] = point[5];
}
