/* Points of an orbit, in blocks that the kernels work through. */
#ifndef KOF_CORE_POINTS_H
#define KOF_CORE_POINTS_H

#include <kof/plugin.h>
#include <stddef.h>

#include "motion.h"
#include "vector/arrays.h"

/* Points with a geodesic each go in smaller blocks, so that their motions stay in the cache. */
enum { BLOCK = 128, MIXED_BLOCK = 32 };

/* The three motions. The node is phi less its great-circle part, and is smooth on the axis. */
enum { RADIAL, POLAR, NODAL, MOTIONS };

/* The angles are wrapped, so they keep their digits at late times. `winding` is the number of
 * whole turns that this has taken out of phi. */
typedef struct orbit_points {
    _Alignas(64) double psi[BLOCK], chi[BLOCK], node[BLOCK], winding[BLOCK];
    size_t count;
} orbit_points;

/* V = sin(theta) exp(i phi) and its rate U, as in worldline/rows.h. In the harmonic frame, phi is
 * the turned one of harmonic coordinates. */
enum { PLAIN, HARMONIC, FRAMES };
enum { FRAME_V_RE, FRAME_V_IM, FRAME_U_RE, FRAME_U_IM, FRAME_ROWS };

/* What the series of the worldline start from, at each point of a block. */
typedef struct orbit_states {
    _Alignas(64) double y[BLOCK], dy[BLOCK], z[BLOCK], dz[BLOCK];
    double frame[FRAMES][FRAME_ROWS][BLOCK]; /* each only for the fields that need it */
    double sin_theta[BLOCK], phi[BLOCK];     /* only for KOF_PHI */
    double shared[MOTION_MEMBERS * MAX_LANES];
    double *motions;            /* [vector][member][lane], or `shared`, which serves every vector */
    const kof_constants *orbit; /* NULL unless the points are known to share a geodesic */
    const orbit_points *angles; /* NULL unless they were given so */
    size_t count;
} orbit_states;

/* A member of the motion of point i, in vectors of so many lanes. */
static inline double *states_member(const orbit_states *states, size_t lanes, size_t i,
                                    size_t member)
{
    const size_t vector = states->motions == states->shared ? 0 : i / lanes;
    return states->motions + (vector * MOTION_MEMBERS + member) * lanes + i % lanes;
}

/* Each motion has a phase that advances uniformly in lambda, and another that does so in t.
 * A line is a straight path through the phases of one clock; the orbit itself is one. */
typedef struct orbit_line {
    int clock;
    double origin[MOTIONS], rate[MOTIONS];
    double winding; /* at the origin */
} orbit_line;

/* Points that were found on a line. */
typedef struct located_points {
    orbit_points points;
    _Alignas(64) double phase[MOTIONS][BLOCK]; /* in the line's clock, wrapped */
    double turns[MOTIONS][BLOCK];              /* what the wrapping took out */
    double other[BLOCK];                       /* the radial phase in the other clock */
} located_points;

#endif
