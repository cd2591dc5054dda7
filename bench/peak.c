/* The rate of multiply-adds when nothing else is in the way. */
#include <string.h>

#include "bench.h"

enum { CHAINS = 12, ROUNDS = 100000 };

#define CHAIN_LOOP(name, lanes, target)                                                            \
    target static void name(void *seed)                                                            \
    {                                                                                              \
        typedef double vector __attribute__((vector_size(8 * (lanes))));                           \
        vector sum[CHAINS];                                                                        \
        const vector step = *(double *)seed + (vector){0};                                         \
        for (int i = 0; i < CHAINS; i++)                                                           \
            sum[i] = step * (double)i;                                                             \
        for (int round = 0; round < ROUNDS; round++) {                                             \
            _Pragma("GCC unroll 12") for (int i = 0; i < CHAINS; i++) sum[i] =                     \
                sum[i] * step + step;                                                              \
        }                                                                                          \
        for (int i = 0; i < CHAINS; i++)                                                           \
            ((double *)seed)[1] += sum[i][0] + sum[i][(lanes)-1];                                  \
    }

CHAIN_LOOP(chains_2, 2, )
#ifdef __x86_64__
CHAIN_LOOP(chains_4, 4, __attribute__((target("avx2,fma"))))
CHAIN_LOOP(chains_8, 8, __attribute__((target("avx512f"))))
#endif

double peak_rate(void)
{
    const double count = (double)CHAINS * ROUNDS;
    double seed[2] = {0.5, 0};
    const char *path;
    must(kof_simd(&path, why));
#ifdef __x86_64__
    if (strcmp(path, "avx512") == 0)
        return 8 / best_time(chains_8, seed, count);
    if (strcmp(path, "avx2") == 0)
        return 4 / best_time(chains_4, seed, count);
#endif
    return 2 / best_time(chains_2, seed, count);
}
