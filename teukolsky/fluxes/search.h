/* The state of the search through one family. */
#ifndef KOF_TEUKOLSKY_SEARCH_H
#define KOF_TEUKOLSKY_SEARCH_H

#include "family.h"

/* Rows reach beyond |j| = l only by the spin, and fall off there as a power of a z / r < 0.75. */
#define MOST_J(l) (2 * (l) + 64)

/* Odd and even j can differ greatly, so a row's nearest likeness lies this far away. */
enum { SAME_PARITY = 2 };

enum { LOW, HIGH };

typedef struct open_row {
    row row;
    bool is_open, is_empty, has_neighbours;
    double horizon_weight;
    row_start start;
    int reach[2];             /* the parent's core, moved to this row */
    double parents_peak;      /* 0 once that has been considered */
    double (*weights)[SIDES]; /* by n - base */
    int base, capacity;
} open_row;

typedef struct wanted_mode {
    double omega;
    int j, n;
} wanted_mode;

typedef struct search {
    worker *worker;
    const shell_request *shell;
    const orbit_source *from;
    int m, least_j, greatest_j;
    open_row *rows; /* by j, from -MOST_J to MOST_J */
    wanted_mode *wanted;
    size_t wanted_count, wanted_capacity;
    account *sums;
} search;

static inline bool is_missing(const search *self, int j, row_start *start)
{
    return abs(j) <= MOST_J(self->shell->l) && !self->rows[j].is_open &&
           spectrum_start(&self->shell->spectrum, self->m, j, start);
}

static inline const family *parent_family(const search *self, int dm)
{
    static const family none;
    const int l = self->shell->l - 1, m = self->m - dm;
    return abs(m) <= l ? &self->shell->parents[m + l] : &none;
}

/* A row's shape passes on along its diagonal, on which l - |j| stays the same. */
static inline int diagonal_step(const row *parent)
{
    return parent->j >= 0 ? 1 : -1;
}

static inline bool has_end(const search *self, const open_row *one, int end)
{
    return self->from->shape->e > 0 && (end == HIGH || one->row.low > one->start.floor);
}

/* Writes the charges of a mode, and returns the weight of one of its quanta. */
static inline double quantum_weight(const search *self, int m, int j, int n,
                                    double charges[CHARGES])
{
    double weight = 0;
    balance_charges(self->shell->balance, m, j, n, charges);
    for (int i = 0; i < CHARGES; i++) {
        const double share = fabs(charges[i]) * self->shell->inverse_scales[i];
        weight = share > weight ? share : weight;
    }
    return weight;
}

#endif
