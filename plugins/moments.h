/* The moments of tensors.h as series, in few products. */
#ifndef KOF_PLUGINS_MOMENTS_H
#define KOF_PLUGINS_MOMENTS_H

#include <kof/series.h>

#include "tensors.h"

/* The products of the position, each NULL until it is first needed. */
typedef struct body {
    kof_series power[MAX_RANK + 1][MAX_SIZE]; /* x^L by rank */
    kof_series velocity[3], spin[3];          /* v and x cross v, which body_spin makes */
} body;

static inline void body_init(body *out, kof_frame *at)
{
    *out = (body){0};
    for (int i = 0; i < 3; i++)
        out->power[1][i] = kof_field(at, KOF_X + i);
}

static inline kof_series body_power(body *self, int rank, int index)
{
    /* In sorted order come all lower products times x, those without x times y, and z^(l-1) z. */
    int chain[MAX_RANK + 1], axis[MAX_RANK + 1], l = rank;
    for (chain[l] = index; !self->power[l][chain[l]]; l--) {
        axis[l] = (chain[l] >= tensor_size(l - 1)) + (chain[l] == tensor_size(l) - 1);
        chain[l - 1] = axis[l] ? chain[l] - l - (axis[l] - 1) : chain[l];
    }
    for (l++; l <= rank; l++)
        self->power[l][chain[l]] =
            kof_mul(self->power[l - 1][chain[l - 1]], self->power[1][axis[l]]);
    return self->power[rank][index];
}

static inline const kof_series *body_spin(body *self)
{
    if (!self->spin[0]) {
        const kof_series *x = self->power[1];
        kof_series *v = self->velocity;
        for (int i = 0; i < 3; i++)
            v[i] = kof_d_dt(x[i]);
        for (int i = 0; i < 3; i++) {
            const int j = (i + 1) % 3, k = (i + 2) % 3;
            self->spin[i] = kof_dot(2, (const double[]){1, -1}, (const kof_series[]){x[j], x[k]},
                                    (const kof_series[]){v[k], v[j]});
        }
    }
    return self->spin;
}

/* A sum of the products x^L of one rank, without its zero weights. */
typedef struct power_sum {
    int count;
    int index[MAX_SIZE];
    double weight[MAX_SIZE];
} power_sum;

static inline void power_sum_add(power_sum *sum, int index, double weight)
{
    sum->index[sum->count] = index;
    sum->weight[sum->count++] = weight;
}

static inline kof_series power_sum_at(const power_sum *sum, int rank, body *source)
{
    kof_series terms[MAX_SIZE];
    terms[0] = body_power(source, rank, sum->index[0]);
    for (int i = 1; i < sum->count; i++)
        terms[i] = body_power(source, rank, sum->index[i]);
    return kof_combine(sum->count, sum->weight, terms);
}

/* A sum of a moment's monomials. Where they have a factor in common, a component of x or of
 * x cross v, the sum is taken first, and only then the product. */
typedef struct polynomial {
    int rank;
    bool is_current;
    int factors; /* with none, sum[0] is the whole */
    int axis[3];
    power_sum sum[3];
} polynomial;

/* An axis that divides every monomial of a mass moment that has a weight, or -1. */
static inline int common_axis(int rank, const double *weights)
{
    bool divides[3] = {true, true, true};
    for (int y = 0; y <= rank; y++) {
        for (int z = 0; y + z <= rank; z++) {
            const int count[3] = {rank - y - z, y, z};
            for (int axis = 0; axis < 3; axis++)
                divides[axis] &= count[axis] > 0 || weights[tensor_index(y, z)] == 0;
        }
    }
    return divides[2] ? 2 : divides[1] ? 1 : divides[0] ? 0 : -1;
}

static inline polynomial polynomial_of(const moment *T, const double *weights)
{
    polynomial out = {.rank = T->rank, .is_current = T->is_current};
    const int common = T->is_current ? -1 : common_axis(T->rank, weights);
    for (int axis = 0; axis < 3; axis++) {
        power_sum *sum = &out.sum[out.factors];
        for (int y = 0; y < T->rank && (T->is_current || axis == common); y++) {
            for (int z = 0; y + z < T->rank; z++) {
                const int monomial = T->is_current ? 3 * tensor_index(y, z) + axis
                                                   : tensor_index(y + (axis == 1), z + (axis == 2));
                if (weights[monomial] != 0)
                    power_sum_add(sum, tensor_index(y, z), T->mass * weights[monomial]);
            }
        }
        if (sum->count)
            out.axis[out.factors++] = axis;
    }
    for (int i = 0; i < T->monomials && !out.factors; i++)
        if (weights[i] != 0)
            power_sum_add(&out.sum[0], i, T->mass * weights[i]);
    if (!out.sum[0].count) { /* zero times one product, of the length that the others have */
        power_sum_add(&out.sum[0], 0, 0);
        out.factors = 1;
    }
    return out;
}

static inline kof_series polynomial_at(const polynomial *self, body *source)
{
    const int factors = self->factors;
    if (factors < 1)
        return power_sum_at(&self->sum[0], self->rank, source);
    const kof_series *vector = self->is_current ? body_spin(source) : source->power[1];
    kof_series factor[3], rest[3];
    double weight[3];
    for (int i = 0; i < factors; i++) {
        const power_sum *sum = &self->sum[i];
        factor[i] = vector[self->axis[i]];
        weight[i] = sum->count == 1 ? sum->weight[0] : 1;
        rest[i] = sum->count == 1 ? body_power(source, self->rank - 1, sum->index[0])
                                  : power_sum_at(sum, self->rank - 1, source);
    }
    return kof_dot(factors, weight, factor, rest);
}

#define MASS_RATIO                                                                                 \
    {                                                                                              \
        sizeof(kof_parameter), "q", "mass ratio of the small body to the hole", 1e-5, 0, 1, 0      \
    }

static inline int32_t no_memory(char *why)
{
    (void)snprintf(why, KOF_MESSAGE_SIZE, "out of memory");
    return KOF_PLUGIN_NO_MEMORY;
}

#endif
