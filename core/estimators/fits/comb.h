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

typedef struct fit_result {
    double *values, *errors; /* [component][terms] */
    double *residues;        /* [component]: what is left unexplained, against its size */
} fit_result;

/* The doubles in a result, and one that is laid over so many. */
static inline size_t result_size(size_t components, int terms)
{
    return components * (2 * (size_t)terms + 1);
}

static inline fit_result result_in(double *room, size_t components, int terms)
{
    const size_t size = components * (size_t)terms;
    return (fit_result){room, room + size, room + 2 * size};
}

/* What a fit leaves unexplained, in its worst component: as it is, and against that one's size.
 * A component that is only the rounding of the others does not count. */
typedef struct comb_residue {
    double absolute, relative;
} comb_residue;

/* A relative residue below this is rounding. */
#define EXPLAINED 1e-14

comb_residue comb_estimate(const comb_basis *basis, const fit_window *window, fit_result out);

/* Takes into `best` the entries that another window has found better, and returns whether any has
 * gained much. Where the two disagree, the wider one has missed something, unless it explained
 * that component to rounding. */
bool comb_merge(fit_result best, fit_result other, size_t components, int terms,
                bool other_is_wider);

/* Replaces the reference's errors by those of `values`, and its values by them. */
void comb_judge(fit_result reference, const double *values, size_t count);

#endif
