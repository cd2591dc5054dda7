/* The plain ways to do what the estimators do. */
#include <complex.h>
#include <lapacke.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "bench.h"

enum { ROWS = 101, COLUMNS = 125 };

typedef struct {
    double A[COLUMNS][ROWS], b[COMPONENTS][COLUMNS];
    double factors[COLUMNS][ROWS], x[COMPONENTS][COLUMNS];
} fit_system;

static void solve(void *context)
{
    fit_system *s = context;
    lapack_int pivots[COLUMNS] = {0}, rank;
    memcpy(s->factors, s->A, sizeof s->A);
    memcpy(s->x, s->b, sizeof s->b);
    LAPACKE_dgelsy(LAPACK_COL_MAJOR, ROWS, COLUMNS, COMPONENTS, s->factors[0], ROWS, s->x[0],
                   COLUMNS, pivots, 1e-15, &rank);
}

/* The paper's system: 2 harmonics, 101 points, half a period. Only the solve is timed. */
double dgelsy_time(void)
{
    static fit_system s;
    const kof_frequencies *f = &work.frequencies;
    double at[ROWS], values[ROWS][COMPONENTS];
    for (int i = 0; i < ROWS; i++)
        at[i] = work.lambda[0] + (i - 50) / 100.0 * M_PI / f->upsilon_phi;
    kof_plan *plan = plan_for(work.quadrupole, (kof_options){0});
    must(kof_derive(plan, work.orbit, KOF_LAMBDA, ROWS, at, values[0], NULL, why));
    kof_plan_destroy(plan);
    for (int j = 0; j < COLUMNS; j++) {
        const int m = j / 25 - 2, k = j / 5 % 5 - 2, n = j % 5 - 2;
        const double omega = m * f->upsilon_phi + k * f->upsilon_theta + n * f->upsilon_r;
        for (int i = 0; i < ROWS; i++)
            s.A[j][i] = (j < COLUMNS / 2 ? sin : cos)(omega * (at[i] - at[50]));
    }
    for (int i = 0; i < ROWS * COMPONENTS; i++)
        s.b[i % COMPONENTS][i / COMPONENTS] = values[i / COMPONENTS][i % COMPONENTS];
    solve(&s);
    double centre = 0;
    for (int j = COLUMNS / 2; j < COLUMNS; j++)
        centre += s.x[0][j];
    if (!(fabs(centre / work.expected[0][0] - 1) < 1e-9)) {
        fprintf(stderr, "bench: dgelsy differs from kof\n");
        exit(1);
    }
    return best_time(solve, &s, 1);
}

/* The smallest grid, in steps of 8, on which every mode comes out to 1e-12. */
enum { RADIAL = 208, POLAR = 32, CELLS = RADIAL * POLAR };

typedef struct {
    int harmonics;
    double weighted[CELLS], w_r[CELLS], w_theta[CELLS];
    double complex *modes;
} quadrature;

/* The polar part of t - Gamma lambda, which is the integral of E a^2 z^2 less its mean. */
static void find_polar_delay(double delay[POLAR])
{
    const double upsilon = work.frequencies.upsilon_theta, a = work.constants.a;
    double at[POLAR], points[POLAR][KOF_TRAJECTORY_COLUMNS];
    for (int j = 0; j < POLAR; j++)
        at[j] = 2 * M_PI * j / POLAR / upsilon;
    must(kof_trajectory(work.orbit, KOF_LAMBDA, POLAR, at, points[0], why));
    memset(delay, 0, POLAR * sizeof *delay);
    for (int k = 2; k < POLAR / 2; k += 2) {
        double amplitude = 0;
        for (int j = 0; j < POLAR; j++)
            amplitude +=
                pow(a * cos(points[j][KOF_TRAJECTORY_THETA]), 2) * cos(k * upsilon * at[j]);
        for (int j = 0; j < POLAR; j++)
            delay[j] +=
                2 * work.constants.E * amplitude / POLAR * sin(k * upsilon * at[j]) / (k * upsilon);
    }
}

/* Samples (t'/Gamma) r cos(theta) over the Mino phases, along one radial period from each start. */
static void sample_torus(quadrature *all)
{
    const kof_constants *c = &work.constants;
    const kof_frequencies *f = &work.frequencies;
    double delay[POLAR], at[RADIAL], points[RADIAL][KOF_TRAJECTORY_COLUMNS];
    find_polar_delay(delay);
    for (int i = 0; i < RADIAL; i++)
        at[i] = 2 * M_PI * i / RADIAL / f->upsilon_r;
    for (int j = 0; j < POLAR; j++) {
        must(kof_orbit_set_mino_start(work.orbit, 0, 2 * M_PI * j / POLAR, 0, why));
        must(kof_trajectory(work.orbit, KOF_LAMBDA, RADIAL, at, points[0], why));
        for (int i = 0; i < RADIAL; i++) {
            const double r = points[i][KOF_TRAJECTORY_R], z = cos(points[i][KOF_TRAJECTORY_THETA]);
            const double a = c->a, t = points[i][KOF_TRAJECTORY_T] + delay[j];
            const double rate =
                c->E * (r * r + 2 * r + 4 + a * a * z * z) +
                ((8 * c->E - 2 * a * c->Lz) * r - 4 * c->E * a * a) / (r * r - 2 * r + a * a);
            all->weighted[j * RADIAL + i] = rate / f->gamma * r * z / CELLS;
            all->w_r[j * RADIAL + i] = f->omega_r * t;
            all->w_theta[j * RADIAL + i] = 2 * M_PI * j / POLAR + f->omega_theta * t;
        }
    }
    must(kof_orbit_set_start(work.orbit, 0, 0, 0, why));
}

/* The samples are shared, and half of the modes are the conjugates of the others. */
static void integrate_modes(void *context)
{
    quadrature *all = context;
    const int side = 2 * all->harmonics + 1;
    for (int mode = 0; mode <= side * side / 2; mode++) {
        const int k = mode / side - all->harmonics, n = mode % side - all->harmonics;
        double complex sum = 0;
        for (int i = 0; i < CELLS; i++) {
            const double phase = k * all->w_theta[i] + n * all->w_r[i];
            sum += all->weighted[i] * (cos(phase) + I * sin(phase));
        }
        all->modes[side * side - 1 - mode] = conj(sum);
        all->modes[mode] = sum;
    }
}

double quadrature_time(const double *spectrum, int harmonics)
{
    static quadrature all;
    const size_t count = (size_t)(2 * harmonics + 1) * (size_t)(2 * harmonics + 1);
    all.harmonics = harmonics;
    all.modes = calloc(count, sizeof *all.modes);
    if (!all.modes)
        exit(1);
    sample_torus(&all);
    const double time = best_time(integrate_modes, &all, 1);
    for (size_t i = 0; i < count; i++, spectrum += KOF_MODE_COLUMNS) {
        const double error =
            cabs(all.modes[i] - (spectrum[KOF_MODE_RE] + I * spectrum[KOF_MODE_IM]));
        if (!(error < 1e-12)) {
            fprintf(stderr, "bench: the quadrature differs from kof by %.1e\n", error);
            exit(1);
        }
    }
    free(all.modes);
    return time;
}
