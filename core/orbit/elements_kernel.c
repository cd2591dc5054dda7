/* The motion of points that each have a geodesic of their own, from elements or from a state. */
#include "kernels.h"

#include "bounds.h"
#include "orbit/circle.h"

typedef vec number;
typedef mask condition;
typedef motion_vector motion_out;
#define ROOT vec_sqrt
#define PICK choose
#define STORED(x) (x)
#include "elements.h"

/* The columns of a vector of points. Padding lanes repeat the last point. */
INLINE void read_columns(const double *points, size_t first, size_t count,
                         vec column[KOF_POINT_COLUMNS])
{
    const double *point[LANES];
    KOF_UNROLL_
    for (size_t i = 0; i < LANES; i++)
        point[i] = points + (first + i < count ? first + i : count - 1) * KOF_POINT_COLUMNS;
    /* The squares of the transposition overlap at the end of a row. */
    KOF_UNROLL_
    for (size_t next = 0; next < KOF_POINT_COLUMNS; next += LANES) {
#if LANES == 8
        for (size_t j = 0; j < KOF_POINT_COLUMNS; j++)
            for (size_t i = 0; i < LANES; i++)
                column[j][i] = point[i][j];
#else
        const size_t j = next + LANES <= KOF_POINT_COLUMNS ? next : KOF_POINT_COLUMNS - LANES;
        KOF_UNROLL_
        for (size_t i = 0; i < LANES; i++)
            column[j + i] = LOAD(point[i] + j);
        transpose(column + j);
#endif
    }
}

INLINE size_t first_unset(mask is_sound, size_t first)
{
    size_t i = 0;
    while (is_sound[i])
        i++;
    return first + i;
}

size_t KERNEL(from_elements)(const double *given, size_t count, double farthest,
                             orbit_points *points, orbit_states *states)
{
    motion_vector *motions = (motion_vector *)(void *)states->motions;
    points->count = count;
    for (size_t i = 0; i < count; i += LANES) {
        vec column[KOF_POINT_COLUMNS];
        read_columns(given, i, count, column);
        const vec a = column[0], p = column[1], e = column[2], x = column[3];
        solution orbit = {.a = a, .p = p, .e = e, .x = x, .z2 = (1 - x) * (1 + x)};
        mask is_sound = solve_elements(&orbit) & (vec_abs(a) <= 1) & (vec_abs(x) <= 1);
        is_sound &= (e >= 0) & (p <= MAX_P) & (p <= farthest * (1 - e));
        KOF_UNROLL_
        for (int m = 0; m < MOTIONS; m++)
            is_sound &= vec_abs(column[4 + m]) <= MAX_ANGLE;
        if (any(~is_sound))
            return first_unset(is_sound, i);
        if (!motions)
            continue;
        put_bound_motion(motions++, &orbit);
        AT(points->psi + i) = column[4];
        AT(points->chi + i) = column[5];
        AT(points->node + i) = column[6];
    }
    return count;
}

/* The metric on (1, v), for each unit of t. */
typedef struct {
    vec sigma, delta, norm; /* norm = (dtau/dt)^2 */
    vec energy, spin;       /* -u_t and u_phi / sin^2 theta */
    vec deficit;            /* norm - energy^2 */
} lowered;

/* Far away, the plain metric keeps the small binding energy. Near the hole, Carter's frame keeps
 * the terms that vanish with Delta. */
