/* What `inspiral` and `waveform` share: where an inspiral starts, which way it runs, and how its
 * end is told. */
#ifndef KOF_CLI_COURSE_H
#define KOF_CLI_COURSE_H

#include <kof/inspiral.h>

#include "context.h"

/* `kind` is KOF_OSCULATING or KOF_AVERAGED. */
kof_inspiral_options course_options(const context *run, int kind);

/* Refuses forces and options that no orbit of a table could take. */
int course_check_forces(context *run, int kind);

/* With --end-at, finds p under the context's forces and sets run->orbit. */
int course_find_start(context *run);

/* Says the progress's warning, unless it is `said`, which starts empty. */
void course_warn(const kof_progress *reached, char said[KOF_MESSAGE_SIZE]);

/* Says when and why the inspiral has ended, and with which p, e and x unless those are NaN. */
void course_tell_ending(const kof_progress *reached, const double elements[3]);

#endif
