/* Gauss collocation for dy/dt = geodesic_part(y) + force_part(y). The first is cheap to evaluate,
 * and the second is costly.
 *
 * All nodes of a step are evaluated together, as one batch. The force is held while fixed-point
 * iteration settles the geodesic part, so a small force is found only twice in a step. The step's
 * polynomial gives y at any time within it. The slopes at the two ends take no part in it, and how
 * far it misses them is the estimate of its error, which also shows a jump outside the nodes. */
#ifndef KOF_CORE_STEPPER_H
#define KOF_CORE_STEPPER_H

#include "orbit/path.h"

/* The first and the last node are the ends of the step. */
enum { VARIABLES = 8, NODES = 16, GAUSS_NODES = NODES - 2, LAST_NODE = NODES - 1 };

typedef double node_table[VARIABLES][NODES];

typedef struct stepper stepper;

typedef struct flow {
    void *model;
    /* Either may be NULL. A geodesic part is NaN where y is out of range. */
    void (*geodesic_part)(const void *model, node_table y, node_table slopes);
    /* Renews step->force_part for step->y. With `is_rough`, an approximation will do. */
    kof_status (*force_part)(void *model, stepper *step, bool is_rough, char *why);
} flow;

/* What a model knows at the start of a step. */
typedef struct step_setting {
    double scale[VARIABLES];      /* against which each variable's error counts */
    double force_part[VARIABLES]; /* a first guess */
    double pace;                  /* the time in which y changes by about itself */
    double longest;
    double tolerance, settled; /* for the step's error, and for the iteration's */
    double rough_until;        /* the iteration's error above which the force may be rough */
} step_setting;

/* All that one step hands on to the next. */
typedef struct step_outlook {
    double length, pace;
} step_outlook;

struct stepper {
    /* The rule. Each matrix takes the slopes at the Gauss nodes, or their Legendre coefficients. */
    _Alignas(64) double integral[GAUSS_NODES][NODES];
    double legendre[GAUSS_NODES][NODES], powers[GAUSS_NODES][NODES];
    double place[NODES]; /* from 0 to 1 */
    double barycentric[NODES];
    /* The last step. */
    node_table y, geodesic_part, force_part, slopes;
    double polynomial[NODES][VARIABLES]; /* of y - first, in x from -1 to 1 */
    double first[VARIABLES], length, tolerance;
    step_outlook outlook;
    flow flow;
    const vector_path *path;
};

void stepper_init(stepper *self, flow equations, const vector_path *path);

/* Takes one step from y, as long as the tolerance allows. If none is short enough, fails
 * with the force's own status and message, or else with KOF_FAILED and an empty one. */
kof_status stepper_step(stepper *self, const double y[VARIABLES], const step_setting *setting,
                        char why[KOF_MESSAGE_SIZE]);

/* Makes the last step one of no length, at y. */
void stepper_rest(stepper *self, const double y[VARIABLES]);

/* The first Taylor coefficients of y, at a time since the start of the last step. */
void stepper_expand(const stepper *self, double since, int terms, double series[][VARIABLES]);

static inline void stepper_at(const stepper *self, double since, double y[VARIABLES])
{
    stepper_expand(self, since, 1, (double(*)[VARIABLES])y);
}

/* The weights that take values at the nodes to their polynomial's, at this share of a step. */
void stepper_weights(const stepper *self, double share, double weights[NODES]);

static inline double weighted(const double weights[NODES], const double values[NODES])
{
    double sum = 0;
    for (int i = 0; i < NODES; i++)
        sum += weights[i] * values[i];
    return sum;
}

/* y at one of its nodes. */
static inline void node_of(node_table table, int node, double y[VARIABLES])
{
    for (int v = 0; v < VARIABLES; v++)
        y[v] = table[v][node];
}

#endif
