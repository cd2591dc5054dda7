#include "sum.h"

#include "forecast.h"
#include "tails.h"

/* Shares of the tolerance: for the errors within all shells, for those of the solver in
 * one shell, and for the horizon's shells beyond the last that is summed. */
#define FOR_MISSING 0.5
#define FOR_NOISE 0.005
#define FOR_HORIZON_TAIL 0.05

/* However much the earlier shells have lost, the rest may lose this share of FOR_MISSING. So their
 * thresholds stay above zero. */
#define LEAST_LEFT 0.25

/* In a faint shell FOR_NOISE would outweigh the modes that are left out. So the solver's errors
 * also stay this many times below those. */
#define NOISE_BELOW_MISSING 6

/* The sum ends when its error is below the first share. It starts again, that many times stricter,
 * if the error that no further shell can lower passes the second. */
#define GOOD_ENOUGH 0.97
#define BEYOND_REPAIR 0.85
#define STRICTER 4.0
enum { MOST_ATTEMPTS = 4 };

/* No shell may lose more than this share of itself, or its ratio to the next would mislead. */
#define MOST_LOST 0.15

/* A row adds at least this many thresholds to the error. The last shell shows if it is more. */
#define LOST_PER_ROW 0.5

/* A shell opens rows that the last one did not have. This many are allowed for, beside a growth in
 * proportion to l. */
enum { NEW_ROWS = 4 };

/* The pilot solves only the row j = l of each family. That stands for all with |j| <= l = 2. */
enum { ROWS_PER_PEAK = 5 };

/* A refusal suggests this many times the error that was reached, so that the suggestion is still
 * above that error when it is rounded to one digit. A sum that is refused early has not met all its
 * rounding yet, so the suggestion is no promise. */
#define ADVICE_MARGIN 2

/* The solver's bounds on its errors hold from here down. */
#define LOOSEST_PRECISION 1e-4

/* However small the horizon's flux is, it is found to this share of itself, or to the tolerance. */
#define HORIZON_DIGITS 1e-3

/* While a sum is young, terms of both signs may cancel by chance. A scale is at least this share
 * of the one that they would give without signs. */
#define LEAST_SCALE 0.02

typedef struct summation {
    team *team;
    const sum_request *request;
    double tolerance, strictness, work_before;
    shell_request shell;
    family *families, *parents;
    int *order; /* the m of this shell, the costliest first */
    series series;
    double ratio;       /* of the next shell to the last */
    double last_weight; /* of the last shell */
    double spent;       /* the weight of the fixed error, before that shell */
} summation;

static kof_status find_family(worker *self, void *context, size_t piece, char *why)
{
    const summation *sum = context;
    const int m = sum->order[piece];
    return family_find(self, &sum->shell, m, &sum->families[m + sum->shell.l], why);
}

/* The work of the last shell's family with this m, or with the nearest. */
static double parents_work(const summation *self, int m)
{
    const int l = self->shell.l - 1;
    if (!self->parents)
        return 0;
    if (abs(m) > l)
        m = m > 0 ? l : -l;
    return self->parents[m + l].sums.work;
}

/* An insertion sort of the shell's m. The costliest go first, so that the threads end together. */
static void order_families(const summation *self, int *order)
{
    const int l = self->shell.l;
    for (int m = -l; m <= l; m++) {
        int place = m + l;
        for (; place && parents_work(self, order[place - 1]) < parents_work(self, m); place--)
            order[place] = order[place - 1];
        order[place] = m;
    }
}

static void release(family **families, int l)
{
    for (int i = 0; *families && i <= 2 * l; i++)
        family_release(&(*families)[i]);
    free(*families);
    *families = NULL;
}

static kof_status solve_shell(summation *self, account *sums, char *why)
{
    const int l = self->shell.l, count = 2 * l + 1;
    int order[2 * MOST_L + 1];
    order_families(self, order);
    self->families = calloc((size_t)count, sizeof *self->families);
    if (!self->families)
        return OUT_OF_MEMORY(why);
    self->order = order;
    self->shell.parents = self->parents;
    self->shell.spectrum = spectrum_of(self->request->balance->from, l);
    const kof_status status = team_share(self->team, (size_t)count, find_family, self, why);
    self->order = NULL;
    *sums = (account){0};
    for (int i = 0; i < count; i++)
        account_add(sums, &self->families[i].sums);
    return status;
}

static void set_scales(summation *self, const account *total)
{
    const balance *charges = self->request->balance;
    double scales[CHARGES], unsigned_scales[CHARGES];
    balance_scales(charges, &total->value, scales);
    balance_scales(charges, &total->size, unsigned_scales);
    for (int i = 0; i < CHARGES; i++) {
        const double scale = fmax(scales[i], LEAST_SCALE * unsigned_scales[i]);
        self->shell.inverse_scales[i] = scale > DBL_MIN && i != OF_POLAR_ACTION ? 1 / scale : 0;
    }
    const double horizon = total->size.of[AT_HORIZON][OF_ENERGY] / scales[OF_ENERGY];
    if (self->shell.horizon_gain > 0 && horizon > 0)
        self->shell.horizon_gain = fmax(1, fmin(1, self->tolerance / HORIZON_DIGITS) / horizon);
}

