#include "forces.h"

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

void forces_release(force_set *set)
{
    free(set->values);
    kof_plan_destroy(set->plan);
    kof_functional_destroy(set->body);
    set->values = NULL;
    set->plan = NULL;
    set->body = NULL;
}
