/* Both promises say that, along one of the angles psi, chi and phi, a functional is a trigonometric
 * polynomial of a known degree M. For a motion that `depends` leaves out, M is 0. So its values at
 * 2M + 1 even nodes predict it at any other angle, and one more value tests that.
 *
 * An honest functional misses the prediction by its noise, which may be of any size. So a miss only
 * raises a suspicion. The functional is then sampled in tight clusters all around the circle: noise
 * differs as much within a cluster as between them, and a true dependence does not. */
#include "promises.h"

#include <float.h>
#include <math.h>
#include <string.h>

enum {
    TRIALS = 2, /* angles at which each site's prediction is tested */
    CLUSTERS = 32,
    CLUSTER_SIZE = 4,
    MOST_EXAMINED = 3, /* suspicious sites, so that a noisy functional costs little */
    MOST_FIT_SITES = 4
};

/* A miss below this share of a component's size, or of the largest in its functional, is ignored.
 * The second is for a component that symmetry makes zero, and that holds the others' rounding. */
#define HARMLESS_SHARE 1e-10
#define ROUNDING_OF_KIN 1e-13

/* Steps of this angle spread evenly around a circle, and are in tune with no harmonic. */
#define GOLDEN_ANGLE 2.399963229728653

/* The step within a cluster. It changes even the rounding of a float, but hardly moves m = 64. */
#define CLUSTER_STEP 5e-4

/* A miss is real if it varies so many times more between the clusters than within them. */
#define ABOVE_NOISE 10

/* A fit is tested so far from its points, which are often turning points, where a term vanishes. */
#define BESIDE_THE_POINT 1e-3

/* What is known of one component. */
typedef struct {
    double size, miss;
    size_t site; /* of the largest miss */
} evidence;

typedef struct {
    kof_plan *plan;
    int motion;
    bool uses_max_m;
    size_t nodes;
    const double *sites; /* [site][MOTIONS] */
    /* In the job's scratch. A site's points are its nodes, and then its trials or its clusters. */
    double *angles, *values, *weights;
    evidence *of;
} inquiry;

static bool omits(uint32_t depends, int motion)
{
    static const uint32_t bit[MOTIONS] = {KOF_ON_R, KOF_ON_THETA, KOF_ON_PHI};
    return !(depends & bit[motion]);
}

/* The degree that a functional promises, or -1 if there is nothing to test. */
static int promised_degree(const inquiry *self, size_t functional)
{
    const kof_functional *f = self->plan->functionals[functional];
    if (f->is_proved)
        return -1;
    if (omits(f->descriptor.depends, self->motion))
        return 0;
    return self->uses_max_m && f->descriptor.max_m ? (int)f->descriptor.max_m : -1;
}

static double node_offset(const inquiry *self, size_t node)
{
    return 2 * M_PI * (double)node / (double)self->nodes;
}

/* The first clusters are at the first node and at the trials, so they see what those have seen. */
static double cluster_offset(size_t cluster, size_t member)
{
    return remainder(GOLDEN_ANGLE * (double)cluster, 2 * M_PI) + CLUSTER_STEP * (double)member;
}

static double *put_point(const inquiry *self, double *angles, size_t site, double offset)
{
    memcpy(angles, self->sites + site * MOTIONS, MOTIONS * sizeof *angles);
    angles[self->motion] += offset;
    return angles + MOTIONS;
}

static double *put_nodes(const inquiry *self, double *angles, size_t site)
{
    for (size_t node = 0; node < self->nodes; node++)
        angles = put_point(self, angles, site, node_offset(self, node));
    return angles;
}

/* Writes the values at the angles before `end`. */
static kof_status sample(const inquiry *self, const double *end)
{
    plan_job *job = &self->plan->jobs[0];
    const size_t count = (size_t)(end - self->angles) / MOTIONS;
    orbit_points points;
    for (size_t first = 0; first < count; first += BLOCK) {
        points_take_angles(&points, count - first < BLOCK ? count - first : BLOCK,
                           self->angles + first * MOTIONS);
        job->path->states(&job->orbit->shape, &points, true, evaluator_fields(job->evaluator),
                          evaluator_states(job->evaluator));
        TRY(evaluator_apply(job->evaluator, job->path, 0,
                            self->values + first * job->task->components, job->why));
    }
    return KOF_OK;
}

/* The weights of the nodes in the prediction at this offset, which are Dirichlet's kernel. */
static void find_weights(const inquiry *self, double offset, double *weights)
{
    const double n = (double)self->nodes;
    for (size_t node = 0; node < self->nodes; node++) {
        const double half = (offset - node_offset(self, node)) / 2;
        weights[node] = half == 0 ? 1 : sin(n * half) / (n * sin(half));
    }
}

