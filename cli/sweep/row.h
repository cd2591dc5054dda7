/* One row of a sweep, from its orbit to its text and its messages. */
#ifndef KOF_CLI_ROW_H
#define KOF_CLI_ROW_H

#include "sweep.h"

/* `run` is a worker's own copy. The caller frees the result; NULL without memory. */
sweep_result *row_compute(context *run, const sweep_job *job, const sweep_task *task);

#endif
