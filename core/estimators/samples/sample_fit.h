/* The fit to a caller's samples, around one point at a time. */
#ifndef KOF_CORE_SAMPLE_FIT_H
#define KOF_CORE_SAMPLE_FIT_H

#include "blocks.h"
#include "estimators/fits/ladder.h"
#include "estimators/fits/lattice.h"

typedef struct sample_fit {
    const kof_orbit *orbit;
    kof_options options;
    uint32_t depends;
    double noise; /* as the caller states it */
    int clock;
    size_t least; /* samples in a window */
    double *room; /* sample_fit_room doubles */

    /* The present point. */
    double at; /* in the fit's clock */
    orbit_site site;
    clock_change change;
} sample_fit;

/* The work space for a record of at most this size. */
size_t sample_fit_room(const sample_fit *fit, size_t count, size_t components);

/* The samples that the explicit settings ask for around the present point, and which modes. */
sample_range sample_fit_given(const sample_fit *fit, const sample_record *record);
mode_lattice sample_fit_lattice(const sample_fit *fit);

kof_status sample_fit_estimate(const sample_fit *fit, sample_record *record, fit_result out,
                               char *why);

/* With fewer than two samples to a period, a fast motion passes for a slow one. */
bool sample_fit_is_sparse(const sample_fit *fit, const sample_record *record);

#endif
