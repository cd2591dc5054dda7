#include "elements.h"

#include <float.h>
#include <math.h>

#include "output/report.h"

/* x / Y changes slowly along a resonance, so repeating x = Y (x / Y) converges. */
static int find_both(double a, double e, double Y, const double ratio[2], double *p, double *x)
{
    char why[KOF_MESSAGE_SIZE];
    if (fabs(Y) > 1)
        return BAD_INPUT("Y = %g is outside -1 <= Y <= 1", Y);
    *x = Y;
    for (int round = 0; round < 200; round++) {
        double reached;
        CHECK(report(kof_resonance(a, e, *x, ratio[0], ratio[1], p, why), why));
        CHECK(report(kof_x_to_y(a, *p, e, *x, &reached, why), why));
        if (fabs(reached - Y) <= 2 * DBL_EPSILON * fabs(Y))
            return 0;
        *x = fmax(-1, fmin(*x * (Y / reached), 1));
    }
    return FAILURE("found no orbit with this resonance and Y = %g; give -x instead", Y);
}

int elements_complete(arguments *args)
{
    const double a = args->orbit[ELEMENT_A], e = args->orbit[ELEMENT_E], *ratio = args->resonance;
    double *p = &args->orbit[ELEMENT_P], *x = &args->orbit[ELEMENT_X];
    char why[KOF_MESSAGE_SIZE];
    if (ratio[0] > 0 && args->has_Y)
        return find_both(a, e, *x, ratio, p, x);
    if (ratio[0] > 0)
        return report(kof_resonance(a, e, *x, ratio[0], ratio[1], p, why), why);
    return args->has_Y ? report(kof_y_to_x(a, *p, e, *x, x, why), why) : 0;
}
