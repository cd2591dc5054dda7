/* The host API: high-order time derivatives of functions of a bound Kerr geodesic.
 *
 * Choose an orbit, load functionals, make a plan, and call kof_derive. Units are G = c = M = 1.
 *
 * A call that can fail returns a status, and takes `why` last: NULL, or KOF_MESSAGE_SIZE bytes that
 * receive a message whenever the status is not KOF_OK. A refused argument (KOF_INVALID) leaves
 * handles and output arrays as they were. The caller owns every array, and destroys every handle;
 * destroying NULL does nothing. Any number of threads may share a handle through const pointers.
 * The library never prints, exits or aborts. (The BLAS under it may, if it cannot get threads.) Its
 * only mutable global state is a lock around the BLAS, so that a host may fork during a fit. Calls
 * work in the default floating-point state, callbacks included, and give the host its own state
 * back, with its flags as they were. */
#ifndef KOF_KOF_H
#define KOF_KOF_H

#include <stddef.h>

#include "plugin.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef int32_t kof_status;
enum {
    KOF_OK = 0,
    KOF_UNTRUSTED = 1,  /* all results are written, but some have no digit that can be trusted */
    KOF_INVALID = 2,    /* an argument is refused */
    KOF_NOT_FOUND = 3,  /* no functional has that name */
    KOF_BAD_PLUGIN = 4, /* a plugin cannot be loaded, or breaks the ABI */
    KOF_FAILED = 5,     /* the computation failed; output arrays may be partly written */
    KOF_NO_MEMORY = 6,
    KOF_INTERRUPTED = 7 /* since 1.2: the host's kof_watch_fn has ended the call */
};

/* The library's version, as static text such as "1.0.0". */
const char *kof_version(void);

/* Points *name at "avx512", "avx2" or "baseline": the vector path that new orbits and plans take.
 * It is the widest that the processor has, unless the environment variable KOF_SIMD names one. */
kof_status kof_simd(const char **name, char *why);

/* ---- Orbits ---- */

/* A stable bound geodesic, r = p / (1 + e cos psi) and cos theta = sqrt(1 - x^2) cos chi, with the
 * point where t = lambda = 0. */
typedef struct kof_orbit kof_orbit;

/* Makes a handle that holds no orbit until one of the next three calls sets it. They allocate
 * nothing, so an inspiral can reuse one handle at every step. */
kof_status kof_orbit_create(kof_orbit **orbit, char *why);

/* From spin |a| < 1, semi-latus rectum p, eccentricity 0 <= e < 1 and x = sign(Lz) sin(theta_min).
 * The orbit starts at psi = chi = phi = 0. */
kof_status kof_orbit_set_elements(kof_orbit *orbit, double a, double p, double e, double x,
                                  char *why);

/* From energy, axial angular momentum and Carter constant. It starts at psi = chi = phi = 0. */
kof_status kof_orbit_set_constants(kof_orbit *orbit, double a, double E, double Lz, double Q,
                                   char *why);

/* From Boyer-Lindquist (r, theta, phi) and their derivatives by t. It starts at that point. */
kof_status kof_orbit_set_state(kof_orbit *orbit, double a, const double position[3],
                               const double velocity[3], char *why);

/* Moves the start to the given angles. */
kof_status kof_orbit_set_start(kof_orbit *orbit, double psi0, double chi0, double phi0, char *why);

/* Moves the start to the given Mino phases, which grow uniformly in lambda. q_r = 0 is periapsis,
 * q_theta = 0 is northernmost, and phi = q_phi where both are 0. */
kof_status kof_orbit_set_mino_start(kof_orbit *orbit, double q_r0, double q_theta0, double q_phi0,
                                    char *why);

/* The same for the phases that grow uniformly in t, at the frequencies omega. They are the ones
 * that adiabatic inspirals evolve, and they equal the Mino phases where w_r = w_theta = 0. */
kof_status kof_orbit_set_t_start(kof_orbit *orbit, double w_r0, double w_theta0, double w_phi0,
                                 char *why);

void kof_orbit_destroy(kof_orbit *orbit);

