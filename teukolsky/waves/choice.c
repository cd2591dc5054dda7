#include "choice.h"

#include "teukolsky/fluxes/sum.h"

/* Shares of lost_power: for the modes that a survey misses, and for those that the choice leaves
 * out. The first is small so that no mode which is near the threshold can be missed. */
#define FOR_SURVEY 0.05
#define FOR_CHOICE 0.7

/* Rounding allows a survey no tighter tolerance. */
#define TIGHTEST_SURVEY 2e-13

/* A survey does not list modes below this share of the search's own threshold. */
#define NOT_WORTH_LISTING 0.1

/* A mode's weight rises from 0 to 1 while its share grows by this factor. */
#define FADING 1.5

/* The threshold lies between this share of lost_power and all of it, and is found to 1e-11. */
#define LEAST_THRESHOLD 1e-9
enum { BISECTIONS = 40 };

static int by_term(const void *first, const void *second)
{
    const surveyed_mode *a = first, *b = second;
    if (a->m != b->m)
        return a->m - b->m;
    return a->j != b->j ? a->j - b->j : a->n != b->n ? a->n - b->n : a->l - b->l;
}

/* -1 if it is the mirror image of this mode that is listed. */
static int listed_sign(int m, int j, int n)
{
    if (j != 0)
        return j < 0 ? -1 : 1;
    return (m != 0 ? m : n) < 0 ? -1 : 1;
}

static void list_family(survey *self, const shell_request *shell, int m, const family *found)
{
    const double *weight = found->weights;
    for (size_t i = 0; i < found->sums.rows; i++) {
        const row *at = &found->rows[i];
        for (int n = at->low; n <= at->high; n++, weight++) {
            const int sign = listed_sign(m, at->j, n);
            if (*weight > NOT_WORTH_LISTING * shell->threshold)
                self->modes[self->count++] =
                    (surveyed_mode){(int16_t)shell->l, (int16_t)(sign * m), (int16_t)(sign * at->j),
                                    sign * n, *weight / shell->inverse_scales[OF_ENERGY]};
        }
    }
}

static kof_status list_shell(void *context, const shell_request *shell, const family *families,
                             char *why)
{
    survey *self = context;
    if (shell->l == 2)
        self->count = 0;
    for (int m = -shell->l; m <= shell->l; m++) {
        const family *found = &families[m + shell->l];
        const size_t most = self->count + found->sums.modes;
        if (most > self->capacity) {
            surveyed_mode *modes = realloc(self->modes, (most + most / 2) * sizeof *modes);
            if (!modes)
                return OUT_OF_MEMORY(why);
            self->modes = modes;
            self->capacity = most + most / 2;
        }
        list_family(self, shell, m, found);
    }
    return KOF_OK;
}

kof_status survey_orbit(team *all, const kof_orbit *orbit, double lost_power, double most_modes,
                        survey *out, char *why)
{
    orbit_source from;
    sum_result total;
    *out = (survey){0};
    TRY(source_of(orbit, &from, why));
    const balance power = {.from = &from, .is_of_strain = true};
    const sum_request request = {.balance = &power,
                                 .tolerance = fmax(FOR_SURVEY * lost_power, TIGHTEST_SURVEY),
                                 .most_modes = most_modes,
                                 .visit = list_shell,
                                 .context = out,
                                 .keeps_weights = true};
    TRY(sum_modes(all, &request, &total, why));
    for (int i = 0; i < MOTIONS; i++)
        out->frequency[i] = from.frequency[i];
    for (size_t i = 0; i < out->count; i++)
        out->modes[i].share /= total.value.of[AT_INFINITY][OF_ENERGY];
    qsort(out->modes, out->count, sizeof *out->modes, by_term);
    return KOF_OK;
}

/* Walks through the surveys together. */
typedef struct {
    const survey *surveys;
    size_t next[SURVEYS];
} merger;

/* Writes the next mode, and its share in each survey. Returns false after the last. */
static bool merge_next(merger *self, chosen_mode *out, double shares[SURVEYS])
{
    const surveyed_mode *heads[SURVEYS], *least = NULL;
    for (int k = 0; k < SURVEYS; k++) {
        const survey *one = &self->surveys[k];
        heads[k] = self->next[k] < one->count ? &one->modes[self->next[k]] : NULL;
        if (heads[k] && (!least || by_term(heads[k], least) < 0))
            least = heads[k];
    }
    if (!least)
        return false;
    *out = (chosen_mode){least->l, least->m, least->j, least->n, 0, 0};
    for (int k = 0; k < SURVEYS; k++) {
        const bool is_there = heads[k] && by_term(heads[k], least) == 0;
        shares[k] = is_there ? heads[k]->share : 0;
        self->next[k] += is_there;
        out->share = fmax(out->share, shares[k]);
    }
    return true;
}

static double weight_at(double share, double threshold)
{
    const double s = (share - threshold) / ((FADING - 1) * threshold);
    return s <= 0 ? 0 : s >= 1 ? 1 : s * s * (3 - 2 * s);
}

static double worst_loss(const choice *all, double (*shares)[SURVEYS], double threshold)
{
    double lost[SURVEYS] = {0};
    for (size_t i = 0; i < all->count; i++) {
        const double gone = 1 - weight_at(all->modes[i].share, threshold);
        for (int k = 0; k < SURVEYS; k++)
            lost[k] += gone * gone * shares[i][k];
    }
    return fmax(fmax(lost[0], lost[1]), lost[2]);
}

kof_status choose_modes(const survey surveys[SURVEYS], double lost_power, choice *out, char *why)
{
    merger walk = {.surveys = surveys};
    chosen_mode one;
    double unused[SURVEYS];
    size_t most = 1;
    while (merge_next(&walk, &one, unused))
        most++;
    *out = (choice){.modes = malloc(most * sizeof *out->modes)};
    double(*shares)[SURVEYS] = calloc(most, sizeof *shares);
    if (!out->modes || !shares) {
        free(shares);
        return OUT_OF_MEMORY(why);
    }
    walk = (merger){.surveys = surveys};
    while (merge_next(&walk, &out->modes[out->count], shares[out->count]))
        out->count++;

    double low = LEAST_THRESHOLD * lost_power, high = lost_power;
    for (int i = 0; i < BISECTIONS; i++) {
        const double middle = sqrt(low * high);
        if (worst_loss(out, shares, middle) > FOR_CHOICE * lost_power)
            high = middle;
        else
            low = middle;
    }
    free(shares);
    const size_t count = out->count;
    out->count = 0;
    for (size_t i = 0; i < count; i++) {
        out->modes[i].weight = weight_at(out->modes[i].share, low);
        if (out->modes[i].weight > 0)
            out->modes[out->count++] = out->modes[i];
    }
    return KOF_OK;
}
