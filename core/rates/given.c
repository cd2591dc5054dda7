#include "given.h"

#include <float.h>
#include <math.h>
#include <string.h>

/* Of a sum, relative to its terms: those of a Jacobian and of a user's formula, some tens each. */
#define ROUNDING (32 * DBL_EPSILON)

/* Rates that leave a circular or an equatorial orbit by no more than this share of their size are
 * meant to stay on it. It lets in tables of seven digits. */
#define MEANT_AS_ZERO 1e-6

/* Row j of a Jacobian times a triple, and the same with every term taken as positive. */
static double dot(const double row[3], const double triple[3])
{
    return row[0] * triple[0] + row[1] * triple[1] + row[2] * triple[2];
}

static double terms(const double row[3], const double triple[3])
{
    return fabs(row[0] * triple[0]) + fabs(row[1] * triple[1]) + fabs(row[2] * triple[2]);
}

static void add(bounded_rates *sum, int column, double value, double size, double error)
{
    sum->value[column] += value;
    sum->size[column] += size;
    sum->error[column] += error;
}

static void add_constants(const orbit_response *response, const given_triple *given,
                          bounded_rates *sum)
{
    const geodesic *shape = response->shape;
    const double J = shape->J, *size = given->size;
    double by[3][3];
    const double loss = response_of_constants(response, by);
    /* An entry may itself be a difference, as dE/dp is at the last stable circle. So rounding
     * counts against the size that such entries usually have. */
    const double pace = size[0] / shape->p + shape->e * size[1];
    const double usual[3] = {(pace + size[2]) / shape->p, J * (pace + size[2]),
                             J * J * (shape->z_max * shape->z_max * pace + size[2])};
    for (int j = 0; j < 3; j++)
        add(sum, KOF_RATE_ENERGY + j, dot(by[j], given->value), terms(by[j], size),
            terms(by[j], given->error) + ROUNDING * loss * (terms(by[j], size) + usual[j]));
}

/* On a circular orbit E follows from Lz and Q. Checks that the rate of E does so, and takes it out
 * of the Jacobian. Writes by what share of their size the rates miss the circle. */
static kof_status keep_circular(const given_triple *given, double by[3][3], double *miss, char *why)
{
    double e2[3];
    memcpy(e2, by[1], sizeof e2);
    const double rate = dot(e2, given->value), size = terms(e2, given->size);
    if (fabs(rate) > MEANT_AS_ZERO * size + terms(e2, given->error))
        return REFUSE(why,
                      "at e = 0 the given E_dot, Lz_dot and Q_dot do not keep the orbit circular, "
                      "so e has no finite rate: E_dot is %.9g, and would have to be %.9g; give "
                      "p_dot, e_dot and x_dot instead",
                      given->value[0], given->value[0] - rate / e2[0]);
    *miss = size > 0 ? 2 * fabs(rate) / size : 0;
    for (int j = 0; j < 3; j++) {
        by[j][1] -= by[j][0] * e2[1] / e2[0];
        by[j][2] -= by[j][0] * e2[2] / e2[0];
        by[j][0] = 0;
    }
    return KOF_OK;
}

static kof_status check_equatorial(const geodesic *shape, const given_triple *given, char *why)
{
    const double allowed = MEANT_AS_ZERO * shape->J * given->size[1] + given->error[2];
    if (shape->z_max == 0 && given->value[2] < -allowed)
        return REFUSE(why, "the given Q_dot is %.9g at x = %g, where Q is 0 and cannot fall",
                      given->value[2], shape->x);
    return KOF_OK;
}

static kof_status add_elements(const orbit_response *response, const given_triple *given,
                               bounded_rates *sum, char *why)
{
    const geodesic *shape = response->shape;
    double by[3][3], rounding[3], miss = 0;
    const double loss = response_of_elements(response, by);
    TRY(check_equatorial(shape, given, why));
    for (int j = 0; j < 3; j++)
        rounding[j] = ROUNDING * loss * terms(by[j], given->size);
    if (shape->e == 0)
        TRY(keep_circular(given, by, &miss, why));
    for (int j = 0; j < 3; j++) {
        const double size = terms(by[j], given->size);
        double value = dot(by[j], given->value), scale = 1;
        double error = terms(by[j], given->error) + miss * size + rounding[j];
        if (KOF_RATE_P + j == KOF_RATE_E) {
            scale = shape->e > 0 ? 1 / (2 * fmax(shape->e, NEARLY_ZERO)) : 0;
            /* Mere rounding, divided by a tiny e, would throw a nearly circular orbit about. */
            if (fabs(value) <= rounding[j]) {
                error += fabs(value);
                value = 0;
            }
        }
        add(sum, KOF_RATE_P + j, scale * value, scale * size, scale * error);
    }
    return KOF_OK;
}

kof_status given_rates_add(const orbit_response *response, int kind, const given_triple *given,
                           bounded_rates *sum, char *why)
{
    for (int j = 0; j < 3; j++)
        add(sum, 3 * kind + j, given->value[j], given->size[j], given->error[j]);
    if (kind == OF_CONSTANTS)
        return add_elements(response, given, sum, why);
    add_constants(response, given, sum);
    return KOF_OK;
}
