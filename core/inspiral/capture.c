/* A gas disc damps e and 1 - |x| far faster than the orbit shrinks. They never quite vanish, and no
 * step could be much longer than their damping time. So once they are all but gone, the orbit is
 * made circular or equatorial, and it then stays so. */
#include <string.h>

#include "averaged.h"

/* What is left is dropped below so many tolerances, where a step no longer sees it fall. But it
 * must be small enough to fall as an exponential. */
#define ALL_BUT_GONE 30
#define MOST_DROPPED 1e-4

/* The damping time must be under this share of the time in which the orbit changes. */
#define FAST_DAMPING 0.03

/* A part of the rate of p dies away with what is dropped, and is added up over the damping time. */
static kof_status drop(averaged *self, int element, double edge, double y[VARIABLES],
                       step_setting *setting, char *why)
{
    const double way = edge - y[element], damping_time = way / setting->force_part[element];
    if (fabs(way) >= fmin(ALL_BUT_GONE * setting->tolerance, MOST_DROPPED) ||
        !(damping_time > 0 && damping_time < FAST_DAMPING * setting->pace))
        return KOF_OK;
    double moved[VARIABLES], slopes[VARIABLES];
    memcpy(moved, y, sizeof moved);
    moved[element] = edge;
    TRY(averaged_slopes(self, moved, FULL_GRID, slopes, why));
    moved[ELEMENT_P] += (setting->force_part[ELEMENT_P] - slopes[ELEMENT_P]) * damping_time;
    TRY(averaged_slopes(self, moved, FULL_GRID, setting->force_part, why));
    memcpy(y, moved, sizeof moved);
    return KOF_OK;
}

kof_status averaged_capture(averaged *self, double y[VARIABLES], step_setting *setting, char *why)
{
    TRY(drop(self, ELEMENT_E, 0, y, setting, why));
    return drop(self, ELEMENT_X, copysign(1, y[ELEMENT_X]), y, setting, why);
}
