/* Forces, their averaged rates, and the inspirals that they drive. Since 1.1; kof.h's rules hold.
 *
 * A force is a functional with the components "fx", "fy" and "fz": the covariant harmonic
 * components of the four-acceleration for each unit of t, f_i = a_i / u^t. Several forces add.
 * They must outlive what is made from them, which takes the values of their parameters at once. */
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
 * KOF_UNTRUSTED if the average does not settle to three digits. */
kof_status kof_rates(const kof_orbit *orbit, size_t count, kof_functional *const *forces,
                     double *out, double *errors, char *why);

enum {
    KOF_OSCULATING = 0, /* the forced equations of motion */
    /* p, e and x change at their averaged rates, and the phases of kof_orbit_set_t_start at the
     * frequencies. A functional with the components "p_dot", "e_dot" and "x_dot" may stand among
     * the forces, and its averages are added to those rates. */
    KOF_AVERAGED = 1
};

/* Set `size`, and leave a field at zero for its default. */
typedef struct kof_inspiral_options {
    uint64_t size;
    int64_t kind;     /* KOF_OSCULATING or KOF_AVERAGED */
    double tolerance; /* of the relative error within one step: 1e-15 to 1e-3, by default 1e-10 */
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
    KOF_RUNAWAY = 4        /* osculating: r < 4, and the force has raised the momentum tenfold */
};

typedef struct kof_progress {
    uint64_t size;
    int64_t ending;     /* one of the above; times up to `t` can still be asked for */
    const char *reason; /* the same in words, as static text */
    double t;           /* how far the steps have come */
    uint64_t steps;
    double tolerance; /* the loosest so far: a rough or noisy force may not allow the given one */
} kof_progress;

/* Fills a struct whose `size` the caller has set. */
kof_status kof_inspiral_progress(const kof_inspiral *inspiral, kof_progress *out, char *why);

#ifdef __cplusplus
}
#endif
#endif
