/* The fields that follow from the recursion's rows by plain series arithmetic. */
#include "rows.h"

static void multiply(vec *restrict out, const vec *f, const vec *g, int terms)
{
    KOF_EACH_TERM_(terms, out[k] = product_term(f, g, k));
}

static void divide(vec *restrict out, const vec *f, const vec *g, int terms)
{
    const vec inverse = 1 / g[0];
    KOF_EACH_TERM_(terms, out[k] = quotient_term(out, f[k], g, inverse, k));
}

/* A variable plus a constant, as one of the spare series. */
INLINE vec *column(const point_vector *at, int spare, int variable, vec constant)
{
    vec *out = spare_series(at, spare);
    for (int k = 0; k < at->request->terms; k++)
        out[k] = at->rows[k][variable];
    out[0] += constant;
    return out;
}

/* (y + shift)^2 + a^2 z^2 */
INLINE vec *squared_distance(const point_vector *at, int spare, vec shift)
{
    const vec a2 = at->motion->a * at->motion->a;
    vec *out = spare_series(at, spare);
    for (int k = 0; k < at->request->terms; k++)
        out[k] = at->rows[k][Y2] + 2 * shift * at->rows[k][Y] + a2 * at->rows[k][Z2];
    out[0] += shift * shift;
    return out;
}

static void put_series(const point_vector *at, int field, const vec *f)
{
    for (int k = 0; k < at->request->terms; k++)
        *field_term(at, field, k) = f[k];
}

INLINE void put_variable(const point_vector *at, int field, int variable, vec constant)
{
    *field_term(at, field, 0) = at->rows[0][variable] + constant;
    for (int k = 1; k < at->request->terms; k++)
        *field_term(at, field, k) = at->rows[k][variable];
}

void put_meridian(const point_vector *at)
{
    const uint32_t wanted = at->request->wanted;
    const vec zero = {0}, *constants = &at->motion->a;
    if (wanted & KOF_READS(KOF_R))
        put_variable(at, KOF_R, Y, at->motion->origin);
    if (wanted & KOF_READS(KOF_NZ))
        put_variable(at, KOF_NZ, Z, zero);
    if (wanted & KOF_READS(KOF_DT_DLAMBDA))
        put_variable(at, KOF_DT_DLAMBDA, T, zero);
    if (wanted & KOF_READS(KOF_NX)) {
        put_variable(at, KOF_NX, V_RE, zero);
        put_variable(at, KOF_NY, V_IM, zero);
    }
    if (wanted & KOF_READS(KOF_SIGMA))
        put_series(at, KOF_SIGMA, squared_distance(at, 0, at->motion->origin));
    if (wanted & KOF_READS(KOF_UT)) {
        divide(spare_series(at, 2), column(at, 1, T, zero),
               squared_distance(at, 0, at->motion->origin), at->request->terms);
        put_series(at, KOF_UT, spare_series(at, 2));
    }
    for (int field = KOF_SPIN; wanted >> field; field++)
        for (int k = 0; wanted & KOF_READS(field) && k < at->request->terms; k++)
            *field_term(at, field, k) = k ? zero : constants[field - KOF_SPIN];
}

/* Harmonic coordinates are flat spheroidal ones in rho = r - 1, theta and a turned phi. With
 * w = (r' + a Lz) / Delta, which is u_r at a fixed turned phi, and S = rho^2 + a^2 z^2,
 *     S (u_x + i u_y) = (rho - ia) (rho w V + U) - a Lz V,
 *     S u_z = rho (rho w z + z') + (a^2 w - a Lz) z. */
void put_momentum(const point_vector *at)
{
    const int terms = at->request->terms;
    const vec zero = {0}, a = at->motion->a, aL = a * at->motion->Lz;
    const vec radius = at->motion->delta[1] / 2;
    const vec *rho = column(at, 0, Y, radius);
    vec *inverse_S = spare_series(at, 1), *w = spare_series(at, 2), *rho_w = spare_series(at, 3),
        *sum = spare_series(at, 4);
    vec *spare = spare_series(at, 5);
    vec *inner[3] = {spare_series(at, 6), spare_series(at, 7), spare_series(at, 8)};
    static const int place[3] = {V_RE, V_IM, Z}, rate[3] = {U_RE, U_IM, DZ};
    divide(w, column(at, 4, DY, aL), column(at, 5, DELTA, zero), terms);
    for (int k = 0; k < terms; k++)
        rho_w[k] = splat(k == 0);
    divide(inverse_S, rho_w, squared_distance(at, 6, radius), terms);
    multiply(rho_w, rho, w, terms);
    for (int i = 0; i < 3; i++) {
        multiply(inner[i], rho_w, column(at, 5, place[i], zero), terms);
        for (int k = 0; k < terms; k++)
            inner[i][k] += at->rows[k][rate[i]];
    }
    multiply(rho_w, w, spare, terms); /* now w z */
    for (int i = 0; i < 3; i++) {
        const vec *other = i == 2 ? rho_w : inner[1 - i], factor = i == 2 ? a * a : i ? -a : a;
        multiply(sum, rho, inner[i], terms);
        for (int k = 0; k < terms; k++)
            sum[k] += factor * other[k] - aL * at->rows[k][place[i]];
        multiply(spare, sum, inverse_S, terms);
        put_series(at, KOF_U_X + i, spare);
    }
}
