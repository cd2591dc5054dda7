#include "columns.h"

#include <ctype.h>
#include <string.h>

static const column_match absent = {.column = NO_COLUMN};

/* A label may have blanks, underscores, hyphens and TeX's marks anywhere within these names. */
const quantity_facts quantities[QUANTITIES] = {
    [COLUMN_T] = {"t", "time times coordinatetime tBL", IN_M},
    [COLUMN_LAMBDA] = {"lambda", "lam lamb lmbda mino minotime \u03BB", IN_M},
    [COLUMN_A] = {"a", "spin a0 a* astar", IN_M},
    [COLUMN_P] = {"p", "p0 semilatusrectum semilatus slr", IN_M},
    [COLUMN_E] = {"e", "e0 ecc ecc0 eccentricity", PURE_NUMBER},
    [COLUMN_X] = {"x", "x0 xI xI0 xinc cosi cos(i) cosinc cos(inc) cosinclination", PURE_NUMBER},
    [COLUMN_PSI0] = {"psi0", "\u03C80", ANGLE},
    [COLUMN_CHI0] = {"chi0", "\u03C70", ANGLE},
    [COLUMN_PHI0] = {"phi0", "varphi0 \u03C60 \u03D50", ANGLE},
    [COLUMN_QR0] = {"qr0", "", ANGLE},
    [COLUMN_QTHETA0] = {"qtheta0", "qth0 qz0 q\u03B80", ANGLE},
    [COLUMN_QPHI0] = {"qphi0", "q\u03C60 q\u03D50", ANGLE},
    [COLUMN_R] = {"r", "radius rBL", IN_M},
    [COLUMN_THETA] = {"theta", "vartheta \u03B8 \u03D1", ANGLE},
    [COLUMN_PSI] = {"psi", "\u03C8", ANGLE},
    [COLUMN_CHI] = {"chi", "\u03C7", ANGLE},
    [COLUMN_PHI] = {"phi", "varphi \u03C6 \u03D5", ANGLE},
    [COLUMN_R_DOT] = {"r_dot", "dotr dr/dt drdt \u1E59", IN_M},
    [COLUMN_THETA_DOT] = {"theta_dot", "dottheta dtheta/dt dthetadt \u03B8dot d\u03B8/dt",
                          ANGLE_RATE},
    [COLUMN_PHI_DOT] = {"phi_dot", "dotphi dotvarphi dphi/dt dphidt \u03C6dot d\u03C6/dt",
                        ANGLE_RATE},
    [COLUMN_W_R] = {"w_r", "Phir \u03A6r", ANGLE},
    [COLUMN_W_THETA] = {"w_theta", "Phitheta w\u03B8 \u03A6\u03B8", ANGLE},
    [COLUMN_W_PHI] = {"w_phi", "Phiphi w\u03C6 \u03A6\u03C6", ANGLE},
};

name_list quantities_list(quantity_set set)
{
    name_list list = {""};
    for (quantity what = 0; what < QUANTITIES; what++) {
        const size_t used = strlen(list.text);
        const char *joint = !used ? "" : set >= ONLY(what + 1) ? ", " : " and ";
        if (set & ONLY(what))
            (void)snprintf(list.text + used, sizeof list.text - used, "%s%s", joint,
                           quantities[what].name);
    }
    return list;
}

/* What a label can have against it, the worst last. The bare name has none of these. */
enum {
    RESPELLED = 1,
    HAS_UNIT = 2,
    ALIAS = 4,
    OTHER_CASE = 8,
    UNSUITED_UNIT = 16,
    MAY_BE_ENERGY = 32,
    NO_MATCH = 64
};

/* `name` ends at a blank. */
static unsigned faults_as(const char *label, const char *name, char unit_text[UNIT_SIZE])
{
    unsigned faults = 0;
    for (const char *first = name; *name && *name != ' '; name++) {
        if (*name == '_')
            continue;
        const size_t marks = strspn(label, name == first ? "$\\" : " _-$\\{}");
        label += marks;
        if (tolower((unsigned char)*label) != tolower((unsigned char)*name))
            return NO_MATCH;
        faults |= (marks ? RESPELLED : 0) | (*label++ == *name ? 0 : OTHER_CASE);
    }
    if (!unit_after_name(label, unit_text))
        return NO_MATCH;
    return faults | (*unit_text ? HAS_UNIT : *label ? RESPELLED : 0);
}

static unsigned faults_of(const char *label, quantity what, char unit_text[UNIT_SIZE])
{
    const char *name = quantities[what].name;
    unsigned faults = faults_as(label, name, unit_text);
    for (const char *alias = quantities[what].aliases; *alias && faults >= NO_MATCH;) {
        faults = ALIAS | faults_as(label, name = alias, unit_text);
        alias += strcspn(alias, " ");
        alias += strspn(alias, " ");
    }
    /* E and E0 may be the energy, but Ecc may not. */
    return faults | (what == COLUMN_E && *label == 'E' && name[1] != 'c' ? MAY_BE_ENERGY : 0);
}

