/* A vector path: the kernels that work on points of orbits, compiled for one instruction set. */
#ifndef KOF_CORE_PATH_H
#define KOF_CORE_PATH_H

#include "geodesic.h"
#include "points.h"
#include "status.h"
#include "tables.h"
#include "vector/arrays.h"

enum { FIELDS = KOF_INCLINATION + 1 };

/* The KOF_READS bits of the fields that need each frame. */
#define PLAIN_FIELDS                                                                               \
    (KOF_READS(KOF_NX) | KOF_READS(KOF_NY) | KOF_READS(KOF_THETA) | KOF_READS(KOF_PHI))
#define HARMONIC_FIELDS (KOF_READS_XYZ | KOF_READS_U)

/* Those that only a bound geodesic has. */
#define ELEMENT_FIELDS                                                                             \
    (KOF_READS(KOF_SEMI_LATUS) | KOF_READS(KOF_ECCENTRICITY) | KOF_READS(KOF_INCLINATION))

/* The doubles of work space that so many terms take in vectors of so many lanes. */
enum { SPARE_SERIES = 9 };
#define WORLDLINE_WORK(terms, lanes) (((size_t)(terms) + 1) * (19 + SPARE_SERIES) * (lanes))

/* Asks for coefficient k < terms in `clock` of each wanted field, at field[F][k * stride + i].
 * Some fields come only together, as worldline_companions says. */
typedef struct worldline_request {
    uint32_t wanted;
    int clock, terms;
    size_t stride;
    double *field[FIELDS];
    double *work; /* aligned */
} worldline_request;

static inline uint32_t worldline_companions(uint32_t fields)
{
    static const uint32_t groups[] = {KOF_READS_U, KOF_READS(KOF_NX) | KOF_READS(KOF_NY),
                                      KOF_READS(KOF_THETA) | KOF_READS(KOF_PHI)};
    for (size_t i = 0; i < sizeof groups / sizeof *groups; i++)
        if (fields & groups[i])
            fields |= groups[i];
    return fields & HARMONIC_FIELDS ? fields | KOF_READS_XYZ : fields;
}

/* Kernels work on whole vectors, so they read and write up to MAX_LANES - 1 padding entries. */

/* Finds the points that lie `times` along a line. */
typedef void locate_kernel(const orbit_tables *tables, const orbit_line *line, const double *times,
                           located_points *out);

/* The same for the phases in t that out->phase holds, each on an orbit of its own: that of the
 * tables plus its share of the change, from tables_change. */
typedef void locate_between_kernel(const orbit_tables *tables, const orbit_tables *change,
                                   const double *shares, located_points *out);

/* Turns points whose `node` holds phi, with no angle wrapped, into proper ones. */
typedef void darwin_kernel(const geodesic *shape, orbit_points *points);

/* The reverse, with an x for each point. */
typedef void azimuth_kernel(const double *x, orbit_points *points);

/* Finds what the given KOF_READS bits need. With `is_given`, the points are as darwin_kernel takes
 * them. Without a shape, their motions are in out->motions. The points must outlive the states. */
typedef void states_kernel(const geodesic *shape, const orbit_points *points, bool is_given,
                           uint32_t fields, orbit_states *out);

/* Each reads up to MIXED_BLOCK rows of kof_derive_points, and returns how many come before the
 * first that is unsound or goes beyond r = farthest. If states->motions is NULL, that is all.
 * Otherwise it writes the motions there, and either the given angles or the states. */
typedef size_t from_elements_kernel(const double *given, size_t count, double farthest,
                                    orbit_points *points, orbit_states *states);
typedef size_t from_states_kernel(const double *given, size_t count, double farthest,
                                  uint32_t fields, orbit_states *states);

/* Fills the request for points first + i with i < count. */
typedef void worldline_kernel(const orbit_states *states, size_t first, size_t count,
                              const worldline_request *request);

/* For one vector of points, with field as above and stride = lanes: fills the lower triangle of
 * matrix[k][j][lane], which takes Taylor coefficients j in `from` to coefficients k in `to`. */
typedef void clock_matrix_kernel(double *const *field, int from, int to, int terms, double *matrix);

/* Applies that matrix in place to series[count][terms][lane]. */
typedef void reclock_kernel(const double *matrix, int terms, size_t count, double *series);

typedef struct vector_path {
    uint32_t simd;
    size_t lanes;
    locate_kernel *locate;
    locate_between_kernel *locate_between;
    darwin_kernel *darwin;
    azimuth_kernel *azimuth;
    states_kernel *states;
    from_elements_kernel *from_elements;
    from_states_kernel *from_states;
    worldline_kernel *worldline;
    clock_matrix_kernel *clock_matrix;
    reclock_kernel *reclock;
    emit_kernel *emit;
    project_kernel *project;
    within_kernel *within;
} vector_path;

extern const vector_path path_2, path_4, path_8;

/* The widest path that the processor has, or the one that KOF_SIMD names. */
kof_status path_choose(const vector_path **path, char *why);

/* The path for so many points: a few run faster in narrower vectors. */
const vector_path *path_for(const vector_path *widest, size_t count);

#endif
