#include "clock.h"

void clock_change_at(const kof_orbit *orbit, orbit_point point, int from, int to, int terms,
                     clock_change *out)
{
    enum { SIDE = MAX_ORDER + 1, NARROW = 2 };
    const vector_path *path = &path_2; /* the narrowest takes the least of the stack */
    _Alignas(64) double T[SIDE * NARROW], sigma[SIDE * NARROW], matrix[SIDE * SIDE * NARROW];
    _Alignas(64) double work[WORLDLINE_WORK(SIDE) / (MAX_LANES / NARROW)];
    double *const field[FIELDS] = {
        [KOF_DT_DLAMBDA] = T,
        [FIELD_SIGMA] = clock_fields(from, to) & KOF_READS(FIELD_SIGMA) ? sigma : NULL};
    orbit_points points;
    orbit_states states;
    points_set_one(&points, point);
    path->states(&orbit->shape, &points, 0, &states);
    path->worldline(&orbit->shape, &states, 0, 1, from, terms, field, path->lanes, work);
    path->clock_matrix(field, from, to, terms, matrix);
    out->terms = terms;
    double factorial = 1;
    for (int k = 0; k < terms; k++) {
        for (int j = 0; j <= k; j++)
            out->entry[k][j] = factorial * matrix[(size_t)(k * terms + j) * path->lanes];
        factorial *= k + 1;
    }
}

void clock_change_apply(const clock_change *change, double scale, const double *coefficients,
                        double *derivatives)
{
    double scaled[MAX_ORDER + 1], power = 1;
    for (int k = 0; k < change->terms; k++) {
        scaled[k] = coefficients[k] * power;
        power /= scale;
        double sum = 0;
        for (int j = 0; j <= k; j++)
            sum += change->entry[k][j] * scaled[j];
        derivatives[k] = sum;
    }
}

void clock_rates(const kof_orbit *orbit, const orbit_points *points, int from, int to, double *out)
{
    _Alignas(64) double rate[KOF_TAU + 1][BLOCK], work[WORLDLINE_WORK(1)];
    double *const field[FIELDS] = {[KOF_DT_DLAMBDA] = rate[KOF_T], [FIELD_SIGMA] = rate[KOF_TAU]};
    const vector_path *path = path_for(orbit->path, points->count);
    orbit_states states;
    path->states(&orbit->shape, points, 0, &states);
    path->worldline(&orbit->shape, &states, 0, points->count, KOF_LAMBDA, 1, field, BLOCK, work);
    for (size_t i = 0; i < points->count; i++) {
        rate[KOF_LAMBDA][i] = 1;
        out[i] = rate[to][i] / rate[from][i];
    }
}

double clock_rate_at(const kof_orbit *orbit, orbit_point point, int clock)
{
    orbit_points points;
    double rate = 0;
    points_set_one(&points, point);
    clock_rates(orbit, &points, KOF_LAMBDA, clock, &rate);
    return rate;
}
