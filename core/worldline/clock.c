#include "clock.h"

void clock_change_at(const kof_orbit *orbit, orbit_point point, int from, int to, int terms,
                     clock_change *out)
{
    enum { SIDE = MAX_ORDER + 1, NARROW = 2 };
    const vector_path *path = &path_2; /* the narrowest takes the least of the stack */
    _Alignas(64) double T[SIDE * NARROW], sigma[SIDE * NARROW], matrix[SIDE * SIDE * NARROW];
    _Alignas(64) double work[WORLDLINE_WORK(SIDE, NARROW)];
    const worldline_request request = {.wanted = KOF_READS(KOF_DT_DLAMBDA) | clock_fields(from, to),
                                       .clock = from,
                                       .terms = terms,
                                       .stride = NARROW,
                                       .field = {[KOF_DT_DLAMBDA] = T, [KOF_SIGMA] = sigma},
                                       .work = work};
    orbit_points points;
    orbit_states states;
    points_set_one(&points, point);
    path->states(&orbit->shape, &points, false, 0, &states);
    path->worldline(&states, 0, 1, &request);
    path->clock_matrix(request.field, from, to, terms, matrix);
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

void worldline_values(const kof_orbit *orbit, const orbit_points *points,
                      worldline_request *request)
{
    const vector_path *path = path_for(orbit->path, points->count);
    _Alignas(64) double work[WORLDLINE_WORK(1, MAX_LANES)];
    orbit_states states;
    request->clock = KOF_LAMBDA;
    request->terms = 1;
    request->stride = BLOCK;
    request->work = work;
    /* Only the derivatives of theta need a frame. */
    path->states(&orbit->shape, points, false, request->wanted & ~KOF_READS(KOF_THETA), &states);
    path->worldline(&states, 0, points->count, request);
    request->work = NULL;
}

void clock_rates(const kof_orbit *orbit, const orbit_points *points, int from, int to, double *out)
{
    _Alignas(64) double rate[KOF_TAU + 1][BLOCK];
    worldline_request request = {
        .wanted = clock_fields(KOF_LAMBDA, to == KOF_TAU ? to : KOF_T),
        .field = {[KOF_DT_DLAMBDA] = rate[KOF_T], [KOF_SIGMA] = rate[KOF_TAU]}};
    worldline_values(orbit, points, &request);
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
