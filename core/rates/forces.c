#include "forces.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "loader/functional.h"
#include "orbit/points.h"

/* A turn of phi that changes a force by more than this share is no rounding. */
#define NOT_PERIODIC 1e-9

/* A force is faint below this share of its greatest strength, and is patchy if it is faint at
 * the second share of the points. Where it is PEAK times that strength, they have missed a part. */
#define FAINT 1e-2
#define PATCHY 0.25
#define PEAK 2

static const char *const force_labels[] = {"fx", "fy", "fz"};
static const char *const given_labels[GIVEN_KINDS][3] = {
    [OF_CONSTANTS] = {"E_dot", "Lz_dot", "Q_dot"}, [OF_ELEMENTS] = {"p_dot", "e_dot", "x_dot"}};

static const kof_options values_only = {.size = sizeof values_only, .method = KOF_EXACT};

typedef struct {
    bool is_there;
    size_t component[3];
} triple;

/* What a functional has of the components that mean something here. */
typedef struct {
    triple force, given;
    int kind; /* of `given` */
} roles;

/* Refuses a part of a triple. */
static kof_status find_triple(const kof_descriptor *d, const char *const labels[3], triple *out,
                              char *why)
{
    int found = 0, missing = 0;
    for (int j = 0; j < 3; j++) {
        size_t c = 0;
        while (c < d->components && strcmp(d->labels[c], labels[j]) != 0)
            c++;
        out->component[j] = c;
        found += c < d->components;
        missing = c < d->components ? missing : j;
    }
    if (found == 1 || found == 2)
        return REFUSE(why,
                      "%s lacks the component %s; give all of %s, %s and %s, even if some are 0",
                      d->name, labels[missing], labels[0], labels[1], labels[2]);
    out->is_there = found == 3;
    return KOF_OK;
}

static kof_status find_roles(const kof_descriptor *d, bool is_averaged, roles *out, char *why)
{
    out->kind = OF_ELEMENTS;
    TRY(find_triple(d, force_labels, &out->force, why));
    TRY(find_triple(d, given_labels[OF_ELEMENTS], &out->given, why));
    /* Beside either of those, the rates of the constants only tell the same again. */
    if (!out->force.is_there && !out->given.is_there) {
        out->kind = OF_CONSTANTS;
        TRY(find_triple(d, given_labels[OF_CONSTANTS], &out->given, why));
    }
    const char *const *labels = given_labels[out->kind];
    if (!out->force.is_there && !out->given.is_there)
        return REFUSE(why, "%s is no force: it lacks the components fx, fy and fz%s", d->name,
                      is_averaged ? ", and p_dot, e_dot and x_dot, and E_dot, Lz_dot and Q_dot"
                                  : "");
    if (out->force.is_there && d->flags & KOF_COSTLY)
        return REFUSE(why,
                      "%s has the flag KOF_COSTLY and the components fx, fy and fz; that flag is "
                      "only for rates that depend on the orbit alone",
                      d->name);
    if (out->given.is_there && !is_averaged)
        return REFUSE(why, "%s gives %s, %s and %s, which only an averaged inspiral takes", d->name,
                      labels[0], labels[1], labels[2]);
    return KOF_OK;
}

static void add_triple(triples *all, const triple *one, size_t offset)
{
    for (int j = 0; j < 3 && one->is_there; j++)
        all->component[all->count][j] = offset + one->component[j];
    all->count += one->is_there;
}

/* Each has a plan of its own, since each reports its own errors. */
static kof_status add_costly(force_set *set, kof_functional *functional, const kof_descriptor *d,
                             const roles *its, char *why)
{
    if (!set->costly)
        set->costly = calloc(MAX_FORCES, sizeof *set->costly);
    if (!set->costly)
        return OUT_OF_MEMORY(why);
    costly_functional *f = &set->costly[set->costly_count++];
    f->descriptor = d;
    f->kind = its->kind;
    memcpy(f->component, its->given.component, sizeof f->component);
    f->values = malloc(2 * sizeof(double) * d->components);
    return f->values ? kof_plan_create(&f->plan, 1, &functional, &values_only, why)
                     : OUT_OF_MEMORY(why);
}

static void add_member(force_group *group, const kof_functional *member, const roles *its)
{
    const kof_descriptor *d = &member->descriptor;
    add_triple(&group->force, &its->force, group->components);
    add_triple(&group->given[its->kind], &its->given, group->components);
    /* A rate is a force times a vector, which adds one to its largest m. */
    const bool turns = d->depends & KOF_ON_PHI;
    const size_t needed = turns ? d->max_m + 2 : 2;
    if (turns && !d->max_m)
        group->azimuths = 0;
    else if (group->azimuths && group->azimuths < needed)
        group->azimuths = needed;
    group->is_proved &= member->is_proved;
    group->reads_phi |= (d->fields & KOF_READS(KOF_PHI)) != 0;
    group->components += d->components;
}

/* A group for averages has `kinematics`, and takes given rates. */
static kof_status make_group(force_group *group, size_t count, kof_functional *const *members,
                             bool is_averaged, char *why)
{
    kof_functional *all[MAX_FORCES + 1];
    size_t total = 0;
    *group = (force_group){.azimuths = 1, .is_proved = true};
    if (is_averaged) {
        TRY(kof_functional_create(&group->body, &kinematics, why));
        all[total++] = group->body;
        group->components = BODY_COMPONENTS;
    }
    for (size_t i = 0; i < count; i++) {
        roles its;
        TRY(find_roles(&members[i]->descriptor, is_averaged, &its, why));
        add_member(group, members[i], &its);
        all[total++] = members[i];
    }
    if (!total)
        return KOF_OK;
    TRY(kof_plan_create(&group->plan, total, all, &values_only, why));
    group->values = malloc(BLOCK * group->components * sizeof(double));
    return group->values ? KOF_OK : OUT_OF_MEMORY(why);
}

