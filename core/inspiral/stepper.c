#include "stepper.h"

#include <float.h>
#include <gsl/gsl_integration.h>
#include <math.h>
#include <string.h>

/* Before any force is known, and after the first, the geodesic part is settled only this far, since
 * the next force will move y by more. */
#define SETTLED_WITHOUT_FORCE 1e-7
#define SETTLED_AFTER_ONE_ROUND 1e-10

/* An iteration that has stopped improving below this has reached its rounding. One that moves y by
 * so many times its scale has diverged. */
#define ITERATION_ROUNDING (100 * DBL_EPSILON)
#define DIVERGED 1e3

/* The first Legendre term that a step leaves out shows in full at its ends, and this share of it in
 * the integral. */
#define SHARE_IN_INTEGRAL 0.02

/* A step below this share of the pace no longer moves y by more than rounding. */
#define SHORTEST 1e-14

/* The next length is SAFETY times the one that would just meet the tolerance, within these factors
 * of the last. A slowing pace lengthens it by MOST_SLOWING at most, since it may quicken again. */
#define SAFETY 0.9
#define MOST_GROWTH 2.5
#define MOST_SHRINKING 0.4
#define MOST_SLOWING 1.2

/* An iteration is still improving while each round cuts its move to this share. */
#define IMPROVING 0.5

/* Iterations that need more than these are better served by a shorter step. The first rounds of the
 * force may move y further and further, even if it converges. */
enum { MOST_PAIRS = 40, MOST_ROUNDS = 30, EARLY_ROUNDS = 8 };

/* P_n(x) for n = 0 to GAUSS_NODES. */
static void legendre_values(extended x, extended P[GAUSS_NODES + 1])
{
    P[0] = 1;
    P[1] = x;
    for (int n = 1; n < GAUSS_NODES; n++)
        P[n + 1] = ((2 * n + 1) * x * P[n] - n * P[n - 1]) / (n + 1);
}

/* Half the integral of P_n from -1 is (P_(n+1) - P_(n-1)) / (4n + 2), with P_(-1) = -1. */
static void set_powers(stepper *self)
{
    double P[GAUSS_NODES + 2][NODES] = {{-1}, {1}}; /* the coefficients of P_(n-1) */
    for (int n = 0; n < GAUSS_NODES; n++) {
        for (int k = 0; k < NODES; k++) {
            P[n + 2][k] = ((2 * n + 1) * (k ? P[n + 1][k - 1] : 0) - n * P[n][k]) / (n + 1);
            self->powers[n][k] = (P[n + 2][k] - P[n][k]) / (4 * n + 2);
        }
    }
}

void stepper_init(stepper *self, flow equations, const vector_path *path)
{
    /* GSL has this order in a static table, so these calls neither allocate nor fail. */
    gsl_integration_glfixed_table *rule = gsl_integration_glfixed_table_alloc(GAUSS_NODES);
    double x[NODES] = {-1, [LAST_NODE] = 1}, weight[NODES];
    extended P[NODES][GAUSS_NODES + 1];
    *self = (stepper){.flow = equations, .path = path};
    for (size_t i = 1; i < LAST_NODE; i++)
        gsl_integration_glfixed_point(-1, 1, i - 1, &x[i], &weight[i], rule);
    gsl_integration_glfixed_table_free(rule);
    for (int i = 0; i < NODES; i++) {
        self->place[i] = (1 + x[i]) / 2;
        legendre_values(x[i], P[i]);
    }
    for (int j = 1; j < LAST_NODE; j++) {
        for (int n = 0; n < GAUSS_NODES; n++)
            self->legendre[j - 1][n] = (double)((n + 0.5L) * weight[j] * P[j][n]);
        for (int i = 1; i < NODES; i++) {
            extended sum = 1 + (extended)x[i];
            for (int n = 1; n < GAUSS_NODES; n++)
                sum += P[j][n] * (P[i][n + 1] - P[i][n - 1]);
            self->integral[j - 1][i] = (double)(weight[j] * sum / 4);
        }
    }
    set_powers(self);
    for (int i = 0; i < NODES; i++) {
        self->barycentric[i] = 1;
        for (int j = 0; j < NODES; j++)
            self->barycentric[i] /= j == i ? 1 : self->place[i] - self->place[j];
    }
}

void stepper_weights(const stepper *self, double share, double weights[NODES])
{
    double before = 1, after = 1;
    for (int i = 0; i < NODES; i++) {
        weights[i] = self->barycentric[i] * before;
        before *= share - self->place[i];
    }
    for (int i = LAST_NODE; i >= 0; i--) {
        weights[i] *= after;
        after *= share - self->place[i];
    }
}

