/* The trajectory through a caller's times. */
#include <math.h>

#include "clock.h"

#define POSITION_FIELDS (KOF_READS(KOF_R) | KOF_READS(KOF_THETA) | KOF_READS(KOF_PHI))

static kof_status check_times(const kof_orbit *orbit, int where, size_t count, const double *at,
                              char *why)
{
    if (where == KOF_PHASES)
        return REFUSE(why, "a trajectory needs times: phases do not say what t is");
    return orbit_check_points(orbit, where, count, at, why);
}

kof_status kof_trajectory(const kof_orbit *orbit, int32_t where, size_t count, const double *at,
                          double *out, char *why)
{
    KEEP_FLOATS();
    TRY(check_times(orbit, where, count, at, why));
    if (count)
        REQUIRE(out, why);
    const vector_path *path = path_for(orbit->path, count);
    located_points found;
    _Alignas(64) double r[BLOCK], theta[BLOCK], phi[BLOCK];
    worldline_request request = {.wanted = POSITION_FIELDS,
                                 .field = {[KOF_R] = r, [KOF_THETA] = theta, [KOF_PHI] = phi}};
    for (size_t first = 0; first < count; first += BLOCK) {
        const size_t size = count - first < BLOCK ? count - first : BLOCK;
        orbit_locate(orbit, path, where, size, at + first, &found);
        worldline_values(orbit, &found.points, &request);
        for (size_t i = 0; i < size; i++) {
            double *row = out + (first + i) * KOF_TRAJECTORY_COLUMNS;
            const double time = at[first + i];
            const double other = orbit_other_time(orbit, where, time, &found, i);
            row[KOF_TRAJECTORY_T] = where == KOF_T ? time : other;
            row[KOF_TRAJECTORY_LAMBDA] = where == KOF_T ? other : time;
            row[KOF_TRAJECTORY_R] = r[i];
            row[KOF_TRAJECTORY_THETA] = theta[i];
            row[KOF_TRAJECTORY_PHI] = phi[i];
            row[KOF_TRAJECTORY_PSI] =
                found.points.psi[i] +
                2 * M_PI * (found.turns[RADIAL][i] + orbit->start_turns[RADIAL]);
            row[KOF_TRAJECTORY_CHI] =
                found.points.chi[i] +
                2 * M_PI * (found.turns[POLAR][i] + orbit->start_turns[POLAR]);
        }
    }
    return KOF_OK;
}

/* Writes r', theta' and phi' = Lz / sin^2(theta) + a radial part, all by lambda. The series of
 * theta and phi would give these too, but not on the axis. */
static void mino_rates(const geodesic *shape, const orbit_states *states, size_t i, double rate[3])
{
    const double y = states->y[i], sine = states->sin_theta[i];
    const bool is_on_axis = sine < NEARLY_ZERO;
    const double delta = shape->delta[0] + y * (shape->delta[1] + y);
    rate[0] = states->dy[i];
    rate[1] = is_on_axis ? shape->J : -states->dz[i] / sine;
    rate[2] = (shape->phi_horizon[0] + shape->phi_horizon[1] * y) / delta +
              (is_on_axis ? 0 : shape->Lz / (sine * sine));
}

static void write_states(const kof_orbit *orbit, const vector_path *path,
                         const orbit_points *points, double *out)
{
    _Alignas(64) double r[BLOCK], theta[BLOCK], phi[BLOCK], T[BLOCK], sigma[BLOCK];
    worldline_request request = {.wanted = POSITION_FIELDS | KOF_READS(KOF_DT_DLAMBDA) |
                                           KOF_READS(KOF_SIGMA),
                                 .field = {[KOF_R] = r,
                                           [KOF_THETA] = theta,
                                           [KOF_PHI] = phi,
                                           [KOF_DT_DLAMBDA] = T,
                                           [KOF_SIGMA] = sigma}};
    orbit_states states;
    worldline_values(orbit, points, &request);
    path->states(&orbit->shape, points, false, POSITION_FIELDS, &states);
    for (size_t i = 0; i < points->count; i++, out += KOF_STATE_COLUMNS) {
        double rate[3];
        mino_rates(&orbit->shape, &states, i, rate);
        out[KOF_STATE_R] = r[i];
        out[KOF_STATE_THETA] = theta[i];
        out[KOF_STATE_PHI] = phi[i];
        /* Only chi = 0 is exactly on the axis. The body leaves it a quarter turn from the node. */
        if (states.sin_theta[i] < NEARLY_ZERO)
            out[KOF_STATE_PHI] =
                points->node[i] + 2 * M_PI * points->winding[i] + orbit->shape.sense * M_PI / 2;
        out[KOF_STATE_UT] = T[i] / sigma[i];
        for (int j = 0; j < 3; j++) {
            out[KOF_STATE_R_DOT + j] = rate[j] / T[i];
            out[KOF_STATE_UR + j] = rate[j] / sigma[i];
        }
    }
}

kof_status kof_trajectory_states(const kof_orbit *orbit, int32_t where, size_t count,
                                 const double *at, double *out, char *why)
{
    KEEP_FLOATS();
    TRY(check_times(orbit, where, count, at, why));
    if (count)
        REQUIRE(out, why);
    const vector_path *path = path_for(orbit->path, count);
    located_points found;
    for (size_t first = 0; first < count; first += BLOCK) {
        orbit_locate(orbit, path, where, count - first < BLOCK ? count - first : BLOCK, at + first,
                     &found);
        write_states(orbit, path, &found.points, out + first * KOF_STATE_COLUMNS);
    }
    return KOF_OK;
}
