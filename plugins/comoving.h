/* Symmetric tensors in axes that turn with the body: along x, across it in the plane of x and v,
 * and along x cross v. Their components do not carry the orbital phase, so a scalar made from them
 * does not have to cancel it. */
#ifndef KOF_PLUGINS_COMOVING_H
#define KOF_PLUGINS_COMOVING_H

#include "moments.h"

enum { OUTWARD, FORWARD, NORMAL, AXES };

typedef struct comoving_axes {
    kof_series r2, r, spin; /* |x|^2, |x| and |x cross v| */
    kof_series rate[AXES];  /* their angular velocity; NULL about FORWARD, where it is zero */
    kof_series north[AXES]; /* the unit vector along z */
} comoving_axes;

static inline comoving_axes comoving_axes_of(body *source)
{
    const kof_series *x = source->power[1], *J = body_spin(source), *v = source->velocity;
    const kof_series a[3] = {kof_d_dt(v[0]), kof_d_dt(v[1]), kof_d_dt(v[2])};
    const kof_series J2 = scalar_product(J, J), r2 = scalar_product(x, x);
    const kof_series r = kof_sqrt(r2), spin = kof_sqrt(J2);
    const kof_series forward_z = kof_sub(kof_mul(J[0], x[1]), kof_mul(J[1], x[0]));
    return (comoving_axes){
        r2,
        r,
        spin,
        {kof_div(kof_mul(r, scalar_product(a, J)), J2), NULL, kof_div(spin, r2)},
        {kof_div(x[2], r), kof_div(forward_z, kof_mul(r, spin)), kof_div(J[2], spin)}};
}

/* Components in sorted order; NULL stands for zero. */
typedef struct comoving {
    int rank;
    kof_series component[MAX_SIZE];
} comoving;

/* A sum of products as it is collected. */
typedef struct products {
    int count;
    double weight[4 * MAX_SIZE];
    kof_series f[4 * MAX_SIZE], g[4 * MAX_SIZE];
} products;

static inline void products_add(products *sum, double weight, kof_series f, kof_series g)
{
    if (!f || !g)
        return;
    sum->weight[sum->count] = weight;
    sum->f[sum->count] = f;
    sum->g[sum->count++] = g;
}

static inline kof_series products_total(const products *sum)
{
    return sum->count ? kof_dot(sum->count, sum->weight, sum->f, sum->g) : NULL;
}

/* Adds weight f times the change of T's component (y, z) as T turns about an axis, per radian. */
static inline void add_turned(products *sum, double weight, kof_series f, const comoving *T, int y,
                              int z, int axis)
{
    const int count[AXES] = {T->rank - y - z, y, z};
    const int pair[2] = {(axis + 1) % AXES, (axis + 2) % AXES};
    double factor[2];
    kof_series from[2];
    int found = 0;
    for (int i = 0; i < 2 && f; i++) {
        const int old = pair[i], other = pair[1 - i];
        if (!count[old])
            continue;
        factor[found] = i ? count[old] : -count[old];
        from[found] = T->component[tensor_index(y + (other == FORWARD) - (old == FORWARD),
                                                z + (other == NORMAL) - (old == NORMAL))];
        found += from[found] != NULL;
    }
    if (found == 1)
        products_add(sum, weight * factor[0], f, from[0]);
    else if (found == 2)
        products_add(sum, weight, f, kof_combine(2, factor, from));
}

/* dT/dt, which is the change of the components plus the turning of the axes. */
static inline comoving comoving_rate(const comoving *T, const comoving_axes *axes)
{
    comoving out = {.rank = T->rank};
    for (int y = 0; y <= T->rank; y++) {
        for (int z = 0; y + z <= T->rank; z++) {
            const int c = tensor_index(y, z);
            products sum;
            sum.count = 0;
            for (int axis = 0; axis < AXES; axis++)
                add_turned(&sum, 1, axes->rate[axis], T, y, z, axis);
            const kof_series turning = products_total(&sum);
            const kof_series own = T->component[c] ? kof_d_dt(T->component[c]) : NULL;
            out.component[c] = own && turning ? kof_add(own, turning) : own ? own : turning;
        }
    }
    return out;
}

#endif
