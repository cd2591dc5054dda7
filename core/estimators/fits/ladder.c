#include "ladder.h"

#include <math.h>

enum {
    /* Windows run from 4e-9 to 58 times the first. The ends only make sure that a search stops. */
    LOWEST_RUNG = -48,
    HIGHEST_RUNG = 10,
    DONE = HIGHEST_RUNG + 1,
    /* The rungs without a gain after which narrowing stops. Given samples get more, since a rung
     * may remove only a few of them. */
    PATIENCE_DOWN = 4,
    UNEVEN_PATIENCE_DOWN = 8,
    /* The same for widening over given samples, which may have a gap to cross. There is less
     * patience once the residue has begun to grow. */
    UNEVEN_PATIENCE_UP = 3,
    WORSENING_PATIENCE_UP = 2,
};

/* Two residues of the same noise differ by chance, since each is read from a few coefficients.
 * The first of these ratios is seldom chance, and the second hardly ever. */
#define BETTER 4
#define FAR_BETTER 30
/* A new window has gained if it cuts an error to this share. Less is not worth another fit. */
#define GAIN 0.6
/* One rung will not bring a larger residue down to rounding, so the next one is skipped. */
#define FAR_FROM_EXPLAINED 1e-8

/* One component's way along the ladder. */
typedef struct {
    comb_residue first, mark, last; /* on rung 0, at the last clear gain, and on the last rung */
    int rung;                       /* the one that it wants next */
    int idle;                       /* rungs since the last gain */
} climber;

typedef struct {
    const fit_ladder *ladder;
    fit_result best, next;
    climber *climbers;
    bool *wanted;
} climb;

size_t ladder_room(size_t components, int terms)
{
    const size_t per_component = sizeof(climber) / sizeof(double) + 1; /* the 1 holds `wanted` */
    return result_size(components, terms) + components * per_component;
}

/* Takes the entries that the new window has found better, and returns whether any has gained much.
 * Where two windows disagree, the wider one has missed something, unless it was explained. */
static bool merge(const climb *run, size_t c, bool is_wider)
{
    const fit_result best = run->best, other = run->next;
    const size_t terms = (size_t)run->ladder->terms;
    const double before = best.residues[c].relative, now = other.residues[c].relative;
    const bool overrules = !is_wider && before > EXPLAINED;
    /* Unless it is far better explained, the disagreement itself is its error. */
    const bool is_clear = now <= larger(EXPLAINED, before / FAR_BETTER);
    bool gained = false;
    for (size_t i = c * terms; i < (c + 1) * terms; i++) {
        const double gap = fabs(other.values[i] - best.values[i]);
        const bool agree = gap <= best.errors[i] + other.errors[i];
        if (agree ? other.errors[i] < best.errors[i] : overrules) {
            gained |= other.errors[i] < GAIN * best.errors[i];
            best.values[i] = other.values[i];
            best.errors[i] = agree || is_clear ? other.errors[i] : gap;
        }
    }
    if (now < before)
        best.residues[c].relative = now;
    return gained;
}

/* Narrows until the samples are explained, or narrowing has stopped helping. */
static int rung_below(const fit_ladder *ladder, const climber *own)
{
    const int patience = ladder->is_uneven ? UNEVEN_PATIENCE_DOWN : PATIENCE_DOWN;
    if (own->last.relative <= EXPLAINED || own->idle >= patience)
        return DONE;
    const bool skips_one = !ladder->is_uneven && own->last.relative > FAR_FROM_EXPLAINED;
    return own->rung - (skips_one ? 2 : 1);
}

static void step_down(const climb *run, size_t c)
{
    climber *own = &run->climbers[c];
    const comb_residue now = run->next.residues[c];
    const bool is_better =
        now.relative < own->mark.relative / BETTER || now.absolute < own->mark.absolute / BETTER;
    /* A handful of samples may look quiet by chance, so it must be clearly better explained. */
    if (is_better || !run->ladder->is_uneven)
        merge(run, c, false);
    own->last = now;
    own->mark = is_better ? now : own->mark;
    own->idle = is_better ? 0 : own->idle + 1;
    own->rung = rung_below(run->ladder, own);
}

/* Noisy samples are never explained, and gain from a wider window like clean ones. */
static bool may_widen(const fit_ladder *ladder, const climber *own)
{
    return ladder->is_uneven || own->first.relative <= EXPLAINED ||
           own->first.absolute < BETTER * own->last.absolute;
}

/* Widens for as long as that pays. Beyond a gap it may begin to pay again. */
static void step_up(const climb *run, size_t c)
{
    climber *own = &run->climbers[c];
    own->idle = merge(run, c, true) ? 0 : own->idle + 1;
    const bool holds =
        run->next.residues[c].relative < FAR_BETTER * own->first.relative + EXPLAINED;
    const int patience = holds ? UNEVEN_PATIENCE_UP : WORSENING_PATIENCE_UP;
    const bool pays = run->ladder->is_uneven ? own->idle < patience : holds && own->idle == 0;
    own->rung = pays ? own->rung + 1 : DONE;
}

/* Visits the rungs in one direction, and fits on each the components that want it. */
static kof_status walk(const climb *run, int direction)
{
    const fit_ladder *ladder = run->ladder;
    bool exists = true, remains = true;
    for (int rung = direction; exists && remains && rung >= LOWEST_RUNG && rung <= HIGHEST_RUNG;
         rung += direction) {
        bool is_wanted = false;
        remains = false;
        for (size_t c = 0; c < ladder->components; c++) {
            run->wanted[c] = run->climbers[c].rung == rung;
            is_wanted |= run->wanted[c];
            remains |= run->climbers[c].rung != DONE;
        }
        if (is_wanted)
            TRY(ladder->fit(ladder->source, rung, run->wanted, run->next, &exists));
        for (size_t c = 0; exists && c < ladder->components; c++)
            if (run->wanted[c])
                (direction < 0 ? step_down : step_up)(run, c);
    }
    return KOF_OK;
}

kof_status ladder_climb(const fit_ladder *ladder, fit_result best)
{
    const size_t components = ladder->components;
    climber *climbers = (climber *)(ladder->room + result_size(components, ladder->terms));
    const climb run = {ladder, best, result_in(ladder->room, components, ladder->terms), climbers,
                       (bool *)(climbers + components)};
    bool exists = true;
    TRY(ladder->fit(ladder->source, 0, NULL, best, &exists));
    for (size_t c = 0; c < components; c++) {
        const comb_residue first = best.residues[c];
        climbers[c] = (climber){.first = first, .mark = first, .last = first};
        climbers[c].rung = rung_below(ladder, &climbers[c]);
    }
    TRY(walk(&run, -1));
    for (size_t c = 0; c < components; c++) {
        climbers[c].rung = may_widen(ladder, &climbers[c]) ? 1 : DONE;
        climbers[c].idle = 0;
    }
    return walk(&run, 1);
}

void ladder_judge(fit_result reference, const double *values, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        reference.errors[i] += fabs(values[i] - reference.values[i]);
        reference.values[i] = values[i];
    }
}
