#include "versioning.h"

#include <inttypes.h>
#include <string.h>

/* No struct will grow past this; a larger size was never set. */
enum { LARGEST_STRUCT = 4096 };

const char *kof_version(void)
{
    return PACKAGE_VERSION;
}

uint64_t struct_size(const void *sized)
{
    uint64_t size;
    memcpy(&size, sized, sizeof size);
    return size;
}

bool struct_size_is_sound(const void *sized, size_t least)
{
    return struct_size(sized) >= least && struct_size(sized) <= LARGEST_STRUCT;
}

static kof_status check_size(const void *theirs, size_t least, const char *name, char *why)
{
    if (!struct_size_is_sound(theirs, least))
        return REFUSE(why, "%s.size is %" PRIu64 "; set it to sizeof(%s)", name,
                      struct_size(theirs), name);
    return KOF_OK;
}

void adopt_struct(void *ours, size_t our_size, const void *theirs)
{
    const uint64_t size = our_size,
                   shared = struct_size(theirs) < size ? struct_size(theirs) : size;
    memset(ours, 0, our_size);
    memcpy(ours, theirs, shared - shared % sizeof(uint64_t)); /* never half of a pointer */
    memcpy(ours, &size, sizeof size);
}

kof_status read_struct(void *ours, size_t our_size, const void *theirs, size_t least,
                       const char *name, char *why)
{
    TRY(check_size(theirs, least, name, why));
    for (size_t i = our_size; i < struct_size(theirs); i++)
        if (((const char *)theirs)[i])
            return REFUSE(why, "%s sets a field at byte %zu that kof %s does not know", name, i,
                          PACKAGE_VERSION);
    adopt_struct(ours, our_size, theirs);
    return KOF_OK;
}

kof_status write_struct(void *theirs, const void *ours, const char *name, char *why)
{
    const size_t head = sizeof(uint64_t);
    TRY(check_size(theirs, 2 * head, name, why));
    const uint64_t shared =
        struct_size(theirs) < struct_size(ours) ? struct_size(theirs) : struct_size(ours);
    memset((char *)theirs + shared, 0, struct_size(theirs) - shared);
    memcpy((char *)theirs + head, (const char *)ours + head, shared - head);
    return KOF_OK;
}
