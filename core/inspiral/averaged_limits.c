/* Where the steps of an averaged inspiral must end, and how far it is from its own end. */
#include "averaged.h"

/* x changes sides only once it is past zero by more than its rounding. */
#define PAST_ZERO 1e-14

double averaged_distance(const averaged *self, const double y[VARIABLES])
{
    return y[ELEMENT_P] / placement_separatrix(&self->body, y) - 1;
}

static double margin_of_p(const averaged *self, const double y[VARIABLES])
{
    return y[ELEMENT_P] - (1 + self->last_p) * placement_separatrix(&self->body, y);
}

static double margin_of_binding(const averaged *self, const double y[VARIABLES])
{
    return fmin(1 - y[ELEMENT_E] - self->last_e, self->farthest_p - y[ELEMENT_P]);
}

static double margin_of_leg(const averaged *self, const double y[VARIABLES])
{
    if (!self->costly)
        return INFINITY;
    const site here = averaged_site(self, y);
    return (self->is_scout ? legs_room : legs_margin)(self->costly, &here);
}

double averaged_margin(const void *model, const double y[VARIABLES])
{
    const averaged *self = model;
    return fmin(fmin(margin_of_binding(self, y), self->body.sense * y[ELEMENT_X] + PAST_ZERO),
                fmin(margin_of_p(self, y), margin_of_leg(self, y)));
}

int averaged_ending(const void *model, const double y[VARIABLES])
{
    return margin_of_binding(model, y) <= 0 ? KOF_UNBOUND
           : margin_of_p(model, y) <= 0     ? KOF_AT_SEPARATRIX
                                            : KOF_GOING;
}

/* At x = 0 the orbit is polar, and its great circle has turned phi by sense (n + 1/2) pi. The node
 * takes up the change of sense, so that the body stays where it is. */
void averaged_resume(void *model, const stepper *step, double since, double y[VARIABLES])
{
    averaged *self = model;
    double point[1][KOF_POINT_COLUMNS], chi = y[PHASES + POLAR];
    if (self->body.sense * y[ELEMENT_X] + PAST_ZERO > 0)
        return;
    if (!placement_find(&self->body, step, 1, &since, NULL, point, NULL) && is_placed(point[0]))
        chi = point[0][POINT_CHI] + 2 * M_PI * rint((chi - point[0][POINT_CHI]) / (2 * M_PI));
    y[PHASES + NODAL] += self->body.sense * (2 * floor(chi / M_PI) + 1) * M_PI;
    self->body.sense = -self->body.sense;
}

void averaged_measure(const void *model, const double y[VARIABLES], double values[STOPS])
{
    const averaged *self = model;
    kof_frequencies f = {.size = sizeof f};
    values[STOP_P] = y[ELEMENT_P];
    values[STOP_FREQUENCY] = NAN;
    if (placement_set_orbit(&self->body, y, self->orbit, NULL) != KOF_OK ||
        kof_orbit_frequencies(self->orbit, &f, NULL) != KOF_OK)
        return;
    /* At the end of a step x may be a hair past zero, with the sense not yet changed. */
    values[STOP_FREQUENCY] =
        fabs(f.omega_phi + (self->body.sense - self->orbit->shape.sense) * f.omega_theta);
}

/* Each halving of the distance from the separatrix takes about the same work. */
double averaged_share(const void *model, const double y[VARIABLES])
{
    const averaged *self = model;
    const double distance = averaged_distance(self, y), first = self->first_distance;
    return distance < first ? fmin(log(first / distance) / log(first / self->last_p), 1) : 0;
}
