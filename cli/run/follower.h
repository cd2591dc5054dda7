/* Follows a kof_inspiral through the command's times, and writes the rows as they are found. */
#ifndef KOF_CLI_FOLLOWER_H
#define KOF_CLI_FOLLOWER_H

#include "derivative_table.h"

/* Writes the lines of a chunk, and returns how many npy counts for each time. The chunk's `values`
 * are the results of run->plan. Without a plan, its `trajectory` has the rows of the inspiral. */
typedef size_t chunk_writer(context *run, const derivative_chunk *chunk);

/* Sets run->buffer, after any plan has been made. */
int follower_reserve(context *run);

/* Writes the whole table for run->orbit or --state. `kind` is KOF_OSCULATING or KOF_AVERAGED. */
int follower_run(context *run, int kind, chunk_writer *write);

#endif
