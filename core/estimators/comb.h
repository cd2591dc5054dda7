/* The fit that chooses its own number of harmonics, and states its error.
 *
 * Over a window shorter than a few periods the orbit's harmonics are linearly dependent, and all
 * that matters is the band that they cover. So this fit takes a comb of evenly spaced frequencies,
 * which scales with the window and serves every orbit, degenerate or not. The harmonics are made
 * orthonormal in order of frequency. The samples' coefficients then fall until they reach the
 * noise: that says where to stop, and the level at which they stay is the noise. */
#ifndef KOF_CORE_COMB_H
#define KOF_CORE_COMB_H

#include "window.h"

/* The fewest rows that leave anything over to judge the error by. */
static inline size_t comb_least_rows(int terms)
{
    return (size_t)terms + 2;
}

typedef struct comb_basis {
    size_t columns;
    double *q;      /* [row][whole_vectors(columns)] */
    double *taylor; /* [k][whole_vectors(columns)]: coefficients in x at grid.at */
} comb_basis;

/* Even after a failure, the basis is fit for comb_release. */
kof_status comb_create(comb_basis *basis, const fit_grid *grid, int terms, char *why);

void comb_release(comb_basis *basis);

/* Derivatives with their errors, each [component][terms]. */
typedef struct fit_result {
    double *values, *errors;
} fit_result;

/* What a fit leaves unexplained, in its worst component: as it is, and against that one's size. */
typedef struct comb_residue {
    double absolute, relative;
} comb_residue;

/* A relative residue below this is rounding. */
#define EXPLAINED 1e-14

comb_residue comb_estimate(const comb_basis *basis, const fit_window *window, fit_result out);

/* What to do where two windows differ by more than their errors. */
typedef enum {
    KEEP_BEST,    /* the other is wider, and may hold something that the fit has missed */
    PREFER_OTHER, /* the other is narrower, but the difference becomes its error */
    BELIEVE_OTHER /* the other is narrower and far better explained */
} comb_verdict;

/* Takes into `best` those of `count` entries that another window has found better, and returns
 * whether any has gained much. */
bool comb_merge(fit_result best, fit_result other, size_t count, comb_verdict on_conflict);

/* Replaces the reference's errors by those of `values`, and its values by them. */
void comb_judge(fit_result reference, const double *values, size_t count);

#endif
