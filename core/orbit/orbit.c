/* The life of an orbit handle: setting it, asking it, and building its tables when needed. */
#include "orbit.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

#include "bounds.h"
#include "versioning.h"

kof_status kof_orbit_create(kof_orbit **orbit, char *why)
{
    const vector_path *path;
    REQUIRE(orbit, why);
    TRY(path_choose(&path, why));
    kof_orbit *made = calloc(1, sizeof *made);
    orbit_timing *timing = malloc(sizeof *timing);
    if (!made || !timing || pthread_mutex_init(&timing->lock, NULL)) {
        free(made);
        free(timing);
        return OUT_OF_MEMORY(why);
    }
    atomic_init(&timing->ready, false);
    made->path = path;
    made->timing = timing;
    *orbit = made;
    return KOF_OK;
}

void kof_orbit_destroy(kof_orbit *orbit)
{
    if (!orbit)
        return;
    pthread_mutex_destroy(&orbit->timing->lock);
    free(orbit->timing);
    free(orbit);
}

kof_status orbit_check(const kof_orbit *orbit, char *why)
{
    if (!orbit)
        return REFUSE(why, "`orbit` is NULL");
    if (!orbit->is_set)
        return REFUSE(why, "the orbit is not set; call kof_orbit_set_elements first");
    return KOF_OK;
}

static void move_start(kof_orbit *orbit, orbit_point start, double psi_turns, double chi_turns)
{
    orbit->start = start;
    orbit->start_turns[RADIAL] = psi_turns;
    orbit->start_turns[POLAR] = chi_turns;
    atomic_store_explicit(&orbit->timing->ready, false, memory_order_relaxed);
}

static void adopt_shape(kof_orbit *orbit)
{
    orbit->is_set = true;
    orbit->timing->has_tables = false;
    move_start(orbit, (orbit_point){0}, 0, 0);
}

kof_status orbit_set(kof_orbit *orbit, const orbit_elements *elements, char *why)
{
    TRY(check_spin((double)elements->a, why));
    TRY(geodesic_solve(&orbit->shape, elements, why));
    adopt_shape(orbit);
    return KOF_OK;
}

kof_status kof_orbit_set_elements(kof_orbit *orbit, double a, double p, double e, double x,
                                  char *why)
{
    KEEP_FLOATS();
    REQUIRE(orbit, why);
    TRY(check_spin(a, why));
    TRY(geodesic_of(&orbit->shape, a, p, e, x, why));
    adopt_shape(orbit);
    return KOF_OK;
}

kof_status kof_orbit_set_start(kof_orbit *orbit, double psi0, double chi0, double phi0, char *why)
{
    KEEP_FLOATS();
    const double angles[] = {psi0, chi0, phi0};
    located_points found;
    TRY(orbit_check_points(orbit, KOF_PHASES, 1, angles, why));
    orbit_locate(orbit, path_for(orbit->path, 1), KOF_PHASES, 1, angles, &found);
    const orbit_point start = points_get(&found.points, 0);
    move_start(orbit, start, rint((psi0 - start.psi) / (2 * M_PI)),
               rint((chi0 - start.chi) / (2 * M_PI)));
    return KOF_OK;
}

static kof_status start_at_phases(kof_orbit *orbit, int clock, const double phases[MOTIONS],
                                  char *why)
{
    const double now = 0;
    located_points found;
    TRY(orbit_check_points(orbit, KOF_PHASES, 1, phases, why));
    TRY(clock == KOF_T ? orbit_prepare_motion(orbit, why) : orbit_prepare(orbit, why));
    const double node = phases[NODAL] - orbit->shape.sense * phases[POLAR];
    const orbit_line line = {.clock = clock, .origin = {phases[RADIAL], phases[POLAR], node}};
    orbit_follow(orbit, path_for(orbit->path, 1), &line, 1, &now, &found);
    move_start(orbit, points_get(&found.points, 0), found.turns[RADIAL][0], found.turns[POLAR][0]);
    return KOF_OK;
}

kof_status kof_orbit_set_mino_start(kof_orbit *orbit, double q_r0, double q_theta0, double q_phi0,
                                    char *why)
{
    KEEP_FLOATS();
    return start_at_phases(orbit, KOF_LAMBDA, (const double[]){q_r0, q_theta0, q_phi0}, why);
}

kof_status kof_orbit_set_t_start(kof_orbit *orbit, double w_r0, double w_theta0, double w_phi0,
                                 char *why)
{
    KEEP_FLOATS();
    return start_at_phases(orbit, KOF_T, (const double[]){w_r0, w_theta0, w_phi0}, why);
}

/* Solves the Kepler equation at evenly spaced M, starting from the straight line q_r = M. */
static void tabulate_guesses(const kof_orbit *orbit, orbit_tables *tables)
{
    const orbit_line line = {.clock = KOF_T, .rate = {M_PI / GUESSES}};
    const int polar_count = tables->polar.count;
    const double tolerance = tables->tolerance;
    double steps[GUESSES];
    located_points found;
    for (int i = 0; i < GUESSES + 2; i++)
        tables->guess[i] = i * M_PI / GUESSES;
    for (int i = 0; i < GUESSES; i++)
        steps[i] = i;
    tables->polar.count = 0;
    tables->tolerance = 1e4 * tolerance;
    orbit_follow(orbit, orbit->path, &line, GUESSES, steps, &found);
    tables->polar.count = polar_count;
    tables->tolerance = tolerance;
    for (int i = 0; i < GUESSES; i++)
        tables->guess[i] = found.other[i];
}