/* The largest share of any scale, with a factor for each side. The two sides of a rate add up, and
 * those of a flux are added in the same way. */
static double weight_of(const tally *sums, const double inverse_scales[CHARGES], double far,
                        double horizon)
{
    double weight = 0;
    for (int i = 0; i < CHARGES; i++)
        weight = fmax(weight, inverse_scales[i] * (far * sums->of[AT_INFINITY][i] +
                                                   horizon * sums->of[AT_HORIZON][i]));
    return weight;
}

static double true_weight(const summation *self, const tally *error)
{
    double scales[CHARGES];
    balance_scales(self->request->balance, &self->series.total.value, scales);
    for (int i = 0; i < CHARGES; i++)
        scales[i] = self->shell.inverse_scales[i] > 0 ? 1 / scales[i] : 0;
    return weight_of(error, scales, 1, 1);
}

static double tail_goal(const summation *self)
{
    return (GOOD_ENOUGH - FOR_MISSING) * self->tolerance;
}

/* The shells to come share what is left of the tolerance equally. */
static void set_demands(summation *self, const account *last)
{
    const double tolerance = self->tolerance / self->strictness, l = self->shell.l;
    const tally fixed = series_fixed_error(&self->series, self->request->balance);
    const double spent = weight_of(&fixed, self->shell.inverse_scales, 1, 1);
    const double for_missing = FOR_MISSING * tolerance;
    const double left = fmax(for_missing - spent, LEAST_LEFT * for_missing);
    const double shells = forecast_shells(self->last_weight, self->ratio, tail_goal(self)) + 1;
    const double budget = fmin(left / shells, MOST_LOST * self->last_weight * self->ratio);

    /* How many thresholds the shell will lose: by its rows, or as many as the last one did. */
    const double by_rows = LOST_PER_ROW * (double)(last->rows + NEW_ROWS);
    const double by_last_shell = (spent - self->spent) / self->shell.threshold;
    const double growth = 1 + 1 / l;
    self->shell.threshold = budget / (fmax(by_rows, by_last_shell) * growth);
    self->spent = spent;

    const double noise = fmin(FOR_NOISE * tolerance, budget / NOISE_BELOW_MISSING);
    const double precision = fmin(noise / last->noise_terms[0], sqrt(noise / last->noise_terms[1]));
    self->shell.precision = fmax(fmin(precision, LOOSEST_PRECISION), FULL_PRECISION);
}

/* Solves the peaks of the strongest rows, for the scales of the first shell. */
static kof_status pilot(summation *self, char *why)
{
    const orbit_source *from = self->request->balance->from;
    account peaks;
    self->shell = (shell_request){.balance = self->request->balance,
                                  .l = 2,
                                  .horizon_gain = !self->request->balance->is_of_strain,
                                  .threshold = INFINITY,
                                  .precision = FULL_PRECISION,
                                  .keeps_weights = self->request->keeps_weights};
    const kof_status status = solve_shell(self, &peaks, why);
    release(&self->families, 2);
    TRY(status);
    self->series = (series){0};
    self->spent = 0;
    self->ratio = forecast_first_ratio(from);
    self->last_weight = 1 / self->ratio;
    self->shell.descent[AT_INFINITY] = self->ratio / (1 - self->ratio);
    set_scales(self, &peaks);
    peaks.rows *= ROWS_PER_PEAK;
    set_demands(self, &peaks);
    self->shell.precision = FULL_PRECISION; /* as nothing is known of the noise yet */
    return KOF_OK;
}

static void learn_from_shell(summation *self, const account *last)
{
    shell_request *shell = &self->shell;
    const series *past = &self->series;
    series_add(&self->series, last, shell->horizon_gain, shell->balance->from->shape->origin);
    set_scales(self, &past->total);
    self->last_weight = weight_of(&last->size, shell->inverse_scales, 1, 1);
    if (past->shells > 1)
        self->ratio = fmax(series_ratio(past, AT_INFINITY, OF_ENERGY), DBL_EPSILON);
    for (int side = 0; side < SIDES; side++) {
        const double ratio = past->shells > 1 ? series_ratio(past, side, OF_ENERGY) : self->ratio;
        shell->descent[side] = ratio / (1 - ratio);
    }
    const double horizon_tail =
        weight_of(&past->tail, shell->inverse_scales, 0, shell->horizon_gain);
    if (past->shells >= RECENT && horizon_tail < FOR_HORIZON_TAIL * self->tolerance)
        shell->horizon_gain = 0;
}

