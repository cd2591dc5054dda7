/* Symmetric trace-free mass and current moments of a small body, for every rank up to 4, as
 * polynomials in its position and angular momentum.
 *
 * With X = 1/(1+q), Y = q/(1+q), s_l = X^(l-1) + (-1)^l Y^(l-1) and the harmonic position x:
 *     M_L = Y s_l x^<L>,      S_L = Y s_(l+1) x^<L-1 (x cross v)^l>.
 * A symmetric tensor's components are in sorted order: xx xy xz yy yz zz. */
#ifndef KOF_PLUGINS_TENSORS_H
#define KOF_PLUGINS_TENSORS_H

#include <math.h>
#include <stdbool.h>
#include <string.h>

enum { MAX_RANK = 4, MAX_SIZE = 15, MAX_PRODUCTS = 18 };

/* The number of different components of a symmetric tensor. */
static inline int tensor_size(int rank)
{
    return (rank + 1) * (rank + 2) / 2;
}

/* The component with so many indices y and z. */
static inline int tensor_index(int y, int z)
{
    return tensor_size(y + z - 1) + z;
}

/* The component that holds entry number `entry` of all 3^rank, whose digits are the indices. */
static inline int tensor_index_of_entry(int entry)
{
    int count[3] = {0};
    for (; entry; entry /= 3)
        count[entry % 3]++;
    return tensor_index(count[1], count[2]);
}

/* A moment is linear in a few products of the position, its "monomials": the components of x^L for
 * a mass moment, and those of x^(L-1) times each of x cross v for a current moment. */
typedef struct moment {
    int rank;
    bool is_current;
    int monomials;
    double mass;                           /* a factor of every weight */
    double weight[MAX_SIZE][MAX_PRODUCTS]; /* [component][monomial] */
} moment;

/* Adds factor delta_ij (of any two indices, summed over the pairs) times the trace of `from`. */
static inline void add_trace(int rank, double factor, const double *from, double *to)
{
    for (int y = 0; y <= rank; y++) {
        for (int z = 0; y + z <= rank; z++) {
            const int count[3] = {rank - y - z, y, z};
            for (int i = 0; i < 3; i++) {
                const int pairs = count[i] * (count[i] - 1) / 2;
                const int y0 = y - 2 * (i == 1), z0 = z - 2 * (i == 2);
                if (pairs)
                    to[tensor_index(y, z)] +=
                        factor * pairs *
                        (from[tensor_index(y0, z0)] + from[tensor_index(y0 + 2, z0)] +
                         from[tensor_index(y0, z0 + 2)]);
            }
        }
    }
}

/* add_trace multiplies the part of a tensor that holds j deltas by j (2 rank - 2j + 1), and so
 * one pass for each j leaves only the trace-free part. */
static inline void remove_traces(int rank, double *tensor)
{
    for (int j = 1; 2 * j <= rank; j++) {
        double before[MAX_SIZE];
        memcpy(before, tensor, sizeof before);
        add_trace(rank, -1.0 / (j * (2 * rank - 2 * j + 1)), before, tensor);
    }
}

/* Y s_l */
static inline double moment_mass(int l, double q)
{
    const double X = 1 / (1 + q), Y = q / (1 + q);
    /* X - Y is written out so that it keeps its digits as q -> 1. */
    return Y * (l == 2   ? 1
                : l == 3 ? (1 - q) * X
                         : pow(X, l - 1) + (l % 2 ? -1 : 1) * pow(Y, l - 1));
}

/* `odd_sign` multiplies the moments whose s_l has an odd l. */
static inline void moment_init(moment *out, int rank, bool is_current, double q, double odd_sign)
{
    const int l = rank + is_current;
    const double mass = moment_mass(l, q) * (l % 2 ? odd_sign : 1);
    const int degree = rank - is_current, axes = is_current ? 3 : 1;
    *out = (moment){rank, is_current, axes * tensor_size(degree), mass, {{0}}};
    for (int y = 0; y <= degree; y++) {
        for (int z = 0; y + z <= degree; z++) {
            for (int axis = 0; axis < axes; axis++) {
                /* Symmetrising shares a current moment's last index out among equal ones. */
                const int count[3] = {degree - y - z, y, z};
                double tensor[MAX_SIZE] = {0};
                tensor[tensor_index(y + (axis == 1), z + (axis == 2))] =
                    is_current ? (count[axis] + 1.0) / rank : 1;
                if (!is_current || rank > 2) /* the trace x . (x cross v) is zero as it is */
                    remove_traces(rank, tensor);
                for (int c = 0; c < tensor_size(rank); c++)
                    out->weight[c][axes * tensor_index(y, z) + axis] =
                        fabs(tensor[c]) > 1e-9 ? tensor[c] : 0;
            }
        }
    }
}

#endif
