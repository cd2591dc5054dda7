/* The rates of KOF_COSTLY functionals. They depend on the orbit alone, so one point gives them. */
#ifndef KOF_CORE_COSTLY_H
#define KOF_CORE_COSTLY_H

#include "forces.h"

/* Calls each costly functional once, and writes the sum of their rates, which is zero if there is
 * none. effort->errors is not used. After KOF_INTERRUPTED the set can be used again. */
kof_status costly_rates(const force_set *forces, const kof_orbit *orbit, const kof_effort *effort,
                        bounded_rates *out, char *why);

#endif
