/* The options of kof_fluxes, which the other entry points share. */
#ifndef KOF_TEUKOLSKY_FLUXES_H
#define KOF_TEUKOLSKY_FLUXES_H

#include <kof/teukolsky.h>

#include "teukolsky/team.h"

/* Each replaces a zero by the default, or refuses. */
kof_status settle_tolerance(double *tolerance, char *why);
uint64_t settled_most_modes(uint64_t most_modes);

/* `given` may be NULL. */
kof_status read_flux_options(const kof_flux_options *given, kof_flux_options *out,
                             team_options *crew, char *why);

#endif
