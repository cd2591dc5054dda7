#include "amplitudes.h"

#include <string.h>

#include "chebyshev.h"

/* The last two terms of a series may hold this share of lost_power. Its error is smaller still. */
#define FOR_SERIES 0.1

/* A spherical harmonic is left out of a term below this share of the amplitude that is lost anyway.
 * It is so small because it comes and goes with a jump as the parameters change. */
#define FOR_HARMONICS 1e-4

/* Far below any lost_power's amplitude, for the same reason. */
#define AMPLITUDE_PRECISION 1e-10

/* The intervals between nodes are halved from here on. Three nodes would leave only a constant
 * before the last two terms. */
enum { FEWEST_NODES = 5 };

/* A force that jumps, or that makes a circular orbit eccentric, leaves a kink in the amplitudes.
 * After this many halvings the kink has no power to speak of. */
enum { MOST_HALVINGS = 30 };

/* For the watch: the work of a stretch's series, and that of one survey, in nodes. */
#define USUAL_NODES 9.0
#define SURVEY_WORK 3.0

typedef struct {
    int l, m, j, n;
    double weight, omega;
    size_t term;
} listed_mode;

/* The modes of one m. They are one piece of work, since no others add to their terms. */
typedef struct {
    size_t first, count;
} group;

typedef struct {
    const stretch_request *request;
    team *team;
    kof_orbit *orbit;
    survey surveys[SURVEYS];
    choice chosen;
    listed_mode *modes;
    group groups[2 * MOST_L + 1];
    size_t group_count;
    int solved; /* nodes */
    stretch made;
    double complex *at_node[MOST_COEFFICIENTS]; /* each [column] */
    orbit_source from;
    double complex *target;
} builder;

static void report_work(const builder *self, int surveys, int nodes)
{
    const double usual = SURVEY_WORK * SURVEYS + USUAL_NODES;
    team_set_progress(self->team, (SURVEY_WORK * surveys + nodes) / usual);
}

static kof_status move_to(builder *self, double share, char *why)
{
    const stretch *made = &self->made;
    double at[3];
    track_elements(self->request->track,
                   share == 1 ? made->end : made->start + share * (made->end - made->start), at);
    return kof_orbit_set_elements(self->orbit, self->request->a, at[0], at[1], at[2], why);
}

static term term_of(const builder *self, const chosen_mode *one)
{
    const stretch_request *request = self->request;
    const double precision = FOR_HARMONICS * sqrt(request->lost_power / one->share);
    double c = 0;
    for (int k = 0; k < SURVEYS; k++)
        c = fmax(
            c, fabs(request->a * harmonic_of(self->surveys[k].frequency, one->m, one->j, one->n)));
    term out = {.m = one->m, .j = one->j, .n = one->n};
    spheroidal_range(one->l, one->m, c, precision, &out.first_l, &out.last_l);
    return out;
}

/* Terms must come in order. One that is there already is widened. */
static void include_term(stretch *self, term one)
{
    term *last = self->term_count ? &self->terms[self->term_count - 1] : NULL;
    if (!last || term_order(last, &one) != 0) {
        self->terms[self->term_count++] = one;
        return;
    }
    last->first_l = one.first_l < last->first_l ? one.first_l : last->first_l;
    last->last_l = one.last_l > last->last_l ? one.last_l : last->last_l;
}

static double complex value_at_edge(const stretch *self, size_t column, bool is_end)
{
    double complex sum = 0;
    for (int k = 0; k < self->coefficients; k++)
        sum += (is_end || k % 2 == 0 ? 1 : -1) * stretch_row(self, k)[column];
    return sum;
}

/* A term that only held a step has faded away. */
static bool lasts_to_the_end(const stretch *self, const term *one)
{
    for (size_t i = 0; i < term_width(one); i++)
        if (value_at_edge(self, one->column + i, true) != 0)
            return true;
    return false;
}

