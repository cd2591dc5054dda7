#include "harmonics.h"

#include <math.h>

static double alpha(int spin, int m, int l)
{
    const double l2 = (double)l * l;
    return l == 0 ? 0 : sqrt((l2 - m * m) * (l2 - spin * spin) / (l2 * (4 * l2 - 1)));
}

static double beta(int spin, int m, int l)
{
    return l == 0 ? 0 : -m * spin / (l * (l + 1.0));
}

static double power(double base, int exponent)
{
    double result = 1;
    for (; exponent; exponent /= 2) {
        if (exponent % 2)
            result *= base;
        base *= base;
    }
    return result;
}

void spherical_harmonics(int spin, int m, int highest, size_t count, const polar_angle *angles,
                         double *out)
{
    const int first = abs(m) > -spin ? abs(m) : -spin, lowest = lowest_l(m);
    const int sines = abs(m + spin), cosines = abs(m - spin);
    double binomial = 1;
    for (int i = 1; i <= sines; i++)
        binomial *= (double)(cosines + i) / i;
    const double sign = (m > -spin ? m : -spin) % 2 ? -1 : 1;
    const double norm = sign * sqrt((2 * first + 1) / (4 * M_PI) * binomial);

    double up[MOST_BASIS_L + 1], centre[MOST_BASIS_L + 1], down[MOST_BASIS_L + 1];
    double below = 0;
    for (int l = first; l < highest || l < lowest; l++) {
        const double above = alpha(spin, m, l + 1);
        up[l] = 1 / above;
        centre[l] = beta(spin, m, l);
        down[l] = below * up[l];
        below = above;
    }
    for (size_t i = 0; i < count; i++) {
        const polar_angle at = angles[i];
        double before = 0, now = norm * power(at.half_sin, sines) * power(at.half_cos, cosines);
        for (int l = first; l <= highest; l++) {
            if (l >= lowest)
                out[(size_t)(l - lowest) * count + i] = now;
            if (l == highest)
                break;
            const double next = (at.z - centre[l]) * up[l] * now - down[l] * before;
            before = now;
            now = next;
        }
    }
}

void z_matrices(int m, int highest, z_bands *rows)
{
    const int lowest = lowest_l(m);
    double below = 0, above = alpha(-2, m, lowest + 1), centre = beta(-2, m, lowest);
    for (int l = lowest; l <= highest; l++) {
        const double next_above = alpha(-2, m, l + 2), next_centre = beta(-2, m, l + 1);
        rows[l] = (z_bands){.z = {centre, above},
                            .z2 = {below * below + centre * centre + above * above,
                                   above * (centre + next_centre), above * next_above}};
        below = above;
        above = next_above;
        centre = next_centre;
    }
}