typedef struct kof_frequencies {
    uint64_t size;
    double upsilon_r, upsilon_theta, upsilon_phi; /* by lambda; the first two are positive */
    double gamma;                                 /* the mean of dt/dlambda */
    double omega_r, omega_theta, omega_phi;       /* by t */
} kof_frequencies;

/* Each fills a struct whose `size` the caller has set. */
kof_status kof_orbit_constants(const kof_orbit *orbit, kof_constants *out, char *why);
kof_status kof_orbit_frequencies(const kof_orbit *orbit, kof_frequencies *out, char *why);

typedef struct kof_proper_frequencies {
    uint64_t size;
    double proper_r, proper_theta, proper_phi; /* by tau: upsilon / mean_sigma */
    double mean_sigma;                         /* the mean of dtau/dlambda */
} kof_proper_frequencies;

/* Fills a struct whose `size` the caller has set. */
kof_status kof_orbit_proper_frequencies(const kof_orbit *orbit, kof_proper_frequencies *out,
                                        char *why);

/* Between x and the other cosine of the inclination, Y = Lz / sqrt(Lz^2 + Q), of a stable bound
 * orbit. The two have the same sign. */
kof_status kof_x_to_y(double a, double p, double e, double x, double *Y, char *why);
kof_status kof_y_to_x(double a, double p, double e, double Y, double *x, char *why);

/* Writes the semi-latus rectum at which omega_r : omega_theta = radial : polar, for
 * 0 < radial < polar. */
kof_status kof_resonance(double a, double e, double x, double radial, double polar, double *p,
                         char *why);

/* Writes the semi-latus rectum above which orbits are stable. */
kof_status kof_separatrix(double a, double e, double x, double *p, char *why);

/* Points on an orbit are given as `where`, `count` and `at`. With where = KOF_T or KOF_LAMBDA, `at`
 * holds `count` times, in any order. With KOF_PHASES it holds `count` triples (psi, chi, phi). */
enum { KOF_PHASES = 16 };

/* Columns of a trajectory. The angles psi, chi and phi are not wrapped. */
enum {
    KOF_TRAJECTORY_T,
    KOF_TRAJECTORY_LAMBDA,
    KOF_TRAJECTORY_R,
    KOF_TRAJECTORY_THETA,
    KOF_TRAJECTORY_PHI,
    KOF_TRAJECTORY_PSI,
    KOF_TRAJECTORY_CHI,
    KOF_TRAJECTORY_COLUMNS
};

/* Writes out[point][KOF_TRAJECTORY_COLUMNS] for where = KOF_T or KOF_LAMBDA. */
kof_status kof_trajectory(const kof_orbit *orbit, int32_t where, size_t count, const double *at,
                          double *out, char *why);

/* Columns of a state: Boyer-Lindquist position, its derivatives by t, and the four-velocity. */
enum {
    KOF_STATE_R,
    KOF_STATE_THETA,
    KOF_STATE_PHI,
    KOF_STATE_R_DOT,
    KOF_STATE_THETA_DOT,
    KOF_STATE_PHI_DOT,
    KOF_STATE_UT, /* dt/dtau */
    KOF_STATE_UR,
    KOF_STATE_UTHETA,
    KOF_STATE_UPHI,
    KOF_STATE_COLUMNS
};

/* Writes out[point][KOF_STATE_COLUMNS] for where = KOF_T or KOF_LAMBDA. The position is that of
 * kof_trajectory, except at theta = 0, where phi is the direction in which the body leaves the
 * axis, and the rates are those just after. */
kof_status kof_trajectory_states(const kof_orbit *orbit, int32_t where, size_t count,
                                 const double *at, double *out, char *why);

/* ---- Functionals ---- */

/* A descriptor with values for its parameters. */
typedef struct kof_functional kof_functional;

/* Loads a functional by name from the directories in KOF_PLUGIN_PATH, then the installed one.
 * A name with a slash is a file: "./my.so", or "./my.so:NAME" if it holds several functionals.
 * Loading a plugin runs its code. A rebuilt file is seen once its old functionals are destroyed. */
kof_status kof_functional_load(kof_functional **functional, const char *name, char *why);

/* Makes a functional from the host's own descriptor. The struct is copied; what it points to must
 * outlive the functional. */
