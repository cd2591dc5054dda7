/* The averaged inspiral: its start, and the grid and the scales of each step. */
#include "averaged.h"

#include <float.h>
#include <string.h>

#include "bounds.h"

/* How near to the separatrix, as a share of it, and to e = 1 an inspiral ends. */
#define LAST_P 1e-3
#define LAST_E 1e-4

/* An inspiral that starts close to one of those still goes this share of the way to it. */
#define HALFWAY 0.5

/* A body that falls toward the separatrix from within this share of it has arrived. Rounding of p
 * leaves its rates eight digits there, and the rest of the way takes no time to speak of. */
#define AT_SEPARATRIX 1e-8

/* The share of its distance from the nearest limit by which a step changes the orbit, at most. */
#define MOST_CHANGE 0.3

/* Far out, that distance is nearly p itself, of which the rates are steep powers. So it counts as
 * no more than this share of p. */
#define MOST_ROOM 0.5

/* A step of more radians, or of more than have passed, would round the phases within it too
 * coarsely. */
#define MOST_PHASE 1e6

/* The rates are not smooth to more digits than this, so no iteration settles further. Until it has
 * come to ROUGH_UNTIL, a grid of half the size will do. */
#define MOST_SETTLED 1e-14
#define ROUGH_UNTIL 1e-4

/* The node may hardly move, but its rate is a difference, with the rounding of the polar one. So
 * its error counts against this share of the polar phase's gain. */
#define NODAL_SHARE 0.1

/* Beside the separatrix the rates need no more than these digits, and the grid is begun anew once
 * the body is so many times further out. */
#define LOOSEST_GRID 1e-3
#define FRESH_GRID 30

/* A whole smooth inspiral takes some tens of steps, and a jump in its rates as many again. */
enum { MOST_TINY_STEPS = 150 };

static flow equations(void *model)
{
    return (flow){model, NULL, averaged_force_part};
}

static void begin_grid(averaged *self, double distance)
{
    grid_choice_init(&self->choice, &self->forces, self->tolerance);
    self->grid_distance = distance;
    self->grid_tolerance = self->choice.tolerance;
}

/* Within LAST_P a step changes the elements in proportion to the distance, so the rates need ever
 * fewer digits. That is as well, since they lose them and would take a vast grid. */
static kof_status choose_grid(averaged *self, const double y[VARIABLES], bool *was_good, char *why)
{
    const double nearness =
        self->last_p < LAST_P ? fmax(LAST_P / averaged_distance(self, y), 1) : 1;
    self->choice.tolerance = fmin(self->grid_tolerance * nearness, LOOSEST_GRID);
    TRY(placement_set_orbit(&self->body, y, self->orbit, why));
    return grid_choice_refine(&self->choice, self->orbit, was_good, why);
}

static kof_status init(void *model, const inspiral_start *start, double y[VARIABLES], char *why)
{
    averaged *self = model;
    const kof_orbit *orbit = start->orbit;
    TRY(forces_init(&self->forces, start->count, start->forces, why));
    TRY(force_group_of_body(&self->probe, why));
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
    self->watcher = start->watcher;
    self->direction = start->direction;
    self->tolerance = start->tolerance;
    self->longest = INFINITY;
    const double distance = fmax(averaged_distance(self, y), 0);
    self->first_distance = distance;
    self->last_p = fmin(LAST_P, HALFWAY * distance);
    self->last_e = fmin(LAST_E, HALFWAY * shape->one_less_e);
    self->farthest_p = (shape->p + MAX_P) / 2;
    self->longest_step = start->longest_step;
    memcpy(self->stops, start->stops, sizeof self->stops);
    begin_grid(self, distance);
    if (!self->forces.costly_count)
        return KOF_OK;
    const site first = averaged_site(self, y);
    return legs_create(&self->costly, &self->forces, self->orbit, self->body.a, &first, start, why);
}

static void release(void *model)
{
    averaged *self = model;
    legs_destroy(self->costly);
    placement_release(&self->body);
    kof_orbit_destroy(self->orbit);
    force_group_release(&self->probe);
    forces_release(&self->forces);
}

/* Whether a body that starts on the separatrix, all but, is headed for it. The rates are taken a
 * little further out, where they are sure to be finite and quick to find. */
static kof_status is_falling(averaged *self, const double y[VARIABLES], bool *falls, char *why)
{
    const double lift = LAST_P;
    double at[VARIABLES], slopes[VARIABLES], size = 0;
    memcpy(at, y, sizeof at);
    at[ELEMENT_P] *= 1 + lift;
    const site lifted = averaged_site(self, at);
    if (self->costly)
        TRY(legs_glance(self->costly, &lifted, why));
    TRY(averaged_slopes(self, at, FULL_GRID, slopes, why));
    const double before = averaged_distance(self, at);
    for (int v = 0; v < PHASES; v++)
        size += fabs(slopes[v]);
    for (int v = 0; v < PHASES && size > 0; v++)
        at[v] += lift * fmin(1, 1 - y[ELEMENT_E]) * slopes[v] / size;
    *falls = averaged_distance(self, at) < before;
    return KOF_OK;
}

