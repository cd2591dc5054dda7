/* Structs that start with their size, exchanged with code built against other releases. */
#ifndef KOF_CORE_VERSIONING_H
#define KOF_CORE_VERSIONING_H

#include "status.h"

uint64_t struct_size(const void *sized);
bool struct_size_is_sound(const void *sized, size_t least);

/* Copies the fields that both layouts have into ours, and zeroes the rest. */
void adopt_struct(void *ours, size_t our_size, const void *theirs);

/* The same for a host's request. Refuses one that is smaller than `least`, or that sets a field
 * which this release does not know: ignoring it could give a wrong result. */
kof_status read_struct(void *ours, size_t our_size, const void *theirs, size_t least,
                       const char *name, char *why);

/* Fills as much of the host's struct as both layouts have, zeroes the rest, and keeps its size. */
kof_status write_struct(void *theirs, const void *ours, const char *name, char *why);

#endif
