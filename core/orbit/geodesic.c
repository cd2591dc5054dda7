/* From the elements (a, p, e, x) to the constants of motion, and the separatrix. */
#include "geodesic.h"

#include <float.h>
#include <math.h>

#include "bounds.h"

typedef extended number;
typedef bool condition;
typedef one_motion motion_out;
#define ROOT sqrtl
#define PICK(is_so, yes, no) ((is_so) ? (yes) : (no))
#define STORED(x) ((double)(x))
#include "elements.h"

SHARED bool solve(const orbit_elements *given, extended p, solution *orbit)
{
    orbit->a = given->a;
    orbit->p = p;
    orbit->e = given->e;
    orbit->x = given->x;
    orbit->z2 = given->z2;
    return solve_elements(orbit);
}

extended bisect(bool (*holds)(const void *context, extended at), const void *context, extended no,
                extended yes)
{
    while (fabsl(yes - no) > DBL_EPSILON / 16 * fabsl(yes)) {
        const extended middle = (no + yes) / 2;
        if (middle == no || middle == yes)
            break;
        *(holds(context, middle) ? &yes : &no) = middle;
    }
    return yes;
}

static bool is_stable(const void *context, extended p)
{
    solution unused;
    return solve(context, p, &unused);
}

/* Every separatrix lies between the horizon of a = 1 and 6 + 4 sqrt(2), where a x = -1, e = 1. */
static double separatrix(orbit_elements orbit)
{
    return (double)bisect(is_stable, &orbit, 1, 12);
}

kof_status check_spin(double a, char *why)
{
    return fabs(a) < 1 ? KOF_OK : REFUSE(why, "spin a = %s is outside -1 < a < 1", shown(a));
}

kof_status check_any_spin(double a, char *why)
{
    return fabs(a) <= 1 ? KOF_OK : REFUSE(why, "spin a = %s is outside -1 <= a <= 1", shown(a));
}

static kof_status check_shape(double e, double x, char *why)
{
    if (!(e >= 0 && e < 1))
        return REFUSE(why, "eccentricity e = %s is outside 0 <= e < 1", shown(e));
    if (!(fabs(x) <= 1))
        return REFUSE(why,
                      "x = %s is outside -1 <= x <= 1; it is the cosine of the inclination, "
                      "not the angle",
                      shown(x));
    return KOF_OK;
}

kof_status kof_separatrix(double a, double e, double x, double *p, char *why)
{
    KEEP_FLOATS();
    const orbit_elements orbit = elements_of(a, 0, e, x);
    REQUIRE(p, why);
    TRY(check_spin(a, why));
    TRY(check_shape(e, x, why));
    *p = separatrix(orbit);
    return KOF_OK;
}

SHARED kof_status solve_shape(geodesic *shape, const orbit_elements *elements, char *why)
{
    const double a = (double)elements->a, p = (double)elements->p;
    const double e = (double)elements->e, x = (double)elements->x;
    solution found;
    TRY(check_shape(e, x, why));
    if (!(p <= MAX_P))
        return REFUSE(why, "semi-latus rectum p = %s must be a number up to %g", shown(p), MAX_P);
    if (!(p > 1) || !solve(elements, elements->p, &found)) {
        const double edge = separatrix(*elements);
        return REFUSE(why,
                      "p = %s is not outside the separatrix%s (p = %.15g for a = %s, "
                      "e = %s, x = %s); only stable bound orbits are supported",
                      shown(p), p > edge ? " by more than rounding can tell" : "", edge, shown(a),
                      shown(e), shown(x));
    }

    put_bound_motion(&shape->motion, &found);
    shape->constants =
        (kof_constants){sizeof(kof_constants), a, p, e, x, shape->E, shape->Lz, shape->Q};
    shape->apoapsis = p / shape->one_less_e;
    shape->precise.p = found.p;
    shape->precise.e = found.e;
    shape->precise.E = found.E;
    shape->precise.binding = found.binding;
    shape->radial = (libration){.A = {found.radial_rate[0][0], found.radial_rate[1][0]},
                                .gap = {found.radial_rate[0][1], found.radial_rate[1][1]}};
    /* chi'^2 = J^2 + beta (x^2 + (1 - x^2) sin^2 chi) */
    const extended beta = found.a * found.a * found.binding;
    shape->polar = (libration){.A = {found.J * found.J + beta * found.x * found.x, 4},
                               .gap = {beta * found.z2, 0}};
    return KOF_OK;
}

kof_status geodesic_solve(geodesic *shape, const orbit_elements *elements, char *why)
{
    return solve_shape(shape, elements, why);
}

kof_status geodesic_of(geodesic *shape, double a, double p, double e, double x, char *why)
{
    const orbit_elements elements = elements_of(a, p, e, x);
    return solve_shape(shape, &elements, why);
}
