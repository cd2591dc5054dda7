/* The functionals that drive an inspiral, in one plan, and where their components are. */
#ifndef KOF_CORE_FORCES_H
#define KOF_CORE_FORCES_H

#include "sphere.h"

enum { MAX_FORCES = 64 };

/* Triples of components that add up: fx, fy and fz, or p_dot, e_dot and x_dot. */
typedef struct triples {
    size_t count;
    size_t component[MAX_FORCES][3];
} triples;

typedef struct force_set {
    kof_plan *plan; /* of values; NULL if there is nothing to evaluate */
    kof_functional *body;
    size_t components; /* those of `kinematics` come first, if it is there */
    triples force, element_rates;
    size_t azimuths; /* that average every rate over phi exactly; 0 if unknown */
    bool reads_phi;  /* itself, and not only through a direction */
    double *values;  /* room for BLOCK points */
} force_set;

enum { WITH_KINEMATICS = 1, ALLOWS_ELEMENT_RATES = 2 };

/* Even after a failure, the set is fit for forces_release. */
kof_status forces_init(force_set *set, size_t count, kof_functional *const *functionals,
                       unsigned flags, char *why);

void forces_release(force_set *set);

/* Refuses forces that change with a whole turn of phi, since they have no averages. */
kof_status forces_check_periodic(const force_set *set, const kof_orbit *orbit, char *why);

/* These judge each force by itself, at the first `count` points of `values`. The first writes their
 * greatest strengths, and says whether any is far weaker at a quarter of the points. The second
 * finds a point at which one is twice as strong as that, and otherwise returns `count`. */
bool forces_survey(const force_set *set, size_t count, double greatest[MAX_FORCES]);
size_t forces_first_peak(const force_set *set, size_t count, const double greatest[MAX_FORCES]);

static inline void triples_sum(const triples *all, const double *values, double sum[3])
{
    for (int j = 0; j < 3; j++) {
        sum[j] = 0;
        for (size_t i = 0; i < all->count; i++)
            sum[j] += values[all->component[i][j]];
    }
}

#endif