INLINE lowered lower_velocity(const vec *column, vec s, vec z)
{
    const vec a = column[0], r = column[1], v_r = column[4], v_theta = column[5], v_phi = column[6];
    const vec a2 = a * a, s2 = s * s, wide = r * r + a2, k = vec_sqrt((1 - a) * (1 + a));
    const vec sigma = r * r + a2 * z * z, delta = (r - 1 - k) * (r - 1 + k);
    const vec inverse = 1 / (sigma * delta), per_sigma = inverse * delta;
    const vec along = 1 - a * s2 * v_phi, across = wide * v_phi - a;
    const vec meridian = sigma * (v_r * v_r * (inverse * sigma) + v_theta * v_theta);

    const vec pull = 2 * r * per_sigma * along, spin = wide * v_phi - a * pull;
    const vec kinetic = s2 * spin * v_phi + meridian;
    const vec near_norm = (delta * along * along - s2 * across * across) * per_sigma - meridian;
    const vec near_energy = (delta * along + a * s2 * across) * per_sigma;
    const mask is_near = r < 4;
    return (lowered){
        .sigma = sigma,
        .delta = choose(r - 1 > k, delta, splat(NAN)),
        .norm = choose(is_near, near_norm, 1 - pull - kinetic),
        .energy = choose(is_near, near_energy, 1 - pull),
        .spin = choose(is_near, (a * delta * along + wide * across) * per_sigma, spin),
        .deficit =
            choose(is_near, near_norm - near_energy * near_energy, (1 - pull) * pull - kinetic),
    };
}

/* Writes the motion, and the states before they are turned to their azimuth. */
INLINE void put_state(const vec *column, vec s, vec z, const lowered *u, motion_vector *out,
                      orbit_states *states, size_t i)
{
    const vec a = column[0], r = column[1], inverse = 1 / u->norm, u_t = vec_sqrt(inverse);
    const vec E = u->energy * u_t, L_over_s = s * u->spin * u_t, L = s * L_over_s;
    const vec b = u->deficit * inverse, beta = a * a * b, dtheta = u->sigma * u_t * column[5];
    const vec Q = dtheta * dtheta + z * z * (beta + L_over_s * L_over_s);
    put_constants(out, a, E, L, Q, b, r);
    out->p = out->e = out->x = splat(NAN);

    /* R = -b r^4 + 2 r^3 - (beta + K) r^2 + 2 ((aE - L)^2 + Q) r - a^2 Q */
    const vec linear = beta + out->K, constant = (a * E - L) * (a * E - L) + Q;
    out->acceleration[0] = ((3 - 2 * b * r) * r - linear) * r + constant;
    out->acceleration[1] = 6 * (1 - b * r) * r - linear;
    out->acceleration[2] = 3 - 6 * b * r;
    out->acceleration[3] = -2 * b;

    AT(states->y + i) = splat(0);
    AT(states->dy + i) = u->sigma * u_t * column[4];
    AT(states->z + i) = z;
    AT(states->dz + i) = -s * dtheta;
    AT(states->sin_theta + i) = AT(states->frame[PLAIN][FRAME_V_RE] + i) = s;
    AT(states->frame[PLAIN][FRAME_V_IM] + i) = splat(0);
    AT(states->frame[PLAIN][FRAME_U_RE] + i) = z * dtheta;
    AT(states->frame[PLAIN][FRAME_U_IM] + i) = L_over_s;
    AT(states->phi + i) = column[3];
}

size_t KERNEL(from_states)(const double *given, size_t count, double farthest, uint32_t fields,
                           orbit_states *states)
{
    motion_vector *motions = (motion_vector *)(void *)states->motions;
    vec columns[MIXED_BLOCK / LANES][KOF_POINT_COLUMNS], sine[MIXED_BLOCK / LANES];
    vec cosine[MIXED_BLOCK / LANES];
    for (size_t i = 0, n = 0; i < count; i += LANES, n++) {
        read_columns(given, i, count, columns[n]);
        vec_sincos(columns[n][2], sine + n, cosine + n);
    }
    for (size_t i = 0, n = 0; i < count; i += LANES, n++) {
        const vec *column = columns[n];
        const lowered u = lower_velocity(column, sine[n], cosine[n]);
        const mask is_placed = (u.delta > 0) & (column[1] <= farthest) & (column[2] >= 0) &
                               (column[2] <= M_PI) & (vec_abs(column[3]) <= MAX_ANGLE);
        const mask is_sound = is_placed & (u.norm > 0) & (u.norm <= 1);
        if (any(~is_sound))
            return first_unset(is_sound, i);
        if (motions)
            put_state(column, sine[n], cosine[n], &u, motions + n, states, i);
    }
    states->count = count;
    states->angles = NULL;
    if (motions)
        turn_frames(states, states->phi, fields);
    return count;
}