/* One try at a step. */
typedef struct {
    stepper *self;
    const step_setting *setting;
    double inverse_scale[VARIABLES];
} attempt;

static double distance(const attempt *step, node_table y, node_table other)
{
    double squares[NODES] = {0}, sum = 0;
    for (int v = 0; v < VARIABLES; v++) {
        for (int i = 0; i < NODES; i++) {
            const double gap = (y[v][i] - other[v][i]) * step->inverse_scale[v];
            squares[i] += gap * gap;
        }
    }
    for (int i = 0; i < NODES; i++)
        sum += squares[i];
    return sqrt(sum / NODES);
}

/* y = first + the integral of the slopes. */
static void integrate(stepper *self)
{
    for (int v = 0; v < VARIABLES; v++)
        for (int i = 0; i < NODES; i++)
            self->slopes[v][i] = self->geodesic_part[v][i] + self->force_part[v][i];
    for (int v = 0; v < VARIABLES; v++)
        self->path->project(self->integral[0], GAUSS_NODES, NODES, self->slopes[v] + 1, self->y[v]);
    for (int v = 0; v < VARIABLES; v++) {
        const double first = self->first[v], length = self->length;
        for (int i = 0; i < NODES; i++)
            self->y[v][i] = first + length * self->y[v][i];
    }
}

/* Iterates on the geodesic part until y moves by less than `enough`, or by its rounding alone. */
static bool settle(const attempt *step, double enough)
{
    stepper *self = step->self;
    node_table before;
    double last = INFINITY;
    integrate(self);
    for (int i = 0; self->flow.geodesic_part; i++) {
        for (int pass = 0; pass < 2; pass++) {
            if (pass)
                memcpy(before, self->y, sizeof before);
            self->flow.geodesic_part(self->flow.model, self->y, self->geodesic_part);
            integrate(self);
        }
        const double moved = distance(step, self->y, before);
        if (moved <= enough || (moved < ITERATION_ROUNDING && moved > IMPROVING * last))
            break;
        if (!(moved < DIVERGED) || i == MOST_PAIRS)
            return false;
        last = moved;
    }
    return true;
}

/* Writes the Legendre coefficients of the slopes, and returns the error over the tolerance. */
static double find_excess(const attempt *step, node_table coefficients)
{
    stepper *self = step->self;
    double worst = 0;
    for (int v = 0; v < VARIABLES; v++) {
        double even = 0, odd = 0;
        self->path->project(self->legendre[0], GAUSS_NODES, NODES, self->slopes[v] + 1,
                            coefficients[v]);
        for (int n = 0; n < GAUSS_NODES; n += 2) {
            even += coefficients[v][n];
            odd += coefficients[v][n + 1];
        }
        const double miss = fabs(self->slopes[v][0] - (even - odd)) +
                            fabs(self->slopes[v][LAST_NODE] - (even + odd));
        const double gain = self->length * fabs(coefficients[v][0]) * step->inverse_scale[v];
        const double error =
            SHARE_IN_INTEGRAL * self->length * miss * step->inverse_scale[v] / fmax(gain, 1);
        worst = error <= worst ? worst : error;
        if (isnan(error))
            return INFINITY;
    }
    return worst / step->setting->tolerance;
}

/* Finds the force anew until it would move y no more. *has_settled is false if it does not. */
static kof_status settle_force(const attempt *step, bool *has_settled, char *why)
{
    stepper *self = step->self;
    const double settled = step->setting->settled;
    double last = 0, left = 1;
    bool was_rough = true;
    node_table before;
    *has_settled = false;
    for (int round = 0; round < MOST_ROUNDS; round++) {
        const bool is_rough = was_rough && left > step->setting->rough_until;
        memcpy(before, self->y, sizeof before);
        TRY(self->flow.force_part(self->flow.model, self, is_rough, why));
        if (!settle(step, round ? settled : fmax(settled, SETTLED_AFTER_ONE_ROUND)))
            break;
        const double moved = distance(step, self->y, before);
        /* The error falls at least as fast as it has, unless the force has just become another. */
        const bool is_improving = is_rough == was_rough && moved < IMPROVING * last;
        /* With r = moved / last, all later moves add up to moved r / (1 - r). */
        left = is_improving ? moved * moved / (1 - IMPROVING) / last : moved;
        *has_settled = round > 0 && !is_rough && left <= settled;
        const bool diverges = !(moved < 1) || (round > EARLY_ROUNDS && moved > last);
        if (*has_settled || diverges)
            break;
        last = moved;
        was_rough = is_rough;
    }
    return KOF_OK;
}

