#include "path.h"

#include "vector/instruction_set.h"

const vector_path *path_for(const vector_path *widest, size_t count)
{
#if HAVE_X86_PATHS
    if (widest == &path_8 && count <= path_4.lanes)
        return &path_4;
#endif
    (void)count;
    return widest;
}

kof_status path_choose(const vector_path **path, char *why)
{
    size_t lanes = 0;
    TRY(choose_lanes(&lanes, why));
#if HAVE_X86_PATHS
    *path = lanes == 8 ? &path_8 : lanes == 4 ? &path_4 : &path_2;
#else
    *path = &path_2;
#endif
    return KOF_OK;
}
