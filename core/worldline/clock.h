/* Conversions between the clocks, for results that do not come from a plugin's own series. */
#ifndef KOF_CORE_CLOCK_H
#define KOF_CORE_CLOCK_H

#include "bounds.h"
#include "orbit/orbit.h"

/* The k-th derivative by one clock is the sum over j <= k of entry[k][j] times the Taylor
 * coefficient j in another. */
typedef struct clock_change {
    int terms;
    double entry[MAX_ORDER + 1][MAX_ORDER + 1];
} clock_change;

/* The KOF_READS bits of the worldline's fields that a change of clock needs. */
static inline uint32_t clock_fields(int from, int to)
{
    return from == to ? 0 : KOF_READS(KOF_DT_DLAMBDA) | (to == KOF_TAU ? KOF_READS(KOF_SIGMA) : 0);
}

/* `from` is KOF_T or KOF_LAMBDA. */
void clock_change_at(const kof_orbit *orbit, orbit_point point, int from, int to, int terms,
                     clock_change *out);

/* Writes the derivatives from Taylor coefficients in units of `scale` of the old clock. */
void clock_change_apply(const clock_change *change, double scale, const double *coefficients,
                        double *derivatives);

/* Fills a request of one term and a stride of BLOCK, and lends it the work space. */
void worldline_values(const kof_orbit *orbit, const orbit_points *points,
                      worldline_request *request);

/* Writes d(to)/d(from) at each point. */
void clock_rates(const kof_orbit *orbit, const orbit_points *points, int from, int to, double *out);

/* d(clock)/dlambda at one point. */
double clock_rate_at(const kof_orbit *orbit, orbit_point point, int clock);

#endif
