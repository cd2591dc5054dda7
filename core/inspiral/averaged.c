/* The elements change at their averaged rates, and the phases at the frequencies. */
#include <math.h>
#include <string.h>

#include "bounds.h"
#include "model.h"
#include "placement.h"
#include "rates/grid_choice.h"

/* How near to the separatrix, as a share of it, and to e = 1 an inspiral ends. */
#define LAST_P 1e-3
#define LAST_E 1e-4

/* x changes sides only once it is past zero by more than its rounding. */
#define PAST_ZERO 1e-14

typedef struct {
    force_set forces, probe; /* the second has only `kinematics` */
    kof_orbit *orbit;
    placement body;
    double tolerance, last_p, last_e, farthest_p;
    /* A step keeps to one grid, so that its rates are smooth. It is chosen at both ends. */
    grid_choice choice;
} averaged;

static void put_slopes(const mean_rates *mean, const double y[VARIABLES], double slopes[VARIABLES])
{
    const double x = y[ELEMENT_X];
    const kof_frequencies *f = &mean->frequencies;
    memset(slopes, 0, VARIABLES * sizeof *slopes);
    memcpy(slopes, mean->value + KOF_RATE_P, 3 * sizeof *slopes);
    slopes[PHASES + RADIAL] = f->omega_r;
    slopes[PHASES + POLAR] = f->omega_theta;
    slopes[PHASES + NODAL] = f->omega_phi - (x < 0 ? -1 : 1) * f->omega_theta;
    /* Given element rates may point out of the range. */
    if (y[ELEMENT_E] <= 0 && slopes[ELEMENT_E] < 0)
        slopes[ELEMENT_E] = 0;
    if (fabs(x) >= 1 && x * slopes[ELEMENT_X] > 0)
        slopes[ELEMENT_X] = 0;
}

static kof_status find_mean(averaged *self, const double y[VARIABLES], rate_grid grid,
                            mean_rates *mean, char *why)
{
    TRY(placement_set_orbit(&self->body, y, self->orbit, why));
    return rates_on_grid(&self->forces, self->orbit, grid, mean, why);
}

/* The nodes are done one after another, so each can take in what the new slopes before it have
 * changed, by the second-order rule of Adams. That saves half of the rounds. */
static kof_status push(void *model, stepper *step, bool is_rough, char *why)
{
    averaged *self = model;
    const double *place = step->place;
    double shift[VARIABLES] = {0}, change[VARIABLES] = {0}, trend[VARIABLES] = {0};
    rate_grid grid = self->choice.grid;
    for (int m = RADIAL; m <= POLAR && is_rough; m++)
        grid.size[m] = grid.size[m] / 2 | 1;
    for (int i = 1; i < NODES; i++) {
        const double width = place[i] - place[i - 1], time = width * step->length;
        double y[VARIABLES], slopes[VARIABLES];
        mean_rates mean;
        for (int v = 0; v < VARIABLES; v++)
            y[v] = step->y[v][i] + shift[v] + time * (change[v] + trend[v] * width / 2);
        TRY(find_mean(self, y, grid, &mean, why));
        put_slopes(&mean, y, slopes);
        for (int v = 0; v < VARIABLES; v++) {
            const double now = slopes[v] - step->push[v][i];
            shift[v] += time * (change[v] + now) / 2;
            trend[v] = i > 1 ? (now - change[v]) / width : 0;
            change[v] = now;
            step->push[v][i] = slopes[v];
        }
    }
    return KOF_OK;
}

static kof_status choose_grid(averaged *self, const double y[VARIABLES], bool *was_good, char *why)
{
    TRY(placement_set_orbit(&self->body, y, self->orbit, why));
    return grid_choice_refine(&self->choice, self->orbit, was_good, why);
}

