/* From the angles of points to the variables of the equations of motion.
 *
 * Each step is a long chain of dependent operations. It gets a short loop of its own over the whole
 * block, so that the processor can overlap the chains of successive vectors. */
#include "orbit/kernels.h"

#include "orbit/circle.h"

static void sincos_of(const double *angle, size_t count, double *sine, double *cosine)
{
    for (size_t i = 0; i < count; i += LANES)
        vec_sincos(LOAD(angle + i), &AT(sine + i), &AT(cosine + i));
}

/* Reads the angles from `angle`, which may be a row of another frame than the plain one. */
INLINE void turn(orbit_states *states, const double *angle, int to)
{
    double(*from)[BLOCK] = states->frame[PLAIN], (*out)[BLOCK] = states->frame[to];
    for (size_t i = 0; i < states->count; i += LANES) {
        vec s, c;
        vec_sincos(LOAD(angle + i), &s, &c);
        KOF_UNROLL_
        for (int re = FRAME_V_RE; re < FRAME_ROWS; re += 2) {
            const vec x = LOAD(from[re] + i), y = LOAD(from[re + 1] + i);
            AT(out[re] + i) = x * c - y * s;
            AT(out[re + 1] + i) = x * s + y * c;
        }
    }
}

void turn_frames(orbit_states *states, const double *angle, uint32_t fields)
{
    vec unused;
    if (fields & HARMONIC_FIELDS) {
        /* Harmonic coordinates are turned by (a / 2k) log((r - r_-) / (r - r_+)) more. */
        double *sum = states->frame[HARMONIC][0];
        for (size_t i = 0; i < states->count; i += LANES) {
            const motion_vector *m = motion_at(states, i);
            AT(sum + i) =
                vec_wrap(LOAD(angle + i), &unused) +
                m->a / (2 * m->k) * vec_log_ratio(2 * m->k, m->horizon_gap + LOAD(states->y + i));
        }
        turn(states, sum, HARMONIC);
    }
    if (fields & KOF_READS(KOF_NX)) { /* theta and phi need the frame's rates, but not its angle */
        _Alignas(64) double wrapped[BLOCK];
        for (size_t i = 0; i < states->count; i += LANES)
            AT(wrapped + i) = vec_wrap(LOAD(angle + i), &unused);
        turn(states, wrapped, PLAIN);
    }
}

static void put_radial(const orbit_points *points, bool is_given, orbit_states *restrict out)
{
    vec unused;
    for (size_t i = 0; i < out->count; i += LANES) {
        const vec psi = LOAD(points->psi + i);
        AT(out->y + i) = 0.5 * (is_given ? vec_wrap(psi, &unused) : psi);
    }
    sincos_of(out->y, out->count, out->y, out->dy);
    for (size_t i = 0; i < out->count; i += LANES) {
        const motion_vector *m = motion_at(out, i);
        const vec(*rate)[2] = m->radial_rate;
        const vec s = LOAD(out->y + i), c = LOAD(out->dy + i), s2 = s * s;
        const vec r_over_p = 1 / (m->one_less_e + 2 * m->e * c * c);
        const vec psi_rate =
            vec_root((rate[0][0] + rate[0][1] * s2) * (rate[1][0] + rate[1][1] * s2));
        AT(out->y + i) = 2 * m->e * m->origin * s2 * r_over_p;
        AT(out->dy + i) = 2 * m->e * m->p * s * c * psi_rate * (r_over_p * r_over_p);
    }
}

/* The plain frame, before it is turned by the node, or by phi if that is given. */
INLINE void put_frame(const motion_vector *m, vec sine, vec cosine, vec rate, bool is_given,
                      orbit_states *restrict out, size_t i)
{
    double(*frame)[BLOCK] = out->frame[PLAIN];
    const vec W_re = m->abs_x * cosine, W_im = m->sense * sine;
    if (is_given) { /* V = sin(theta) and U = cos(theta) theta' + i Lz / sin(theta) */
        const vec s = vec_sqrt(W_re * W_re + W_im * W_im), inverse = 1 / s;
        AT(frame[FRAME_V_RE] + i) = s;
        AT(frame[FRAME_V_IM] + i) = splat(0);
        AT(frame[FRAME_U_RE] + i) = m->z_max * m->z_max * cosine * sine * rate * inverse;
        AT(frame[FRAME_U_IM] + i) = m->sense * m->abs_x * m->J * inverse;
        return;
    }
    const vec twist = -m->x * m->beta / (m->J + rate);
    AT(frame[FRAME_V_RE] + i) = W_re;
    AT(frame[FRAME_V_IM] + i) = W_im;
    AT(frame[FRAME_U_RE] + i) = -m->abs_x * sine * rate - twist * W_im;
    AT(frame[FRAME_U_IM] + i) = m->sense * cosine * rate + twist * W_re;
}

static void put_polar(const orbit_points *points, bool is_given, uint32_t fields,
                      orbit_states *restrict out)
{
    for (size_t i = 0; i < out->count && is_given; i += LANES)
        AT(out->z + i) = wrap_polar(LOAD(points->chi + i));
    sincos_of(is_given ? out->z : points->chi, out->count, out->dz, out->z);
    for (size_t i = 0; i < out->count; i += LANES) {
        const motion_vector *m = motion_at(out, i);
        const vec sine = LOAD(out->dz + i), cosine = LOAD(out->z + i), lean = m->x * cosine;
        const vec s2 = sine * sine + lean * lean, rate = vec_root(m->J * m->J + m->beta * s2);
        AT(out->z + i) = m->z_max * cosine;
        AT(out->dz + i) = -m->z_max * sine * rate;
        if (fields & (KOF_READS(KOF_NX) | KOF_READS(KOF_THETA) | HARMONIC_FIELDS))
            put_frame(m, sine, cosine, rate, is_given, out, i);
        if (!(fields & KOF_READS(KOF_PHI)))
            continue;
        AT(out->sin_theta + i) = vec_sqrt(s2);
        AT(out->phi + i) = LOAD(points->node + i);
        if (!is_given)
            AT(out->phi + i) =
                LOAD(out->phi + i) +
                circle_angle(m->abs_x, m->sense, LOAD(points->chi + i), sine, cosine) +
                2 * M_PI * LOAD(points->winding + i);
    }
}

void KERNEL(states)(const geodesic *shape, const orbit_points *points, bool is_given,
                    uint32_t fields, orbit_states *restrict out)
{
    if (shape) {
        const double *members = (const double *)&shape->motion;
        KOF_UNROLL_
        for (size_t i = 0; i < MOTION_MEMBERS; i++)
            AT(out->shared + i * LANES) = splat(members[i]);
        out->motions = out->shared;
        out->orbit = &shape->constants;
    }
    out->count = points->count;
    out->angles = points;
    put_radial(points, is_given, out);
    put_polar(points, is_given, fields, out);
    turn_frames(out, points->node, fields);
}