/* `values` are one component's at a site. The point is counted from the end of the nodes. */
static double miss_at(const inquiry *self, const double *values, int degree, size_t point)
{
    const size_t step = self->plan->task.components;
    const double *weights = self->weights + point * self->nodes;
    double miss = values[(self->nodes + point) * step];
    if (degree == 0)
        return miss - values[0];
    for (size_t node = 0; node < self->nodes; node++)
        miss -= weights[node] * values[node * step];
    return miss;
}

static void take_evidence(const inquiry *self, const double *values, size_t site)
{
    const plan_task *task = &self->plan->task;
    for (size_t f = 0, first = 0; f < task->functionals; first += task->widths[f++]) {
        const int degree = promised_degree(self, f);
        for (size_t c = first; degree >= 0 && c < first + task->widths[f]; c++) {
            evidence *its = &self->of[c];
            for (size_t i = 0; i < self->nodes + TRIALS; i++)
                its->size = larger(its->size, fabs(values[i * task->components + c]));
            for (size_t trial = 0; trial < TRIALS; trial++) {
                const double miss = fabs(miss_at(self, values + c, degree, trial));
                if (miss > its->miss)
                    *its = (evidence){its->size, miss, site};
            }
        }
    }
}

/* Tests the predictions at all sites, as many to a call of the functionals as a block holds. */
static kof_status survey(const inquiry *self, size_t sites)
{
    const size_t points = self->nodes + TRIALS, together = points < BLOCK ? BLOCK / points : 1;
    for (size_t trial = 0; trial < TRIALS; trial++)
        find_weights(self, cluster_offset(1 + trial, 0), self->weights + trial * self->nodes);
    for (size_t first = 0; first < sites; first += together) {
        const size_t end = first + together < sites ? first + together : sites;
        double *angles = self->angles;
        for (size_t site = first; site < end; site++) {
            angles = put_nodes(self, angles, site);
            for (size_t trial = 0; trial < TRIALS; trial++)
                angles = put_point(self, angles, site, cluster_offset(1 + trial, 0));
        }
        TRY(sample(self, angles));
        for (size_t site = first; site < end; site++)
            take_evidence(
                self, self->values + (site - first) * points * self->plan->task.components, site);
    }
    return KOF_OK;
}

static kof_status sample_clusters(const inquiry *self, size_t site)
{
    double *angles = put_nodes(self, self->angles, site);
    for (size_t i = 0; i < (size_t)CLUSTERS * CLUSTER_SIZE; i++) {
        const double offset = cluster_offset(i / CLUSTER_SIZE, i % CLUSTER_SIZE);
        angles = put_point(self, angles, site, offset);
        find_weights(self, offset, self->weights + i * self->nodes);
    }
    return sample(self, angles);
}

/* Whether a component's misses in the clusters are more than noise, and more than `harmless`. */
static bool is_broken(const inquiry *self, size_t component, int degree, double harmless)
{
    double lowest = INFINITY, highest = -INFINITY, noise = 0;
    for (size_t cluster = 0; cluster < CLUSTERS; cluster++) {
        double low = INFINITY, high = -INFINITY;
        for (size_t i = cluster * CLUSTER_SIZE; i < (cluster + 1) * CLUSTER_SIZE; i++) {
            const double miss = miss_at(self, self->values + component, degree, i);
            low = fmin(low, miss);
            high = fmax(high, miss);
        }
        noise = fmax(noise, high - low);
        lowest = fmin(lowest, low);
        highest = fmax(highest, high);
    }
    return highest - lowest > fmax(harmless, ABOVE_NOISE * noise);
}

static kof_status refuse(const inquiry *self, const kof_descriptor *d, size_t component)
{
    static const char *const names[MOTIONS] = {"r", "theta", "phi"};
    static const char *const flags[MOTIONS] = {"KOF_ON_R", "KOF_ON_THETA", "KOF_ON_PHI"};
    char *why = self->plan->jobs[0].why;
    if (omits(d->depends, self->motion))
        return BROKEN(why,
                      "%s.%s changes with %s, which its `depends` leaves out, so the result would "
                      "be wrong; add %s (%s) to `depends`",
                      d->name, d->labels[component], names[self->motion], names[self->motion],
                      flags[self->motion]);
    return BROKEN(why,
                  "%s.%s has harmonics of phi above its `max_m` = %u, so the result would be "
                  "wrong; raise `max_m`, or set it to 0 for unknown",
                  d->name, d->labels[component], (unsigned)d->max_m);
}