kof_status kof_functional_create(kof_functional **functional, const kof_descriptor *descriptor,
                                 char *why);

/* Since 1.1. Makes a functional from a formula in UTF-8, such as "f = r*cos(theta)", which the
 * manual's page on formulas defines. `name` is the descriptor's, or NULL for "formula". Neither
 * text is needed afterward. A mistake gives KOF_INVALID, and a message of up to three lines: the
 * place and the cause, that part of the formula, and a caret. */
kof_status kof_functional_from_formula(kof_functional **functional, const char *text,
                                       const char *name, char *why);

/* Since 1.2. What a text that a user gave stands for. */
enum { KOF_PLUGIN_NAME = 0, KOF_FORMULA_TEXT = 1, KOF_FORMULA_FILE = 2 };

/* Since 1.2. Writes which of the three `text` is, by the rule of the command line and of Python. It
 * may look at the file of that name. */
kof_status kof_functional_kind(const char *text, int32_t *kind, char *why);

/* Since 1.2. Points *text at a sentence for the user if the functional is valid but is probably not
 * what was meant, and otherwise at NULL. The functional owns the text. */
kof_status kof_functional_warning(const kof_functional *functional, const char **text, char *why);

/* Sets a parameter for the plans that are made from now on. */
kof_status kof_functional_set(kof_functional *functional, const char *parameter, double value,
                              char *why);

/* Points *descriptor at a checked copy in this library's layout, which the functional owns. */
kof_status kof_functional_describe(const kof_functional *functional,
                                   const kof_descriptor **descriptor, char *why);

void kof_functional_destroy(kof_functional *functional);

/* Receives one functional of the file `path`, with `problem` NULL or saying why a load by name does
 * not reach it. For a broken file, `descriptor` is NULL. The pointers last for the call only. */
typedef void kof_visit_fn(void *context, const char *path, const kof_descriptor *descriptor,
                          const char *problem);

/* Visits the functionals in the file `path`, or all on the search path if `path` is NULL. */
kof_status kof_plugins_list(const char *path, kof_visit_fn *visit, void *context, char *why);

/* ---- Derivatives ---- */

enum {
    KOF_DEFAULT_METHOD = 0, /* exact if every functional has derivatives, else the Mino fit */
    KOF_EXACT = 1,          /* recursion on the equations of motion; order 0 needs only values */
    KOF_ANALYTIC = 2,       /* the Fourier series in t, differentiated term by term */
    KOF_T_FIT = 3,          /* least squares on harmonics in t around the point */
    KOF_MINO_FIT = 4        /* the same in lambda */
};

/* Set `size`, and leave a field at zero for its default:
 *   kof_options options = {.size = sizeof options, .order = 8}; */
typedef struct kof_options {
    uint64_t size;
    int32_t order;     /* derivatives 0 to order are computed */
    int32_t method;    /* one of the above */
    int32_t wrt;       /* the clock to differentiate by: KOF_T, KOF_LAMBDA or KOF_TAU */
    int32_t threads;   /* used if every functional is thread-safe; they change no result */
    int32_t harmonics; /* each mode index runs from -harmonics to harmonics; 0 is automatic */
    int32_t points;    /* samples in a fit's window; 0 is automatic */
    int32_t fit_from;  /* take derivatives up to this order exactly, and estimate from that one */
    int32_t joint;     /* if not 0, fit the samples together with their exact derivatives */
    double window;     /* a fit's full width, in shortest fundamental periods; 0 is automatic */
} kof_options;

/* Functionals, a method and its work space. A plan serves any orbit, and keeps what it has worked
 * out for the last one (fit weights, Fourier coefficients). One thread uses it at a time. Plans of
 * a functional that is not KOF_THREAD_SAFE must also take turns. */
typedef struct kof_plan kof_plan;

/* Makes a plan for `count` functionals, which share each worldline computation and must outlive
 * the plan. Their components follow one another in every result. */
kof_status kof_plan_create(kof_plan **plan, size_t count, kof_functional *const *functionals,
                           const kof_options *options, char *why);

void kof_plan_destroy(kof_plan *plan);

/* Writes derivatives 0 to order to out[point][component][order + 1]. `errors` is NULL, or receives
 * estimates of their absolute errors in the same layout. Estimators return KOF_UNTRUSTED whether or
 * not errors are asked for. The exact method allocates nothing, unless a plugin does. */
