/* The functionals that drive an inspiral, in plans, and where their components are. */
#ifndef KOF_CORE_FORCES_H
#define KOF_CORE_FORCES_H

#include "given.h"

enum { MAX_FORCES = 64 };

/* Triples of components that add up, such as fx, fy and fz. */
typedef struct triples {
    size_t count;
    size_t component[MAX_FORCES][3];
} triples;

typedef struct costly_functional {
    const kof_descriptor *descriptor;
    kof_plan *plan;
    int kind; /* OF_CONSTANTS or OF_ELEMENTS */
    size_t component[3];
    double *values; /* room for its components, and then for their errors */
} costly_functional;

/* Functionals that are evaluated together. */
typedef struct force_group {
    kof_plan *plan;    /* of values; NULL if there is nothing to evaluate */
    size_t components; /* those of `kinematics` come first, if it is there */
    triples force, given[GIVEN_KINDS];
    size_t azimuths; /* that average every rate over phi exactly; 0 if unknown */
    bool is_proved;  /* that number rests on no plugin's word */
    bool reads_phi;  /* itself, and not only through a direction */
    double *values;  /* room for BLOCK points */
    kof_functional *body;
} force_group;

/* What an average takes. Each force is a group of its own, so that a smooth one does not pay for
 * the fine grid of a narrow one. All the given rates that are not costly are one more group. */
typedef struct force_set {
    force_group *groups;
    size_t group_count;
    costly_functional *costly;
    size_t costly_count;
    bool gives_constants; /* any functional, costly or not, has E_dot, Lz_dot and Q_dot */
} force_set;

/* The first takes forces alone, and the second nothing but `kinematics`. Even after a failure, what
 * they fill is fit for its release. */
kof_status force_group_init(force_group *group, size_t count, kof_functional *const *forces,
                            char *why);
kof_status force_group_of_body(force_group *group, char *why);
void force_group_release(force_group *group);

/* The same for forces and given rates. */
kof_status forces_init(force_set *set, size_t count, kof_functional *const *functionals, char *why);
void forces_release(force_set *set);

/* Refuses forces that change with a whole turn of phi, since they have no averages. */
kof_status forces_check_periodic(const force_set *set, const kof_orbit *orbit, char *why);

/* These judge each force by itself, at the first `count` points of `values`. The first writes their
 * greatest strengths, and says whether any is far weaker at a quarter of the points. The second
 * finds a point at which one is twice as strong as that, and otherwise returns `count`. */
bool forces_survey(const force_group *group, size_t count, double greatest[MAX_FORCES]);
size_t forces_first_peak(const force_group *group, size_t count, const double greatest[MAX_FORCES]);

/* Whether anything is to be averaged on a grid. */
static inline bool forces_need_grid(const force_set *set)
{
    return set->group_count > 0;
}

static inline void triples_sum(const triples *all, const double *values, double sum[3])
{
    for (int j = 0; j < 3; j++) {
        sum[j] = 0;
        for (size_t i = 0; i < all->count; i++)
            sum[j] += values[all->component[i][j]];
    }
}

#endif
