/* The true fluxes and waves of a bound orbit, from the Teukolsky equation. Since 1.2; kof.h's rules
 * hold. They are of leading order in the mass ratio q.
 *
 * A mode (l, m, k, n) has the frequency omega = m omega_phi + k omega_theta + n omega_r. The
 * functional "teukolsky" gives the rates of kof_fluxes to any averaged inspiral. */
#ifndef KOF_TEUKOLSKY_H
#define KOF_TEUKOLSKY_H

#include "inspiral.h"

#ifdef __cplusplus
extern "C" {
#endif

/* ---- One orbit. Its start plays no part. ---- */

/* Set `size`, and leave a field at zero for its default. */
typedef struct kof_flux_options {
    uint64_t size;
    /* From 1e-10 to 1e-2, by default 1e-7. It bounds each flux's error relative to the flux of that
     * kind to infinity (for Lz, plus that of the polar action), and the errors of p_dot / p,
     * e_dot / e and x_dot / (1 - x^2) relative to p_dot / p. */
    double tolerance;
    uint64_t most_modes; /* a sum that would need more is refused; by default 2e7 */
    int64_t threads;     /* they change no result */
    kof_watch_fn *watch;
    void *watch_context;
} kof_flux_options;

/* The fluxes are divided by q^2, and are positive when they are carried off. */
enum {
    KOF_FLUX_ENERGY_INFINITY,
    KOF_FLUX_ENERGY_HORIZON,
    KOF_FLUX_LZ_INFINITY,
    KOF_FLUX_LZ_HORIZON,
    KOF_FLUX_CARTER_INFINITY,
    KOF_FLUX_CARTER_HORIZON,
    KOF_FLUX_P_DOT, /* the rates of the elements, divided by nu = q / (1 + q) */
    KOF_FLUX_E_DOT,
    KOF_FLUX_X_DOT,
    KOF_FLUX_L_MAX, /* the largest l in the sum, */
    KOF_FLUX_MODES, /* and the number of its modes; these two have no error */
    KOF_FLUX_COLUMNS
};

/* Writes out[KOF_FLUX_COLUMNS], and their estimated errors to `errors` unless that is NULL. If the
 * tolerance cannot be reached, it gives KOF_FAILED and writes nothing. */
kof_status kof_fluxes(const kof_orbit *orbit, const kof_flux_options *options, double *out,
                      double *errors, char *why);

/* Columns of a mode. Z is its amplitude at infinity and ZH at the horizon, for an orbit that starts
 * at periapsis, northernmost, with phi = 0. */
enum {
    KOF_WAVE_L,
    KOF_WAVE_M,
    KOF_WAVE_K,
    KOF_WAVE_N,
    KOF_WAVE_OMEGA,
    KOF_WAVE_EIGENVALUE, /* lambda, of the spheroidal harmonic */
    KOF_WAVE_Z_RE,
    KOF_WAVE_Z_IM,
    KOF_WAVE_ZH_RE,
    KOF_WAVE_ZH_IM,
    KOF_WAVE_ENERGY_INFINITY, /* the mode's part of the fluxes */
    KOF_WAVE_ENERGY_HORIZON,
    KOF_WAVE_COLUMNS
};

/* Writes out[mode][KOF_WAVE_COLUMNS] for indices[mode][4] = l, m, k, n. Each is found to rounding,
 * whatever the tolerance. */
kof_status kof_modes(const kof_orbit *orbit, const kof_flux_options *options, size_t count,
                     const int32_t *indices, double *out, char *why);

/* Receives rows[count][KOF_WAVE_COLUMNS], which last for the call only. Returns 0 to go on, and
 * anything else to end the host's call with KOF_INTERRUPTED. */
typedef int32_t kof_modes_fn(void *context, size_t count, const double *rows);

/* Visits the modes that kof_fluxes sums, in the calling thread, in the order of l, m, k and n. */
kof_status kof_modes_list(const kof_orbit *orbit, const kof_flux_options *options,
                          kof_modes_fn *visit, void *context, char *why);

/* ---- Waveforms ---- */

/* An averaged inspiral under the true fluxes, with the amplitudes of its modes. It depends on
 * neither the start phases nor the observer, and without other forces not on q either. So one path
 * serves many waveforms. */
typedef struct kof_path kof_path;

/* Set `size`, and leave a field at zero for its default. */
typedef struct kof_path_options {
    uint64_t size;
    double tolerance; /* of the fluxes, as above */
    /* The share of the strain's power that the modes left out may hold: 1e-12 to 1e-2, by default
     * 1e-5. */
    double lost_power;
    uint64_t most_modes;
    /* Needed only with other forces: the mass ratio for which their parameters are set. */
    double q;
    int64_t without_fluxes; /* if not 0, the other forces alone drive the inspiral */
} kof_path_options;

/* Starts at the orbit's elements, under the functional "teukolsky" and `count` other forces, which
 * must outlive the path. It computes nothing yet. `inspiral` may be NULL. Its `kind` plays no part,
 * and its threads and watch serve kof_path_extend. */
kof_status kof_path_create(kof_path **path, const kof_orbit *orbit, size_t count,
                           kof_functional *const *forces, const kof_path_options *options,
                           const kof_inspiral_options *inspiral, char *why);

void kof_path_destroy(kof_path *path);

/* Goes on until the path covers the time t at the mass ratio q, or has ended; t may be infinite.
 * What it has found is kept whatever the status, and does not depend on the calls. A path with
 * other forces takes only its own q. */
kof_status kof_path_extend(kof_path *path, double q, double t, char *why);

/* As kof_inspiral_progress: how far the path reaches at the mass ratio q, and whether it ends. */
kof_status kof_path_progress(const kof_path *path, double q, kof_progress *out, char *why);

/* What makes a waveform of a path. Set every field. */
typedef struct kof_source {
    uint64_t size;
    double q;
    double w_r0, w_theta0, w_phi0; /* the phases of kof_orbit_set_t_start */
    double theta, phi, distance;   /* the observer, as for the functional "strain" */
    int64_t threads;               /* they change no result */
} kof_source;

/* Writes the two polarizations at `count` retarded times, which the path must cover. They may come
 * in any order, but are fastest in the order of the inspiral. No result depends on the other times.
 * Ask for some ten thousand at once. */
kof_status kof_path_strain(const kof_path *path, const kof_source *source, size_t count,
                           const double *t, double *plus, double *cross, char *why);

enum {
    KOF_PATH_P,
    KOF_PATH_E,
    KOF_PATH_X,
    KOF_PATH_W_R,
    KOF_PATH_W_THETA,
    KOF_PATH_W_PHI,
    KOF_PATH_COLUMNS
};

/* Writes the elements and phases at such times to out[time][KOF_PATH_COLUMNS]. The observer plays
 * no part. */
kof_status kof_path_trajectory(const kof_path *path, const kof_source *source, size_t count,
                               const double *t, double *out, char *why);

/* Sets *size to the number of bytes that hold the path, and writes them unless `bytes` is NULL. It
 * must have room for that many (`capacity`). Every later release reads them, on any machine. */
kof_status kof_path_save(const kof_path *path, size_t capacity, void *bytes, size_t *size,
                         char *why);

/* Makes a path from such bytes. Of `inspiral`, which may be NULL, it takes only the threads and the
 * watch. To extend it costs as much as a new path, and is refused if it had other forces. */
kof_status kof_path_load(kof_path **path, const void *bytes, size_t size,
                         const kof_inspiral_options *inspiral, char *why);

#ifdef __cplusplus
}
#endif
#endif
