#include "path.h"

#include <stdlib.h>
#include <string.h>

static const vector_path *widest_path(void)
{
#if HAVE_X86_PATHS
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) {
        const bool wide = __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq");
        return wide ? &path_8 : &path_4;
    }
#endif
    return &path_2;
}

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
    static const vector_path *const paths[] = {
        &path_2,
#if HAVE_X86_PATHS
        &path_4,
        &path_8,
#endif
        NULL,
    };
    const vector_path *widest = widest_path();
    const char *wanted = getenv("KOF_SIMD");
    if (!wanted || !*wanted)
        wanted = widest->name;
    for (size_t i = 0; paths[i]; i++) {
        if (paths[i]->lanes <= widest->lanes && strcmp(wanted, paths[i]->name) == 0) {
            *path = paths[i];
            return KOF_OK;
        }
    }
    return REFUSE(why,
                  "KOF_SIMD = '%s' is no vector path of this processor; the paths are baseline, "
                  "avx2 and avx512, and the widest here is %s",
                  wanted, widest->name);
}

kof_status kof_simd(const char **name, char *why)
{
    const vector_path *path;
    REQUIRE(name, why);
    TRY(path_choose(&path, why));
    *name = path->name;
    return KOF_OK;
}
