/* What the parts of the benchmark share: the work, the clock, and the table of results. */
#ifndef KOF_BENCH_H
#define KOF_BENCH_H

#include <kof/kof.h>
#include <stdio.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The work is the mass quadrupole to order 8 at POINTS points of the paper's orbit. */
enum { ORDER = 8, TERMS = ORDER + 1, COMPONENTS = 6, SIZE = COMPONENTS * TERMS, POINTS = 1024 };

/* The regular variables that the peers start from, with primes by lambda: r, r', z = cos theta, z',
 * and the real and imaginary parts of V and U, where x + iy = (r - 1 - ia) V and V' = ihV + U. */
enum { STATE = 8 };

typedef struct workload {
    kof_orbit *orbit;
    kof_functional *quadrupole;
    kof_constants constants;
    kof_frequencies frequencies;
    double mass; /* the factor of x^<ij> in the moment */
    double t[POINTS], lambda[POINTS], phases[POINTS][3], state[POINTS][STATE];
    double trajectory[POINTS][KOF_TRAJECTORY_COLUMNS];
    double expected[POINTS][SIZE];
} workload;

extern workload work;
extern char why[KOF_MESSAGE_SIZE];

/* Ends the program unless the status is KOF_OK. */
void must(kof_status status);

void workload_init(void);

/* A plan for one functional; `options.size` is filled in. */
kof_plan *plan_for(kof_functional *functional, kof_options options);

/* Ends the program unless out[count][SIZE] agrees with work.expected. */
void must_agree(const char *who, const double *out, size_t count, double tolerance);

/* The least time of many runs of task(context), in nanoseconds for each of `count` items. */
double best_time(void (*task)(void *context), void *context, double count);

/* Keeps a row's least times over all rounds. A time of 0 is of a peer that is absent. */
void record(const char *what, double ours, const char *peer, double theirs);
void print_rows(void);

/* Each peer checks that it agrees with kof, and gives its time in nanoseconds. */
double adolc_time(void);
double dgelsy_time(void);
double quadrature_time(const double *spectrum, int harmonics);

enum { HEYOKA, SETUP, AT_LAMBDA, AT_T, TRAJECTORY, WAVEFORM, TEUKOLSKY_MODE, PYTHON_CASES };
typedef struct python_peers {
    struct {
        double time;
        char name[32];
    } of[PYTHON_CASES];
} python_peers;

/* Ends the program if the command fails. Without `output`, what it prints is dropped. */
void run_process(char *const *command, FILE *input, FILE *output);

/* Runs the command, which reads the work from its standard input. */
python_peers python_times(char *const *command);

/* The year of the inspirals. Rows that take seconds are timed in one of SLOW_ROUNDS rounds. */
#define YEAR 6.4e6
enum { YEAR_SAMPLES = 3200000, SLOW_ROUNDS = 5 };

/* Writes a sample's share of the flux to infinity, and then its modes as kof_modes gives them. */
void write_sample_modes(FILE *stream);

void formula_rows(void);
void point_rows(void);
void inspiral_rows(const python_peers *peers, int round);
void flux_rows(const python_peers *peers, int round);
void true_year_rows(const python_peers *peers, int round);

/* The core's peak, in multiply-adds of one double for each nanosecond. */
double peak_rate(void);

#ifdef __cplusplus
}
#endif
#endif
