/* The moments of tensors.h as series, and the parameters of the plugins that use them. */
#ifndef KOF_PLUGINS_MOMENTS_H
#define KOF_PLUGINS_MOMENTS_H

#include "polynomial.h"

/* Every component of one moment, arranged for moment_at. */
typedef struct arranged_moment {
    int rank;
    polynomial component[MAX_SIZE];
} arranged_moment;

static inline void moment_arrange(arranged_moment *out, int rank, bool is_current, double q,
                                  double odd_sign)
{
    moment T;
    moment_init(&T, rank, is_current, q, odd_sign);
    out->rank = rank;
    for (int c = 0; c < tensor_size(rank); c++)
        out->component[c] = polynomial_of(&T, T.weight[c]);
}

/* Writes the components in sorted order. The trace vanishes, so T_zzK = -T_xxK - T_yyK. */
static inline void moment_at(const arranged_moment *self, body *source, kof_series T[MAX_SIZE])
{
    for (int not_x = 0, c = 0; not_x <= self->rank; not_x++) {
        for (int z = 0; z <= not_x; z++, c++) {
            const int y = not_x - z;
            T[c] = z < 2
                       ? polynomial_at(&self->component[c], source)
                       : kof_mix(-1, T[tensor_index(y, z - 2)], -1, T[tensor_index(y + 2, z - 2)]);
        }
    }
}

#define MASS_RATIO                                                                                 \
    {                                                                                              \
        sizeof(kof_parameter), "q", "mass ratio of the small body to the hole", 1e-5, 0, 1, 0      \
    }

#define ODD_SIGN_WITH_DEFAULT(sign)                                                                \
    {                                                                                              \
        sizeof(kof_parameter), "odd_sign",                                                         \
            "sign of M_ijk and S_ij: -1 as Keeble and Cardenas-Avendano, +1 for a body at x",      \
            sign, -1, 1, KOF_INTEGER                                                               \
    }

static inline int32_t check_odd_sign(double odd_sign, char *why)
{
    if (odd_sign != 0)
        return 0;
    (void)snprintf(why, KOF_MESSAGE_SIZE, "odd_sign = 0 is not allowed; it is -1 or 1");
    return KOF_BAD_PARAMETER;
}

static inline int32_t no_memory(char *why)
{
    (void)snprintf(why, KOF_MESSAGE_SIZE, "out of memory");
    return KOF_PLUGIN_NO_MEMORY;
}

#endif
