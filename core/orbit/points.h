/* Points of an orbit, in blocks that the kernels work through. */
#ifndef KOF_CORE_POINTS_H
#define KOF_CORE_POINTS_H

#include <stddef.h>

enum { BLOCK = 128 };

/* The three motions. The node is phi less its great-circle part, and is smooth on the axis. */
enum { RADIAL, POLAR, NODAL, MOTIONS };

/* The angles are wrapped, so they keep their digits at late times. `winding` is the number of
 * whole turns that this has taken out of phi. */
typedef struct orbit_points {
    _Alignas(64) double psi[BLOCK], chi[BLOCK], node[BLOCK], winding[BLOCK];
    size_t count;
} orbit_points;

/* What the series of the worldline start from, at each point of a block. */
typedef struct orbit_states {
    _Alignas(64) double y[BLOCK], dy[BLOCK], inverse_delta[BLOCK]; /* y = r - periapsis */
    double sin_chi[BLOCK], cos_chi[BLOCK], chi_rate[BLOCK];
    double node[2][BLOCK];          /* its sine and cosine; only for KOF_NX and KOF_PHI */
    double harmonic_node[2][BLOCK]; /* the same, turned into harmonic coordinates; only for KOF_X */
    const orbit_points *points;
} orbit_states;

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