/* The terms are those of the chosen modes, and those in which the stretch before has ended. */
static kof_status list_terms(builder *self, char *why)
{
    const stretch *before = self->request->before;
    const size_t count = self->chosen.count, inherited = before ? before->term_count : 0;
    stretch *made = &self->made;
    made->terms = calloc(count + inherited + 1, sizeof *made->terms);
    self->modes = malloc((count + 1) * sizeof *self->modes);
    if (!made->terms || !self->modes)
        return OUT_OF_MEMORY(why);
    for (size_t i = 0, old = 0; i <= count; i++) {
        const chosen_mode *one = &self->chosen.modes[i];
        /* A term beyond all others ends the list, and brings in the rest of the old ones. */
        const term own = i < count ? term_of(self, one) : (term){.m = MOST_L + 1};
        for (; old < inherited && term_order(&before->terms[old], &own) <= 0; old++)
            if (lasts_to_the_end(before, &before->terms[old]))
                include_term(made, before->terms[old]);
        if (i == count)
            break;
        include_term(made, own);
        const double omega = harmonic_of(self->surveys[1].frequency, one->m, one->j, one->n);
        self->modes[i] =
            (listed_mode){one->l, one->m, one->j, one->n, one->weight, omega, made->term_count - 1};
    }
    for (size_t i = 0; i < made->term_count; i++) {
        made->terms[i].column = made->columns;
        made->columns += term_width(&made->terms[i]);
    }
    return KOF_OK;
}

static int by_family(const void *first, const void *second)
{
    const listed_mode *a = first, *b = second;
    if (a->m != b->m || a->l != b->l)
        return a->m != b->m ? a->m - b->m : a->l - b->l;
    if (a->omega != b->omega)
        return a->omega < b->omega ? -1 : 1;
    return a->term < b->term ? -1 : 1;
}

static int by_size(const void *first, const void *second)
{
    const group *a = first, *b = second;
    if (a->count != b->count)
        return a->count > b->count ? -1 : 1;
    return a->first < b->first ? -1 : 1;
}

static void group_modes(builder *self)
{
    qsort(self->modes, self->chosen.count, sizeof *self->modes, by_family);
    for (size_t i = 0; i < self->chosen.count; i++) {
        if (i == 0 || self->modes[i].m != self->modes[i - 1].m)
            self->groups[self->group_count++] = (group){i, 0};
        self->groups[self->group_count - 1].count++;
    }
    qsort(self->groups, self->group_count, sizeof *self->groups, by_size);
}

static kof_status solve_group(worker *self, void *context, size_t piece, char *why)
{
    const builder *all = context;
    const listed_mode *first = all->modes + all->groups[piece].first;
    const listed_mode *end = first + all->groups[piece].count;
    const double sign = all->from.sense < 0 && first->m % 2 ? -1 : 1;
    for (const listed_mode *at = first; at < end;) {
        mode modes[MAX_LANES];
        strain_target targets[MAX_LANES];
        size_t count = 0;
        const int l = at->l;
        if (at == first || at[-1].l != l)
            solver_begin(self->solver, &all->from,
                         &(family_request){.l = l, .m = at->m, .precision = AMPLITUDE_PRECISION});
        for (; count < MAX_LANES && at < end && at->l == l; count++, at++) {
            const term *one = &all->made.terms[at->term];
            modes[count] = (mode){.j = at->j, .n = at->n};
            targets[count] = (strain_target){sign * at->weight, one->first_l, one->last_l,
                                             all->target + one->column};
        }
        TRY(team_check(self, why));
        TRY(solver_add_strain(self->solver, count, modes, targets, why));
    }
    return KOF_OK;
}

static double node_share(int node)
{
    return (1 - cos(M_PI * node / (MOST_COEFFICIENTS - 1))) / 2;
}

static kof_status solve_node(builder *self, int node, char *why)
{
    if (self->at_node[node])
        return KOF_OK;
    self->target = self->at_node[node] = calloc(self->made.columns + 1, sizeof *self->target);
    if (!self->target)
        return OUT_OF_MEMORY(why);
    report_work(self, SURVEYS, self->solved++);
    TRY(move_to(self, node_share(node), why));
    TRY(source_of(self->orbit, &self->from, why));
    const kof_status status = team_share(self->team, self->group_count, solve_group, self, why);
    team_forget(self->team);
    return status;
}

static double power_of(const double complex *values, size_t count)
{
    double sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += creal(values[i]) * creal(values[i]) + cimag(values[i]) * cimag(values[i]);
    return sum;
}

/* In the cosine transform, the first and the last node count half, and so do those two terms. */
static double end_weight(int index, int count)
{
    return index == 0 || index == count - 1 ? 0.5 : 1;
}

