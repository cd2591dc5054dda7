/* The workers of one process. They take rows from one queue, so none waits behind a slow row. */
#ifndef KOF_CLI_CREW_H
#define KOF_CLI_CREW_H

#include "sweep.h"

typedef struct sweep_crew sweep_crew;

enum { MOST_WORKERS = 1024 };

/* The crew holds up to `seats` rows, from their assignment to their collection. Unless it
 * `has_threads`, its one worker computes within crew_collect. Stop it even after a failure. */
int crew_start(sweep_crew **crew, const context *run, const sweep_job *job, size_t workers,
               size_t seats, bool has_threads);

/* Drops the rows that are left, and frees the crew. */
void crew_stop(sweep_crew *crew);

/* Row 0 says that no more will come. */
void crew_assign(sweep_crew *crew, const sweep_task *task);

/* Whether workers that are then idle can join those that are not. */
bool crew_can_regroup(const sweep_crew *crew);

/* Waits up to `patience` seconds, which may be infinite, for a row. Returns whether one came. The
 * caller frees *result, which is NULL if there was no memory for it. */
bool crew_collect(sweep_crew *crew, double patience, sweep_result **result);

/* The patience of a caller that also listens to other ranks, and has heard nothing since then. */
double crew_patience(double last_news);

#endif