/* A body that starts beside the separatrix and moves away gets the usual limit and grid. */
static void follow_outward(averaged *self, double distance)
{
    self->last_p = fmin(LAST_P, fmax(self->last_p, HALFWAY * distance));
    if (self->grid_distance < LAST_P && distance > FRESH_GRID * self->grid_distance)
        begin_grid(self, distance);
}

/* The inspiral's, unless the grid cannot give the rates that well. */
static double step_tolerance(const averaged *self)
{
    const grid_choice *choice = &self->choice;
    /* The errors along the grid's three directions may each reach its tolerance. */
    const bool falls_short = choice->doubt > choice->tolerance * MOTIONS;
    return falls_short ? fmax(self->tolerance, choice->doubt) : self->tolerance;
}

static void set_scales(const averaged *self, const double y[VARIABLES], double room,
                       step_setting *setting)
{
    const double *slopes = setting->force_part, omega = fabs(slopes[PHASES + POLAR]);
    const double rate = fabs(slopes[ELEMENT_P]) / fmin(room, MOST_ROOM * y[ELEMENT_P]) +
                        fabs(slopes[ELEMENT_E]) * (1 / (1 - y[ELEMENT_E]) + 1 / room) +
                        fabs(slopes[ELEMENT_X]) * (1 + 1 / room);
    const double most_phase = fmax(MOST_PHASE, fabs(y[PHASES + POLAR]));
    setting->pace = fmin(1 / fmax(rate / MOST_CHANGE, omega / most_phase), DBL_MAX);
    setting->longest = fmin(setting->pace, self->longest);
    setting->scale[PHASES + NODAL] = fmax(NODAL_SHARE * setting->pace * omega, 1);
    /* No step can settle a phase to less than the rounding of all that came before. */
    for (int v = PHASES; v < PHASES + MOTIONS; v++)
        setting->scale[v] = fmax(setting->scale[v], DBL_EPSILON * fabs(y[v]) / setting->settled);
}

static kof_status prepare(void *model, double elapsed, double y[VARIABLES], step_setting *setting,
                          int *ending, char *why)
{
    averaged *self = model;
    const double separatrix = placement_separatrix(&self->body, y);
    const double distance = y[ELEMENT_P] / separatrix - 1;
    bool falls = false, unused;
    if (elapsed == 0 && !self->is_scout && distance < AT_SEPARATRIX)
        TRY(is_falling(self, y, &falls, why));
    *ending = falls ? KOF_AT_SEPARATRIX : KOF_GOING;
    if (falls)
        return KOF_OK;
    follow_outward(self, distance);
    if (!self->choice.has_grid)
        TRY(choose_grid(self, y, &unused, why));
    if (self->costly && !self->is_scout) {
        const site here = averaged_site(self, y);
        TRY(legs_cover(self->costly, &here, averaged_scout, &(scouting){self, y}, why));
    }
    const double tolerance = step_tolerance(self);
    *setting = (step_setting){.scale = {y[ELEMENT_P], 1, 1, 1, 1, 1, 1, 1},
                              .tolerance = tolerance,
                              .settled = fmax(tolerance, MOST_SETTLED),
                              .rough_until = ROUGH_UNTIL};
    TRY(averaged_slopes(self, y, FULL_GRID, setting->force_part, why));
    const double room = separatrix * fmax(distance, AT_SEPARATRIX);
    set_scales(self, y, room, setting);
    if (elapsed == 0)
        return KOF_OK;
    TRY(averaged_capture(self, y, setting, why));
    set_scales(self, y, room, setting);
    return KOF_OK;
}

static kof_status review(void *model, stepper *step, bool *is_good, char *why)
{
    averaged *self = model;
    double y[VARIABLES];
    node_of(step->y, LAST_NODE, y);
    TRY(choose_grid(self, y, is_good, why));
    if (!*is_good)
        return KOF_OK;
    TRY(find_hidden_band(self, step, step->tolerance, &self->longest, why));
    *is_good = !(self->longest < step->length);
    self->steps += *is_good;
    return KOF_OK;
}

static void forget(void *model)
{
    placement_forget(&((averaged *)model)->body);
}

static void warn(const void *model, char text[KOF_MESSAGE_SIZE])
{
    const averaged *self = model;
    char more[KOF_MESSAGE_SIZE];
    if (!grid_choice_warns(&self->choice, text))
        *text = '\0';
    if (self->costly && legs_roughness(self->costly) > 0) {
        explain(more,
                "the costly rates are rough or noisy, so they are followed only to about %.0e",
                legs_roughness(self->costly));
        add_warning(text, more);
    }
}

const inspiral_model averaged_model = {
    .size = sizeof(averaged),
    .form = KOF_BY_ANGLES,
    .most_tiny_steps = MOST_TINY_STEPS,
    .init = init,
    .release = release,
    .equations = equations,
    .prepare = prepare,
    .review = review,
    .margin = averaged_margin,
    .ending = averaged_ending,
    .resume = averaged_resume,
    .forget = forget,
    .measure = averaged_measure,
    .locate = averaged_locate,
    .share = averaged_share,
    .warn = warn,
    .without_place = "the phases have passed 1e12 cycles, where rounding hides the body's place on "
                     "its orbit, so positions and functionals are NaN from there on; the elements "
                     "hold",
};