/* Makes the series through `count` nodes. */
static kof_status fit_series(builder *self, int count, bool *is_good, char *why)
{
    stretch *made = &self->made;
    const int stride = (MOST_COEFFICIENTS - 1) / (count - 1);
    double least_power = INFINITY;
    free(made->values);
    made->coefficients = count;
    made->values = calloc((size_t)(count + 1) * made->columns + 1, sizeof *made->values);
    if (!made->values)
        return OUT_OF_MEMORY(why);
    for (int i = 0; i < count; i++) {
        double terms[MOST_COEFFICIENTS];
        const int node = i * stride;
        TRY(solve_node(self, node, why));
        const double complex *values = self->at_node[node];
        least_power = fmin(least_power, power_of(values, made->columns));
        chebyshev_terms(node_share(node), count, terms);
        for (int k = 0; k < count; k++) {
            const double weight = end_weight(i, count) * end_weight(k, count);
            const double factor = 2 * weight * terms[k] / (count - 1);
            double complex *coefficient = stretch_row(made, k);
            for (size_t column = 0; column < made->columns; column++)
                coefficient[column] += factor * values[column];
        }
    }
    const double in_last_two = power_of(stretch_row(made, count - 2), 2 * made->columns);
    *is_good = in_last_two <= FOR_SERIES * self->request->lost_power * least_power;
    return KOF_OK;
}

static void set_step(const stretch *before, stretch *made)
{
    double complex *step = stretch_row(made, made->coefficients);
    const term *own = made->terms;
    for (size_t column = 0; column < made->columns; column++)
        step[column] = -value_at_edge(made, column, false);
    for (const term *old = before->terms; old < before->terms + before->term_count; old++) {
        if (!lasts_to_the_end(before, old))
            continue;
        while (term_order(own, old) != 0)
            own++;
        for (size_t i = 0; i < term_width(old); i++)
            step[own->column + (size_t)(old->first_l - own->first_l) + i] +=
                value_at_edge(before, old->column + i, true);
    }
}

static kof_status try_stretch(builder *self, bool *is_good, char *why)
{
    const stretch_request *request = self->request;
    for (int k = 0; k < SURVEYS; k++) {
        if (self->surveys[k].modes)
            continue;
        TRY(move_to(self, k / (SURVEYS - 1.0), why));
        report_work(self, k, 0);
        survey found;
        const kof_status status = survey_orbit(self->team, self->orbit, request->lost_power,
                                               request->most_modes, &found, why);
        if (status != KOF_OK) {
            free(found.modes);
            return status;
        }
        self->surveys[k] = found;
    }
    TRY(choose_modes(self->surveys, request->lost_power, &self->chosen, why));
    TRY(list_terms(self, why));
    group_modes(self);
    *is_good = false;
    for (int count = FEWEST_NODES; count <= MOST_COEFFICIENTS && !*is_good; count = 2 * count - 1)
        TRY(fit_series(self, count, is_good, why));
    return KOF_OK;
}

static void release_attempt(builder *self)
{
    for (int i = 0; i < MOST_COEFFICIENTS; i++) {
        free(self->at_node[i]);
        self->at_node[i] = NULL;
    }
    free(self->chosen.modes);
    free(self->modes);
    self->chosen = (choice){0};
    self->modes = NULL;
    self->group_count = 0;
}

static kof_status build(builder *self, char *why)
{
    TRY(kof_orbit_create(&self->orbit, why));
    for (int halvings = 0;; halvings++) {
        bool is_good = false;
        const kof_status status = try_stretch(self, &is_good, why);
        release_attempt(self);
        TRY(status);
        const double start = self->made.start, middle = start + (self->made.end - start) / 2;
        if (is_good || halvings == MOST_HALVINGS || middle == start)
            return KOF_OK;
        stretch_release(&self->made);
        self->made = (stretch){.start = start, .end = middle};
        free(self->surveys[2].modes);
        self->surveys[2] = self->surveys[1];
        self->surveys[1] = (survey){0};
    }
}

kof_status stretch_find(team *all, const stretch_request *request, stretch *out, char *why)
{
    builder self = {.request = request,
                    .team = all,
                    .surveys = {*request->boundary},
                    .made = {.start = request->start, .end = request->end}};
    const kof_status status = build(&self, why);
    const int kept = status == KOF_OK ? SURVEYS - 1 : 0;
    *request->boundary = self.surveys[kept];
    for (int k = 0; k < SURVEYS; k++)
        if (k != kept)
            free(self.surveys[k].modes);
    kof_orbit_destroy(self.orbit);
    if (status != KOF_OK) {
        stretch_release(&self.made);
        return status;
    }
    if (request->before)
        set_step(request->before, &self.made);
    *out = self.made;
    return KOF_OK;
}

void stretch_release(stretch *self)
{
    free(self->terms);
    free(self->values);
    *self = (stretch){0};
}
