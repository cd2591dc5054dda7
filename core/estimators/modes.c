#include "modes.h"

#include <math.h>

mode_lattice lattice_of(const orbit_tables *tables, int clock, uint32_t depends, int harmonics)
{
    static const uint32_t bit[MOTIONS] = {KOF_ON_R, KOF_ON_THETA, KOF_ON_PHI};
    mode_lattice lattice = {0};
    for (int m = 0; m < MOTIONS; m++) {
        lattice.reach[m] = depends & bit[m] ? harmonics : 0;
        lattice.frequency[m] = tables ? tables->frequency[clock][m] : 0;
    }
    if (tables)
        lattice.frequency[NODAL] = tables->phi_frequency[clock];
    return lattice;
}

size_t lattice_size(const mode_lattice *lattice)
{
    size_t size = 1;
    for (int m = 0; m < MOTIONS; m++)
        size *= 2 * (size_t)lattice->reach[m] + 1;
    return size;
}

double lattice_mode(const mode_lattice *lattice, size_t mode, int index[MOTIONS])
{
    double omega = 0;
    for (int m = 0; m < MOTIONS; m++) {
        const size_t side = 2 * (size_t)lattice->reach[m] + 1;
        index[m] = (int)(mode % side) - lattice->reach[m];
        mode /= side;
        omega += index[m] * lattice->frequency[m];
    }
    return omega;
}

double fundamental_period(const orbit_tables *tables, int clock, uint32_t depends, bool longest)
{
    const mode_lattice lattice = lattice_of(tables, clock, depends, 1);
    double period = longest ? 0 : INFINITY;
    for (int m = 0; m < MOTIONS; m++)
        if (lattice.reach[m])
            period = (longest ? fmax : fmin)(period, 2 * M_PI / fabs(lattice.frequency[m]));
    return period;
}
