/* The choice among the instruction sets at run time. A set is known by its number of lanes. */
#ifndef KOF_CORE_INSTRUCTION_SET_H
#define KOF_CORE_INSTRUCTION_SET_H

#include "status.h"

/* 2, 4 or 8: for the widest set that the processor has, or for the one that KOF_SIMD names. */
kof_status choose_lanes(size_t *lanes, char *why);

#endif