/* `first` is the plan's number for the functional's first component. */
static kof_status judge(const inquiry *self, size_t functional, size_t first)
{
    const kof_descriptor *d = &self->plan->functionals[functional]->descriptor;
    const evidence *of = self->of + first;
    size_t examined = 0, site = SIZE_MAX;
    double kin = 0;
    for (size_t c = 0; c < d->components; c++)
        kin = larger(kin, of[c].size);
    for (size_t c = 0; c < d->components; c++) {
        const double harmless =
            HARMLESS_SHARE * of[c].size + ROUNDING_OF_KIN * kin + DBL_MIN / DBL_EPSILON;
        if (of[c].miss <= harmless)
            continue;
        if (of[c].site != site && examined++ < MOST_EXAMINED) {
            site = of[c].site;
            TRY(sample_clusters(self, site));
        }
        if (is_broken(self, first + c, promised_degree(self, functional), harmless))
            return refuse(self, d, c);
    }
    return KOF_OK;
}

/* The functionals share the nodes of the highest degree, as they share the method's grid. */
static kof_status inquire(inquiry self, size_t sites)
{
    const plan_task *task = &self.plan->task;
    plan_job *job = &self.plan->jobs[0];
    int highest = -1;
    for (size_t f = 0; f < task->functionals; f++)
        highest = promised_degree(&self, f) > highest ? promised_degree(&self, f) : highest;
    if (highest < 0)
        return KOF_OK;
    self.nodes = 2 * (size_t)highest + 1;
    const size_t trials = (size_t)CLUSTERS * CLUSTER_SIZE, points = self.nodes + trials;
    const size_t for_evidence = task->components * sizeof(evidence) / sizeof(double) + 1;
    _Static_assert(CLUSTERS * CLUSTER_SIZE >= BLOCK, "the survey uses the room of the clusters");
    double *room = job_scratch(job, for_evidence + points * (MOTIONS + task->components) +
                                        trials * self.nodes);
    if (!room)
        return OUT_OF_MEMORY(job->why);
    self.of = memset(room, 0, for_evidence * sizeof *room);
    self.angles = room + for_evidence;
    self.values = self.angles + points * MOTIONS;
    self.weights = self.values + points * task->components;
    TRY(survey(&self, sites));
    for (size_t f = 0, first = 0; f < task->functionals; first += task->widths[f++])
        TRY(judge(&self, f, first));
    return KOF_OK;
}

kof_status promises_check_azimuths_at(kof_plan *plan, size_t count, const double *sites)
{
    return inquire((inquiry){.plan = plan, .motion = NODAL, .uses_max_m = true, .sites = sites},
                   count);
}

kof_status promises_check_azimuths(kof_plan *plan)
{
    /* A disc acts at the equator, and many functionals are largest at a turning point of r. */
    static const double sites[] = {0.01, M_PI_2, 0.3, 3.1,  -M_PI_2, 2.6,  1.4,  M_PI_2,
                                   -1.1, -0.4,   0.3, 1.8,  0.9,     2.8,  -2.9, -1.9,
                                   0.9,  -0.4,   2.4, -2.2, 1.0,     -2.8, -0.6, -2.0};
    if (!task_knows_m(&plan->task))
        return KOF_OK;
    return promises_check_azimuths_at(plan, sizeof sites / sizeof *sites / MOTIONS, sites);
}

/* Writes the angles (psi, chi, phi) a little past a point. */
static void put_site(const geodesic *shape, orbit_point point, double site[MOTIONS])
{
    const double chi = point.chi + BESIDE_THE_POINT;
    const double ahead = remainder(atan2(sin(chi), fabs(shape->x) * cos(chi)) - chi, 2 * M_PI);
    site[RADIAL] = point.psi + BESIDE_THE_POINT;
    site[POLAR] = chi;
    site[NODAL] = point.node + shape->sense * (chi + ahead) + 2 * M_PI * point.winding;
}

kof_status promises_check_motions(kof_plan *plan, int where, size_t count, const double *at)
{
    const kof_orbit *orbit = plan->jobs[0].orbit;
    const size_t used = count < MOST_FIT_SITES ? count : MOST_FIT_SITES;
    double sites[MOST_FIT_SITES * MOTIONS];
    if (plan->task.depends == KOF_ON_ALL)
        return KOF_OK;
    for (size_t i = 0; i < used; i++) {
        orbit_site site;
        orbit_find_site(orbit, where, at + i * (count / used) * numbers_per_point(where), &site);
        put_site(&orbit->shape, site.point, sites + i * MOTIONS);
    }
    for (int m = 0; m < MOTIONS; m++)
        if (omits(plan->task.depends, m))
            TRY(inquire((inquiry){.plan = plan, .motion = m, .sites = sites}, used));
    return KOF_OK;
}