bool quantity_has_label(quantity what, const char *label, bool in_any_unit)
{
    char unit_text[UNIT_SIZE];
    return faults_of(label, what, unit_text) < NO_MATCH &&
           (in_any_unit || !unit_problem(unit_parse(unit_text), quantities[what].kind));
}

/* E is the eccentricity only in a header that has no angular momentum, and in which it follows p
 * or p has a capital too. */
static bool capital_is_eccentricity(const cell_list *header, size_t column)
{
    bool is_likely = false;
    char unused[UNIT_SIZE];
    for (size_t i = 0; i < header->count; i++) {
        const char *label = header->cell[i];
        if (faults_as(label, "Lz", unused) < NO_MATCH || faults_as(label, "L", unused) < NO_MATCH ||
            faults_as(label, "Lz0", unused) < NO_MATCH)
            return false;
        is_likely |=
            (*label == 'P' || i + 1 == column) && faults_of(label, COLUMN_P, unused) < NO_MATCH;
    }
    return is_likely;
}

/* Whether a label is preferred to an earlier one with other faults. The first rule that applies
 * decides. */
static bool displaces(unsigned later, unsigned earlier)
{
    /* The bare name outranks the rest. */
    if (!later || !earlier)
        return !later;
    /* In another letter case it does so only if it comes first, since the T of "time,T" and the P
     * of "p0,e0,x0,P" are something else. */
    if (earlier == OTHER_CASE || later == OTHER_CASE)
        return earlier & MAY_BE_ENERGY;
    /* Of the faults that they do not share, the worst decides. */
    return later < earlier;
}

column_match columns_find(const cell_list *header, quantity what)
{
    column_match best = absent;
    unsigned best_faults = NO_MATCH;
    for (size_t i = 0; i < header->count && i < MAX_READ_COLUMNS; i++) {
        column_match match = {.column = (int)i};
        unsigned faults = faults_of(header->cell[i], what, match.unit);
        if (faults >= NO_MATCH)
            continue;
        if (faults & MAY_BE_ENERGY && !capital_is_eccentricity(header, i)) {
            best.may_be_energy |= best.column == NO_COLUMN;
            continue;
        }
        if (quantity_has_label(what, match.unit, false)) /* as in "e (eccentricity)" */
            *match.unit = '\0';
        if (unit_problem(unit_parse(match.unit), quantities[what].kind))
            faults |= UNSUITED_UNIT;
        match.is_usual = !(faults & (RESPELLED | HAS_UNIT | ALIAS));
        match.is_alias = faults & ALIAS;
        match.may_be_energy = faults & MAY_BE_ENERGY;
        if (faults == best_faults) {
            best.column = AMBIGUOUS_COLUMN;
        } else if (best.column == NO_COLUMN || displaces(faults, best_faults)) {
            best = match;
            best_faults = faults;
        }
    }
    return best;
}

layout_match layout_find(const table_layout *layout, const cell_list *labels,
                         column_match found[QUANTITIES])
{
    quantity_set present = 0, usual = 0, known = layout->optional;
    for (size_t i = 0; i < MAX_COLUMN_SETS; i++)
        known |= layout->sets[i];
    for (quantity what = 0; what < QUANTITIES; what++) {
        found[what] = known & ONLY(what) ? columns_find(labels, what) : absent;
        present |= found[what].column == NO_COLUMN ? 0 : ONLY(what);
        usual |= found[what].is_usual ? ONLY(what) : 0;
    }
    layout_match best = {.lacks = ALL_QUANTITIES, .labels = labels->count};
    for (size_t i = 0; i < MAX_COLUMN_SETS && layout->sets[i]; i++) {
        best.set = quantities_count(layout->sets[i] & ~present) < quantities_count(best.lacks)
                       ? i
                       : best.set;
        best.lacks = layout->sets[best.set] & ~present;
        best.is_usual |= !(layout->sets[i] & ~usual);
    }
    best.present = present & (layout->sets[best.set] | layout->optional);
    best.names = quantities_count(present & layout->sets[best.set]);
    best.has_energy = best.lacks & ONLY(COLUMN_E) && found[COLUMN_E].may_be_energy;
    for (quantity what = 0; what < QUANTITIES; what++)
        found[what] = best.present & ONLY(what) ? found[what] : absent;
    return best;
}

name_list layout_list(const table_layout *layout)
{
    name_list list = quantities_list(layout->sets[0]);
    for (size_t i = 1; i < MAX_COLUMN_SETS && layout->sets[i]; i++) {
        const size_t used = strlen(list.text);
        (void)snprintf(list.text + used, sizeof list.text - used, "%s or %.99s",
                       quantities_count(layout->sets[i]) > 1 ? ";" : "",
                       quantities_list(layout->sets[i]).text);
    }
    return list;
}
