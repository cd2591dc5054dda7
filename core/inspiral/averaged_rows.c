/* The rows of an averaged inspiral. */
#include <string.h>

#include "averaged.h"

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
    state[3] = point[POINT_PHI];
    memcpy(row + KOF_INSPIRAL_P, point + 1, 3 * sizeof *row);
    memcpy(row + KOF_INSPIRAL_ENERGY, body + BODY_ENERGY, 3 * sizeof *row);
    memcpy(row + KOF_INSPIRAL_R, state + 1, 6 * sizeof *row);
    memcpy(row + KOF_INSPIRAL_W_R, y + PHASES, 3 * sizeof *row);
    row[KOF_INSPIRAL_W_PHI] += self->body.sense * y[PHASES + POLAR];
}

kof_status averaged_locate(void *model, const stepper *step, size_t count, const double *since,
                           double (*points)[KOF_POINT_COLUMNS], double *rows, char *why)
{
    averaged *self = model;
    const force_group *probe = &self->probe;
    double y[SAMPLE_BLOCK][VARIABLES], known[SAMPLE_BLOCK][KOF_POINT_COLUMNS];
    size_t unused;
    TRY(placement_find(&self->body, step, count, since, rows ? y : NULL, points, why));
    if (!rows)
        return KOF_OK;
    /* The constants of a body that has no place are those at any angles. */
    memcpy(known, points, count * sizeof *known);
    for (size_t i = 0; i < count; i++)
        if (!is_placed(points[i]))
            known[i][POINT_ANGLES] = known[i][POINT_CHI] = known[i][POINT_PHI] = 1;
    TRY(kof_derive_points(probe->plan, KOF_BY_ANGLES, count, known[0], probe->values, NULL, &unused,
                          why));
    for (size_t i = 0; i < count; i++) {
        double *row = rows + i * KOF_INSPIRAL_COLUMNS;
        put_row(self, y[i], points[i], probe->values + i * BODY_COMPONENTS, row);
        for (int j = KOF_INSPIRAL_R; j <= KOF_INSPIRAL_PHI_DOT && !is_placed(points[i]); j++)
            row[j] = NAN;
    }
    return KOF_OK;
}
