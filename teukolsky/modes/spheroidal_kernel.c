/* The spheroidal harmonic S of spin -2, as an eigenvector in the basis of the spherical ones.
 *
 * With c = a omega, the matrix H = (l + 2) (l - 1) - c^2 z^2 - 4 c z has five bands. If A is its
 * eigenvalue, lambda = A + c^2 - 2 m c.
 *
 * For a trial A, every row of H - A but the mode's own is eliminated, from both ends inward. What
 * is left of that row, the residual, vanishes at an eigenvalue, and falls with A at the rate |b|^2,
 * where b is the vector with 1 in that row. So Newton's method applies. The number of negative
 * pivots says which eigenvalue is near, and bisection takes over when it is not the wanted one. */
#include <float.h>

#include "kernels.h"
#include "teukolsky/lanes.h"

/* Newton's method takes two or three, and bisection alone would take sixty. */
enum { MOST_TRIALS = 100 };

/* Beside a pole of the residual Newton's steps are short. So after this many trials, bisection gets
 * every other turn. */
enum { NEWTON_ALONE = 8 };

/* No step can be settled below the residual's rounding, which is this share of the diagonal. */
#define RESIDUAL_ROUNDING (8 * DBL_EPSILON)

/* Row i of the window, after elimination: b_i = -(near b_(i +- 1) + far b_(i +- 2)). */
typedef struct {
    vec near, far;
} multipliers;

typedef struct {
    const z_bands *bands;
    vec c2, c4; /* c^2 and 4 c */
    int first, own, last;
} banded;

INLINE vec entry(const banded *H, int l, int offset)
{
    if (l < H->first || l + offset > H->last)
        return splat(0);
    const z_bands *row = &H->bands[l];
    const vec square = -H->c2 * row->z2[offset];
    if (offset == 2)
        return square;
    return square - H->c4 * row->z[offset] + (offset == 0 ? (l + 2.0) * (l - 1.0) : 0.0);
}

/* What eliminating rows has taken from the next two diagonal entries, and from the one between. */
typedef struct {
    vec next, between, after;
} taken;

INLINE void eliminate(vec diagonal, vec near, vec far, taken *so_far, multipliers *row,
                      mask *negatives)
{
    const vec pivot = diagonal - so_far->next, inverse = 1 / pivot;
    near -= so_far->between;
    *row = (multipliers){near * inverse, far * inverse};
    *so_far = (taken){so_far->after + near * row->near, near * row->far, far * row->far};
    *negatives -= pivot < 0;
}

/* Writes b, and returns the residual. */
INLINE vec try_eigenvalue(const banded *H, vec A, multipliers *rows, vec *b, mask *negatives)
{
    const int own = H->own, first = H->first, last = H->last;
    taken above = {0}, below = {0};
    *negatives = (mask){0};
    for (int l = last; l > own; l--)
        eliminate(entry(H, l, 0) - A, entry(H, l - 1, 1), entry(H, l - 2, 2), &above,
                  &rows[l - first], negatives);
    for (int l = first; l < own - 1; l++)
        eliminate(entry(H, l, 0) - A, entry(H, l, 1), entry(H, l, 2), &below, &rows[l - first],
                  negatives);
    if (own > first)
        eliminate(entry(H, own - 1, 0) - A - above.after, entry(H, own - 1, 1) - above.between,
                  splat(0), &below, &rows[own - 1 - first], negatives);

    vec near = splat(1), far = splat(0);
    b[own - first] = near;
    for (int i = own - first - 1; i >= 0; i--) {
        b[i] = -(rows[i].far * far + rows[i].near * near);
        far = near;
        near = b[i];
    }
    near = splat(1);
    far = own > first ? b[own - first - 1] : splat(0);
    for (int i = own - first + 1; i <= last - first; i++) {
        b[i] = -(rows[i].far * far + rows[i].near * near);
        far = near;
        near = b[i];
    }
    return entry(H, own, 0) - A - above.next - below.next;
}

/* By perturbation theory to second order, with the spherical gaps. */
INLINE vec first_guess(const banded *H)
{
    const int l = H->own;
    const vec up = entry(H, l, 1), down = entry(H, l - 1, 1);
    const vec up2 = entry(H, l, 2), down2 = entry(H, l - 2, 2);
    return entry(H, l, 0) + down * down / (2 * l) - up * up / (2 * l + 2) +
           down2 * down2 / (4 * l - 2) - up2 * up2 / (4 * l + 6);
}

bool KERNEL(spheroidal)(const z_bands *bands, mode_lanes *modes)
{
    const vec c = modes->shape->a * LOAD(modes->omega);
    const banded H = {bands, c * c, 4 * c, modes->first_l, modes->l, modes->last_l};
    const int size = H.last - H.first + 1;
    const int64_t lower = H.own - H.first;
    const double spherical = (H.own + 2.0) * (H.own - 1.0);
    multipliers *rows = (void *)modes->scratch;
    vec *b = (vec *)(void *)modes->mixing;

    /* The terms in c move no eigenvalue by more than their own largest size. */
    vec low = spherical - H.c2 - vec_abs(H.c4) - 1, high = spherical + vec_abs(H.c4) + 1;
    /* An error of A turns the vector by about itself over the gap of 2 l, or less. */
    const vec enough = modes->precision * H.own + RESIDUAL_ROUNDING * (spherical + H.c2);
    vec A = vec_min(vec_max(first_guess(&H), low), high);
    for (int trial = 0; trial < MOST_TRIALS; trial++) {
        mask negatives;
        const vec residual = try_eigenvalue(&H, A, rows, b, &negatives);
        vec norm = splat(0);
        for (int i = 0; i < size; i++)
            norm += b[i] * b[i];
        const vec step = residual / norm, next = A + step;
        const mask is_wanted = negatives == lower;
        const mask done =
            (is_wanted & (vec_abs(step) <= enough)) | ((high - low <= enough) & (norm < INFINITY));
        if (!any(~done)) {
            const vec scale = 1 / vec_sqrt(norm);
            for (int i = 0; i < size; i++)
                b[i] *= scale;
            AT(modes->eigenvalue) = choose(is_wanted, next, A) + c * (c - 2 * modes->m);
            return true;
        }
        const mask is_low = (negatives < lower) | (is_wanted & (residual > 0));
        low = choose(is_low, A, low);
        high = choose(is_low, high, A);
        const bool is_newtons_turn = trial < NEWTON_ALONE || trial % 2;
        const mask is_sound =
            is_newtons_turn ? is_wanted & (next >= low) & (next <= high) : (mask){0};
        A = choose(done, A, choose(is_sound, next, (low + high) / 2));
    }
    return false;
}
