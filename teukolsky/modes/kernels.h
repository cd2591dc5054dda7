/* The steps from the indices of modes to their amplitudes. Each works on one vector of modes, with
 * a mode in each lane, and is compiled for every instruction set. */
#ifndef KOF_TEUKOLSKY_KERNELS_H
#define KOF_TEUKOLSKY_KERNELS_H

#include "aliasing.h"
#include "nodes.h"

enum { AT_INFINITY, AT_HORIZON, SIDES };

/* The series of 1 / zb is in a z / r, which is below 0.75 on every orbit. */
enum { MOST_MOMENTS = 160, SOURCE_SERIES = 4 };

/* What the source leaves at each radial node: the complex factors of y and y', and their sizes. */
enum { OF_Y_RE, OF_Y_IM, OF_SLOPE_RE, OF_SLOPE_IM, SIZE_OF_Y, SIZE_OF_SLOPE, NODE_WEIGHTS };

/* And at each pair of polar nodes: five sums and five differences, and a power of a z. */
enum { POLAR_TERMS = 5, PAIR_WORK = 2 * POLAR_TERMS + 1 };

typedef double lane_values[MAX_LANES];

/* Modes of one l and m. Arrays that the kernels index by [...][lane] have the path's own lanes. */
typedef struct mode_lanes {
    _Alignas(64) lane_values omega, j, n, parity; /* parity = (-1)^k */

    /* The spheroidal harmonic, as a sum of the spherical ones from first_l to last_l. */
    lane_values eigenvalue;
    double mixing[(MOST_BASIS_L + 1) * MAX_LANES]; /* [l - first_l][lane] */

    /* The polar means: the coefficients of their series in 1 / r, and their sizes. */
    double series[MOST_MOMENTS * SOURCE_SERIES * MAX_LANES];
    lane_values polar_size[3];

    /* Each amplitude times Gamma / pi is (re + i im) 2^exponent. Its bulk is the same sum with
     * every term taken as positive, and so the scale of its error. */
    lane_values re[SIDES], im[SIDES], bulk[SIDES], exponent[SIDES];

    /* For each kernel in turn. It is too large for the stack of a host's thread. */
    double scratch[3 * (MOST_BASIS_L + 1) * MAX_LANES];

    const geodesic *shape;
    int l, m, first_l, last_l, moments;
    double precision;
    bool with_horizon;
} mode_lanes;

/* The harmonics of spin -2, -1 and 0 on a polar grid, as spherical_harmonics writes them. */
typedef struct harmonic_tables {
    const polar_grid *grid;
    int highest;
    double *of_spin[3];
    z_bands bands[MOST_BASIS_L + 1];
    double raising[MOST_BASIS_L + 1][2]; /* what L_2 and L_1 L_2 multiply them by */
} harmonic_tables;

/* Writes the most nodes that any lane needs over a whole period of the RADIAL and POLAR motion. */
typedef void count_nodes_kernel(const aliasing *bounds, const mode_lanes *modes, double counts[2]);

/* Each of these two returns false if a series or an iteration has not converged. */
typedef bool spheroidal_kernel(const z_bands *bands, mode_lanes *modes);
typedef bool amplitudes_kernel(const radial_grid *grid, const double *weights, mode_lanes *modes);

/* `work` holds [pair][PAIR_WORK][lane], and `weights` [node][NODE_WEIGHTS][lane]. */
typedef void polar_means_kernel(const harmonic_tables *tables, double *work, mode_lanes *modes);
typedef void radial_weights_kernel(const radial_grid *grid, const mode_lanes *modes,
                                   double *weights);

typedef struct mode_kernels {
    size_t lanes;
    count_nodes_kernel *count_nodes;
    spheroidal_kernel *spheroidal;
    polar_means_kernel *polar_means;
    radial_weights_kernel *radial_weights;
    amplitudes_kernel *amplitudes;
} mode_kernels;

extern const mode_kernels mode_kernels_2, mode_kernels_4, mode_kernels_8;

#ifdef LANES
#include "vector/vector.h"

count_nodes_kernel KERNEL(count_nodes);
spheroidal_kernel KERNEL(spheroidal);
polar_means_kernel KERNEL(polar_means);
radial_weights_kernel KERNEL(radial_weights);
amplitudes_kernel KERNEL(amplitudes);
#endif

#endif
