/* A weighted sum of a moment's monomials (see tensors.h), arranged to take few products of series.
 *
 * A product costs several times as much as a sum. So where monomials share a factor, the sum is
 * taken first: x z^2 - x y^2 becomes x (z^2 - y^2). Every monomial of a current moment has a
 * component of x cross v as such a factor. A polynomial is arranged once, when a plugin's state is
 * made, and then recorded by polynomial_at. */
#ifndef KOF_PLUGINS_POLYNOMIAL_H
#define KOF_PLUGINS_POLYNOMIAL_H

#include "body.h"

/* A sum of the products x^L of one rank, without its zero weights. */
typedef struct power_sum {
    int count;
    int index[MAX_SIZE];
    double weight[MAX_SIZE];
} power_sum;

/* The sum over i < factors of vector[axis[i]] sum[i], where the vector is x, or x cross v for a
 * current moment. With no factors, sum[0] is the whole. */
typedef struct polynomial {
    int rank;
    bool is_current;
    int factors;
    int axis[3];
    power_sum sum[3];
} polynomial;

static inline void power_sum_add(power_sum *sum, int index, double weight)
{
    sum->index[sum->count] = index;
    sum->weight[sum->count++] = weight;
}

/* Whether every monomial of a mass moment that has a weight holds this coordinate. */
static inline bool divides_all(int rank, const double *weights, int axis)
{
    for (int y = 0; y <= rank; y++) {
        for (int z = 0; y + z <= rank; z++) {
            const int count[3] = {rank - y - z, y, z};
            if (count[axis] == 0 && weights[tensor_index(y, z)] != 0)
                return false;
        }
    }
    return true;
}

/* Adds the monomials that have this component of the vector as a factor, if there are any. */
static inline void take_out_factor(polynomial *out, const moment *T, const double *weights,
                                   int axis)
{
    power_sum *sum = &out->sum[out->factors];
    for (int y = 0; y < T->rank; y++) {
        for (int z = 0; y + z < T->rank; z++) {
            const int rest = tensor_index(y, z);
            const int monomial =
                T->is_current ? 3 * rest + axis : tensor_index(y + (axis == 1), z + (axis == 2));
            if (weights[monomial] != 0)
                power_sum_add(sum, rest, T->mass * weights[monomial]);
        }
    }
    if (sum->count)
        out->axis[out->factors++] = axis;
}

static inline polynomial polynomial_of(const moment *T, const double *weights)
{
    polynomial out = {.rank = T->rank, .is_current = T->is_current};
    for (int axis = 0; axis < 3 && T->is_current; axis++)
        take_out_factor(&out, T, weights, axis);
    for (int axis = 2; axis >= 0 && !T->is_current && !out.factors; axis--)
        if (divides_all(T->rank, weights, axis))
            take_out_factor(&out, T, weights, axis);
    if (out.factors)
        return out;

    for (int i = 0; i < T->monomials; i++)
        if (weights[i] != 0)
            power_sum_add(&out.sum[0], i, T->mass * weights[i]);
    if (!out.sum[0].count) { /* zero times one product, of the length that the others have */
        power_sum_add(&out.sum[0], 0, 0);
        out.factors = 1;
    }
    return out;
}

static inline kof_series power_sum_at(const power_sum *sum, int rank, body *source)
{
    kof_series terms[MAX_SIZE];
    terms[0] = body_power(source, rank, sum->index[0]);
    for (int i = 1; i < sum->count; i++)
        terms[i] = body_power(source, rank, sum->index[i]);
    return kof_combine(sum->count, sum->weight, terms);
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
        /* A sum of one term needs no step of its own: the product takes its weight. */
        const power_sum *sum = &self->sum[i];
        factor[i] = vector[self->axis[i]];
        weight[i] = sum->count == 1 ? sum->weight[0] : 1;
        rest[i] = sum->count == 1 ? body_power(source, self->rank - 1, sum->index[0])
                                  : power_sum_at(sum, self->rank - 1, source);
    }
    return kof_dot(factors, weight, factor, rest);
}

#endif
