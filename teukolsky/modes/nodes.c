#include "nodes.h"

/* Time and azimuth are odd about a turning point, so this step gives their slopes to six digits. */
#define SLOPE_STEP 1e-3

/* Each size is an eighth above the last, which wastes a sixteenth of the nodes on average. */
static size_t rung_for(size_t least, size_t *size)
{
    size_t rung = 0;
    for (*size = 1; *size < least; rung++)
        *size += 1 + *size / 8;
    return rung;
}

static radius radius_at(const geodesic *shape, double x)
{
    const double gap = 2 * shape->k, r = 1 + shape->k + x, ratio = -log1p(gap / x) / gap;
    return (radius){.x = x,
                    .r = r,
                    .delta = x * (x + gap),
                    .r_star = r + 2 * log(x / 2) + 2 * (1 - shape->k) * ratio,
                    .phi_star = shape->a * ratio};
}

/* Follows one motion alone, while the phase of the other stays at zero. */
static void follow(const kof_orbit *orbit, int motion, size_t count, const double *phases,
                   located_points *out)
{
    orbit_line line = {.clock = KOF_LAMBDA};
    line.rate[motion] = 1;
    orbit_follow(orbit, orbit->path, &line, count, phases, out);
}

void turning_point_slopes(const kof_orbit *orbit, double phase, double *time, double *azimuth)
{
    const double step = phase > 0 ? -SLOPE_STEP : SLOPE_STEP;
    const double q = phase + step;
    located_points found;
    follow(orbit, RADIAL, 1, &q, &found);
    *time = (found.other[0] - q) / (step * orbit->timing->tables.frequency[KOF_T][RADIAL]);
    *azimuth = found.points.node[0] / step;
}

static radial_node radial_node_at(const geodesic *shape, double psi)
{
    const double(*rate)[2] = shape->radial_rate, e = shape->e, a = shape->a;
    const double s = sin(psi / 2), c = cos(psi / 2);
    const double rise = shape->origin * 2 * e * s * s / (shape->one_less_e + 2 * e * c * c);
    const radius at = radius_at(shape, shape->horizon_gap + rise);
    const double psi_dot =
        sqrt((rate[0][0] + rate[0][1] * s * s) * (rate[1][0] + rate[1][1] * s * s));
    const double r_dot = at.r * at.r * e / shape->p * 2 * s * c * psi_dot;
    return (radial_node){.at = at,
                         .inverse_r = 1 / at.r,
                         .inverse_delta = 1 / at.delta,
                         .even = (shape->E * (at.r * at.r + a * a) - a * shape->Lz) / at.delta,
                         .odd = r_dot / at.delta};
}

static void fill_radial(const kof_orbit *orbit, const radial_grid *grid)
{
    const orbit_tables *tables = &orbit->timing->tables;
    const double kappa = tables->kappa, total = (double)grid->count;
    for (size_t first = 0; first < grid->count; first += BLOCK) {
        const size_t count = grid->count - first < BLOCK ? grid->count - first : BLOCK;
        double q[BLOCK], weight[BLOCK];
        located_points found;
        for (size_t i = 0; i < count; i++) {
            const double half = M_PI_2 * ((double)(first + i) + 0.5) / total;
            const double s = sin(half), c = kappa * cos(half);
            q[i] = 2 * atan2(s, c);
            weight[i] = kappa / ((s * s + c * c) * total);
        }
        follow(orbit, RADIAL, count, q, &found);
        for (size_t i = 0; i < count; i++) {
            radial_node *node = &grid->nodes[first + i];
            *node = radial_node_at(&orbit->shape, found.points.psi[i]);
            node->phase = q[i];
            node->time = (found.other[i] - q[i]) / tables->frequency[KOF_T][RADIAL];
            node->azimuth = found.points.node[i];
            node->weight = weight[i];
        }
    }
}

static polar_node polar_node_at(const geodesic *shape, double chi, polar_angle pair[2])
{
    const double s = sin(chi), c = cos(chi), z = shape->z_max * c;
    const double sin_theta = hypot(s, shape->x * c);
    const double chi_dot = sqrt(shape->J * shape->J + shape->beta * sin_theta * sin_theta);
    const double half_cos = sqrt((1 + z) / 2), half_sin = sin_theta / (2 * half_cos);
    pair[0] = (polar_angle){z, half_sin, half_cos};
    pair[1] = (polar_angle){-z, half_cos, half_sin};
    return (polar_node){.az = shape->a * z,
                        .sin_theta = sin_theta,
                        .w_re = shape->z_max * s * chi_dot / sin_theta,
                        .w_im = shape->a * shape->E * sin_theta - shape->Lz / sin_theta,
                        .azimuth = shape->sense * atan2(s, shape->abs_x * c)};
}

static void fill_polar(const kof_orbit *orbit, const polar_grid *grid)
{
    for (size_t first = 0; first < grid->pairs; first += BLOCK) {
        const size_t count = grid->pairs - first < BLOCK ? grid->pairs - first : BLOCK;
        double q[BLOCK];
        located_points found;
        for (size_t i = 0; i < count; i++)
            q[i] = M_PI_2 * ((double)(first + i) + 0.5) / (double)grid->pairs;
        follow(orbit, POLAR, count, q, &found);
        for (size_t i = 0; i < count; i++) {
            polar_node *node = &grid->nodes[first + i];
            *node =
                polar_node_at(&orbit->shape, found.points.chi[i], grid->angles + 2 * (first + i));
            node->phase = q[i];
            node->time = found.other[i] / orbit->timing->tables.frequency[KOF_T][RADIAL];
            node->azimuth += found.points.node[i];
        }
    }
}

kof_status grids_radial(grid_cache *cache, size_t count, const radial_grid **grid, char *why)
{
    size_t size;
    radial_grid *found = &cache->radial[rung_for(count, &size)];
    if (!found->count) {
        found->nodes = malloc(size * sizeof *found->nodes);
        if (!found->nodes)
            return OUT_OF_MEMORY(why);
        found->count = size;
        fill_radial(cache->orbit, found);
    }
    *grid = found;
    return KOF_OK;
}

kof_status grids_polar(grid_cache *cache, size_t pairs, const polar_grid **grid, char *why)
{
    size_t size;
    polar_grid *found = &cache->polar[rung_for(pairs, &size)];
    if (!found->pairs) {
        if (!found->nodes)
            found->nodes = malloc(size * sizeof *found->nodes);
        if (!found->angles)
            found->angles = malloc(2 * size * sizeof *found->angles);
        if (!found->nodes || !found->angles)
            return OUT_OF_MEMORY(why);
        found->pairs = size;
        fill_polar(cache->orbit, found);
    }
    *grid = found;
    return KOF_OK;
}

void grids_release(grid_cache *cache)
{
    for (size_t i = 0; i < RUNGS; i++) {
        free(cache->radial[i].nodes);
        free(cache->polar[i].nodes);
        free(cache->polar[i].angles);
    }
}
