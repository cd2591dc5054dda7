/* Finds the amplitudes of a stretch: on the orbits at Chebyshev's nodes, which are doubled until
 * the series has converged as far as `lost_power` asks. */
#ifndef KOF_TEUKOLSKY_AMPLITUDES_H
#define KOF_TEUKOLSKY_AMPLITUDES_H

#include "choice.h"
#include "stretch.h"
#include "track.h"

typedef struct stretch_request {
    const track *track;
    double a, lost_power, most_modes;
    double start, end;     /* the end is brought forward if the series needs too many terms */
    const stretch *before; /* NULL for the first */
    /* That of the orbit at the start, if its `modes` is not NULL. It receives that at the end. */
    survey *boundary;
} stretch_request;

kof_status stretch_find(team *all, const stretch_request *request, stretch *out, char *why);

void stretch_release(stretch *self);

#endif