static kof_status init(void *model, const inspiral_start *start, double y[VARIABLES],
                       flow *equations, char *why)
{
    averaged *self = model;
    const kof_orbit *orbit = start->orbit;
    TRY(forces_init(&self->forces, start->count, start->forces,
                    WITH_KINEMATICS | ALLOWS_ELEMENT_RATES, why));
    TRY(forces_init(&self->probe, 0, NULL, WITH_KINEMATICS, why));
    TRY(kof_orbit_create(&self->orbit, why));
    if (!orbit) {
        TRY(kof_orbit_set_state(self->orbit, start->state[0], start->state + 1, start->state + 4,
                                why));
        orbit = self->orbit;
    }
    const geodesic *shape = &orbit->shape;
    TRY(forces_check_periodic(&self->forces, orbit, why));
    TRY(placement_init(&self->body, shape->a, shape->x, start->tolerance, why));
    TRY(orbit_prepare_motion(orbit, why));
    const orbit_line *line = &orbit->timing->line[KOF_T];
    const double *turns = orbit->start_turns;
    y[ELEMENT_P] = shape->p;
    y[ELEMENT_E] = shape->e;
    y[ELEMENT_X] = shape->x;
    y[PHASES + RADIAL] = line->origin[RADIAL] + 2 * M_PI * turns[RADIAL];
    y[PHASES + POLAR] = line->origin[POLAR] + 2 * M_PI * turns[POLAR];
    y[PHASES + NODAL] =
        line->origin[NODAL] + 2 * M_PI * (line->winding - shape->sense * turns[POLAR]);
    self->tolerance = start->tolerance;
    self->last_p = fmin(LAST_P, (shape->p / placement_separatrix(&self->body, y) - 1) / 2);
    self->last_e = fmin(LAST_E, shape->one_less_e / 2);
    self->farthest_p = (shape->p + MAX_P) / 2;
    grid_choice_init(&self->choice, &self->forces, start->tolerance);
    *equations = (flow){self, NULL, push};
    return KOF_OK;
}

static void release(void *model)
{
    averaged *self = model;
    placement_release(&self->body);
    kof_orbit_destroy(self->orbit);
    forces_release(&self->probe);
    forces_release(&self->forces);
}

static kof_status prepare(void *model, const double y[VARIABLES], step_setting *setting, char *why)
{
    averaged *self = model;
    mean_rates mean;
    bool unused;
    if (!self->choice.has_grid)
        TRY(choose_grid(self, y, &unused, why));
    TRY(find_mean(self, y, self->choice.grid, &mean, why));
    const double tolerance =
        fmax(self->tolerance,
             self->choice.doubt > self->choice.tolerance * MOTIONS ? self->choice.doubt : 0);
    *setting = (step_setting){.scale = {y[ELEMENT_P], 1, 1, 1, 1, 1, 1, 1},
                              .tolerance = tolerance,
                              .settled = fmax(tolerance, 1e-14),
                              .rough_until = 1e-4};
    put_slopes(&mean, y, setting->push);
    const double *slopes = setting->push,
                 room = y[ELEMENT_P] - placement_separatrix(&self->body, y);
    const double rate = fabs(slopes[ELEMENT_P]) / fmin(room, y[ELEMENT_P] / 2) +
                        fabs(slopes[ELEMENT_E]) * (1 / (1 - y[ELEMENT_E]) + 1 / room) +
                        fabs(slopes[ELEMENT_X]) * (1 + 1 / room);
    /* A step of more radians would round the phases within it too coarsely. */
    const double most_phase = fmax(1e6, fabs(y[PHASES + POLAR]));
    setting->longest = setting->pace = 1 / fmax(rate / 0.3, slopes[PHASES + POLAR] / most_phase);
    /* The node may hardly move, but its rate is a difference, with the rounding of the polar one.
     */
    setting->scale[PHASES + NODAL] = fmax(0.1 * setting->pace * slopes[PHASES + POLAR], 1);
    placement_forget(&self->body);
    return KOF_OK;
}

static kof_status review(void *model, stepper *step, bool *is_good, char *why)
{
    double y[VARIABLES];
    node_of(step->y, LAST_NODE, y);
    return choose_grid(model, y, is_good, why);
}

