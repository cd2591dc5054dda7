/* Symmetric trace-free mass and current moments of a small body, for every rank up to 4.
 *
 * With X = 1/(1+q), Y = q/(1+q), s_l = X^(l-1) + (-1)^l Y^(l-1) and the harmonic position x:
 *     M_L = Y s_l x^<L>,      S_L = Y s_(l+1) x^<L-1 (x cross v)^l>.
 * A symmetric tensor's components are in sorted order: xx xy xz yy yz zz. */
#ifndef KOF_PLUGINS_MOMENTS_H
#define KOF_PLUGINS_MOMENTS_H

#include <kof/series.h>
#include <stdbool.h>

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

/* `odd_sign` multiplies the moments whose s_l has an odd l. */
static inline void moment_init(moment *out, int rank, bool is_current, double q, double odd_sign)
{
    const int l = rank + is_current;
    const double X = 1 / (1 + q), Y = q / (1 + q);
    /* X - Y is written out so that it keeps its digits as q -> 1. */
    const double s_l = l == 2   ? 1
                       : l == 3 ? (1 - q) * X
                                : pow(X, l - 1) + (l % 2 ? -1 : 1) * pow(Y, l - 1);
    const double mass = Y * s_l * (l % 2 ? odd_sign : 1);
    const int degree = rank - is_current, axes = is_current ? 3 : 1;
    *out = (moment){rank, is_current, axes * tensor_size(degree), {{0}}};
    for (int y = 0; y <= degree; y++) {
        for (int z = 0; y + z <= degree; z++) {
            for (int axis = 0; axis < axes; axis++) {
                /* Symmetrising shares a current moment's last index out among equal ones. */
                const int count[3] = {degree - y - z, y, z};
                double tensor[MAX_SIZE] = {0};
                tensor[tensor_index(y + (axis == 1), z + (axis == 2))] =
                    is_current ? (count[axis] + 1.0) / rank : 1;
                remove_traces(rank, tensor);
                for (int c = 0; c < tensor_size(rank); c++)
                    out->weight[c][axes * tensor_index(y, z) + axis] =
                        fabs(tensor[c]) > 1e-9 ? mass * tensor[c] : 0;
            }
        }
    }
}

/* The products of the position at one group of points, each made when it is first needed. */
typedef struct body {
    kof_series power[MAX_RANK + 1][MAX_SIZE]; /* x^L by rank */
    kof_series spin[3];                       /* x cross v */
    int rank;
    bool has_spin;
} body;

static inline void body_init(body *out, kof_frame *at)
{
    for (int i = 0; i < 3; i++)
        out->power[1][i] = kof_field(at, KOF_X + i);
    out->rank = 1;
    out->has_spin = false;
}

static inline const kof_series *body_power(body *self, int rank)
{
    const kof_series *x = self->power[1];
    for (; self->rank < rank; self->rank++) {
        /* In sorted order come all components times x, those without x times y, and z^rank z. */
        const kof_series *last = self->power[self->rank];
        const int size = tensor_size(self->rank), starts[3] = {0, size - self->rank - 1, size - 1};
        kof_series *next = self->power[self->rank + 1];
        for (int axis = 0; axis < 3; axis++)
            for (int i = starts[axis]; i < size; i++)
                *next++ = kof_mul(last[i], x[axis]);
    }
    return self->power[rank];
}

static inline const kof_series *body_spin(body *self)
{
    if (!self->has_spin) {
        const kof_series *x = self->power[1];
        const kof_series v[3] = {kof_d_dt(x[0]), kof_d_dt(x[1]), kof_d_dt(x[2])};
        for (int i = 0; i < 3; i++)
            self->spin[i] = kof_sub(kof_mul(x[(i + 1) % 3], v[(i + 2) % 3]),
                                    kof_mul(x[(i + 2) % 3], v[(i + 1) % 3]));
        self->has_spin = true;
    }
    return self->spin;
}

/* A moment's monomials, which `room` may be used for. */
static inline const kof_series *body_monomials(body *self, int rank, bool is_current,
                                               kof_series room[MAX_PRODUCTS])
{
    const kof_series *power = body_power(self, rank - is_current);
    if (!is_current)
        return power;
    const kof_series *spin = body_spin(self);
    for (int i = 0; i < tensor_size(rank - 1); i++)
        for (int axis = 0; axis < 3; axis++)
            room[3 * i + axis] = kof_mul(power[i], spin[axis]);
    return room;
}

/* A sum of monomials without its zero weights. */
typedef struct sparse_sum {
    int count;
    int monomial[MAX_PRODUCTS];
    double weight[MAX_PRODUCTS];
} sparse_sum;

static inline sparse_sum sparse_sum_of(int count, const double *weights)
{
    sparse_sum sum = {0};
    for (int i = 0; i < count; i++) {
        if (weights[i] != 0) {
            sum.monomial[sum.count] = i;
            sum.weight[sum.count++] = weights[i];
        }
    }
    sum.count += sum.count == 0; /* zero times the first */
    return sum;
}

static inline void sparse_sum_terms(const sparse_sum *sum, const kof_series *monomials,
                                    kof_series terms[MAX_PRODUCTS])
{
    terms[0] = monomials[sum->monomial[0]];
    for (int i = 1; i < sum->count; i++)
        terms[i] = monomials[sum->monomial[i]];
}

static inline kof_series sparse_sum_at(const sparse_sum *sum, const kof_series *monomials)
{
    kof_series terms[MAX_PRODUCTS];
    sparse_sum_terms(sum, monomials, terms);
    return kof_combine(sum->count, sum->weight, terms);
}

#define MASS_RATIO                                                                                 \
    {                                                                                              \
        sizeof(kof_parameter), "q", "mass ratio of the small body to the hole", 1e-5, 0, 1, 0      \
    }

static inline int32_t no_memory(char *why)
{
    (void)snprintf(why, KOF_MESSAGE_SIZE, "out of memory");
    return 1;
}

#endif
