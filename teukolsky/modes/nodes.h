/* The points of an orbit at which the source is summed.
 *
 * The source is periodic in both Mino phases, so equal steps converge geometrically. Time reversal
 * folds each period in half, and the mirror in the equator pairs the polar nodes. The steps are
 * equal in q_theta, and in the eccentric anomaly w of orbit/tables.h, in which the phase of a high
 * harmonic turns much more evenly than in q_r. No node lies at a turning point or on the axis. */
#ifndef KOF_TEUKOLSKY_NODES_H
#define KOF_TEUKOLSKY_NODES_H

#include "harmonics.h"
#include "orbit/orbit.h"

/* A radius, with what the radial equation needs of it. Phi = omega r_star - m phi_star. */
typedef struct radius {
    double x; /* r - r_+ */
    double r, delta, r_star, phi_star;
} radius;

/* `time` and `azimuth` are the parts of t and phi that oscillate with this motion. */
typedef struct radial_node {
    radius at;
    double inverse_r, inverse_delta;
    double even, odd; /* u = even + odd, where `odd` is r_dot / Delta */
    double phase, time, azimuth;
    double weight;
} radial_node;

/* The northern node of a pair. Its azimuth includes the turn along the great circle. */
typedef struct polar_node {
    double az, sin_theta; /* a z */
    double w_re, w_im;
    double phase, time, azimuth;
} polar_node;

typedef struct radial_grid {
    size_t count;
    radial_node *nodes; /* from periapsis outward */
} radial_grid;

typedef struct polar_grid {
    size_t pairs;
    polar_node *nodes;
    polar_angle *angles; /* [pair][north, south] */
} polar_grid;

/* Grids come in a ladder of sizes, so that many modes can share each. */
enum { RUNGS = 104, MOST_NODES = 1 << 17 };

typedef struct grid_cache {
    const kof_orbit *orbit; /* prepared for motion */
    radial_grid radial[RUNGS];
    polar_grid polar[RUNGS];
} grid_cache;

/* Each finds the smallest grid of the ladder with at least so many, up to MOST_NODES. */
kof_status grids_radial(grid_cache *cache, size_t count, const radial_grid **grid, char *why);
kof_status grids_polar(grid_cache *cache, size_t pairs, const polar_grid **grid, char *why);

void grids_release(grid_cache *cache);

/* The slopes of a radial node's time and azimuth by its phase, where that is 0 or pi. */
void turning_point_slopes(const kof_orbit *orbit, double phase, double *time, double *azimuth);

#endif