/* *excess is infinite if the iteration does not converge. */
static kof_status try_step(attempt *step, node_table coefficients, double *excess, char *why)
{
    stepper *self = step->self;
    const step_setting *setting = step->setting;
    bool has_settled = true;
    *excess = INFINITY;
    for (int v = 0; v < VARIABLES; v++) {
        step->inverse_scale[v] = 1 / setting->scale[v];
        for (int i = 0; i < NODES; i++) {
            self->geodesic_part[v][i] = 0;
            self->force_part[v][i] = setting->force_part[v];
        }
    }
    if (!settle(step, self->flow.force_part ? fmax(setting->settled, SETTLED_WITHOUT_FORCE)
                                            : setting->settled))
        return KOF_OK;
    for (int v = 0; v < VARIABLES; v++)
        step->inverse_scale[v] =
            1 / fmax(setting->scale[v], fabs(self->y[v][LAST_NODE] - self->first[v]));
    /* The geodesic part alone may show that the step is too long, before anything is spent on the
     * force. */
    *excess = find_excess(step, coefficients);
    if (*excess > 1 || !self->flow.force_part)
        return KOF_OK;
    *excess = INFINITY;
    TRY(settle_force(step, &has_settled, why));
    *excess = has_settled ? find_excess(step, coefficients) : INFINITY;
    return KOF_OK;
}

static void keep_polynomial(stepper *self, node_table coefficients)
{
    for (int v = 0; v < VARIABLES; v++) {
        _Alignas(64) double powers[NODES];
        self->path->project(self->powers[0], GAUSS_NODES, NODES, coefficients[v], powers);
        for (int k = 0; k < NODES; k++)
            self->polynomial[k][v] = self->length * powers[k];
    }
}

kof_status stepper_step(stepper *self, const double y[VARIABLES], const step_setting *setting,
                        char why[KOF_MESSAGE_SIZE])
{
    const double shortest = fmax(SHORTEST * fmin(setting->pace, setting->longest), DBL_MIN);
    const step_outlook last = self->outlook;
    attempt step = {self, setting, {0}};
    kof_status status = KOF_OK;
    /* Where the pace has quickened it will go on doing so, as on the way to periapsis. */
    double length = last.length > 0 ? last.length * fmin(setting->pace / last.pace, MOST_SLOWING)
                                    : setting->pace;
    length = fmin(fmax(length, 2 * shortest), setting->longest);
    self->tolerance = setting->tolerance;
    self->outlook.pace = setting->pace;
    memcpy(self->first, y, sizeof self->first);
    for (bool is_first = true; length >= shortest; is_first = false) {
        node_table coefficients;
        double excess;
        self->length = length;
        /* A force that fails may be doing so only beyond where the true path goes. */
        status = try_step(&step, coefficients, &excess, why);
        if (status == KOF_NO_MEMORY || status == KOF_INTERRUPTED)
            return status;
        const double factor = SAFETY * pow(excess, -1.0 / (GAUSS_NODES + 1));
        if (excess <= 1) {
            self->outlook.length = length * fmin(factor, is_first ? MOST_GROWTH : 1);
            keep_polynomial(self, coefficients);
            return KOF_OK;
        }
        length *= is_first ? fmax(factor, MOST_SHRINKING) : MOST_SHRINKING;
    }
    if (status == KOF_OK)
        *why = '\0';
    return KOF_FAILED;
}

void stepper_rest(stepper *self, const double y[VARIABLES])
{
    memcpy(self->first, y, sizeof self->first);
    memset(self->polynomial, 0, sizeof self->polynomial);
    self->length = 0;
}

void stepper_expand(const stepper *self, double since, int terms, double series[][VARIABLES])
{
    const double stretch = self->length > 0 ? 2 / self->length : 0;
    const double x = since > 0 ? 2 * since / self->length - 1 : -1;
    double rest[NODES][VARIABLES], scale = 1;
    memcpy(rest, self->polynomial, sizeof rest);
    for (int j = 0; j < terms; j++) {
        for (int k = GAUSS_NODES; k > j; k--)
            for (int v = 0; v < VARIABLES; v++)
                rest[k - 1][v] += x * rest[k][v];
        for (int v = 0; v < VARIABLES; v++)
            series[j][v] = j ? scale * rest[j][v] : self->first[v] + (since > 0 ? rest[0][v] : 0);
        scale *= stretch;
    }
}
