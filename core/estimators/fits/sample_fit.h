/* The fit to a caller's samples, around one point at a time. */
#ifndef KOF_CORE_SAMPLE_FIT_H
#define KOF_CORE_SAMPLE_FIT_H

#include "comb.h"
#include "lattice.h"

typedef struct sample_fit {
    const kof_orbit *orbit;
    kof_samples samples;
    kof_options options;
    int clock;
    size_t least;     /* samples in a window */
    size_t size;      /* of one point's result */
    double *time;     /* of each sample, in the fit's clock */
    double *t_rate;   /* dt/d(clock) at each sample */
    double *x, *rows; /* of the present window */
    fit_result next;  /* the present window's */
    fit_result own;   /* the parts of the best that the caller has no room for */
    double *magnitudes;
    clock_change change;
    double at; /* the present point, in the fit's clock */
} sample_fit;

/* How many samples the explicit settings ask for around the present point, and which modes. */
size_t sample_fit_span(const sample_fit *fit);
mode_lattice sample_fit_lattice(const sample_fit *fit);

kof_status sample_fit_estimate(const sample_fit *fit, fit_result out, char *why);

/* With fewer than two samples to a period, a fast motion passes for a slow one. */
bool sample_fit_is_sparse(const sample_fit *fit);

#endif
