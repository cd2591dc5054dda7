/* What a mode carries off, and what that does to the orbit.
 *
 * With P = omega - m a / (2 r_+), eps = sqrt(1 - a^2) / (4 r_+) and c = a omega, its energy fluxes
 * are F_infinity = |Z|^2 / (4 pi omega^2),      F_horizon = alpha |ZH|^2 / (4 pi omega^2), alpha =
 * 256 (2 r_+)^5 P (P^2 + 4 eps^2) (P^2 + 16 eps^2) omega^3 / C2, C2 = ((lambda + 2)^2 + 4 c (m -
 * c)) (lambda^2 + 36 c (m - c))
 *          + 48 c (2 lambda + 3) (2 c - m) + 144 omega^2 (1 - a^2).
 * Think of F / omega as a flux of quanta. Each carries the energy omega, the angular momentum m,
 * the polar action k and the radial action n. So its share of any other flux or rate, which is
 * called a charge here, is linear in m, k and n. That of Carter's constant is 2 (m <Lz cot^2 theta>
 * - a^2 omega E <z^2> + k Upsilon_theta),     with means in Mino time. */
#ifndef KOF_TEUKOLSKY_BALANCE_H
#define KOF_TEUKOLSKY_BALANCE_H

#include "teukolsky/modes/solver.h"

enum { OF_ENERGY, OF_LZ, OF_CARTER, OF_P, OF_E, OF_X, OF_POLAR_ACTION, CHARGES };

typedef struct balance {
    const orbit_source *from;
    /* If so, the only charge is 1 / omega in place of the energy, which gives the strain's power.
     */
    bool is_of_strain;
    double by_m[CHARGES], by_k[CHARGES], by_n[CHARGES];
    double rounding[CHARGES]; /* their relative errors */
} balance;

typedef struct tally {
    double of[SIDES][CHARGES];
} tally;

void balance_of(const orbit_source *from, balance *out);

static inline void balance_charges(const balance *self, int m, int j, int n, double out[CHARGES])
{
    const int k = mode_k(self->from, m, j);
    for (int i = 0; i < CHARGES; i++)
        out[i] = m * self->by_m[i] + k * self->by_k[i] + n * self->by_n[i];
    if (self->is_of_strain) {
        const double omega = mode_frequency(self->from, m, j, n);
        out[OF_ENERGY] = omega == 0 ? 0 : 1 / omega;
    }
}

/* Writes F / omega for each unit of |Z|^2 and of |ZH|^2. The second is finite at omega = 0. */
void quanta_per_square(const geodesic *shape, int m, const mode *one, double out[SIDES]);

/* What the tolerance is relative to, for each charge, given the sums so far. */
void balance_scales(const balance *self, const tally *sums, double scales[CHARGES]);

#endif
