/* Hands rows to whichever rank has a free seat, and enters the results in the order of the table.
 */
#ifndef KOF_CLI_LEADER_H
#define KOF_CLI_LEADER_H

#include "crew.h"

/* Runs the whole sweep. Each rank holds up to `seats` rows at a time. When it returns, the helpers
 * are idle, and know that no more rows will come. */
int sweep_lead(context *run, const sweep_ranks *ranks, sweep_crew *crew, size_t seats);

#endif