static double margin_of_p(const averaged *self, const double y[VARIABLES])
{
    return y[ELEMENT_P] - (1 + self->last_p) * placement_separatrix(&self->body, y);
}

static double margin_of_binding(const averaged *self, const double y[VARIABLES])
{
    return fmin(1 - y[ELEMENT_E] - self->last_e, self->farthest_p - y[ELEMENT_P]);
}

static double margin(const void *model, const double y[VARIABLES])
{
    const averaged *self = model;
    return fmin(fmin(margin_of_binding(self, y), self->body.sense * y[ELEMENT_X] + PAST_ZERO),
                margin_of_p(self, y));
}

static int arrive(void *model, const stepper *step, double t, double y[VARIABLES])
{
    averaged *self = model;
    double point[1][KOF_POINT_COLUMNS];
    if (margin_of_binding(self, y) <= 0)
        return KOF_UNBOUND;
    if (margin_of_p(self, y) <= 0 || placement_find(&self->body, step, 1, &t, NULL, point, NULL))
        return KOF_AT_SEPARATRIX;
    /* The orbit is polar, and its great circle has turned phi by sense (n + 1/2) pi. The node takes
     * up the change of sense, so that the body stays where it is. */
    const double chi =
        point[0][5] + 2 * M_PI * rint((y[PHASES + POLAR] - point[0][5]) / (2 * M_PI));
    y[PHASES + NODAL] += self->body.sense * (2 * floor(chi / M_PI) + 1) * M_PI;
    self->body.sense = -self->body.sense;
    return KOF_GOING;
}

static void put_row(const averaged *self, const double y[VARIABLES], const double *point,
                    const double *body, double *row)
{
    const double a = point[0], r = body[BODY_R];
    const double dragging =
        a * (2 * body[BODY_ENERGY] * r - a * body[BODY_LZ]) / (r * (r - 2) + a * a);
    double state[KOF_POINT_COLUMNS];
    put_velocity(state, body + BODY_N, momenta_of(a, r, body + BODY_N, body + BODY_U), dragging,
                 body[BODY_DT_DLAMBDA], 0);
    state[1] = r;
    state[3] = point[6];
    memcpy(row + KOF_INSPIRAL_P, point + 1, 3 * sizeof *row);
    memcpy(row + KOF_INSPIRAL_ENERGY, body + BODY_ENERGY, 3 * sizeof *row);
    memcpy(row + KOF_INSPIRAL_R, state + 1, 6 * sizeof *row);
    memcpy(row + KOF_INSPIRAL_W_R, y + PHASES, 3 * sizeof *row);
    row[KOF_INSPIRAL_W_PHI] += self->body.sense * y[PHASES + POLAR];
}

static kof_status locate(void *model, const stepper *step, size_t count, const double *t,
                         double (*points)[KOF_POINT_COLUMNS], double *rows, char *why)
{
    averaged *self = model;
    const force_set *probe = &self->probe;
    double y[SAMPLE_BLOCK][VARIABLES];
    size_t unused;
    TRY(placement_find(&self->body, step, count, t, rows ? y : NULL, points, why));
    if (!rows)
        return KOF_OK;
    TRY(kof_derive_points(probe->plan, KOF_BY_ANGLES, count, points[0], probe->values, NULL,
                          &unused, why));
    for (size_t i = 0; i < count; i++)
        put_row(self, y[i], points[i], probe->values + i * BODY_COMPONENTS,
                rows + i * KOF_INSPIRAL_COLUMNS);
    return KOF_OK;
}

const inspiral_model averaged_model = {
    .size = sizeof(averaged),
    .form = KOF_BY_ANGLES,
    .most_tiny_steps = 150,
    .init = init,
    .release = release,
    .prepare = prepare,
    .review = review,
    .margin = margin,
    .arrive = arrive,
    .locate = locate,
};
