#include "options.h"

#include <math.h>

#include "bounds.h"
#include "versioning.h"

kof_status options_read(kof_options *ours, const kof_options *theirs, char *why)
{
    TRY(read_struct(ours, sizeof *ours, theirs, offsetof(kof_options, wrt), "kof_options", why));
    if (ours->method < KOF_DEFAULT_METHOD || ours->method > KOF_MINO_FIT)
        return REFUSE(why, "method = %d is none of exact, analytic, t-fit and mino-fit",
                      ours->method);
    if (ours->wrt < KOF_T || ours->wrt > KOF_TAU)
        return REFUSE(why, "wrt = %d is none of the clocks t, lambda and tau", ours->wrt);
    TRY(check_up_to("order", ours->order, MAX_ORDER, why));
    TRY(check_up_to("threads", ours->threads, MAX_THREADS, why));
    TRY(check_up_to("harmonics", ours->harmonics, MAX_HARMONICS, why));
    TRY(check_up_to("points", ours->points, MAX_POINTS, why));
    if (ours->fit_from < 0 || ours->fit_from > ours->order)
        return REFUSE(why, "fit-from = %d is outside 0 to the order, %d", ours->fit_from,
                      ours->order);
    if (ours->joint && ours->fit_from == MAX_ORDER)
        return REFUSE(why, "a joint fit from derivative %d needs an order above the limit",
                      MAX_ORDER);
    if (ours->window != 0 && !(ours->window >= MIN_WINDOW && ours->window <= MAX_WINDOW))
        return REFUSE(why, "window = %s is outside %g to %g periods", shown(ours->window),
                      MIN_WINDOW, MAX_WINDOW);
    return KOF_OK;
}

/* Each derivative at r is smaller by about r^(3/2), and so many decades of a double can be used. */
#define DECADES (290 / 1.5)

/* Within this radius no order is at risk, which spares most calls a logarithm. */
#define SAFE_RADIUS 1e5

double options_farthest(const kof_options *options, int extra_terms)
{
    const int terms = options->wrt == KOF_LAMBDA ? extra_terms : options->order + extra_terms;
    return fmin(pow(10, DECADES / fmax(terms, 1)), MAX_R);
}

kof_status options_check_range(const kof_options *options, int extra_terms, const geodesic *shape,
                               char *why)
{
    if (shape->apoapsis < SAFE_RADIUS)
        return KOF_OK;
    const int most = (int)(DECADES / log10(shape->apoapsis)) - extra_terms;
    if (options->wrt != KOF_LAMBDA && options->order > most)
        return REFUSE(why,
                      "order %d would underflow on an orbit that reaches r = %.3g; the limit "
                      "there is %d",
                      options->order, shape->apoapsis, most);
    return KOF_OK;
}