static kof_status check_work(const sum_request *request, double work, char *why)
{
    const double modes = 2 * work; /* with their mirror images */
    if (modes <= request->most_modes)
        return KOF_OK;
    const geodesic *shape = request->balance->from->shape;
    return FAIL(KOF_FAILED, why,
                "at p = %g, e = %g, x = %g a tolerance of %g needs at least %.2g modes, and the "
                "limit is %g; loosen the tolerance, or raise most_modes",
                shape->p, shape->e, shape->x, request->tolerance, modes, request->most_modes);
}

static kof_status refuse_for_rounding(const summation *self, double weight, char *why)
{
    const geodesic *shape = self->request->balance->from->shape;
    const double asked = self->request->tolerance;
    const double advised = ADVICE_MARGIN * weight * asked / self->tolerance;
    return FAIL(KOF_FAILED, why,
                "at p = %g, e = %g, x = %g rounding does not allow a tolerance of %g; try %.0e or "
                "a looser one",
                shape->p, shape->e, shape->x, asked, advised);
}

/* Refuses a hopeless sum, and moves the progress bar. */
static kof_status look_ahead(summation *self, char *why)
{
    const sum_request *request = self->request;
    const series *past = &self->series;
    const forecast ahead =
        forecast_of(past->recent, self->shell.l, self->last_weight, self->ratio, tail_goal(self));
    const double done = self->work_before + past->total.work;
    tally rounding = past->total.rounding;
    for (int side = 0; side < SIDES; side++)
        for (int i = 0; i < CHARGES; i++)
            rounding.of[side][i] = sqrt(rounding.of[side][i]);
    /* The scales will still grow by the shells to come. */
    const double final = weight_of(&rounding, self->shell.inverse_scales, 1, 1) /
                         (1 + self->last_weight * self->ratio / (1 - self->ratio));
    if (final > self->tolerance)
        return refuse_for_rounding(self, final, why);
    TRY(check_work(request, done + ahead.least_work, why));
    if (self->shell.l == MOST_L)
        return FAIL(KOF_FAILED, why,
                    "a tolerance of %g needs modes beyond l = %d on this orbit; loosen it",
                    request->tolerance, MOST_L);
    const double share = done / (done + ahead.likely_work);
    team_set_progress(self->team,
                      request->progress[0] + share * (request->progress[1] - request->progress[0]));
    return KOF_OK;
}

/* Sums until the error is small enough, or cannot become so. Writes its weight. */
static kof_status attempt(summation *self, sum_result *out, double *weight, char *why)
{
    const sum_request *request = self->request;
    TRY(pilot(self, why));
    for (;;) {
        account last;
        TRY(solve_shell(self, &last, why));
        if (request->visit)
            TRY(request->visit(request->context, &self->shell, self->families, why));
        learn_from_shell(self, &last);
        *out = (sum_result){.value = self->series.total.value,
                            .error = series_fixed_error(&self->series, request->balance),
                            .l_max = self->shell.l,
                            .modes = 2 * (double)self->series.total.modes};
        const double fixed = true_weight(self, &out->error);
        for (int side = 0; side < SIDES; side++)
            for (int i = 0; i < CHARGES; i++)
                out->error.of[side][i] += self->series.tail.of[side][i];
        *weight = true_weight(self, &out->error);
        const bool is_good = *weight <= GOOD_ENOUGH * self->tolerance;
        const bool is_mostly_fixed = *weight < 2 * fixed;
        const bool is_beyond_repair = is_mostly_fixed && fixed > BEYOND_REPAIR * self->tolerance;
        if (self->series.shells >= RECENT && (is_good || is_beyond_repair))
            return check_work(request, self->series.total.work, why);
        TRY(look_ahead(self, why));
        release(&self->parents, self->shell.l - 1);
        self->parents = self->families;
        self->families = NULL;
        self->shell.l++;
        set_demands(self, &last);
    }
}

kof_status sum_modes(team *all, const sum_request *request, sum_result *out, char *why)
{
    const double share = request->share_of_tolerance > 0 ? request->share_of_tolerance : 1;
    summation self = {
        .team = all, .request = request, .tolerance = share * request->tolerance, .strictness = 1};
    double weight = INFINITY;
    TRY(check_work(request, forecast_least_work(request->balance->from), why));
    for (int attempts = 0; attempts < MOST_ATTEMPTS; attempts++) {
        const kof_status status = attempt(&self, out, &weight, why);
        release(&self.families, self.shell.l);
        release(&self.parents, self.shell.l - 1);
        team_forget(all);
        if (status != KOF_OK || weight <= self.tolerance)
            return status;
        self.strictness *= STRICTER;
        self.work_before += self.series.total.work;
    }
    return refuse_for_rounding(&self, weight, why);
}
