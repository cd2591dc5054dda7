#include "forces.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "orbit/points.h"

static const char *const force_labels[] = {"fx", "fy", "fz"};
static const char *const rate_labels[] = {"p_dot", "e_dot", "x_dot"};

/* Adds the functional's triple if it has one, and refuses a part of one. */
static kof_status find_triple(const kof_descriptor *d, const char *const labels[3], size_t offset,
                              triples *all, char *why)
{
    int found = 0, missing = 0;
    for (int j = 0; j < 3; j++) {
        size_t c = 0;
        while (c < d->components && strcmp(d->labels[c], labels[j]) != 0)
            c++;
        all->component[all->count][j] = offset + c;
        found += c < d->components;
        missing = c < d->components ? missing : j;
    }
    if (found == 1 || found == 2)
        return REFUSE(why,
                      "%s lacks the component %s; give all of %s, %s and %s, even if some are 0",
                      d->name, labels[missing], labels[0], labels[1], labels[2]);
    all->count += found == 3;
    return KOF_OK;
}

static kof_status add_functional(force_set *set, const kof_functional *functional, unsigned flags,
                                 char *why)
{
    const kof_descriptor *d;
    const size_t before = set->force.count + set->element_rates.count;
    TRY(kof_functional_describe(functional, &d, why));
    TRY(find_triple(d, force_labels, set->components, &set->force, why));
    TRY(find_triple(d, rate_labels, set->components, &set->element_rates, why));
    if (set->force.count + set->element_rates.count == before)
        return REFUSE(why, "%s is no force: it lacks the components fx, fy and fz%s", d->name,
                      flags & ALLOWS_ELEMENT_RATES ? ", and p_dot, e_dot and x_dot" : "");
    if (set->element_rates.count && !(flags & ALLOWS_ELEMENT_RATES))
        return REFUSE(why, "%s gives p_dot, e_dot and x_dot, which only an averaged inspiral takes",
                      d->name);
    /* A rate is a force times a vector, which adds one to its largest m. */
    const bool turns = d->depends & KOF_ON_PHI;
    const size_t needed = turns ? d->max_m + 2 : 2;
    if (turns && !d->max_m)
        set->azimuths = 0;
    else if (set->azimuths && set->azimuths < needed)
        set->azimuths = needed;
    set->reads_phi |= turns && d->fields & KOF_READS(KOF_PHI);
    set->components += d->components;
    return KOF_OK;
}

kof_status forces_init(force_set *set, size_t count, kof_functional *const *functionals,
                       unsigned flags, char *why)
{
    const kof_options options = {.size = sizeof options, .method = KOF_EXACT};
    kof_functional *all[MAX_FORCES + 1];
    size_t total = 0;
    *set = (force_set){.azimuths = 1};
    if (count > MAX_FORCES)
        return REFUSE(why, "there are %zu forces; the limit is %d", count, MAX_FORCES);
    if (count && !functionals)
        return REFUSE(why, "`forces` is NULL");
    if (flags & WITH_KINEMATICS) {
        TRY(kof_functional_create(&set->body, &kinematics, why));
        all[total++] = set->body;
        set->components = BODY_COMPONENTS;
    }
    for (size_t i = 0; i < count; i++) {
        if (!functionals[i])
            return REFUSE(why, "force %zu is NULL", i);
        TRY(add_functional(set, functionals[i], flags, why));
        all[total++] = functionals[i];
    }
    if (!total)
        return KOF_OK;
    TRY(kof_plan_create(&set->plan, total, all, &options, why));
    set->values = malloc(BLOCK * set->components * sizeof(double));
    return set->values ? KOF_OK : OUT_OF_MEMORY(why);
}

kof_status forces_check_periodic(const force_set *set, const kof_orbit *orbit, char *why)
{
    static const double angles[2][3] = {{1, 2, 0.5}, {1, 2, 0.5 + 2 * M_PI}};
    const triples *kinds[] = {&set->force, &set->element_rates};
    if (!set->reads_phi)
        return KOF_OK;
    TRY(kof_derive(set->plan, orbit, KOF_PHASES, 2, angles[0], set->values, NULL, why));
    for (int kind = 0; kind < 2; kind++) {
        double before[3], after[3], size = 0, change = 0;
        triples_sum(kinds[kind], set->values, before);
        triples_sum(kinds[kind], set->values + set->components, after);
        for (int j = 0; j < 3; j++) {
            size += fabs(before[j]) + fabs(after[j]);
            change += fabs(after[j] - before[j]);
        }
        if (change > 1e-9 * size)
            return REFUSE(why, "the force is not periodic in phi, so it has no averaged rates; an "
                               "osculating inspiral can follow it");
    }
    return KOF_OK;
}

static double strength(const force_set *set, size_t force, size_t point)
{
    const double *values = set->values + point * set->components;
    const size_t *c = set->force.component[force];
    return fabs(values[c[0]]) + fabs(values[c[1]]) + fabs(values[c[2]]);
}

bool forces_survey(const force_set *set, size_t count, double greatest[MAX_FORCES])
{
    bool is_patchy = false;
    for (size_t force = 0; force < set->force.count; force++) {
        size_t faint = 0;
        greatest[force] = 0;
        for (size_t i = 0; i < count; i++)
            greatest[force] = fmax(greatest[force], strength(set, force, i));
        for (size_t i = 0; i < count; i++)
            faint += strength(set, force, i) <= 1e-2 * greatest[force];
        is_patchy |= 4 * faint >= count;
    }
    return is_patchy;
}

size_t forces_first_peak(const force_set *set, size_t count, const double greatest[MAX_FORCES])
{
    for (size_t i = 0; i < count; i++)
        for (size_t force = 0; force < set->force.count; force++)
            if (strength(set, force, i) > 2 * greatest[force])
                return i;
    return count;
}

void forces_release(force_set *set)
{
    free(set->values);
    kof_plan_destroy(set->plan);
    kof_functional_destroy(set->body);
    set->values = NULL;
    set->plan = NULL;
    set->body = NULL;
}
