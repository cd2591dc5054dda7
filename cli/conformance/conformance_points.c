/* The tests with points that bring their own geodesics. */
#include <string.h>

#include "conformance_parts.h"

typedef struct {
    int32_t form;
    double point[POINTS][KOF_POINT_COLUMNS];
} point_set;

/* The two orbits alternate in a pattern that mixes them in vectors of any width. */
static point_set mixed_orbits(const subject *s)
{
    point_set set = {.form = KOF_BY_ANGLES};
    for (size_t i = 0; i < POINTS; i++) {
        memcpy(set.point[i], test_orbits[i % 3 == 0], sizeof *test_orbits);
        memcpy(set.point[i] + 4, s->at[i], sizeof *s->at);
    }
    return set;
}

static point_set unbound_states(const subject *s)
{
    static const double states[][KOF_POINT_COLUMNS] = {
        {0.9, 5, 1.1, 0, -0.25, 0.005, 0.02},  /* a plunge */
        {0.5, 11, 2, 0, 0.3, 0.02, -0.03},     /* an escape */
        {0.9, 8, 0.6, 0, -0.7, 0, 0.003},      /* Q < 0 */
        {0.9, 1.8, 1.4, 0, -0.05, 0.01, 0.22}, /* in the ergosphere */
        {-1, 4, 0.9, 0, -0.2, 0.02, -0.05},    /* an extremal spin */
    };
    point_set set = {.form = KOF_BY_STATE};
    for (size_t i = 0; i < POINTS; i++) {
        memcpy(set.point[i], states[i % (sizeof states / sizeof *states)], sizeof *states);
        set.point[i][3] = s->at[i][2];
    }
    return set;
}

/* The ways to the same results. */
typedef enum { TOGETHER, ALONE, ON_ORBITS } route;

static kof_status derive_on_orbit(subject *s, kof_plan *plan, const double *point, double *out)
{
    const kof_status status =
        kof_orbit_set_elements(s->orbit, point[0], point[1], point[2], point[3], s->detail);
    return status ? status
                  : kof_derive(plan, s->orbit, KOF_PHASES, 1, point + 4, out, NULL, s->detail);
}

static bool derive(subject *s, kof_functional *functional, const point_set *set, int order,
                   route way, double *out)
{
    const kof_options options = {.size = sizeof options, .method = KOF_EXACT, .order = order};
    const size_t size = s->components * ((size_t)order + 1), step = way == TOGETHER ? POINTS : 1;
    kof_plan *plan = NULL;
    kof_status status = kof_plan_create(&plan, 1, &functional, &options, s->detail);
    for (size_t i = 0, unused; i < POINTS && status == KOF_OK; i += step)
        status = way == ON_ORBITS ? derive_on_orbit(s, plan, set->point[i], out + i * size)
                                  : kof_derive_points(plan, set->form, step, set->point[i],
                                                      out + i * size, NULL, &unused, s->detail);
    kof_plan_destroy(plan);
    return status == KOF_OK;
}

static int highest_order(const subject *s)
{
    return s->descriptor->derivatives ? ORDER : 0;
}

/* Compares all the points in one call with another route. The constants of an orbit are rounded
 * differently from those of a point, so only single points must agree closely. */
static conformance_verdict compare(subject *s, kof_functional *functional, const point_set *set,
                                   route other)
{
    difference found;
    for (int order = 0; order <= highest_order(s); order += ORDER) {
        if (!derive(s, functional, set, order, TOGETHER, s->first) ||
            !derive(s, functional, set, order, other, s->second))
            return VERDICT_FAIL;
        if (results_differ(s, (size_t)order + 1, other == ALONE ? 1e-11 : 1e-9, 0, &found))
            return CONCLUDE(VERDICT_FAIL, s,
                            "component %s, order %zu: points of several geodesics give %.12g, but "
                            "%s gives %.12g",
                            found.label, found.order, found.first,
                            other == ALONE ? "the point alone" : "its own orbit", found.second);
    }
    return VERDICT_PASS;
}

/* Without the flag, so that the next test can blame what the flag changes. */
conformance_verdict points_match_orbits(subject *s)
{
    const point_set set = mixed_orbits(s);
    kof_descriptor plain = *s->descriptor;
    kof_functional *functional = NULL;
    plain.flags &= ~(uint32_t)KOF_MANY_ORBITS;
    if (kof_functional_create(&functional, &plain, s->detail))
        return VERDICT_FAIL;
    const conformance_verdict verdict = compare(s, functional, &set, ON_ORBITS);
    kof_functional_destroy(functional);
    return verdict;
}

conformance_verdict geodesics_can_be_mixed(subject *s)
{
    const point_set set = mixed_orbits(s);
    if (!(s->descriptor->flags & KOF_MANY_ORBITS))
        return CONCLUDE(VERDICT_SKIP, s, "without KOF_MANY_ORBITS, it gets such points one by one");
    const conformance_verdict verdict = compare(s, s->functional, &set, ALONE);
    return verdict == VERDICT_PASS ? compare(s, s->functional, &set, ON_ORBITS) : verdict;
}

/* A functional need not exist on every geodesic, as one of p, e or x does not. A host is told so,
 * and gets no wrong number. */
conformance_verdict unbound_states_agree(subject *s)
{
    const point_set set = unbound_states(s);
    char cause[KOF_MESSAGE_SIZE];
    for (int order = 0; order <= highest_order(s); order += ORDER) {
        if (!derive(s, s->functional, &set, order, ALONE, s->second)) {
            memcpy(cause, s->detail, sizeof cause);
            return CONCLUDE(VERDICT_SKIP, s, "it does not serve every geodesic: %.450s", cause);
        }
    }
    return compare(s, s->functional, &set, ALONE);
}
