/* The products of the body's position and velocity that the moments are made of. Each is recorded
 * when it is first asked for, so the moments of one formula share them. */
#ifndef KOF_PLUGINS_BODY_H
#define KOF_PLUGINS_BODY_H

#include <kof/series.h>

#include "tensors.h"

typedef struct body {
    kof_series power[MAX_RANK + 1][MAX_SIZE]; /* x^L by rank; power[1] is x itself */
    kof_series velocity[3], spin[3];          /* v and x cross v, which body_spin makes */
} body;

static inline kof_series scalar_product(const kof_series *u, const kof_series *v)
{
    return kof_dot(3, (const double[]){1, 1, 1}, u, v);
}

static inline void cross_product(const kof_series *u, const kof_series *v, kof_series *out)
{
    for (int i = 0; i < 3; i++) {
        const int j = (i + 1) % 3, k = (i + 2) % 3;
        out[i] = kof_dot(2, (const double[]){1, -1}, (const kof_series[]){u[j], u[k]},
                         (const kof_series[]){v[k], v[j]});
    }
}

static inline void body_init(body *out, kof_frame *at)
{
    *out = (body){0};
    for (int i = 0; i < 3; i++)
        out->power[1][i] = kof_field(at, KOF_X + i);
}

/* The product of `rank` coordinates, of which so many are y and z. It is built up by taking the z
 * first, then the y, and then the x, through the lower products that others use too. */
static inline kof_series body_monomial(body *self, int rank, int y, int z)
{
    kof_series product = NULL;
    for (int l = 1, y_so_far = 0, z_so_far = 0; l <= rank; l++) {
        const int axis = z_so_far < z ? 2 : y_so_far < y ? 1 : 0;
        y_so_far += axis == 1;
        z_so_far += axis == 2;
        kof_series *kept = &self->power[l][tensor_index(y_so_far, z_so_far)];
        if (!*kept)
            *kept = kof_mul(product, self->power[1][axis]);
        product = *kept;
    }
    return product;
}

/* The same for a component in sorted order. */
static inline kof_series body_power(body *self, int rank, int index)
{
    int not_x = 0;
    while (tensor_size(not_x) <= index)
        not_x++;
    const int z = index - tensor_size(not_x - 1);
    return body_monomial(self, rank, not_x - z, z);
}

static inline const kof_series *body_spin(body *self)
{
    if (!self->spin[0]) {
        for (int i = 0; i < 3; i++)
            self->velocity[i] = kof_d_dt(self->power[1][i]);
        cross_product(self->power[1], self->velocity, self->spin);
    }
    return self->spin;
}

#endif
