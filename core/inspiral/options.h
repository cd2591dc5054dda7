/* kof_inspiral_options, as a host gives them. */
#ifndef KOF_CORE_INSPIRAL_OPTIONS_H
#define KOF_CORE_INSPIRAL_OPTIONS_H

#include <kof/inspiral.h>

/* Copies the host's options into this release's layout. NULL gives a struct of zeros. */
kof_status inspiral_options_read(const kof_inspiral_options *theirs, kof_inspiral_options *ours,
                                 char *why);

/* Puts in the default tolerance, and refuses a field that is out of its range. */
kof_status inspiral_options_settle(kof_inspiral_options *ours, char *why);

#endif