static kof_status build_timing(const kof_orbit *orbit, orbit_timing *timing, char *why)
{
    if (atomic_load_explicit(&timing->ready, memory_order_relaxed))
        return KOF_OK;
    if (!timing->has_tables) {
        TRY(tables_build(&timing->tables, &orbit->shape, why));
        tabulate_guesses(orbit, &timing->tables);
        timing->has_tables = true;
    }
    orbit_lines_from(orbit, orbit->start, timing->line);
    atomic_store_explicit(&timing->ready, true, memory_order_release);
    return KOF_OK;
}

kof_status orbit_prepare(const kof_orbit *orbit, char *why)
{
    orbit_timing *timing = orbit->timing;
    if (atomic_load_explicit(&timing->ready, memory_order_acquire))
        return KOF_OK;
    pthread_mutex_lock(&timing->lock);
    const kof_status status = build_timing(orbit, timing, why);
    pthread_mutex_unlock(&timing->lock);
    return status;
}

kof_status orbit_prepare_motion(const kof_orbit *orbit, char *why)
{
    /* Near periapsis the terms of the Kepler equation cancel to a part 1 - e of their size. */
    const double closest = (double)(LDBL_EPSILON / 1e-10);
    if (orbit->shape.one_less_e < closest)
        return REFUSE(why,
                      "eccentricity e = %s is too close to 1 to follow the orbit in time; the "
                      "limit is 1 - %.2g, and the exact method still works at given phases",
                      shown(orbit->shape.constants.e), closest);
    return orbit_prepare(orbit, why);
}

static size_t first_beyond(const kof_orbit *orbit, const double *values, size_t count, double limit)
{
    if (path_for(orbit->path, count / 3)->within(values, count, limit))
        return count;
    size_t i = 0;
    while (i < count && fabs(values[i]) <= limit)
        i++;
    return i;
}

kof_status check_angle(int motion, double angle, char *why)
{
    static const char *const names[] = {"radial", "polar", "azimuthal"};
    if (!(fabs(angle) <= MAX_ANGLE))
        return REFUSE(why, "the %s angle %s must be a number within +-%.3g", names[motion],
                      shown(angle), MAX_ANGLE);
    return KOF_OK;
}

static kof_status check_angles(const kof_orbit *orbit, const double *triples, size_t count,
                               char *why)
{
    const size_t bad = first_beyond(orbit, triples, 3 * count, MAX_ANGLE);
    return bad < 3 * count ? check_angle((int)(bad % 3), triples[bad], why) : KOF_OK;
}

kof_status orbit_check_points(const kof_orbit *orbit, int where, size_t count, const double *at,
                              char *why)
{
    TRY(orbit_check(orbit, why));
    if (where != KOF_T && where != KOF_LAMBDA && where != KOF_PHASES)
        return REFUSE(why, "where = %d is none of KOF_T, KOF_LAMBDA and KOF_PHASES", where);
    if (count > PTRDIFF_MAX / (3 * sizeof *at))
        return REFUSE(why, "count = %zu is more points than memory can hold", count);
    if (count && !at)
        return REFUSE(why, "`at` is NULL");
    if (where == KOF_PHASES)
        return check_angles(orbit, at, count, why);
    if (count == 0 || (count == 1 && at[0] == 0))
        return KOF_OK;
    TRY(orbit_prepare_motion(orbit, why));
    const double *frequency = orbit->timing->tables.frequency[where];
    const double limit = MAX_ANGLE / (frequency[POLAR] + fabs(frequency[NODAL]));
    const size_t bad = first_beyond(orbit, at, count, limit);
    if (bad < count)
        return REFUSE(why,
                      "%s = %s must be a number within +-%.3g; after %g cycles the phases "
                      "have no digits left",
                      clock_name(where), shown(at[bad]), limit, MAX_CYCLES);
    return KOF_OK;
}

kof_status kof_orbit_constants(const kof_orbit *orbit, kof_constants *out, char *why)
{
    TRY(orbit_check(orbit, why));
    REQUIRE(out, why);
    return write_struct(out, &orbit->shape.constants, "kof_constants", why);
}

kof_status kof_orbit_frequencies(const kof_orbit *orbit, kof_frequencies *out, char *why)
{
    KEEP_FLOATS();
    TRY(orbit_check(orbit, why));
    REQUIRE(out, why);
    TRY(orbit_prepare(orbit, why));
    const orbit_tables *tables = &orbit->timing->tables;
    const kof_frequencies all = {
        .size = sizeof all,
        .upsilon_r = tables->frequency[KOF_LAMBDA][RADIAL],
        .upsilon_theta = tables->frequency[KOF_LAMBDA][POLAR],
        .upsilon_phi = tables->phi_frequency[KOF_LAMBDA],
        .gamma = tables->gamma,
        .omega_r = tables->frequency[KOF_T][RADIAL],
        .omega_theta = tables->frequency[KOF_T][POLAR],
        .omega_phi = tables->phi_frequency[KOF_T],
    };
    return write_struct(out, &all, "kof_frequencies", why);
}
