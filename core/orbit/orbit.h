/* The orbit handle, and the ways from a caller's times or phases to points. */
#ifndef KOF_CORE_ORBIT_H
#define KOF_CORE_ORBIT_H

#include <math.h>
#include <pthread.h>
#include <stdatomic.h>

#include "path.h"

/* One point, as in orbit_points. */
typedef struct orbit_point {
    double psi, chi, node, winding;
} orbit_point;

/* What only times need. The first call that asks for it builds it, under the lock. */
typedef struct orbit_timing {
    atomic_bool ready;
    pthread_mutex_t lock;
    bool has_tables;
    orbit_line line[2]; /* the orbit from its start, by KOF_T and by KOF_LAMBDA */
    orbit_tables tables;
} orbit_timing;

struct kof_orbit {
    bool is_set;
    const vector_path *path;
    geodesic shape;
    orbit_point start;
    double start_turns[2]; /* taken out of psi0 and chi0 */
    orbit_timing *timing;
};

/* A point with the lines that follow the orbit from it, by KOF_T and by KOF_LAMBDA. */
typedef struct orbit_site {
    orbit_point point;
    orbit_line line[2];
    double age; /* see orbit_age */
} orbit_site;

kof_status orbit_check(const kof_orbit *orbit, char *why);

/* Sets the shape, with the start at psi = chi = phi = 0. */
kof_status orbit_set(kof_orbit *orbit, const orbit_elements *elements, char *why);

/* Makes orbit->timing valid. */
kof_status orbit_prepare(const kof_orbit *orbit, char *why);

/* The same, for following the orbit from point to point, which not every shape allows. */
kof_status orbit_prepare_motion(const kof_orbit *orbit, char *why);

kof_status check_angle(int motion, double angle, char *why);

/* Refuses an orbit that is not set and points that cannot be found, and prepares for the rest. */
kof_status orbit_check_points(const kof_orbit *orbit, int where, size_t count, const double *at,
                              char *why);

static inline const char *clock_name(int where)
{
    return where == KOF_T ? "t" : "lambda";
}

static inline size_t numbers_per_point(int where)
{
    return where == KOF_PHASES ? 3 : 1;
}

/* Finds up to BLOCK checked points. Only for times does it fill more than out->points. */
void orbit_locate(const kof_orbit *orbit, const vector_path *path, int where, size_t count,
                  const double *at, located_points *out);

/* Finds up to BLOCK points on any line of a prepared orbit. */
void orbit_follow(const kof_orbit *orbit, const vector_path *path, const orbit_line *line,
                  size_t count, const double *times, located_points *out);

static inline int other_clock(int clock)
{
    return clock == KOF_T ? KOF_LAMBDA : KOF_T;
}

/* The time in the other clock of point i, which orbit_locate has found at `time`. */
static inline double orbit_other_time(const kof_orbit *orbit, int where, double time,
                                      const located_points *found, size_t i)
{
    if (time == 0)
        return 0;
    const orbit_line *line = &orbit->timing->line[other_clock(where)];
    return (found->other[i] - line->origin[RADIAL] + 2 * M_PI * found->turns[RADIAL][i]) /
           line->rate[RADIAL];
}

/* The point at checked times or phases is uncertain by about DBL_EPSILON times this much Mino time.
 */
double orbit_age(const kof_orbit *orbit, int where, const double *at, orbit_point point);

/* The site of one checked point of a prepared orbit. */
void orbit_find_site(const kof_orbit *orbit, int where, const double *at, orbit_site *site);

/* The lines that start at a point; needs the tables only. */
void orbit_lines_from(const kof_orbit *orbit, orbit_point point, orbit_line line[2]);

/* Copies up to BLOCK triples (psi, chi, phi), as they are given. */
void points_take_angles(orbit_points *points, size_t count, const double *at);

/* A block of one point, and point i of a block. */
void points_set_one(orbit_points *points, orbit_point point);
orbit_point points_get(const orbit_points *points, size_t i);

#endif