kof_status kof_derive(kof_plan *plan, const kof_orbit *orbit, int32_t where, size_t count,
                      const double *at, double *out, double *errors, char *why);

/* The forms in which a point can bring its own geodesic, as KOF_POINT_COLUMNS numbers. */
enum {
    KOF_BY_STATE = 32,    /* a, r, theta, phi, and the derivatives of those three by t */
    KOF_BY_ANGLES = 33,   /* a, p, e, x, psi, chi, phi */
    KOF_BY_T_PHASES = 34, /* a, p, e, x, and the phases of kof_orbit_set_t_start */
    KOF_POINT_COLUMNS = 7
};

/* As kof_derive, at points[count][KOF_POINT_COLUMNS], each on a geodesic of its own. |a| <= 1, and
 * a state may be any timelike one outside the horizon; but estimators need a stable bound orbit,
 * and use one thread. No result depends on the other points.
 * If the status is about one point, *index receives its number, from 0, and otherwise `count`.
 * With `index` NULL, the message starts with that number instead. */
kof_status kof_derive_points(kof_plan *plan, int32_t form, size_t count, const double *points,
                             double *out, double *errors, size_t *index, char *why);

/* Writes each component's average over all phases, weighted by the plan's `wrt` clock, to
 * out[component], and its estimated error to `errors` unless that is NULL. The plan's method and
 * order play no part. This is the long-time average, unless the functional has a mode of zero
 * frequency, as on a resonant orbit or at a = 0: it is then also averaged over the start angles. */
kof_status kof_average(kof_plan *plan, const kof_orbit *orbit, double *out, double *errors,
                       char *why);

/* Columns of a spectrum: f = sum of (re + i im) exp(-i omega t), over both signs of (m, k, n). */
enum {
    KOF_MODE_COMPONENT,
    KOF_MODE_M,
    KOF_MODE_K,
    KOF_MODE_N,
    KOF_MODE_OMEGA,
    KOF_MODE_RE,
    KOF_MODE_IM,
    KOF_MODE_COLUMNS
};

/* Sets *count to the number of modes. If `out` is not NULL it must have room for that many
 * (`capacity`), and receives out[mode][KOF_MODE_COLUMNS]. The plan's method is KOF_ANALYTIC, or a
 * fit around t = 0, whose coefficients reproduce the window but are not the true harmonic content.
 * For KOF_MINO_FIT, lambda takes the place of t. Returns KOF_UNTRUSTED if the modes miss the
 * functional by more than 1e-6 of its largest value, unless it is only that given `harmonics` cut
 * the analytic sum short. */
kof_status kof_spectrum(kof_plan *plan, const kof_orbit *orbit, size_t capacity, double *out,
                        size_t *count, char *why);

/* The caller's own values of a functional along an orbit. */
typedef struct kof_samples {
    uint64_t size;
    uint64_t count;
    uint64_t components;
    int32_t clock;        /* of `times`: KOF_T or KOF_LAMBDA */
    uint32_t depends;     /* KOF_ON_* bits; 0 means all */
    const double *times;  /* [count], increasing, at any spacing */
    const double *values; /* [count][components]; a NaN is a gap in its component */
    const double *rates;  /* derivatives by t in the same layout; read by a joint fit only */
    double noise;         /* standard deviation of the values' errors; 0 to estimate it */
} kof_samples;

/* As kof_derive, from samples, at times (KOF_T or KOF_LAMBDA) within their range. The method is
 * KOF_MINO_FIT (the default) or KOF_T_FIT. `points` or `window` limits a fit to the nearest
 * samples; with `harmonics` and neither of them, all samples are fitted. Very many are then
 * thinned evenly. A joint fit leaves out a sample whose value or rate is NaN. Each call reads all
 * the samples once, so ask for many times at once; count = 0 only checks them. It uses one
 * thread. */
kof_status kof_fit(const kof_orbit *orbit, const kof_samples *samples, const kof_options *options,
                   int32_t where, size_t count, const double *at, double *out, double *errors,
                   char *why);

#ifdef __cplusplus
}
#endif
#endif
