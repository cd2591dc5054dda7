// The same derivatives by ADOL-C: forode on the geodesic equations in t, then forward on the
// moment. Both tapes are recorded once, and use the short regular equations that kof uses.
#include <adolc/adolc.h>

#include "bench.h"

namespace
{

enum : short { MOTION = 1, MOMENT = 2 };
const int COUNT = 64;

void motion(const adouble *y, adouble *rate)
{
    const kof_constants &c = work.constants;
    const double a = c.a, E = c.E, L = c.Lz, b = 1 - E * E, beta = a * a * b, K = c.Q + L * L;
    const adouble &r = y[0];
    const adouble z2 = y[2] * y[2], r2 = r * r, delta = r2 - 2 * r + a * a;
    const adouble u =
        1 / (E * (r2 + 2 * r + 4 + a * a * z2) + ((8 * E - 2 * a * L) * r - 4 * E * a * a) / delta);
    const adouble uh = u * (2 * a * E * r - a * a * L - a * y[1]) / delta;
    const adouble ug = u * (2 * beta * z2 - K);
    rate[0] = u * y[1];
    rate[1] = u * ((3 - 2 * b * r) * r2 - (beta + K) * r + ((a * E - L) * (a * E - L) + c.Q));
    rate[2] = u * y[3];
    rate[3] = (ug - beta * u) * y[2];
    rate[4] = u * y[6] - uh * y[5];
    rate[5] = u * y[7] + uh * y[4];
    rate[6] = ug * y[4] - uh * y[7];
    rate[7] = ug * y[5] + uh * y[6];
}

void moment(const adouble *y, adouble *M)
{
    const double a = work.constants.a, m = work.mass;
    const adouble R = y[0] - 1, X = R * y[4] + a * y[5], Y = R * y[5] - a * y[4], Z = R * y[2];
    const adouble mX = m * X, mY = m * Y, xx = mX * X, yy = mY * Y, zz = m * Z * Z;
    const adouble third = (xx + yy + zz) / 3;
    M[0] = xx - third;
    M[1] = mX * Y;
    M[2] = mX * Z;
    M[3] = yy - third;
    M[4] = mY * Z;
    M[5] = zz - third;
}

void make_tape(short tape, void (*function)(const adouble *, adouble *), int outputs)
{
    trace_on(tape);
    {
        adouble y[STATE], out[STATE];
        double value;
        for (int i = 0; i < STATE; i++)
            y[i] <<= work.state[0][i];
        function(y, out);
        for (int i = 0; i < outputs; i++)
            out[i] >>= value;
    }
    trace_off();
}

struct arrays {
    double **y = myalloc2(STATE, TERMS), **M = myalloc2(COMPONENTS, TERMS);
    double out[COUNT][SIZE] = {};
};

void derive(void *context)
{
    arrays &all = *static_cast<arrays *>(context);
    for (int point = 0; point < COUNT; point++) {
        for (int i = 0; i < STATE; i++)
            all.y[i][0] = work.state[point][i];
        forode(MOTION, STATE, ORDER, all.y);
        forward(MOMENT, COMPONENTS, STATE, ORDER, 0, all.y, all.M);
        double factorial = 1;
        for (int k = 0; k < TERMS; k++) {
            for (int c = 0; c < COMPONENTS; c++)
                all.out[point][c * TERMS + k] = factorial * all.M[c][k];
            factorial *= k + 1;
        }
    }
}

} // namespace

double adolc_time(void)
{
    arrays all;
    make_tape(MOTION, motion, STATE);
    make_tape(MOMENT, moment, COMPONENTS);
    derive(&all);
    must_agree("ADOL-C", all.out[0], COUNT, 1e-10);
    const double time = best_time(derive, &all, COUNT);
    myfree2(all.y);
    myfree2(all.M);
    return time;
}
