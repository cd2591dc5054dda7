/* Forces, their averaged rates, and the inspirals that they drive. Since 1.1; kof.h's rules hold.
 *
 * A force is a functional with the components "fx", "fy" and "fz": the covariant harmonic
 * components of the four-acceleration for each unit of t, f_i = a_i / u^t. Several forces add.
 * They must outlive what is made from them, which takes the values of their parameters at once.
 *
 * Wherever rates are averaged, given rates may stand among the forces. They are a functional with
 * the components "p_dot", "e_dot" and "x_dot", or since 1.2 with "E_dot", "Lz_dot" and "Q_dot". */
#ifndef KOF_INSPIRAL_H
#define KOF_INSPIRAL_H

#include "kof.h"

#ifdef __cplusplus
extern "C" {
#endif

/* The rates by t of E, Lz, Q, p, e and x. */
enum {
    KOF_RATE_ENERGY,
    KOF_RATE_LZ,
    KOF_RATE_CARTER,
    KOF_RATE_P,
    KOF_RATE_E,
    KOF_RATE_X,
    KOF_RATE_COLUMNS
};

/* Writes the rates under `count` forces, averaged in t over all phases of the orbit, to
 * out[KOF_RATE_COLUMNS], and their estimated errors to `errors` unless that is NULL. Returns
 * KOF_UNTRUSTED if the average does not settle to three digits, or if the forces change the orbit
 * so much within one period that an average means little. */
kof_status kof_rates(const kof_orbit *orbit, size_t count, kof_functional *const *forces,
                     double *out, double *errors, char *why);

/* Since 1.2. Set `size`, and leave a field at zero for its default. */
typedef struct kof_rates_options {
    uint64_t size;
    int64_t threads; /* for KOF_COSTLY rates; they change no result */
    kof_watch_fn *watch;
    void *watch_context;
} kof_rates_options;

/* Since 1.2. As kof_rates, for rates that take long. */
kof_status kof_rates_with(const kof_orbit *orbit, size_t count, kof_functional *const *forces,
                          const kof_rates_options *options, double *out, double *errors, char *why);

enum {
    KOF_OSCULATING = 0, /* the forced equations of motion */
    /* p, e and x change at their averaged rates, and the phases of kof_orbit_set_t_start at the
     * frequencies. Only this kind takes given rates. */
    KOF_AVERAGED = 1
};

/* Set `size`, and leave a field at zero for its default. */
typedef struct kof_inspiral_options {
    uint64_t size;
    int64_t kind;     /* KOF_OSCULATING or KOF_AVERAGED */
    double tolerance; /* of the relative error within one step: 1e-15 to 1e-3, by default 1e-10 */
    /* Since 1.2: */
    double longest_step; /* in t, for a force that is too narrow to be found otherwise */
    int64_t backward;    /* if not 0, the times fall from 0 */
    /* The inspiral ends where p, or |omega_phi|, reaches this value from either side. */
    double stop_p, stop_frequency;
    int64_t threads;     /* for KOF_COSTLY rates; they change no result */
    kof_watch_fn *watch; /* after an interruption, the inspiral can go on as if there were none */
    void *watch_context;
} kof_inspiral_options;

/* A body on its way, from t = 0. Its memory is fixed, and one thread uses it at a time. */
typedef struct kof_inspiral kof_inspiral;

/* Starts at the orbit's start, under `count` forces, which may be none. The orbit is not kept. */
kof_status kof_inspiral_create(kof_inspiral **inspiral, const kof_orbit *orbit, size_t count,
                               kof_functional *const *forces, const kof_inspiral_options *options,
                               char *why);

/* Starts at a point in the form KOF_BY_STATE. Only an averaged inspiral needs it to be bound. */
kof_status kof_inspiral_create_at(kof_inspiral **inspiral, const double state[KOF_POINT_COLUMNS],
                                  size_t count, kof_functional *const *forces,
                                  const kof_inspiral_options *options, char *why);

void kof_inspiral_destroy(kof_inspiral *inspiral);

/* Since 1.2. Writes the p from which an averaged inspiral with this a, e and x ends at the time t:
 * at the separatrix, or where the options stop it. Their `kind` plays no part. */
kof_status kof_inspiral_find_start(double a, double e, double x, double t, size_t count,
                                   kof_functional *const *forces,
                                   const kof_inspiral_options *options, double *p, char *why);

/* Columns of an inspiral. The constants and rates are those of the osculating geodesic. */
enum {
    KOF_INSPIRAL_T,
    KOF_INSPIRAL_P, /* p, e and x are NaN unless that geodesic is stable and bound */
    KOF_INSPIRAL_E,
    KOF_INSPIRAL_X,
    KOF_INSPIRAL_ENERGY,
    KOF_INSPIRAL_LZ,
    KOF_INSPIRAL_CARTER,
    KOF_INSPIRAL_R,
    KOF_INSPIRAL_THETA,
    KOF_INSPIRAL_PHI, /* not wrapped */
    KOF_INSPIRAL_R_DOT,
    KOF_INSPIRAL_THETA_DOT,
    KOF_INSPIRAL_PHI_DOT,
    KOF_INSPIRAL_W_R, /* the three phases are NaN unless the inspiral is averaged */
    KOF_INSPIRAL_W_THETA,
    KOF_INSPIRAL_W_PHI,
    KOF_INSPIRAL_COLUMNS
};

/* Goes on through `count` times, which never decrease, within a call or from one to the next.
 * For each it writes rows[time][KOF_INSPIRAL_COLUMNS] unless `rows` is NULL, and, if there is a
 * `plan`, its results on the osculating geodesic to out[time][component][order + 1].
 *
 * *done receives how many times are written, whatever the status. That is fewer than `count` if the
 * inspiral has ended, if a force has failed, or if `most_steps` steps have been taken (0 for no
 * limit), which lets a host keep control. The steps, and so the results, do not depend on the times
 * or on the calls. A force that fails, is not finite or is too stiff gives KOF_FAILED. */
kof_status kof_inspiral_advance(kof_inspiral *inspiral, size_t count, const double *t,
                                size_t most_steps, double *rows, kof_plan *plan, double *out,
                                size_t *done, char *why);

/* Why an inspiral goes no further. */
enum {
    KOF_GOING = 0,
    KOF_AT_SEPARATRIX = 1, /* averaged: p is within a thousandth of it */
    KOF_AT_HORIZON = 2,    /* osculating: r is within a thousandth of it, and falling */
    KOF_UNBOUND = 3,       /* averaged: e is within 1e-4 of 1, or p is halfway to its limit */
    KOF_RUNAWAY = 4,       /* osculating: r < 4, and the force has raised the momentum tenfold */
    KOF_AT_STOP_P = 5,     /* since 1.2: as the options have asked */
    KOF_AT_STOP_FREQUENCY = 6
};

typedef struct kof_progress {
    uint64_t size;
    int64_t ending;     /* one of the above; times up to `t` can still be asked for */
    const char *reason; /* the same in words, as static text */
    double t;           /* how far the steps have come */
    uint64_t steps;
    double tolerance; /* the loosest so far: a rough or noisy force may not allow the given one */
    const char *warning; /* since 1.2: NULL, or what the user should know, until the next call */
} kof_progress;

/* Fills a struct whose `size` the caller has set. */
kof_status kof_inspiral_progress(const kof_inspiral *inspiral, kof_progress *out, char *why);

#ifdef __cplusplus
}
#endif
#endif
