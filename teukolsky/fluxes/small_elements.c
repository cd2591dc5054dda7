#include "small_elements.h"

/* The relative errors of x_dot and e_dot are below this over z_max and over e. The first grows with
 * the harmonics of an eccentric orbit, and the second beside the separatrix, where the modes
 * n = +-1 nearly cancel. */
#define SIDEBAND_ROUNDING 2e-13

/* Whatever the tolerance, that error stays below this, or the search would take noise for modes. */
#define SIDEBAND_SHARE 1e-5

/* The extrapolation's own error is kept near this share of the tolerance. */
#define FOR_EXTRAPOLATION 0.004

/* A flux's Taylor terms in the shift, as a share of the room, fall by no less than this. */
#define CURVATURE 8.0

/* The extrapolation magnifies the neighbours' errors up to 2.7 times. */
#define NEIGHBOURS_TOLERANCE 0.33

/* More would hardly let them lie farther out. */
enum { MOST_NEIGHBOURS = 4 };

/* Neighbour i adds i^2 times `e2` to e^2, and i^2 times `z2` to z_max^2. Each of those is 0, or
 * `share` of the range over which the fluxes change. */
typedef struct {
    int count;
    double e2, z2, share;
} neighbours;

static kof_status sum_orbit(team *all, const kof_orbit *orbit, sum_request request, sum_result *out,
                            char *why)
{
    orbit_source from;
    balance charges;
    TRY(source_of(orbit, &from, why));
    balance_of(&from, &charges);
    request.balance = &charges;
    return sum_modes(all, &request, out, why);
}

static kof_status choose_neighbours(const geodesic *shape, double tolerance, neighbours *out,
                                    char *why)
{
    const double e = shape->e, z = shape->z_max;
    double separatrix;
    TRY(kof_separatrix(shape->a, e, shape->x, &separatrix, why));
    /* The separatrix moves by up to 2 e, and by a few times z_max^2. */
    const double gap = shape->p - separatrix, room = fmin(gap / 2, 1);
    const double least_e = SIDEBAND_ROUNDING / (fmin(tolerance, SIDEBAND_SHARE) * sqrt(room));
    const double least_z = SIDEBAND_ROUNDING / (fmin(tolerance, SIDEBAND_SHARE) * pow(1 - e, 3));
    const bool e_is_small = e > 0 && e < least_e;
    const bool z_is_small = z > 0 && z < least_z;
    /* Beside the separatrix, e_dot / e is p / (4 gap) times the scale of its tolerance. */
    const double allowed = FOR_EXTRAPOLATION * tolerance * fmin(4 * gap / shape->p, 1);
    double product = 1; /* of the i^2 */
    for (int count = 2; count <= MOST_NEIGHBOURS; count++) {
        product *= count * count;
        const double share = pow(allowed / product, 1.0 / count) / 2;
        const double e2 = share * room * room, z2 = share * room / 2;
        *out = (neighbours){.count = count,
                            .e2 = e_is_small && e * e < e2 ? e2 : 0,
                            .z2 = z_is_small && z * z < z2 ? z2 : 0,
                            .share = share};
        /* More neighbours are taken only until the nearest lies clear of rounding. */
        const bool e_is_clear = !e_is_small || e2 >= least_e * least_e;
        const bool z_is_clear = !z_is_small || z2 >= least_z * least_z;
        if (e_is_clear && z_is_clear)
            break;
    }
    return KOF_OK;
}

/* The sum on neighbour i, scaled to the orbit's own e and z_max. */
static kof_status sum_neighbour(team *all, const geodesic *shape, const neighbours *by, int i,
                                sum_request request, sum_result *out, char *why)
{
    const extended e = shape->precise.e, z2 = (extended)shape->z_max * shape->z_max;
    orbit_elements moved = {shape->a, shape->precise.p, e, shape->x, z2 + i * i * by->z2};
    if (by->e2 > 0)
        moved.e = sqrtl(e * e + i * i * by->e2);
    if (by->z2 > 0)
        moved.x = shape->sense * sqrtl(1 - moved.z2);
    const double part = (request.progress[1] - request.progress[0]) / by->count;
    request.progress[0] += (i - 1) * part;
    request.progress[1] = request.progress[0] + part;
    request.share_of_tolerance = NEIGHBOURS_TOLERANCE;
    if (i > 1)
        request.visit = NULL;
    kof_orbit *orbit;
    TRY(kof_orbit_create(&orbit, why));
    kof_status status = orbit_set(orbit, &moved, why);
    if (status == KOF_OK)
        status = sum_orbit(all, orbit, request, out, why);
    kof_orbit_destroy(orbit);
    TRY(status);
    const double of_e = by->e2 > 0 ? (double)(e / moved.e) : 1;
    const double of_z = by->z2 > 0 ? (double)(z2 / moved.z2) : 1;
    for (int side = 0; side < SIDES; side++)
        for (int c = 0; c < CHARGES; c++) {
            const double factor = c == OF_E ? of_e : c == OF_X || c == OF_CARTER ? of_z : 1;
            out->value.of[side][c] *= factor;
            out->error.of[side][c] *= factor;
        }
    return KOF_OK;
}

/* Lagrange's weight at 0 of neighbour i, among the first `count`. */
static double weight_at_zero(int i, int count)
{
    double weight = i <= count;
    for (int other = 1; other <= count; other++)
        if (other != i)
            weight *= other * other / (double)(other * other - i * i);
    return weight;
}

static void extrapolate(const neighbours *by, const sum_result *sums, sum_result *out)
{
    *out = (sum_result){.l_max = sums[0].l_max, .modes = sums[0].modes};
    for (int side = 0; side < SIDES; side++)
        for (int c = 0; c < CHARGES; c++) {
            double *value = &out->value.of[side][c], *error = &out->error.of[side][c];
            double last_term = 0, least_term = fabs(sums[0].value.of[side][c]);
            for (int i = 1; i <= by->count; i++) {
                const double weight = weight_at_zero(i, by->count);
                const double term = sums[i - 1].value.of[side][c];
                *value += weight * term;
                *error += fabs(weight) * sums[i - 1].error.of[side][c];
                last_term += (weight - weight_at_zero(i, by->count - 1)) * term;
                least_term *= i < by->count ? i * i * by->share : 1;
            }
            *error +=
                CURVATURE * by->count * by->count * by->share * (fabs(last_term) + least_term);
        }
}

kof_status sum_any_orbit(team *all, const kof_orbit *orbit, const sum_request *request,
                         sum_result *out, char *why)
{
    neighbours by;
    TRY(orbit_check(orbit, why));
    TRY(choose_neighbours(&orbit->shape, request->tolerance, &by, why));
    if (by.e2 == 0 && by.z2 == 0)
        return sum_orbit(all, orbit, *request, out, why);
    sum_result sums[MOST_NEIGHBOURS] = {0};
    for (int i = 1; i <= by.count; i++)
        TRY(sum_neighbour(all, &orbit->shape, &by, i, *request, &sums[i - 1], why));
    extrapolate(&by, sums, out);
    return KOF_OK;
}
