#include "sphere.h"

#include <math.h>

#include "orbit/motion.h"

/* A cos(theta) below which the rounding of theta is several times that of its sine. */
#define FAR_SOUTH (-0.9)

static int32_t hand_on(void *state, const kof_batch *batch, char *why)
{
    static const int copied[BODY_COMPONENTS] = {
        [BODY_R] = KOF_R,           [BODY_N + 2] = KOF_NZ,  [BODY_U] = KOF_U_X,
        [BODY_U + 1] = KOF_U_Y,     [BODY_U + 2] = KOF_U_Z, [BODY_DT_DLAMBDA] = KOF_DT_DLAMBDA,
        [BODY_ENERGY] = KOF_ENERGY, [BODY_LZ] = KOF_LZ,     [BODY_CARTER] = KOF_CARTER};
    const double *const *field = batch->field;
    const size_t stride = batch->stride;
    (void)state;
    (void)why;
    for (size_t i = 0; i < batch->count; i++) {
        double *out = batch->out + i;
        for (size_t c = 0; c < BODY_COMPONENTS; c++)
            out[c * stride] = field[copied[c]][i];
        const double a = field[KOF_SPIN][i], rho = field[KOF_R][i] - 1,
                     inverse = 1 / (rho * rho + a * a);
        const double x = field[KOF_X][i], y = field[KOF_Y][i];
        const double rate = batch->clock == KOF_T ? 1 : 1 / field[KOF_DT_DLAMBDA][i];
        out[BODY_N * stride] = (rho * x - a * y) * inverse;
        out[(BODY_N + 1) * stride] = (rho * y + a * x) * inverse;
        for (size_t j = 0; j < 3; j++)
            out[(BODY_V + j) * stride] = rate * field[KOF_X + j][stride + i];
    }
    return 0;
}

const kof_descriptor kinematics = {
    .size = sizeof kinematics,
    .name = "kinematics",
    .labels = (const char *const[]){"r", "nx", "ny", "nz", "vx", "vy", "vz", "u_x", "u_y", "u_z",
                                    "dt_dlambda", "E", "Lz", "Q"},
    .components = BODY_COMPONENTS,
    .fields = KOF_READS(KOF_R) | KOF_READS(KOF_NZ) | KOF_READS_XYZ | KOF_READS_U |
              KOF_READS(KOF_SPIN) | KOF_READS(KOF_ENERGY) | KOF_READS(KOF_LZ) |
              KOF_READS(KOF_CARTER),
    .derivatives_used = 1,
    .value = hand_on,
    .derivatives = hand_on, /* only ever at order 0; with it, a plan goes a vector at a time */
    .flags = KOF_THREAD_SAFE | KOF_ACCEPTS_T | KOF_PURE | KOF_MANY_ORBITS,
};

double harmonic_twist(double a, double gap)
{
    const double k = fmax(sqrt((1 - a) * (1 + a)), NEARLY_ZERO);
    return a / (2 * k) * log1p(2 * k / gap);
}

double put_velocity(double *point, const double n[3], momenta u, double turning, double dt_dlambda,
                    double usual)
{
    const double *l = u.angular, s = sqrt(n[0] * n[0] + n[1] * n[1]), rate = 1 / dt_dlambda;
    point[2] = atan2(s, n[2]);
    point[4] = u.radial * rate;
    if (s == 0) {
        point[5] = n[2] * hypot(l[0], l[1]) * rate;
        point[6] = 0;
        return point[5] == 0 ? usual : atan2(-l[0] * n[2], l[1] * n[2]);
    }
    /* Beside the south pole, a rounded theta has another sine than n has. */
    const double sine = n[2] < FAR_SOUTH ? sin(point[2]) : s;
    const double across = s * l[2] - n[2] * (l[0] * n[0] + l[1] * n[1]) / s; /* Lz / sin(theta) */
    point[5] = (l[1] * n[0] - l[0] * n[1]) / s * rate;
    point[6] = (across / sine + turning) * rate;
    return atan2(n[1], n[0]);
}
