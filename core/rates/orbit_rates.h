/* The rates of one orbit, for a caller that needs only their first digits. */
#ifndef KOF_CORE_ORBIT_RATES_H
#define KOF_CORE_ORBIT_RATES_H

#include "rates.h"

/* Writes the sum of all the forces' rates, costly or not, to about effort->tolerance. */
kof_status rates_roughly(const force_set *forces, const kof_orbit *orbit, const kof_effort *effort,
                         double out[KOF_RATE_COLUMNS], char *why);

#endif
