/* Spin-weighted spherical harmonics without their exp(i m phi), in Goldberg's signs, and the
 * matrices of z = cos(theta) and z^2 in their basis. For the spin s,
 *     z Y_l = alpha_(l+1) Y_(l+1) + beta_l Y_l + alpha_l Y_(l-1),
 *     alpha_l^2 = (l^2 - m^2) (l^2 - s^2) / (l^2 (4 l^2 - 1)),     beta_l = -m s / (l (l + 1)).
 * This is stable upward, from the lowest harmonic, which is a power of sin(theta / 2) times one of
 * cos(theta / 2). */
#ifndef KOF_TEUKOLSKY_HARMONICS_H
#define KOF_TEUKOLSKY_HARMONICS_H

#include <stddef.h>
#include <stdlib.h>

/* The largest l of a mode, and of a spherical harmonic in its expansion. The binomial in the lowest
 * harmonic leaves the range of doubles at |m| = 514. */
enum { MOST_L = 300, MOST_BASIS_L = 500 };

static inline int lowest_l(int m)
{
    return abs(m) > 2 ? abs(m) : 2;
}

typedef struct polar_angle {
    double z, half_sin, half_cos;
} polar_angle;

/* Writes Y_l at each angle to out[(l - lowest_l(m)) * count + angle], for l up to `highest`.
 * The spin is -2, -1 or 0. */
void spherical_harmonics(int spin, int m, int highest, size_t count, const polar_angle *angles,
                         double *out);

/* Row l of the matrices for the spin -2: entry i joins l and l + i. */
typedef struct z_bands {
    double z[2], z2[3];
} z_bands;

/* Writes rows[l] for l from lowest_l(m) to `highest`. */
void z_matrices(int m, int highest, z_bands *rows);

#endif
