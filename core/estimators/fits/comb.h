/* The fit that chooses its own number of harmonics, and states its error.
 *
 * Over a window shorter than a few periods the orbit's harmonics are linearly dependent, and all
 * that matters is the band that they cover. So this fit takes a comb of evenly spaced frequencies,
 * which scales with the window and serves every orbit, degenerate or not. The harmonics are made
 * orthonormal in order of frequency. The samples' coefficients then fall until they reach the
 * noise: that says where to stop, and the level at which they stay is the noise.
 *
 * docs/methods.md has the equations. The thresholds here and in ladder.c are judgements, and
 * tests/reference/estimator_study.py shows what a change does to the errors and their bars. */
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

/* What a fit leaves unexplained of one component. */
typedef struct comb_residue {
    double size; /* of the component in the window */
    double absolute;
    double relative; /* against the size; 0 if it is no more than the known noise */
} comb_residue;

/* A relative residue below this is rounding: a functional may well lose some tens of epsilon. */
#define EXPLAINED 1e-14

typedef struct fit_result {
    double *values, *errors; /* [component][terms] */
    comb_residue *residues;  /* [component] */
} fit_result;

/* The doubles in a result, and one that is laid over so many. */
static inline size_t result_size(size_t components, int terms)
{
    return components * (2 * (size_t)terms + sizeof(comb_residue) / sizeof(double));
}

static inline fit_result result_in(double *room, size_t components, int terms)
{
    const size_t size = components * (size_t)terms;
    return (fit_result){room, room + size, (comb_residue *)(room + 2 * size)};
}

/* Fits the components that are wanted, or all if that is NULL. */
void comb_estimate(const comb_basis *basis, const fit_window *window, const bool *wanted,
                   fit_result out);

#endif
