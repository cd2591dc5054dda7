/* A host's options, read and checked as far as they can be without a functional. */
#ifndef KOF_CORE_OPTIONS_H
#define KOF_CORE_OPTIONS_H

#include "orbit/geodesic.h"

kof_status options_read(kof_options *ours, const kof_options *theirs, char *why);

/* The largest r at which no derivative falls below the range of a double. */
double options_farthest(const kof_options *options, int extra_terms);

/* Refuses an order whose derivatives on this orbit would fall below the range of a double. */
kof_status options_check_range(const kof_options *options, int extra_terms, const geodesic *shape,
                               char *why);

#endif
