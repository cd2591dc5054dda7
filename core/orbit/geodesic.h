/* The shape of a bound geodesic: its constants, and the coefficients of its equations of motion. */
#ifndef KOF_CORE_GEODESIC_H
#define KOF_CORE_GEODESIC_H

#include "libration.h"
#include "motion.h"
#include "status.h"

typedef struct orbit_elements {
    extended a, p, e, x;
    extended z2; /* 1 - x^2, which a nearly equatorial orbit may know better than x does */
} orbit_elements;

typedef struct geodesic {
    kof_constants constants;
    union {
        one_motion motion;
        MOTION_OF(double);
    };
    double apoapsis;

    /* What the tables are built from. */
    struct {
        extended p, e, E, binding; /* binding = 1 - E^2 */
    } precise;
    libration radial, polar;
} geodesic;

static inline orbit_elements elements_of(double a, double p, double e, double x)
{
    return (orbit_elements){a, p, e, x, (1 - (extended)x) * (1 + (extended)x)};
}

/* An orbit takes |a| < 1, and a single point an extremal spin too. */
kof_status check_spin(double a, char *why);
kof_status check_any_spin(double a, char *why);

/* For a spin that has been checked. Leaves *shape as it was unless the elements are those of a
 * stable bound orbit. */
kof_status geodesic_solve(geodesic *shape, const orbit_elements *elements, char *why);
/* The same for elements that are doubles, which are much quicker to move. */
kof_status geodesic_of(geodesic *shape, double a, double p, double e, double x, char *why);

/* The boundary between `no` and `yes`, as the point nearest to it at which `holds` is true. */
extended bisect(bool (*holds)(const void *context, extended at), const void *context, extended no,
                extended yes);

#endif
