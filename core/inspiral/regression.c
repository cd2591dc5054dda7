/* With the observations' rows A = L Q, where Q is orthonormal, the coefficients are Q^T L^-1 y. The
 * variance at a point is the square of what Q leaves of its row. A A^T is never formed, since that
 * would halve the digits. Gram-Schmidt gives L row by row, and with it each observation's surprise.
 */
#include "regression.h"

#include <math.h>
#include <string.h>

enum { ROW = FIT_TERMS + MOST_OBSERVATIONS, PARTS = 8 };
_Static_assert(FIT_TERMS % PARTS == 0 && ROW % PARTS == 0, "sums run in equal parts");

static void put_terms(const double z[3], double *terms)
{
    double powers[3][FIT_DEGREE + 1];
    for (int v = 0; v < 3; v++)
        for (int n = 0; n <= FIT_DEGREE; n++)
            powers[v][n] = n ? powers[v][n - 1] * z[v] : 1;
    for (int i = 0; i <= FIT_DEGREE; i++)
        for (int j = 0; i + j <= FIT_DEGREE; j++)
            for (int k = 0; i + j + k <= FIT_DEGREE; k++)
                *terms++ = powers[2][i] * powers[1][j] * powers[0][k];
}

/* The parts let the compiler use vectors. */
static double dot(const double *a, const double *b, size_t length)
{
    double parts[PARTS] = {0}, sum = 0;
    for (size_t i = 0; i < length; i += PARTS)
        for (size_t j = 0; j < PARTS; j++)
            parts[j] += a[i + j] * b[i + j];
    for (size_t j = 0; j < PARTS; j++)
        sum += parts[j];
    return sum;
}

static void add_multiple(double *restrict sum, double factor, const double *restrict row,
                         size_t length)
{
    for (size_t i = 0; i < length; i++)
        sum[i] += factor * row[i];
}

/* Takes the basis out of a row, adds how much that was to `shares`, and returns the rest's norm. */
static double take_out_basis(const regression *self, double row[ROW], double *shares)
{
    for (size_t i = 0; i < self->count; i++) {
        const double share = dot(self->basis[i], row, ROW);
        add_multiple(row, -share, self->basis[i], ROW);
        shares[i] += share;
    }
    return sqrt(dot(row, row, ROW));
}

void regression_solve(regression *self, size_t count, const observation *observations)
{
    double departures[3][MOST_OBSERVATIONS] = {0}; /* L^-1 y */
    memset(self->coefficients, 0, sizeof self->coefficients);
    self->surprise = self->misfit = 0;
    for (self->count = 0; self->count < count; self->count++) {
        const size_t i = self->count;
        double *row = memset(self->basis[i], 0, sizeof self->basis[i]);
        double shares[MOST_OBSERVATIONS] = {0}, greatest = 0;
        put_terms(observations[i].z, row);
        row[FIT_TERMS + i] = observations[i].noise;
        /* A row cancels almost entirely, and only a second pass leaves the rest orthogonal. */
        take_out_basis(self, row, shares);
        const double deviation = take_out_basis(self, row, shares);
        for (size_t j = 0; j < ROW; j++)
            row[j] /= deviation;
        for (int v = 0; v < 3; v++) {
            const double predicted = dot(shares, departures[v], MOST_OBSERVATIONS);
            departures[v][i] = (observations[i].value[v] - predicted) / deviation;
            add_multiple(self->coefficients[v], departures[v][i], row, FIT_TERMS);
            greatest = fmax(greatest, fabs(departures[v][i]));
        }
        self->surprise = fmax(self->surprise, greatest);
        self->misfit += greatest * greatest / 2 + log(deviation);
    }
}

void regression_value(const regression *self, const double z[3], double value[3])
{
    double terms[FIT_TERMS];
    put_terms(z, terms);
    for (int v = 0; v < 3; v++)
        value[v] = dot(self->coefficients[v], terms, FIT_TERMS);
}

double regression_doubt(const regression *self, const double z[3])
{
    double row[ROW] = {0}, shares[MOST_OBSERVATIONS] = {0};
    put_terms(z, row);
    return take_out_basis(self, row, shares);
}
