#include "bench.h"

#include <complex.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

workload work;
char why[KOF_MESSAGE_SIZE];

void must(kof_status status)
{
    if (status != KOF_OK) {
        fprintf(stderr, "bench: %s\n", why);
        exit(1);
    }
}

kof_plan *plan_for(kof_functional *functional, kof_options options)
{
    kof_plan *plan;
    options.size = sizeof options;
    must(kof_plan_create(&plan, 1, &functional, &options, why));
    return plan;
}

/* Off the axis, the regular variables follow from the Boyer-Lindquist ones. */
static void find_state(const double *point, double *state)
{
    const kof_constants *c = &work.constants;
    const double a = c->a, r = point[KOF_TRAJECTORY_R], binding = 1 - c->E * c->E;
    const double s = sin(point[KOF_TRAJECTORY_THETA]), z = cos(point[KOF_TRAJECTORY_THETA]);
    const double psi = point[KOF_TRAJECTORY_PSI], chi = point[KOF_TRAJECTORY_CHI];
    const double outer = c->p * c->p / (1 - c->e * c->e), k = sqrt(1 - a * a);
    const double inner =
        r * r - (2 / binding - 2 * outer / c->p) * r + a * a * c->Q / (binding * outer);
    const double dr = r * c->e * sin(psi) / c->p * sqrt(binding * outer * inner);
    const double dz =
        -sqrt(1 - c->x * c->x) * sin(chi) * sqrt(pow(c->Lz / c->x, 2) + a * a * binding * s * s);
    const double complex turn =
        cexp(I * (point[KOF_TRAJECTORY_PHI] + a / (2 * k) * log((r - 1 + k) / (r - 1 - k))));
    const double complex V = s * turn, U = (I * c->Lz - z * dz) / s * turn;
    memcpy(state, (double[STATE]){r, dr, z, dz, creal(V), cimag(V), creal(U), cimag(U)},
           STATE * sizeof *state);
}

void workload_init(void)
{
    const double q = 1e-5;
    work.constants.size = sizeof work.constants;
    work.frequencies.size = sizeof work.frequencies;
    work.mass = q / (1 + q);
    must(kof_orbit_create(&work.orbit, why));
    must(kof_orbit_set_elements(work.orbit, 0.9, 6, 0.5, sqrt(3) / 2, why));
    must(kof_orbit_constants(work.orbit, &work.constants, why));
    must(kof_orbit_frequencies(work.orbit, &work.frequencies, why));
    must(kof_functional_load(&work.quadrupole, "mass_quadrupole", why));
    for (int i = 0; i < POINTS; i++)
        work.t[i] = 0.5 * (i + 1);
    must(kof_trajectory(work.orbit, KOF_T, POINTS, work.t, work.trajectory[0], why));
    for (int i = 0; i < POINTS; i++) {
        const double *point = work.trajectory[i];
        work.lambda[i] = point[KOF_TRAJECTORY_LAMBDA];
        work.phases[i][0] = point[KOF_TRAJECTORY_PSI];
        work.phases[i][1] = point[KOF_TRAJECTORY_CHI];
        work.phases[i][2] = point[KOF_TRAJECTORY_PHI];
        find_state(point, work.state[i]);
    }
    kof_plan *plan = plan_for(work.quadrupole, (kof_options){.order = ORDER});
    must(kof_derive(plan, work.orbit, KOF_T, POINTS, work.t, work.expected[0], NULL, why));
    kof_plan_destroy(plan);
}

void must_agree(const char *who, const double *out, size_t count, double tolerance)
{
    for (size_t i = 0; i < count * TERMS; i++) {
        double size = 0, difference = 0;
        for (size_t j = i % TERMS; j < SIZE; j += TERMS) {
            size = fmax(size, fabs(work.expected[i / TERMS][j]));
            difference += fabs(out[i / TERMS * SIZE + j] - work.expected[i / TERMS][j]);
        }
        if (!(difference <= tolerance * size)) {
            fprintf(stderr, "bench: %s differs from kof by %.1e in derivative %zu\n", who,
                    difference / size, i % TERMS);
            exit(1);
        }
    }
}

static double nanoseconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return 1e9 * (double)now.tv_sec + (double)now.tv_nsec;
}

double best_time(void (*task)(void *context), void *context, double count)
{
    const double end = nanoseconds() + 0.1e9;
    double best = INFINITY;
    for (int runs = 0; runs < 1 || nanoseconds() < end; runs++) {
        const double start = nanoseconds();
        task(context);
        best = fmin(best, nanoseconds() - start);
    }
    return best / count;
}

enum { MOST_ROWS = 64 };
static struct {
    char what[64];
    const char *peer;
    double ours, theirs;
} rows[MOST_ROWS];
static size_t row_count;

void record(const char *what, double ours, const char *peer, double theirs)
{
    size_t i = 0;
    while (i < row_count && (strcmp(rows[i].what, what) != 0 || strcmp(rows[i].peer, peer) != 0))
        i++;
    if (i == MOST_ROWS)
        abort();
    const int is_new = i == row_count;
    row_count += (size_t)is_new;
    snprintf(rows[i].what, sizeof rows[i].what, "%s", what);
    rows[i].peer = peer;
    rows[i].ours = is_new ? ours : fmin(rows[i].ours, ours);
    rows[i].theirs = is_new ? theirs : fmin(rows[i].theirs, theirs);
}

static void print_time(double time)
{
    static const char *const units[] = {"ns", "us", "ms", "s"};
    size_t unit = 0;
    for (; time >= 999.5 && unit < 3; unit++)
        time /= 1000;
    printf(" %.3g %s |", time, units[unit]);
}

void print_rows(void)
{
    printf("| case | kof | beside | its time | ratio |\n|---|--:|---|--:|--:|\n");
    for (size_t i = 0; i < row_count; i++) {
        const double ratio = rows[i].theirs / rows[i].ours;
        printf("| %s |", rows[i].what);
        print_time(rows[i].ours);
        printf(" %s |", rows[i].peer);
        if (ratio > 0) {
            print_time(rows[i].theirs);
            printf(" %.*f |\n", ratio < 10 ? 2 : 0, ratio);
        } else {
            printf(" %s | |\n", *rows[i].peer ? "absent" : "");
        }
    }
}
