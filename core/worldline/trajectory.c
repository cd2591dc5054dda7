/* The trajectory through a caller's times. */
#include <math.h>

#include "clock.h"

kof_status kof_trajectory(const kof_orbit *orbit, int32_t where, size_t count, const double *at,
                          double *out, char *why)
{
    KEEP_FLOATS();
    if (where == KOF_PHASES)
        return REFUSE(why, "a trajectory needs times: phases do not say what t is");
    TRY(orbit_check_points(orbit, where, count, at, why));
    if (count)
        REQUIRE(out, why);
    const vector_path *path = path_for(orbit->path, count);
    located_points found;
    _Alignas(64) double r[BLOCK], theta[BLOCK], phi[BLOCK];
    worldline_request request = {.wanted =
                                     KOF_READS(KOF_R) | KOF_READS(KOF_THETA) | KOF_READS(KOF_PHI),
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
