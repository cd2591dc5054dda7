#include "instruction_set.h"

#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

static size_t most_lanes(void)
{
#if HAVE_X86_PATHS
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) {
        const bool wide = __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq");
        return wide ? 8 : 4;
    }
#endif
    return 2;
}

static const char *name_of(size_t lanes)
{
    return lanes == 8 ? "avx512" : lanes == 4 ? "avx2" : "baseline";
}

kof_status choose_lanes(size_t *lanes, char *why)
{
    const size_t most = most_lanes();
    const char *wanted = getenv("KOF_SIMD");
    for (size_t each = most; each >= 2; each /= 2) {
        if (!wanted || !*wanted || strcmp(wanted, name_of(each)) == 0) {
            *lanes = each;
            return KOF_OK;
        }
    }
    return REFUSE(why,
                  "KOF_SIMD = '%s' is no vector path of this processor; the paths are baseline, "
                  "avx2 and avx512, and the widest here is %s",
                  wanted, name_of(most));
}

kof_status kof_simd(const char **name, char *why)
{
    size_t lanes = 0;
    REQUIRE(name, why);
    TRY(choose_lanes(&lanes, why));
    *name = name_of(lanes);
    return KOF_OK;
}
