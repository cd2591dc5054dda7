/* The amplitudes of an orbit's modes.
 *
 * Inside this folder a mode is (l, m, j, n), with j = k + m for x >= 0 and k - m for x < 0. Then
 *     omega = m Omega_node + j Omega_theta + n Omega_r,
 * where Omega_node is the precession of the orbit's plane. Unlike k, j does not jump as x passes
 * through 0, and the strong modes of any inclination have j near l. */
#ifndef KOF_TEUKOLSKY_SOLVER_H
#define KOF_TEUKOLSKY_SOLVER_H

#include <float.h>

#include "complex_numbers.h"
#include "kernels.h"

#define FULL_PRECISION DBL_EPSILON

typedef struct mode {
    int j, n;
    double omega, eigenvalue;
    double complex Z[SIDES];
    double bulk[SIDES]; /* the error of Z is about this times the precision and the rounding */
} mode;

/* What all threads share of an orbit. */
typedef struct orbit_source {
    const kof_orbit *orbit;
    const geodesic *shape;
    const double *frequency; /* by RADIAL, POLAR and NODAL */
    int sense;
    aliasing bounds;
} orbit_source;

kof_status source_of(const kof_orbit *orbit, orbit_source *out, char *why);

static inline double harmonic_of(const double frequency[MOTIONS], int m, int j, int n)
{
    return m * frequency[NODAL] + j * frequency[POLAR] + n * frequency[RADIAL];
}

static inline double mode_frequency(const orbit_source *from, int m, int j, int n)
{
    return harmonic_of(from->frequency, m, j, n);
}

static inline int mode_k(const orbit_source *from, int m, int j)
{
    return j - from->sense * m;
}

/* The roundings that a mode has even if its phase does not turn. */
#define LEAST_ROUNDINGS 8

/* Most of it is that of the phase omega t, which is found through the radial phase. */
static inline double mode_rounding(const orbit_source *from, const mode *one)
{
    const double turns = from->shape->e > 0 ? fabs(one->omega) / from->frequency[RADIAL] : 0;
    return DBL_EPSILON * (LEAST_ROUNDINGS + turns);
}

/* A circular orbit has only n = 0, and an equatorial one only k = 0. */
static inline bool mode_exists(const orbit_source *from, int m, int j, int n)
{
    return (n == 0 || from->shape->e > 0) && (mode_k(from, m, j) == 0 || from->shape->z_max > 0);
}

/* The modes of one l and m, and how well they are wanted. */
typedef struct family_request {
    int l, m;
    double precision;
    bool with_horizon;     /* otherwise Z[AT_HORIZON] is 0 */
    bool has_double_grids; /* twice the nodes that the bounds ask for */
} family_request;

/* One thread's work space. */
typedef struct solver solver;

kof_status solver_create(solver **made, char *why);
void solver_destroy(solver *self);

/* Starts on a family. What follows depends on nothing that came before. The source must stay as it
 * is until solver_forget. */
void solver_begin(solver *self, const orbit_source *from, const family_request *family);
void solver_forget(solver *self);

/* Completes 1 to MAX_LANES modes of that family, whose j and n are set. Neighbours in omega share
 * their work best. */
kof_status solver_solve(solver *self, size_t count, mode *modes, char *why);

/* Where a mode's (2 Z / omega^2) S is added, as a sum of spherical harmonics. */
typedef struct strain_target {
    double weight;
    int first_l, last_l;
    double complex *sums; /* [l - first_l] */
} strain_target;

/* As solver_solve, and adds each mode to its target. */
kof_status solver_add_strain(solver *self, size_t count, mode *modes, const strain_target *targets,
                             char *why);

/* Writes the range of the spherical harmonics in a spheroidal one, for c = |a omega|. */
void spheroidal_range(int l, int m, double c, double precision, int *first_l, int *last_l);

/* The radial nodes of the last modes that were solved. */
size_t solver_nodes(const solver *self);

#endif
