/* Elements from other facts of an orbit: x from Y, and p from a resonance. */
#include <float.h>
#include <math.h>

#include "bounds.h"
#include "geodesic.h"

/* Lz^2 + Q = J^2 + a^2 (1 - E^2) (1 - x^2), whose last term is the polar motion's gap. */
static extended Y_of(const geodesic *shape, extended x)
{
    return x / sqrtl(1 + shape->polar.gap[0] / ((extended)shape->J * shape->J));
}

kof_status kof_x_to_y(double a, double p, double e, double x, double *Y, char *why)
{
    KEEP_FLOATS();
    geodesic shape;
    REQUIRE(Y, why);
    TRY(check_spin(a, why));
    TRY(geodesic_of(&shape, a, p, e, x, why));
    *Y = (double)Y_of(&shape, x);
    return KOF_OK;
}

typedef struct {
    orbit_elements elements;
    extended goal;
} search;

/* Whether |x| is at least that of the goal Y. Orbits are more stable the greater a x is. */
static bool reaches_Y(const void *context, extended x)
{
    const search *s = context;
    orbit_elements elements = s->elements;
    geodesic shape;
    elements.x = x;
    elements.z2 = (1 - x) * (1 + x);
    if (geodesic_solve(&shape, &elements, NULL))
        return elements.a * x < 0;
    return fabsl(Y_of(&shape, x)) >= fabsl(s->goal);
}

kof_status kof_y_to_x(double a, double p, double e, double Y, double *x, char *why)
{
    KEEP_FLOATS();
    const search s = {elements_of(a, p, e, a < 0 ? -1 : 1), Y};
    geodesic most_stable;
    REQUIRE(x, why);
    if (!(fabs(Y) <= 1))
        return REFUSE(why, "Y = %s is outside -1 <= Y <= 1; it is Lz / sqrt(Lz^2 + Q)", shown(Y));
    TRY(check_spin(a, why));
    TRY(geodesic_solve(&most_stable, &s.elements, why));
    /* |Y| <= |x| < 2 |Y|. If no stable orbit has this Y, the search ends at the separatrix. */
    const double found = (double)bisect(reaches_Y, &s, Y, fmax(-1, fmin(2 * Y, 1)));
    double back = 0;
    if (kof_x_to_y(a, p, e, found, &back, NULL) ||
        fabs(back - Y) > 4 * DBL_EPSILON * fabs(Y) + DBL_TRUE_MIN)
        return REFUSE(why,
                      "p = %s is not outside the separatrix for a = %s, e = %s, Y = %s; only "
                      "stable bound orbits are supported",
                      shown(p), shown(a), shown(e), shown(Y));
    *x = found;
    return KOF_OK;
}

/* omega_r / omega_theta, which grows with p from 0 at the separatrix toward 1. */
static extended frequency_ratio(const search *s, extended p)
{
    orbit_elements elements = s->elements;
    geodesic shape;
    elements.p = p;
    if (geodesic_solve(&shape, &elements, NULL))
        return 0;
    return 2 * libration_frequency(&shape.radial) / libration_frequency(&shape.polar);
}

static bool reaches_ratio(const void *context, extended p)
{
    return frequency_ratio(context, p) >= ((const search *)context)->goal;
}

kof_status kof_resonance(double a, double e, double x, double radial, double polar, double *p,
                         char *why)
{
    KEEP_FLOATS();
    const search s = {elements_of(a, 0, e, x), (extended)radial / polar};
    double separatrix;
    REQUIRE(p, why);
    TRY(kof_separatrix(a, e, x, &separatrix, why));
    if (!(radial > 0 && radial < polar && isfinite(polar)))
        return REFUSE(why,
                      "no orbit has omega_r : omega_theta = %s : %s; both are positive, and the "
                      "radial frequency is the smaller, as in 2 : 3",
                      shown(radial), shown(polar));
    if (!reaches_ratio(&s, MAX_P))
        return REFUSE(why, "the resonance %s : %s lies beyond the limit p = %g", shown(radial),
                      shown(polar), MAX_P);
    if (reaches_ratio(&s, separatrix * (1 + 4 * DBL_EPSILON)))
        return REFUSE(why, "the resonance %s : %s lies within rounding of the separatrix, p = %s",
                      shown(radial), shown(polar), shown(separatrix));
    *p = (double)bisect(reaches_ratio, &s, separatrix, MAX_P);
    return KOF_OK;
}