static kof_status check_list(size_t count, kof_functional *const *functionals, char *why)
{
    if (count > MAX_FORCES)
        return REFUSE(why, "there are %zu forces; the limit is %d", count, MAX_FORCES);
    if (count && !functionals)
        return REFUSE(why, "`forces` is NULL");
    for (size_t i = 0; i < count; i++)
        if (!functionals[i])
            return REFUSE(why, "force %zu is NULL", i);
    return KOF_OK;
}

kof_status force_group_init(force_group *group, size_t count, kof_functional *const *forces,
                            char *why)
{
    *group = (force_group){0};
    TRY(check_list(count, forces, why));
    return make_group(group, count, forces, false, why);
}

kof_status force_group_of_body(force_group *group, char *why)
{
    return make_group(group, 0, NULL, true, why);
}

kof_status forces_init(force_set *set, size_t count, kof_functional *const *functionals, char *why)
{
    kof_functional *given[MAX_FORCES];
    size_t given_count = 0;
    *set = (force_set){0};
    TRY(check_list(count, functionals, why));
    if (!count)
        return KOF_OK;
    set->groups = calloc(count, sizeof *set->groups);
    if (!set->groups)
        return OUT_OF_MEMORY(why);
    for (size_t i = 0; i < count; i++) {
        const kof_descriptor *d = &functionals[i]->descriptor;
        roles its;
        TRY(find_roles(d, true, &its, why));
        set->gives_constants |= its.kind == OF_CONSTANTS;
        if (d->flags & KOF_COSTLY)
            TRY(add_costly(set, functionals[i], d, &its, why));
        else if (its.force.is_there)
            TRY(make_group(&set->groups[set->group_count++], 1, &functionals[i], true, why));
        else
            given[given_count++] = functionals[i];
    }
    if (given_count)
        TRY(make_group(&set->groups[set->group_count++], given_count, given, true, why));
    return KOF_OK;
}

static kof_status check_periodic(const force_group *group, const kof_orbit *orbit, char *why)
{
    static const double angles[2][3] = {{1, 2, 0.5}, {1, 2, 0.5 + 2 * M_PI}};
    const triples *kinds[] = {&group->force, &group->given[OF_CONSTANTS],
                              &group->given[OF_ELEMENTS]};
    TRY(kof_derive(group->plan, orbit, KOF_PHASES, 2, angles[0], group->values, NULL, why));
    for (size_t kind = 0; kind < sizeof kinds / sizeof(const triples *); kind++) {
        double before[3], after[3], size = 0, change = 0;
        triples_sum(kinds[kind], group->values, before);
        triples_sum(kinds[kind], group->values + group->components, after);
        for (int j = 0; j < 3; j++) {
            size += fabs(before[j]) + fabs(after[j]);
            change += fabs(after[j] - before[j]);
        }
        if (change > NOT_PERIODIC * size)
            return REFUSE(why, "the force is not periodic in phi, so it has no averaged rates; an "
                               "osculating inspiral can follow it");
    }
    return KOF_OK;
}

kof_status forces_check_periodic(const force_set *set, const kof_orbit *orbit, char *why)
{
    for (size_t i = 0; i < set->group_count; i++)
        if (set->groups[i].reads_phi)
            TRY(check_periodic(&set->groups[i], orbit, why));
    return KOF_OK;
}

static double strength(const force_group *group, size_t force, size_t point)
{
    const double *values = group->values + point * group->components;
    const size_t *c = group->force.component[force];
    return fabs(values[c[0]]) + fabs(values[c[1]]) + fabs(values[c[2]]);
}

bool forces_survey(const force_group *group, size_t count, double greatest[MAX_FORCES])
{
    bool is_patchy = false;
    for (size_t force = 0; force < group->force.count; force++) {
        size_t faint = 0;
        greatest[force] = 0;
        for (size_t i = 0; i < count; i++)
            greatest[force] = fmax(greatest[force], strength(group, force, i));
        for (size_t i = 0; i < count; i++)
            faint += strength(group, force, i) <= FAINT * greatest[force];
        is_patchy |= (double)faint >= PATCHY * (double)count;
    }
    return is_patchy;
}

size_t forces_first_peak(const force_group *group, size_t count, const double greatest[MAX_FORCES])
{
    for (size_t i = 0; i < count; i++)
        for (size_t force = 0; force < group->force.count; force++)
            if (strength(group, force, i) > PEAK * greatest[force])
                return i;
    return count;
}

void force_group_release(force_group *group)
{
    free(group->values);
    kof_plan_destroy(group->plan);
    kof_functional_destroy(group->body);
    *group = (force_group){0};
}

void forces_release(force_set *set)
{
    for (size_t i = 0; i < set->costly_count; i++) {
        kof_plan_destroy(set->costly[i].plan);
        free(set->costly[i].values);
    }
    for (size_t i = 0; i < set->group_count; i++)
        force_group_release(&set->groups[i]);
    free(set->costly);
    free(set->groups);
    *set = (force_set){0};
}
